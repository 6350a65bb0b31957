"""BRep files, read and written by OCCT."""

from pathlib import Path

from OCP.BinTools import BinTools, BinTools_FormatVersion
from OCP.BRep import BRep_Builder
from OCP.BRepTools import BRepTools
from OCP.TopoDS import TopoDS_Shape
from OCP.TopTools import TopTools_FormatVersion


def read_text(path: Path) -> TopoDS_Shape:
    shape = TopoDS_Shape()
    BRepTools.Read_s(shape, str(path), BRep_Builder())
    return shape


def read_binary(path: Path) -> TopoDS_Shape:
    shape = TopoDS_Shape()
    BinTools.Read_s(shape, str(path))
    return shape


def read(path: Path) -> TopoDS_Shape:
    with path.open("rb") as file:
        binary = b"\nOpen CASCADE Topology" in file.read(1024)
    return read_binary(path) if binary else read_text(path)


def write_text(shape: TopoDS_Shape, path: Path, version: int = 3) -> None:
    BRepTools.Write_s(shape, str(path), True, True, TopTools_FormatVersion(version))


def write_binary(shape: TopoDS_Shape, path: Path, version: int = 4) -> None:
    BinTools.Write_s(shape, str(path), True, True, BinTools_FormatVersion(version))
