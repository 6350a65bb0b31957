"""Paths, bytes and file objects, to and from a native model."""

from __future__ import annotations

import io
import os
from typing import IO, Any

from . import _native
from ._options import Limits, PathLike, limits_text, meshing
from ._records import ProgressCallback, native_callback

Bytes = bytes | bytearray | memoryview

# What messages call bytes that have no name.
MEMORY = "<bytes>"

# For bytes that this process has made, or that came in a pickle, which can run any code anyway.
NO_LIMITS: Limits = dict.fromkeys(("bytes", "expansion", "objects", "nesting", "uses", "power"))


def name_of(file: object) -> str | None:
    """The path that a file object was opened with, if it has one."""
    name = getattr(file, "name", None)
    return os.fsdecode(name) if isinstance(name, str | bytes | os.PathLike) else None


def content_of(source: object) -> bytes:
    if isinstance(source, Bytes):
        return bytes(source)
    read_all = getattr(source, "read", None)
    if read_all is None:
        raise TypeError(f"a model is read from a path, bytes or a file object, not from {type(source).__name__}")
    content = read_all()
    return content.encode("utf-8", "surrogateescape") if isinstance(content, str) else bytes(content)


def read(
    name: str,
    data: bytes | None,
    *,
    content: str = "full",
    verify: bool = False,
    text_encoding: str | None = None,
    allow_outside: bool = False,
    limits: Limits | None = None,
    progress: ProgressCallback | None = None,
) -> _native.Model:
    """Reads `data`, or if that is None the path `name`."""
    reading = {
        "content": content,
        "verify": bool(verify),
        "text_encoding": text_encoding,
        "allow_outside": bool(allow_outside),
        "limits": limits_text(limits),
    }
    return _native.read(name, data, reading, native_callback(progress))


def write(
    model: _native.Model,
    path: PathLike | None,
    format: str | None,
    *,
    overwrite: bool = True,
    sync: bool = True,
    compress: bool = False,
    encoding: str | None = None,
    dedup: str | None = None,
    brep_version: int | None = None,
    step_schema: str | int | None = None,
    meshes: bool = True,
    deflection: float | None = None,
    angle: float | None = None,
    limits: Limits | None = None,
    progress: ProgressCallback | None = None,
) -> tuple[bytes, list[str]]:
    """Returns the content of the file if there is no `path`, and the warnings."""
    writing = {
        "format": format,
        "overwrite": bool(overwrite),
        "sync": bool(sync),
        "compress": bool(compress),
        "encoding": encoding,
        "dedup": dedup,
        "brep_version": brep_version,
        "step_schema": None if step_schema is None else "ap" + str(step_schema).lower().removeprefix("ap"),
        "meshes": bool(meshes),
        "meshing": meshing(deflection, angle),
        "limits": limits_text(limits),
    }
    return _native.write(model, None if path is None else os.fspath(path), writing, native_callback(progress))


def check_is_binary(file: object) -> None:
    if isinstance(file, io.TextIOBase):
        raise TypeError("a model is written to a binary file; open it with 'wb'")
    if not hasattr(file, "write"):
        raise TypeError(f"a model is written to a path or a file object, not to {type(file).__name__}")


def write_all(file: IO[Any], content: bytes) -> None:
    """A file with no buffer may take only a part at a time."""
    if not isinstance(file, io.RawIOBase):
        file.write(content)
        return
    rest = memoryview(content)
    while rest:
        written = file.write(rest)
        if written is None:
            raise BlockingIOError("the file would block")
        rest = rest[written:]
