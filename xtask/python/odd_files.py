"""Files as other programs and real projects have them: FreeCAD's binary shapes, and parts in site coordinates."""

import re
import struct
from pathlib import Path

from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeVertex
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shape

import brep_files
from modelling import compound

OCCT_ROOT = struct.Struct("<bii")  # orientation, shape counted from the last, location
FREECAD_ROOT = struct.Struct("<iii")  # shape counted from the first, location, orientation
SHAPES_OF_A_BOX = 34


def write_as_freecad(shape: TopoDS_Shape, path: Path) -> None:
    """OCCT's binary tables of version 3, and then the root in FreeCAD's form."""
    brep_files.write_binary(shape, path, 3)
    written = path.read_bytes()
    if shape.IsNull():
        path.write_bytes(written.removesuffix(b"*") + FREECAD_ROOT.pack(-1, -1, -1))
        return
    orientation, _, location = OCCT_ROOT.unpack(written[-OCCT_ROOT.size :])
    count = int(re.findall(rb"\nTShapes (\d+)\n", written)[0])
    path.write_bytes(written[: -OCCT_ROOT.size] + FREECAD_ROOT.pack(count, location, orientation))


def box_and_vertices(shape_count: int) -> TopoDS_Shape:
    """A box of 10 by 20 by 30, and as many loose vertices as bring the file to this many shapes."""
    loose = [BRepBuilderAPI_MakeVertex(gp_Pnt(x, 0, -1)).Vertex() for x in range(shape_count - SHAPES_OF_A_BOX - 1)]
    return compound([BRepPrimAPI_MakeBox(10, 20, 30).Shape(), *loose])


def drilled_block(x: float, y: float, z: float) -> TopoDS_Shape:
    """A box of 10 by 20 by 30 with a bore of radius 3, whose geometry itself lies at this corner."""
    bore = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(x + 5, y + 10, z - 1), gp_Dir(0, 0, 1)), 3, 32)
    return BRepAlgoAPI_Cut(BRepPrimAPI_MakeBox(gp_Pnt(x, y, z), 10, 20, 30).Shape(), bore.Shape()).Shape()


def write(folder: Path) -> None:
    shift = gp_Trsf()
    shift.SetTranslation(gp_Vec(5, 0, 0))
    shapes = {
        "box": BRepPrimAPI_MakeBox(10, 20, 30).Shape(),
        "moved-reversed": BRepPrimAPI_MakeBox(10, 20, 30).Shape().Located(TopLoc_Location(shift)).Reversed(),
        "null": TopoDS_Shape(),
        # The first byte of the root is then OCCT's sign for a null shape, or for a reversed one.
        "42-shapes": box_and_vertices(42),
        "257-shapes": box_and_vertices(257),
    }
    for name, shape in shapes.items():
        write_as_freecad(shape, folder / f"freecad-{name}.bin")
    brep_files.write_text(drilled_block(5e8, 5.4e9, 1e5), folder / "far-utm.brep")
    brep_files.write_text(drilled_block(1e7, 1e7, 0), folder / "far-10km.brep")
