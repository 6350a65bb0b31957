"""Seeded ways to damage a shape: edits of its text, and faces and solids whose parts are put together at random."""

import math
import re
from collections.abc import Callable
from random import Random

from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeWire
from OCP.BRepLib import BRepLib
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder, BRepPrimAPI_MakeSphere
from OCP.collections import Array1_gp_Pnt2d
from OCP.Geom import Geom_CylindricalSurface, Geom_Plane, Geom_Surface, Geom_ToroidalSurface
from OCP.Geom2d import Geom2d_BezierCurve, Geom2d_Circle
from OCP.gp import gp_Ax2, gp_Ax2d, gp_Ax3, gp_Dir, gp_Dir2d, gp_Pnt, gp_Pnt2d
from OCP.TopoDS import TopoDS_Face, TopoDS_Shape, TopoDS_Solid

from modelling import builder, filled, row, sub_shapes

NUMBER = r"-?\d[\d.e+-]*"
USE = r"[+\-ie]\d+ \d+ "

Edit = Callable[[str, Random], str | None]


def edit_one(pattern: str, change: Callable[[str, Random], str], start: str = "TShapes", end: str = "") -> Edit:
    """An edit that changes the first group of one match of `pattern`, between the sections `start` and `end`."""

    def edit(text: str, random: Random) -> str | None:
        limits = text.index("\n" + start), text.index("\n" + end) if end else len(text)
        matches = list(re.compile(pattern, re.MULTILINE).finditer(text, *limits))
        if not matches:
            return None
        match = random.choice(matches)
        return text[: match.start(1)] + change(match[1], random) + text[match.end(1) :]

    return edit


def nudged(number: str, random: Random) -> str:
    """By anything from about a tolerance to about the size of a part."""
    return repr(float(number) + random.choice((-1, 1)) * 10 ** random.uniform(-7, 1))


def one_nudged(numbers: str, random: Random) -> str:
    words = numbers.split()
    index = random.randrange(len(words))
    return " ".join([*words[:index], nudged(words[index], random), *words[index + 1 :]]) + " "


def shifted_by_a_turn(number: str, random: Random) -> str:
    return repr(float(number) + random.choice((-1, 1)) * math.tau)


def turned(use: str, _: Random) -> str:
    return {"+": "-", "-": "+"}.get(use[0], "+") + use[1:]


def neighbour(use: str, random: Random) -> str:
    number, location = use[1:].split()
    return f"{use[0]}{int(number) + random.choice((-2, -1, 1, 2))} {location} "


def toggled(flag: str, _: Random) -> str:
    return "0" if flag == "1" else "1"


def swapped(pair: str, _: Random) -> str:
    return " ".join(reversed(pair.split()))


def use_in(kind: str, change: Callable[[str, Random], str]) -> Edit:
    """An edit of one child of a shape of `kind`."""
    uses = edit_one(rf"(?<![\w.])({USE})", change)

    def in_list(children: str, random: Random) -> str:
        return (uses("\nTShapes " + children, random) or "\nTShapes " + children).removeprefix("\nTShapes ")

    return edit_one(rf"^{kind}\n[^*]*?^[01]{{7}}\n([^*]+)\*", in_list)


EDGE_FLAGS = rf"^Ed\n ?{NUMBER} "
CURVE_IN_SPACE = r"^1  \d+ \d+ "
CURVE_ON_FACE = r"^2  \d+ \d+ \d+ "

EDITS: dict[str, Edit] = {
    "vertex-moved": edit_one(rf"^Ve\n{NUMBER}\n(.+)", one_nudged),
    "vertex-tolerance": edit_one(r"^Ve\n((?!1e-07).+)", lambda *_: "1e-07"),
    "edge-tolerance": edit_one(rf"^Ed\n ?((?!1e-07){NUMBER})", lambda *_: "1e-07"),
    "same-parameter": edit_one(EDGE_FLAGS + "([01])", toggled),
    "same-range": edit_one(EDGE_FLAGS + "[01] ([01])", toggled),
    "degenerate": edit_one(EDGE_FLAGS + "[01] [01] ([01])", toggled),
    "range-nudged": edit_one(CURVE_IN_SPACE + rf"({NUMBER} {NUMBER})$", one_nudged),
    "range-swapped": edit_one(CURVE_IN_SPACE + rf"({NUMBER} {NUMBER})$", swapped),
    "range-a-turn-off": edit_one(CURVE_IN_SPACE + rf"{NUMBER} ({NUMBER})$", shifted_by_a_turn),
    "2d-range-nudged": edit_one(CURVE_ON_FACE + rf"({NUMBER} {NUMBER})$", one_nudged),
    "curve-removed": edit_one(rf"({CURVE_IN_SPACE}{NUMBER} {NUMBER}\n)", lambda *_: ""),
    "2d-curve-removed": edit_one(rf"({CURVE_ON_FACE}{NUMBER} {NUMBER}\n)", lambda *_: ""),
    "seam-swapped": edit_one(r"^3  (\d+ \d+)[CG]", swapped),
    "2d-curve-moved": edit_one(rf"^[12] ({NUMBER} {NUMBER} )", one_nudged, "Curve2ds", "Curves"),
    "2d-curve-a-turn-off": edit_one(rf"^1 ({NUMBER}) ", shifted_by_a_turn, "Curve2ds", "Curves"),
    "curve-moved": edit_one(rf"^[123] ((?:{NUMBER} ){{3}})", one_nudged, "Curves", "Polygon3D"),
    "surface-moved": edit_one(rf"^[1-5] ((?:{NUMBER} ){{3}})", one_nudged, "Surfaces", "Triangulations"),
}
for parent in ("Ed", "Wi", "Fa", "Sh", "So"):
    EDITS[f"{parent}-child-turned"] = use_in(parent, turned)
    EDITS[f"{parent}-child-removed"] = use_in(parent, lambda *_: "")
    EDITS[f"{parent}-child-doubled"] = use_in(parent, lambda use, _: use + use)
    EDITS[f"{parent}-child-internal"] = use_in(parent, lambda use, _: "i" + use[1:])
    EDITS[f"{parent}-child-exchanged"] = use_in(parent, neighbour)


def random_wire(random: Random, surface: Geom_Surface, centre: tuple[float, float], size: float) -> TopoDS_Shape:
    """An anticlockwise circle, or a polygon with straight or bent sides, whose corners may be out of order."""

    def near(angle: float, radius: float) -> gp_Pnt2d:
        return gp_Pnt2d(centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle))

    if random.random() < 0.4:
        curves = [Geom2d_Circle(gp_Ax2d(gp_Pnt2d(*centre), gp_Dir2d(1, 0)), size)]
    else:
        count, bend = random.randint(3, 7), random.choice((0, 0, 0.2, 0.9))
        angles = [math.tau * index / count for index in range(count)]
        if random.random() < 0.15:
            random.shuffle(angles)
        corners = [near(angle, size * random.uniform(0.7, 1)) for angle in angles]
        curves = []
        for index, angle in enumerate(angles):
            inner = [near(angle + random.uniform(0, math.tau * bend), size) for _ in range(2 if bend else 0)]
            curves.append(
                Geom2d_BezierCurve(row(Array1_gp_Pnt2d, [corners[index], *inner, corners[(index + 1) % count]]))
            )
    wire = BRepBuilderAPI_MakeWire()
    for curve in curves:
        wire.Add(BRepBuilderAPI_MakeEdge(curve, surface).Edge())
    return wire.Wire()


def random_face(random: Random) -> TopoDS_Shape:
    """An outline with up to three holes, which may cross it or each other, lie anywhere, or run the wrong way."""
    frame = gp_Ax3()
    surface = random.choice((Geom_Plane(frame), Geom_CylindricalSurface(frame, 5), Geom_ToroidalSurface(frame, 9, 2)))
    wires = [random_wire(random, surface, (2, 2), 1)]
    for _ in range(random.randint(0, 3)):
        spread = random.choice((0.1, 0.5, 1.5))
        centre = (2 + random.uniform(-spread, spread), 2 + random.uniform(-spread, spread))
        hole = random_wire(random, surface, centre, random.choice((0.03, 0.1, 0.3)))
        wires.append(hole if random.random() < 0.1 else hole.Reversed())
    face = TopoDS_Face()
    builder.MakeFace(face, surface, 1e-7)
    filled(face, wires)
    BRepLib.BuildCurves3d_s(face)
    BRepLib.SameParameter_s(face, 1e-7, True)
    return face


def random_solid(random: Random) -> TopoDS_Shape:
    """A ball, a rod or a box with up to three more shells, which may lie outside it or in each other, or face out."""

    def shell(x: float, y: float, size: float) -> TopoDS_Shape:
        makers = (
            BRepPrimAPI_MakeSphere(gp_Pnt(x, y, 0), size),
            BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(x, y, -size), gp_Dir(0, 0, 1)), size, 2 * size),
            BRepPrimAPI_MakeBox(gp_Pnt(x - size, y - size, -size), 2 * size, 2 * size, 2 * size),
        )
        return sub_shapes(random.choice(makers).Shape(), "shell")[0]

    # No two of these cross. The one at (9, 9) is inside a box, and outside a ball or a rod.
    places = [(0, 0, 3), (0, 0, 1), (5, 0, 1), (9, 9, 0.5), (14, 0, 1), (-5, 2, 1)]
    voids = [shell(*place) for place in random.sample(places, random.randint(1, 3))]
    solid = TopoDS_Solid()
    builder.MakeSolid(solid)
    return filled(solid, [shell(0, 0, 10), *(void if random.random() < 0.1 else void.Reversed() for void in voids)])
