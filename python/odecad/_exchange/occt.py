"""One TopoDS_Shape."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from typing import Any

from .. import _native
from .._errors import warn
from .._mappings import Metadata
from . import ocp

_KINDS = ("Compound", "CompSolid", "Solid", "Shell", "Face", "Wire", "Edge", "Vertex")


def require_ocp() -> None:
    """Fails before any long work is done."""
    ocp("BinTools")


def shape_of(model: _native.Model) -> Any:
    """A shape has no place for names and colours, so that gives no warning."""
    require_ocp()
    warn_of_unit(model)
    return downcast(read(_native.to_own_bytes(model, "bbrep")))


def model_of(shape: Any) -> _native.Model:
    if not isinstance(shape, ocp("TopoDS").TopoDS_Shape):
        raise TypeError(f"expected a TopoDS_Shape or a TDocStd_Document, not {type(shape).__name__}")
    tools = ocp("BinTools")
    stream = io.BytesIO()
    with_triangles = with_normals = True
    version = tools.BinTools_FormatVersion.BinTools_FormatVersion_VERSION_4
    tools.BinTools.Write_s(shape, stream, with_triangles, with_normals, version)
    model = _native.from_own_bytes("<shape>", stream.getvalue())
    warn(model.source()["warnings"])
    return model


def read(content: bytes) -> Any:
    shape = ocp("TopoDS").TopoDS_Shape()
    ocp("BinTools").BinTools.Read_s(shape, io.BytesIO(content))
    return shape


def warn_of_unit(model: _native.Model) -> None:
    unit = Metadata(model)["units"]
    if unit != "mm":
        warn([f"the model's lengths are in {unit}, and pass as they are to a library that takes them for mm"])


def kind_of(shape: Any) -> str:
    return _KINDS[int(shape.ShapeType().value)]


def downcast(shape: Any) -> Any:
    """The shape as a TopoDS_Solid, a TopoDS_Face or whatever else it is."""
    if shape.IsNull():
        return shape
    casts, kind = ocp("TopoDS").TopoDS, kind_of(shape)
    # OCCT 7.9 has made this class a namespace, whose functions have no suffix in OCP.
    return (getattr(casts, kind, None) or getattr(casts, f"{kind}_s"))(shape)


def compound_of(shapes: Iterable[Any]) -> Any:
    builder, compound = ocp("BRep").BRep_Builder(), ocp("TopoDS").TopoDS_Compound()
    builder.MakeCompound(compound)
    for shape in shapes:
        # Adding freezes a shape, and its owner may still want to add to it.
        was_free = shape.Free()
        builder.Add(compound, shape)
        shape.Free(was_free)
    return compound


def children_of(shape: Any) -> Iterator[Any]:
    children = ocp("TopoDS").TopoDS_Iterator(shape)
    while children.More():
        yield children.Value()
        children.Next()


def identity() -> Any:
    return ocp("TopLoc").TopLoc_Location()


def located(shape: Any, location: Any) -> Any:
    """The location may scale or mirror, as it may in a file."""
    refuse_scaling = False
    return shape.Located(location, refuse_scaling)


def moved(shape: Any, location: Any) -> Any:
    return located(shape, location.Multiplied(shape.Location()))
