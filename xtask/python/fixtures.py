"""Has OCCT write the models in fixtures/occt, and what it knows about them. Usage: fixtures.py FOLDER"""

import json
import math
import sys
from pathlib import Path

from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.TopoDS import TopoDS, TopoDS_Shape

import brep_files
import geometry
import odd_files
import recording
import validity
import zoo
from modelling import compound, sub_shapes

KINDS = ("compound", "compsolid", "solid", "shell", "face", "wire", "edge", "vertex")


def rod(x: float, y: float, z: float, radius: float, height: float) -> TopoDS_Shape:
    return BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(x, y, z), gp_Dir(0, 0, 1)), radius, height).Shape()


def flange() -> TopoDS_Shape:
    """A pipe flange with a rounded hub, a bore, a side port and eight bolt holes."""
    body = BRepAlgoAPI_Fuse(rod(0, 0, 0, 60, 12), rod(0, 0, 12, 30, 34)).Shape()
    rounding = BRepFilletAPI_MakeFillet(body)
    for edge in map(TopoDS.Edge, sub_shapes(body, "edge")):
        curve = BRepAdaptor_Curve(edge)
        if curve.IsClosed() and curve.Value(0).Z() > 0:
            rounding.Add(2.5, edge)
    port = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(0, 0, 30), gp_Dir(0, -1, 0)), 6, 40).Shape()
    bolts = (rod(46 * math.cos(turn), 46 * math.sin(turn), -1, 5, 14) for turn in (n * math.pi / 4 for n in range(8)))
    result = rounding.Shape()
    for tool in (rod(0, 0, -1, 20, 50), port, compound(bolts)):
        result = BRepAlgoAPI_Cut(result, tool).Shape()
    return result


def facts(path: Path) -> dict[str, object]:
    shape = brep_files.read(path)
    counts: dict[str, object] = {"counts": {kind: len(sub_shapes(shape, kind)) for kind in KINDS}}
    return counts | (recording.measures(shape) if path.stem in ("box", "flange", "patches") else {})


def main(folder: Path) -> None:
    box, everything = BRepPrimAPI_MakeBox(1, 2, 3).Shape(), zoo.everything()
    models = {"box": box, "flange": flange(), "null": TopoDS_Shape(), "small": zoo.small(), "zoo": everything}
    models["patches"] = zoo.patches()
    for name, shape in models.items():
        brep_files.write_text(shape, folder / f"{name}.brep")
    for name in ("null", "small", "zoo"):
        brep_files.write_binary(models[name], folder / f"{name}.bbrep")
    for version in (1, 2):
        brep_files.write_text(everything, folder / f"zoo-v{version}.brep", version)
    for version in (1, 2, 3):
        brep_files.write_binary(everything, folder / f"zoo-v{version}.bbrep", version)
    odd_files.write(folder)
    validity.write(folder / "check")
    known = {name: facts(folder / f"{name}.brep") for name in models}
    known["patches"]["faceAreas"] = [
        # Cells that straddle a knot converge slowly.
        recording.quadrangle_area(it, zoo.QUADRANGLE, 500 if "BSpline" in type(it).__name__ else 60)
        for it in geometry.surfaces()
    ]
    (folder / "facts.json").write_text(json.dumps(known, indent=1) + "\n")
    records = recording.evaluations(brep_files.read(folder / "zoo.bbrep"))
    (folder / "evaluations.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
