"""What `ode` and OCCT's XCAF reader see in a STEP file, each reduced to a `View`, and how two views differ.

tree     Which product uses which, and how often. A shared product counts once, so a copy is a difference.
names    The same tree with the names of the products, and the names of the occurrences. Each chain of names from a root
         down to an occurrence must also be in our glTF, which ties the occurrences to their products.
colours  For each product, the area that has each colour and opacity, after inheritance and over all occurrences. OCCT
         splits some faces, so their numbers would not agree. Ours is the area of the triangles in our glTF.
layers   How many products, occurrences, solids, shells, faces and so on each layer has.
unit     The unit of length that the file was designed in.
"""

import json
import math
import struct
import subprocess
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from OCP.collections import Sequence_TCollection_AsciiString
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Quantity import Quantity_ColorRGBA
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_ColorTool, XCAFDoc_ColorType, XCAFDoc_DocumentTool
from OCP.XCAFDoc import XCAFDoc_ShapeTool as Shapes

from against_xcaf import area, children
from modelling import compound, sub_shapes

STEP_SUFFIXES = (".step", ".stp")

# A mesh whose edges turn by 10 degrees has about 0.5% less area than a disc, and this leaves room for thin faces.
AREA_TOLERANCE = 0.02

# OCCT gives the name of a unit as the file spells it, and `ode` gives its symbol.
UNIT_SYMBOLS = {"millimetre": "mm", "centimetre": "cm", "metre": "m", "inch": "in", "foot": "ft"}

# Both readers take it for a file that names no unit, and `ode list` shows only the others.
DEFAULT_UNIT = "mm"

# The names that OCCT gives to a shape that is no product, for want of another.
SHAPE_NAMES = ("COMPOUND", "COMPSOLID", "SOLID", "SHELL", "FACE", "WIRE", "EDGE", "VERTEX")

# A line of output shows no more than this many details.
MOST_DETAILS = 4

# What our glTF gives to a face that has no colour, so that those count as this grey on both sides.
NO_COLOUR = "#ccccccff"

FACE_COLOURS = (XCAFDoc_ColorType.XCAFDoc_ColorSurf, XCAFDoc_ColorType.XCAFDoc_ColorGen)

GLTF_TRIANGLES = 4
# The letters of `struct` for glTF's types of component.
GLTF_COMPONENTS = {5121: "B", 5123: "H", 5125: "I", 5126: "f"}


@dataclass
class Product:
    name: str
    # How often it places each other product, by its key in `View.products`.
    uses: Counter[str] = field(default_factory=Counter)


@dataclass
class View:
    """What one reader sees in one file."""

    products: dict[str, Product] = field(default_factory=dict)
    occurrence_names: Counter[str] = field(default_factory=Counter)
    # The names of the occurrence and the product at each step down from a root.
    chains: Counter[tuple[str, ...]] = field(default_factory=Counter)
    # By the name of the product and the colour.
    areas: defaultdict[tuple[str, str], float] = field(default_factory=lambda: defaultdict(float))
    # By the name of the layer and the kind of its members.
    layers: Counter[tuple[str, str]] = field(default_factory=Counter)
    units: set[str] = field(default_factory=set)
    solid_count: int = 0

    def outlines(self, with_names: bool) -> Counter[str]:
        """Each product once, with all below it, in a form that does not depend on keys or on order."""

        def outline(product: Product) -> str:
            below = sorted(f"{count}x{outline(self.products[key])}" for key, count in product.uses.items())
            return f"{product.name if with_names else ''}({' '.join(below)})"

        return Counter(map(outline, self.products.values()))


def hex_colour(red: float, green: float, blue: float, opacity: float) -> str:
    """From linear light, which XCAF and glTF both hold, back to the sRGB of the file."""
    parts = [12.92 * it if it <= 0.0031308 else 1.055 * it ** (1 / 2.4) - 0.055 for it in (red, green, blue)]
    # Values such as 0.5 and 0.7 lie midway between two bytes, where OCCT's single precision must not tip the scale.
    return "#" + "".join(f"{round(it * 255 + 0.01):02x}" for it in (*parts, opacity))


def step_of(occurrence: str, product: str) -> str:
    """One step of a chain of names. In glTF, an occurrence without a name has that of its product."""
    return product if occurrence in ("", product) else f"{occurrence}={product}"


def label_name(label: TDF_Label) -> str:
    """Unlike `against_xcaf.name`, it keeps names that are numbers, as those of many parts are."""
    found = TDataStd_Name()
    has_one = label.IsAttribute(found.ID()) and label.FindAttribute(found.ID(), found)
    text = str(found.Get().ToExtString()) if has_one else ""
    # OCCT names an occurrence that has no name after the label that it refers to.
    return "" if text.startswith("=>") else text


def label_kind(label: TDF_Label) -> str:
    return str(Shapes.GetShape_s(label).ShapeType().name).removeprefix("TopAbs_").lower()


def label_colour(label: TDF_Label, kinds: Iterable[XCAFDoc_ColorType] = FACE_COLOURS) -> str:
    """Unlike `against_xcaf.color`, it has the opacity."""
    found = Quantity_ColorRGBA()
    if not any(XCAFDoc_ColorTool.GetColor_s(label, kind, found) for kind in kinds):
        return ""
    rgb = found.GetRGB()
    return hex_colour(rgb.Red(), rgb.Green(), rgb.Blue(), found.Alpha())


def placed_by(label: TDF_Label) -> Iterator[tuple[TDF_Label, TDF_Label]]:
    """The occurrences in a shape, each with the shape that it places."""
    for child in children(label):
        if Shapes.GetReferredShape_s(child, placed := TDF_Label()):
            yield child, placed


def is_wrapper(label: TDF_Label) -> bool:
    """XCAF cannot hold shapes beside occurrences or at a location, so it makes up a product for each such shape."""
    return label_name(label) in SHAPE_NAMES


class Xcaf:
    """The document that OCCT makes of a STEP file, and its view."""

    def __init__(self, model: Path) -> None:
        self.document, self.reader = TDocStd_Document(TCollection_ExtendedString("BinXCAF")), STEPCAFControl_Reader()
        if self.reader.ReadFile(str(model)) != IFSelect_ReturnStatus.IFSelect_RetDone:
            raise ValueError(f"OCCT cannot read {model}")
        # It fails for a file that has no shapes, whose view is then empty.
        self.reader.Transfer(self.document)
        self.labels = list(children(XCAFDoc_DocumentTool.ShapesLabel_s(self.document.Main())))
        self.roots = [label for label in self.labels if Shapes.IsFree_s(label)]
        self.shape = compound(map(Shapes.GetShape_s, self.roots))
        self.view = View(units=self.units(), solid_count=len(sub_shapes(self.shape, "solid")))
        self.own_areas = {label.Tag(): self.areas_of(label) for label in self.labels}
        layer_tool = XCAFDoc_DocumentTool.LayerTool_s(self.document.Main())
        for label in self.labels:
            self.add_layers(layer_tool, label)
            if label in self.roots or not is_wrapper(label):
                self.view.products[str(label.Tag())] = product = Product(label_name(label))
                self.add_occurrences(label, product)
        for root in self.roots:
            self.walk(root, (label_name(root),), label_name(root), NO_COLOUR)

    def units(self) -> set[str]:
        lengths, angles, solid_angles = (Sequence_TCollection_AsciiString() for _ in range(3))
        self.reader.ChangeReader().FileUnits(lengths, angles, solid_angles)
        names = (unit.ToCString() for unit in lengths)
        return {UNIT_SYMBOLS.get(name.lower(), name) for name in names} or {DEFAULT_UNIT}

    def add_occurrences(self, label: TDF_Label, product: Product) -> None:
        for occurrence, placed in placed_by(label):
            if is_wrapper(placed):
                self.add_occurrences(placed, product)
            else:
                product.uses[str(placed.Tag())] += 1
                self.view.occurrence_names[label_name(occurrence)] += 1

    def add_layers(self, layer_tool: Any, label: TDF_Label) -> None:
        for member in (label, *children(label)):
            names = layer_tool.GetLayers(member)
            for layer in (names.Value(number + 1).ToExtString() for number in range(names.Length())):
                if Shapes.IsReference_s(member):
                    kind = "occurrence"
                elif member is label and not is_wrapper(label):
                    kind = "product"
                else:
                    kind = label_kind(member)
                self.view.layers[layer, kind] += 1

    @staticmethod
    def areas_of(label: TDF_Label) -> dict[str, float]:
        """The area of each colour among a part's faces. Those that inherit theirs from the part are under ""."""
        if Shapes.IsAssembly_s(label):
            return {}
        colours: dict[int, str] = {}
        # Solids come before faces, whose own colours then win.
        pieces = [(Shapes.GetShape_s(child), colour) for child in children(label) if (colour := label_colour(child))]
        for piece, colour in sorted(pieces, key=lambda it: int(it[0].ShapeType().value)):
            colours |= dict.fromkeys(map(hash, sub_shapes(piece, "face")), colour)
        areas: defaultdict[str, float] = defaultdict(float)
        for face in sub_shapes(Shapes.GetShape_s(label), "face"):
            areas[colours.get(hash(face), "")] += abs(area(face))
        return areas

    def walk(self, label: TDF_Label, chain: tuple[str, ...], product: str, inherited: str, imposed: str = "") -> None:
        """The colour that an occurrence has `imposed` prevails over that of its product, as in OCCT's viewer."""
        inherited = imposed or label_colour(label) or inherited
        for colour, size in self.own_areas[label.Tag()].items():
            self.view.areas[product, colour or inherited] += size
        for occurrence, placed in placed_by(label):
            if is_wrapper(placed):
                self.walk(placed, chain, product, inherited, label_colour(occurrence))
            else:
                longer = (*chain, step_of(label_name(occurrence), label_name(placed)))
                self.view.chains[longer] += 1
                self.walk(placed, longer, label_name(placed), inherited, label_colour(occurrence))


class Gltf:
    """A binary glTF file as `ode` writes it, with one unstrided view for each accessor."""

    def __init__(self, path: Path) -> None:
        data = path.read_bytes()
        (length,) = struct.unpack_from("<I", data, 12)
        self.json, self.buffer = json.loads(data[20 : 20 + length]), data[28 + length :]
        self.areas = [list(self.areas_of(mesh)) for mesh in self.json.get("meshes", [])]

    def triples(self, index: int) -> list[Any]:
        accessor = self.json["accessors"][index]
        start = self.json["bufferViews"][accessor["bufferView"]]["byteOffset"] + accessor.get("byteOffset", 0)
        layout = struct.Struct("<3" + GLTF_COMPONENTS[accessor["componentType"]])
        count = accessor["count"] // 3 if accessor["type"] == "SCALAR" else accessor["count"]
        return list(layout.iter_unpack(self.buffer[start : start + count * layout.size]))

    def areas_of(self, mesh: Any) -> Iterator[tuple[str, float]]:
        for primitive in mesh["primitives"]:
            if primitive["mode"] == GLTF_TRIANGLES:
                points = self.triples(primitive["attributes"]["POSITION"])
                triangles = self.triples(primitive["indices"])
                size = sum(triangle_area(points[a], points[b], points[c]) for a, b, c in triangles)
                material = self.json["materials"][primitive["material"]]
                colour = hex_colour(*material["pbrMetallicRoughness"]["baseColorFactor"])
                yield colour, size

    def step_at(self, index: int) -> str:
        node = self.json["nodes"][index]
        name = node.get("name", "")
        return step_of(name, node.get("extras", {}).get("part", name))

    def add_to(self, view: View, index: int = 0, chain: tuple[str, ...] = ()) -> None:
        """The first node stands for the whole model, and scales millimetres to metres."""
        node = self.json["nodes"][index]
        if index > 0:
            chain = (*chain, self.step_at(index))
            view.chains[chain] += 1
        if "mesh" in node:
            for colour, size in self.areas[node["mesh"]]:
                view.areas[self.json["meshes"][node["mesh"]].get("name", ""), colour] += size
        for child in node.get("children", []):
            self.add_to(view, child, chain)


def triangle_area(*corners: tuple[float, float, float]) -> float:
    """By Heron's formula."""
    a, b, c = math.dist(corners[0], corners[1]), math.dist(corners[1], corners[2]), math.dist(corners[2], corners[0])
    return math.sqrt(max(0.0, (a + b + c) * (b + c - a) * (a + c - b) * (a + b - c))) / 4


def ask(ode: str, *arguments: str | Path) -> Any:
    """Only `check` may exit with a failure, which is then its verdict."""
    done = subprocess.run([ode, *arguments, "--json"], capture_output=True, text=True)
    if done.returncode != 0 and not (arguments[0] == "check" and done.stdout):
        raise RuntimeError(f"ode {' '.join(map(str, arguments))} failed: {done.stderr or done.stdout}")
    return json.loads(done.stdout)


def row_kind(row: Any) -> str:
    return str(row["uid"]).partition(":")[0]


def our_gltf(ode: str, model: Path, scratch: Path, *flags: str) -> Gltf:
    ask(ode, "convert", model, scratch / "model.glb", "--force", *flags)
    return Gltf(scratch / "model.glb")


def our_view(ode: str, model: Path, listed: Iterable[Any], gltf: Gltf) -> View:
    """`listed` has the rows of `ode list`, and `gltf` has the hidden parts too."""
    info = ask(ode, "info", model)
    view = View(solid_count=info["counts"]["solid"])
    # The list has a shared element once for each of its placements.
    rows = {row["uid"]: row for row in listed}.values()
    for row in rows:
        kind = row_kind(row)
        view.layers.update((layer, kind) for layer in row.get("layers", []))
        if kind == "product":
            view.products[row["uid"]] = Product(row["name"] or "")
        elif kind == "occurrence":
            view.occurrence_names[row["name"] or ""] += 1
    view.units = {row["unit"] for row in rows if "unit" in row} or {DEFAULT_UNIT}
    above: list[str] = []
    for line in info["assembly"]:
        above[line["depth"] :] = [line["uid"]]
        if line["depth"] > 0:
            view.products[above[-2]].uses[line["uid"]] += line["count"]
    gltf.add_to(view)
    return view


def unequal(ours: Mapping[Any, float], theirs: Mapping[Any, float], tolerance: float = 0) -> list[str]:
    return [
        f"{key!r} is {ours.get(key, 0):.6g} here and {theirs.get(key, 0):.6g} in OCCT"
        for key in sorted({*ours, *theirs})
        if not math.isclose(ours.get(key, 0), theirs.get(key, 0), rel_tol=tolerance)
    ]


def compare(ours: View, theirs: View) -> dict[str, list[str]]:
    """For each aspect, what differs."""
    return {
        "tree": unequal(ours.outlines(with_names=False), theirs.outlines(with_names=False)),
        "names": unequal(ours.outlines(with_names=True), theirs.outlines(with_names=True))
        + unequal(ours.occurrence_names, theirs.occurrence_names)
        # Our glTF has further nodes, for solids and named faces.
        + [f"our glTF lacks {chain}" for chain in theirs.chains - ours.chains],
        "colours": unequal(ours.areas, theirs.areas, AREA_TOLERANCE),
        "layers": unequal(ours.layers, theirs.layers),
        "unit": [] if ours.units == theirs.units else [f"{sorted(ours.units)} here and {sorted(theirs.units)} in OCCT"],
    }


def summary(details: list[str]) -> str:
    more = [f"and {len(details) - MOST_DETAILS} more"] if len(details) > MOST_DETAILS else []
    return "; ".join(details[:MOST_DETAILS] + more)


class Tally:
    """Prints and counts the differences, which must be exactly those that are `explained`, by file and aspect."""

    def __init__(self, explained: Mapping[tuple[str, str], str]) -> None:
        self.explained = explained
        self.counts: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def add(self, model: Path, differences: Mapping[str, list[str]]) -> None:
        for aspect, details in differences.items():
            reason = self.explained.get((model.name, aspect))
            if details and reason:
                self.counts[aspect]["explained"] += 1
                print(f"{model.name}: {aspect}: {summary(details)} (explained: {reason})")
            elif details:
                self.counts[aspect]["wrong"] += 1
                print(f"{model.name}: {aspect}: {summary(details)}")
            elif reason:
                self.counts[aspect]["wrong"] += 1
                print(f"{model.name}: {aspect}: agrees, so its entry in EXPLAINED must go")
            else:
                self.counts[aspect]["agree"] += 1

    def conclude(self) -> int:
        """Prints the totals and returns the exit status. To have compared nothing is a failure too."""
        for aspect, counts in self.counts.items():
            print(f"{aspect}:", ", ".join(f"{counts[it]} {it}" for it in ("agree", "explained", "wrong")))
        return 1 if not self.counts or any(counts["wrong"] for counts in self.counts.values()) else 0
