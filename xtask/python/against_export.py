"""Checks the STEP files that `ode` writes. Usage: against_export.py ODE FOLDER... [--largest BYTES]

Each model that passes `ode check`, BRep or STEP, must come back from the written file as it was:

list        `ode list` prints the same for both, with every kind of element.
diff        `ode diff` finds no difference.

That says nothing of the entities, because `ode` restores the model from a comment at the end of the file. So each STEP
file, valid or not, is also written anew and read by OCCT's XCAF reader. It must see what `ode` holds for the original:
the tree, names, colours, layers and unit, as `step_views` describes them, and these:

load        OCCT has no complaint of the file's syntax, of its entities or of their parameters.
placements  Where each chain of occurrences puts its product in the world. Ours is from our glTF.
edges       How many edges and wires have each colour of their own.
pieces      The names that solids, shells, faces and so on have.
hidden      For each product, the area that is visible over all occurrences.
materials   The name and the density of each product's material.

It prints each difference, and fails unless those are exactly the ones in `EXPLAINED`.
"""

import argparse
import math
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

from OCP.gp import gp_Quaternion, gp_Trsf, gp_Vec
from OCP.Interface import Interface_Static
from OCP.Message import Message
from OCP.STEPCAFControl import STEPCAFControl_Controller
from OCP.StepData import StepData_UndefinedEntity
from OCP.StepGeom import StepGeom_CartesianPoint, StepGeom_CompositeCurve, StepGeom_TrimmedCurve
from OCP.StepShape import StepShape_BrepWithVoids, StepShape_ManifoldSolidBrep, StepShape_ShellBasedSurfaceModel
from OCP.TDataStd import TDataStd_TreeNode
from OCP.TDF import TDF_Label
from OCP.XCAFDoc import XCAFDoc, XCAFDoc_ColorTool, XCAFDoc_ColorType, XCAFDoc_Material
from OCP.XCAFDoc import XCAFDoc_ShapeTool as Shapes

from against_xcaf import area, children
from modelling import sub_shapes
from step_views import (
    AREA_TOLERANCE,
    STEP_SUFFIXES,
    Gltf,
    Tally,
    View,
    Xcaf,
    ask,
    compare,
    is_wrapper,
    label_colour,
    label_kind,
    label_name,
    our_gltf,
    our_view,
    placed_by,
    row_kind,
    step_of,
    unequal,
)

POLES = "STEP has no degenerate edges, so OCCT adds its own at the poles, and those have no colour"
WIRES = "XCAF has the colour of a composite curve on its wire, and ODE has it on each edge"
NO_SOLID = "XCAF keeps a material only on a solid, and the products 'Wiring_holder' have no shape"
NO_NAME = "two occurrences are written with no name, and OCCT names them after their ids, which are '1' and '2'"
RELATED = "XCAF reads no names inside a B-rep whose representation is only related to the product's, as in the original"

# By file and aspect, the differences in which the text that `ode` wrote shows that it is right.
EXPLAINED = {
    ("BGA_10x10mm_P0.65mm.step", "edges"): POLES,
    ("Inductor_7.3x6.6mm.stp", "names"): NO_NAME,
    ("Inductor_7.3x6.6mm.stp", "placements"): NO_NAME,
    ("LED_PTH_5mm_Red.step", "edges"): POLES,
    ("Motor_holder_SO101_Base.step", "materials"): NO_SOLID,
    ("Motor_holder_SO101_Wrist.step", "materials"): NO_SOLID,
    ("Under_arm_SO101.step", "materials"): NO_SOLID,
    ("Upper_arm_SO101.step", "materials"): NO_SOLID,
    ("Wrist_Roll_Follower_SO101.step", "materials"): NO_SOLID,
    ("Wrist_Roll_Pitch_SO101.step", "materials"): NO_SOLID,
    ("Wrist_Roll_SO101.step", "materials"): NO_SOLID,
    ("microSD_Friction_Fit-Empty.step", "colours"): (
        "our mesh of 22 tiny faces has the area 0.2040, and their exact area is 0.1993 in our BRep and 0.1994 in STEP"
    ),
    ("nist_ctc_01_asme1_ap242-e1.stp", "pieces"): RELATED,
    ("nist_ctc_04_asme1_rd.stp", "pieces"): RELATED,
    ("nist_ctc_05_asme1_rd.stp", "edges"): WIRES,
    ("nist_ftc_09_asme1_rd.stp", "edges"): WIRES,
}

BREP_SUFFIXES = (".brep", ".rle")

KINDS = ("product", "occurrence", "compound", "compsolid", "solid", "shell", "face", "wire", "edge", "vertex")

# XCAF has no names for a part's only solid, for surface models or for the members of sets. OCCT's entities do.
NAMED_ENTITIES = {
    StepShape_ManifoldSolidBrep: "solid",
    StepShape_BrepWithVoids: "solid",
    StepShape_ShellBasedSurfaceModel: "shell",
    StepGeom_CompositeCurve: "wire",
    StepGeom_TrimmedCurve: "edge",
    StepGeom_CartesianPoint: "vertex",
}

# Two placements are the same if no number of their matrices differs by more. Lengths are in millimetres.
PLACEMENT_TOLERANCE = 1e-6

# XCAF has densities in g/cm³, and `ode` in kg/m³.
DENSITY_FACTOR = 1000

# The names on the way down from a root, and where that leads in the world.
Placement = tuple[tuple[str, ...], gp_Trsf]


def listed(ode: str, model: Path) -> Any:
    return ask(ode, "list", model, *(f"--kind={kind}" for kind in KINDS))


def round_trip(ode: str, model: Path, rows: list[Any], written: Path) -> dict[str, list[str]]:
    diff = subprocess.run([ode, "diff", model, written], capture_output=True, text=True)
    return {
        "list": [f"{old} became {new}" for old, new in zip_longest(rows, listed(ode, written)) if old != new],
        "diff": [f"exit status {diff.returncode}", *(diff.stderr + diff.stdout).splitlines()]
        if diff.returncode
        else [],
    }


def entities(xcaf: Xcaf) -> Iterator[Any]:
    model = xcaf.reader.ChangeReader().WS().Model()
    return map(model.Value, range(1, model.NbEntities() + 1))


def load_failures(xcaf: Xcaf) -> Iterator[str]:
    """OCCT counts the entities from 1, as `ode` numbers them, and gives what concerns the whole file to 0."""
    for number, entity in enumerate(entities(xcaf), start=1):
        if isinstance(entity, StepData_UndefinedEntity):
            yield f"#{number} is of an unknown type"
    checks = xcaf.reader.ChangeReader().WS().ModelCheckList()
    checks.Start()
    while checks.More():
        check = checks.Value()
        yield from (f"#{checks.Number()}: {check.CFail(index + 1)}" for index in range(check.NbFails()))
        checks.Next()


def our_placements(gltf: Gltf, index: int, chain: tuple[str, ...], above: gp_Trsf) -> Iterator[Placement]:
    """Those below a node. The first node's own transformation is left out, since it only leads to glTF's axes."""
    for child in gltf.json["nodes"][index].get("children", []):
        node, own = gltf.json["nodes"][child], gp_Trsf()
        own.SetTransformation(
            gp_Quaternion(*node.get("rotation", (0, 0, 0, 1))), gp_Vec(*node.get("translation", (0, 0, 0)))
        )
        longer, here = (*chain, gltf.step_at(child)), above.Multiplied(own)
        yield longer, here
        yield from our_placements(gltf, child, longer, here)


def their_placements(label: TDF_Label, chain: tuple[str, ...], above: gp_Trsf) -> Iterator[Placement]:
    for occurrence, placed in placed_by(label):
        here = above.Multiplied(Shapes.GetLocation_s(occurrence).Transformation())
        if is_wrapper(placed):
            yield from their_placements(placed, chain, here)
        else:
            longer = (*chain, step_of(label_name(occurrence), label_name(placed)))
            yield longer, here
            yield from their_placements(placed, longer, here)


def matrix(placement: gp_Trsf) -> list[float]:
    return [placement.Value(row, column) for row in (1, 2, 3) for column in (1, 2, 3, 4)]


def misplaced(gltf: Gltf, xcaf: Xcaf) -> Iterator[str]:
    """Each of OCCT's placements takes one of ours."""
    ours: defaultdict[tuple[str, ...], list[list[float]]] = defaultdict(list)
    for chain, placement in our_placements(gltf, 0, (), gp_Trsf()):
        ours[chain].append(matrix(placement))
    for root in xcaf.roots:
        for chain, placement in their_placements(root, (label_name(root),), gp_Trsf()):
            theirs = matrix(placement)
            same = [it for it in ours[chain] if math.dist(it, theirs) <= PLACEMENT_TOLERANCE]
            if same:
                ours[chain].remove(same[0])
            else:
                yield f"only OCCT has {chain} at [{' '.join(f'{number:.6g}' for number in theirs)}]"


def pieces(xcaf: Xcaf) -> Iterator[TDF_Label]:
    """The solids, faces and so on that XCAF knows something of."""
    for label in xcaf.labels:
        yield from (child for child in children(label) if not Shapes.IsReference_s(child))


def our_edge_colours(rows: Iterable[Any]) -> Counter[tuple[str, str]]:
    coloured = {row["uid"]: row for row in rows if row_kind(row) in ("wire", "edge") and row["color"]}
    # `ode` leaves out an opacity of ff.
    return Counter((row_kind(row), row["color"].ljust(len("#rrggbbaa"), "f")) for row in coloured.values())


def their_edge_colours(xcaf: Xcaf) -> Counter[tuple[str, str]]:
    colours = ((label, label_colour(label, [XCAFDoc_ColorType.XCAFDoc_ColorCurv])) for label in pieces(xcaf))
    return Counter((label_kind(label), colour) for label, colour in colours if colour)


def unequal_piece_names(rows: Iterable[Any], xcaf: Xcaf) -> list[str]:
    ours = {(row_kind(row), row["name"]) for row in rows if row["element"] and row["name"]}
    theirs = {
        (label_kind(label), label_name(label)) for label in pieces(xcaf) if label_name(label) and not is_wrapper(label)
    }
    for entity in entities(xcaf):
        if type(entity) in NAMED_ENTITIES and (name := entity.Name().ToCString()):
            theirs.add((NAMED_ENTITIES[type(entity)], name))
    return unequal(Counter(ours), Counter(theirs))


def by_product(view: View) -> dict[str, float]:
    areas: defaultdict[str, float] = defaultdict(float)
    for (product, _), size in view.areas.items():
        areas[product] += size
    return areas


def hidden_areas(label: TDF_Label, product: str, is_hidden: bool) -> Iterator[tuple[str, float]]:
    """The area of each face that XCAF hides in a shape, with the name of its product."""
    is_hidden = is_hidden or not XCAFDoc_ColorTool.IsVisible_s(label)
    if not Shapes.IsAssembly_s(label):
        hidden = [label] if is_hidden else [it for it in children(label) if not XCAFDoc_ColorTool.IsVisible_s(it)]
        faces = {hash(face): face for piece in hidden for face in sub_shapes(Shapes.GetShape_s(piece), "face")}
        yield from ((product, abs(area(face))) for face in faces.values())
    for occurrence, placed in placed_by(label):
        name = product if is_wrapper(placed) else label_name(placed)
        yield from hidden_areas(placed, name, is_hidden or not XCAFDoc_ColorTool.IsVisible_s(occurrence))


def their_hidden(xcaf: Xcaf) -> dict[str, float]:
    areas: defaultdict[str, float] = defaultdict(float)
    for root in xcaf.roots:
        for product, size in hidden_areas(root, label_name(root), is_hidden=False):
            areas[product] += size
    return areas


def our_hidden(ode: str, model: Path, whole: View, scratch: Path) -> dict[str, float]:
    """What our glTF lacks without `--show-hidden`."""
    visible = View()
    our_gltf(ode, model, scratch).add_to(visible)
    shown = by_product(visible)
    return {
        product: size - shown.get(product, 0)
        for product, size in by_product(whole).items()
        if not math.isclose(size, shown.get(product, 0))
    }


def material_text(name: str, density: float) -> str:
    return f"{name} of {density:.6g} kg/m³" if density else name


def our_materials(rows: Iterable[Any]) -> Counter[tuple[str, str]]:
    owners = {row["uid"]: row for row in rows if "material" in row}.values()
    return Counter((row["name"] or "", material_text(row["material"], row.get("density", 0))) for row in owners)


def their_materials(xcaf: Xcaf) -> Counter[tuple[str, str]]:
    """XCAF gives the material of a product to its first solid."""
    materials: Counter[tuple[str, str]] = Counter()
    reference = XCAFDoc.MaterialRefGUID_s()
    for label in xcaf.labels:
        for owner in (label, *children(label)):
            link, material = TDataStd_TreeNode(), XCAFDoc_Material()
            if owner.IsAttribute(reference) and owner.FindAttribute(reference, link):
                link.Father().Label().FindAttribute(material.ID(), material)
                text = material_text(material.GetName().ToCString(), material.GetDensity() * DENSITY_FACTOR)
                materials[label_name(label), text] += 1
    return materials


def seen_by_occt(ode: str, model: Path, rows: list[Any], written: Path, scratch: Path) -> dict[str, list[str]]:
    try:
        xcaf = Xcaf(written)
    except ValueError as error:
        return {"load": [str(error)]}
    gltf = our_gltf(ode, model, scratch, "--show-hidden")
    ours = our_view(ode, model, rows, gltf)
    hidden = our_hidden(ode, model, ours, scratch) if any("hidden" in row for row in rows) else {}
    return {
        "load": list(load_failures(xcaf)),
        **compare(ours, xcaf.view),
        "placements": list(misplaced(gltf, xcaf)),
        "edges": unequal(our_edge_colours(rows), their_edge_colours(xcaf)),
        "pieces": unequal_piece_names(rows, xcaf),
        "hidden": unequal(hidden, their_hidden(xcaf), AREA_TOLERANCE),
        "materials": unequal(our_materials(rows), their_materials(xcaf)),
    }


def is_step(model: Path) -> bool:
    return model.suffix.lower() in STEP_SUFFIXES


def differences(ode: str, model: Path, scratch: Path) -> dict[str, list[str]]:
    """For each aspect that applies to the model, what differs."""
    is_valid = ask(ode, "check", model)["valid"]
    if not is_valid and not is_step(model):
        return {}
    written, rows = scratch / "written.step", listed(ode, model)
    ask(ode, "convert", model, written, "--force")
    found = round_trip(ode, model, rows, written) if is_valid else {}
    return found | (seen_by_occt(ode, model, rows, written, scratch) if is_step(model) else {})


def models_in(folder: Path, largest: float) -> list[Path]:
    return [
        path
        for path in folder.iterdir()
        if path.suffix.lower() in BREP_SUFFIXES or (is_step(path) and path.stat().st_size <= largest)
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("ode")
    parser.add_argument("folders", metavar="folder", type=Path, nargs="+")
    parser.add_argument("--largest", metavar="BYTES", type=int, default=math.inf, help="skip larger STEP files")
    options = parser.parse_args()
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    STEPCAFControl_Controller.Init_s()
    Interface_Static.SetIVal_s("read.stepcaf.subshapes.name", 1)
    models = [model for folder in options.folders for model in models_in(folder, options.largest)]
    tally = Tally(EXPLAINED)
    with tempfile.TemporaryDirectory() as scratch:
        for model in sorted(models, key=lambda it: (it.stat().st_size, it)):
            try:
                tally.add(model, differences(options.ode, model, Path(scratch)))
            except RuntimeError as error:
                tally.add(model, {"commands": [str(error).strip()]})
    return tally.conclude()


if __name__ == "__main__":
    sys.exit(main())
