"""Short names for the OCCT calls that the scripts share."""

from collections.abc import Iterable, Sequence
from typing import Any

from OCP.BRep import BRep_Builder
from OCP.collections import IndexedMap_TopoDS_Shape_TopTools_ShapeMapHasher as IndexedShapes
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp
from OCP.TopoDS import TopoDS_Compound, TopoDS_Shape

builder = BRep_Builder()


def filled(container: TopoDS_Shape, children: Iterable[TopoDS_Shape]) -> TopoDS_Shape:
    container.Free(True)
    for child in children:
        builder.Add(container, child)
    return container


def compound(children: Iterable[TopoDS_Shape]) -> TopoDS_Shape:
    empty = TopoDS_Compound()
    builder.MakeCompound(empty)
    return filled(empty, children)


def sub_shapes(shape: TopoDS_Shape, kind: str) -> list[TopoDS_Shape]:
    """The distinct shapes of one kind, in OCCT's order."""
    if shape.IsNull():
        return []
    index = IndexedShapes()
    TopExp.MapShapes_s(shape, TopAbs_ShapeEnum.__members__["TopAbs_" + kind.upper()], index)
    return [index.FindKey(number + 1) for number in range(index.Extent())]


def row(array_type: Any, items: Sequence[Any]) -> Any:
    """One of OCCT's arrays, numbered from 1."""
    array = array_type(1, len(items))
    for index in range(len(items)):
        array.SetValue(index + 1, items[index])
    return array


def grid(array_type: Any, rows: Sequence[Sequence[Any]]) -> Any:
    array = array_type(1, len(rows), 1, len(rows[0]))
    for i, items in enumerate(rows):
        for j, item in enumerate(items):
            array.SetValue(i + 1, j + 1, item)
    return array
