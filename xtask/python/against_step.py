"""Compares what `ode` and OCCT's XCAF reader see in STEP files. Usage: against_step.py ODE FOLDER

The aspects are the tree, names, colours, layers and unit, as `step_views` describes them, and these two:

check       If BRepCheck finds OCCT's shape valid, ours must pass `ode check`.
watertight  If it does, we must have as many solids as OCCT, and mesh them with no warning of a leak or a missing face.
            Where all faces are in solids, each side of a triangle in our STL must also be met by one that runs back.

It prints each difference, and fails unless those are exactly the ones in `EXPLAINED`.
"""

import json
import struct
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.Message import Message
from OCP.TopoDS import TopoDS_Shape

from modelling import compound, sub_shapes
from step_views import STEP_SUFFIXES, Tally, Xcaf, ask, compare, our_gltf, our_view, unequal

GBK_NAME = "the name of #18499 has the bytes B5 D7 D7 F9, which are GBK for 'base', and OCCT reads them as Latin-1"
NO_SHAPE = "the file defines the product 'Test Part 1', and OCCT drops it because it has no shape"
SPHERE_SIDE = (
    "OCCT takes the wrong side of a loop in HEAD_BACK.stp: it gives the faces #329 and #339, which lie side by side"
    " at a radius of 59, the area 45239, and the whole sphere has 43744"
)
NO_OCCURRENCES = (
    "no occurrence places #438 and #441, so they are top products beside the one that maps their shapes; OCCT's plain"
    " reader has all three, its XCAF reader drops the two, and `ode` keeps them hidden"
)

# By file and aspect, the differences in which the STEP text shows that `ode` is right.
EXPLAINED = {
    ("13_5_hinge_R_assy.stp", "layers"): "the layer #10970 lists five solids by their styled items, which OCCT skips",
    ("13_5_hinge_l_assy.stp", "layers"): "the layer #10024 lists six solids by their styled items, which OCCT skips",
    ("Ag9900M_MT.stp", "colours"): (
        "the edges of #3201 and three more faces of the solid #1609 meet at a pole of their surface, and OCCT joins"
        " them in one point of the parameter plane, which moves them by up to 0.04 and cuts a third off each face"
    ),
    ("Amazing_Hand_base.STEP", "names"): GBK_NAME,
    ("Amazing_Hand_base.STEP", "colours"): GBK_NAME,
    ("HEAD.stp", "colours"): SPHERE_SIDE,
    ("HEAD_BACK.stp", "colours"): SPHERE_SIDE,
    ("s1-c5-214.stp", "colours"): SPHERE_SIDE,
    **{("Inductor_7.3x6.6mm.stp", aspect): NO_OCCURRENCES for aspect in ("tree", "names", "colours", "watertight")},
    ("ap214_example.stp", "tree"): NO_SHAPE,
    ("ap214_example.stp", "names"): NO_SHAPE,
}

# How `ode convert` words a warning of a leak, and of a face without a mesh.
MESH_WARNINGS = ("its mesh is not", "cannot be meshed")


def open_side_count(stl: Path) -> int:
    """How many sides of the triangles in a binary STL file are not met by one that runs the other way."""
    sides: Counter[tuple[bytes, bytes]] = Counter()
    for a, b, c in struct.iter_unpack("<12x12s12s12s2x", stl.read_bytes()[84:]):
        sides.update(((a, b), (b, c), (c, a)))
    return sum(max(0, count - sides[end, start]) for (start, end), count in sides.items())


def has_only_solids(shape: TopoDS_Shape) -> bool:
    return len(sub_shapes(compound(sub_shapes(shape, "solid")), "face")) == len(sub_shapes(shape, "face"))


def leaks(ode: str, model: Path, scratch: Path, must_be_closed: bool) -> Iterator[str]:
    stl = scratch / "model.stl"
    warnings = ask(ode, "convert", model, stl, "--force", "--show-hidden")["warnings"]
    yield from (warning for warning in warnings if any(words in warning for words in MESH_WARNINGS))
    if must_be_closed and (count := open_side_count(stl)):
        yield f"{count} sides of triangles are open"


def differences(ode: str, model: Path, scratch: Path) -> dict[str, list[str]]:
    """For each aspect that applies to the file, what differs."""
    xcaf = Xcaf(model)
    ours = our_view(ode, model, ask(ode, "list", model), our_gltf(ode, model, scratch, "--show-hidden"))
    found = compare(ours, xcaf.view)
    if BRepCheck_Analyzer(xcaf.shape).IsValid():
        verdict = ask(ode, "check", model)
        found["check"] = [] if verdict["valid"] else ["not valid", *map(json.dumps, verdict["findings"])]
        found["watertight"] = unequal({"solids": ours.solid_count}, {"solids": xcaf.view.solid_count})
        found["watertight"] += leaks(ode, model, scratch, has_only_solids(xcaf.shape))
    return found


def main(ode: str, folder: str) -> int:
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    tally = Tally(EXPLAINED)
    with tempfile.TemporaryDirectory() as scratch:
        for model in sorted(path for path in Path(folder).iterdir() if path.suffix.lower() in STEP_SUFFIXES):
            tally.add(model, differences(ode, model, Path(scratch)))
    return tally.conclude()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
