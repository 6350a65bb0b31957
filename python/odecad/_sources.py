"""The functions that give a model."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from . import _io, _native
from ._errors import warn
from ._model import Model
from ._options import Limits, PathLike, limits_text
from ._records import Format, ProgressCallback, native_callback


def read(
    source: PathLike | _io.Bytes | IO[bytes],
    *,
    content: str = "full",
    verify: bool = False,
    text_encoding: str | None = None,
    allow_outside: bool = False,
    limits: Limits | None = None,
    progress: ProgressCallback | None = None,
) -> Model:
    """Reads STEP, a FreeCAD document, BRep or an ODE archive. The format is told by the content.

    Args:
        source: A path, the bytes of a file, or a file object. Only a path leads to parts in other files.
        content: "full", "without_meshes", or "topology_only", which is quicker for an archive.
        verify: Whether to check also the bytes of an archive that the model does not depend on.
        text_encoding: That of names in STEP, such as "gbk". By default it is UTF-8 where that fits, or else a guess.
        allow_outside: Whether parts may be in files outside the folder of the top file.
        limits: Other limits on the input, as in {"bytes": 10**8, "uses": None}. They are called bytes, expansion,
            objects, nesting, uses and power. The defaults are far above real models.
        progress: A function that is called with a `Progress`; see `Model`.

    Raises:
        MissingFileError: There is no such file. It is a FileNotFoundError.
        FormatError: The file is damaged, or is in no known format.
        LimitError: It is over the limits.
    """
    if isinstance(source, str | os.PathLike):
        path: str | None = os.fsdecode(source)
        data = None
    else:
        path = _io.name_of(source)
        data = _io.content_of(source)
    reading = {
        "content": content,
        "verify": bool(verify),
        "text_encoding": text_encoding,
        "allow_outside": bool(allow_outside),
        "limits": limits_text(limits),
    }
    native = _native.read(_io.MEMORY if path is None else path, data, reading, native_callback(progress))
    model = Model._of(native, path)
    warn(model.warnings, path)
    return model


@contextmanager
def update(path: PathLike, *, limits: Limits | None = None) -> Iterator[Model]:
    """Changes names, colours, other values or metadata in an archive, and neither reads nor writes its geometry.

        with odecad.update("gearbox.odez") as model:
            model["Face7"].name = "seat"

    The changes are written when the block ends without an exception, and other writers wait until then. So do not
    write to the same path inside the block. The model has no curves or surfaces, and cannot be used afterwards.
    """
    edit = _native.ArchiveEdit(os.fspath(path), limits_text(limits))
    try:
        model = Model._of(edit.model(), os.fspath(path))
        warn(model.warnings, os.fspath(path))
        yield model
    except BaseException:
        edit.end(commit=False)
        raise
    edit.end(commit=True)


def accept_edits(path: PathLike, *, limits: Limits | None = None) -> list[str]:
    """Makes an archive's manifest agree with JSON files in it that were edited on purpose, and returns their names."""
    return _native.accept_edits(os.fspath(path), limits_text(limits))


def formats() -> list[Format]:
    """The formats that can be read or written."""
    return [Format(**(format | {"extensions": tuple(format["extensions"])})) for format in _native.formats()]


def _comes_from(package: str, thing: object) -> bool:
    return any(base.__module__.partition(".")[0] == package for base in type(thing).__mro__)


def from_occt(shape: Any) -> Model:
    """The model of a TopoDS_Shape, or of an XCAF TDocStd_Document with its tree, names and colours.

    It also takes what `from_cadquery` and `from_build123d` take.
    """
    example = shape[0] if isinstance(shape, list | tuple) and shape else shape
    if _comes_from("cadquery", example):
        return from_cadquery(shape)
    if _comes_from("build123d", example):
        return from_build123d(shape)
    if not _comes_from("OCP", shape):
        raise TypeError(f"expected a shape or a document of OCP, CadQuery or build123d, not {type(shape).__name__}")
    from ._exchange import occt, xcaf

    return _converted(xcaf.model_of(shape) if xcaf.is_document(shape) else occt.model_of(shape))


def from_cadquery(shape: Any) -> Model:
    """The model of a Shape, a list of those, a Workplane, a Sketch, or an Assembly with its tree, names and colours."""
    from ._exchange import cadquery

    return _converted(cadquery.model_of(shape))


def from_build123d(shape: Any) -> Model:
    """The model of a shape, a list of those or a builder of build123d, with its children, labels and colours."""
    from ._exchange import build123d

    return _converted(build123d.model_of(shape))


def _converted(native: _native.Model) -> Model:
    """The bytes that a shape has crossed in are no file to speak of."""
    return Model._of(native, source=native.source() | {"format": None, "file_size": None})
