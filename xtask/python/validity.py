"""Small shapes for the rules of `ode check`: in bad/, one that breaks each rule, and in good/, near misses.

BRepCheck must agree on each, but for those that it does not look at.
"""

import math
from collections.abc import Callable
from pathlib import Path

from OCP.BRep import BRep_Tool
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakePolygon,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_Sewing,
)
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepLib import BRepLib
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder, BRepPrimAPI_MakeSphere
from OCP.collections import Array1_gp_Pnt2d
from OCP.Geom import Geom_CylindricalSurface, Geom_Plane, Geom_SphericalSurface, Geom_Surface
from OCP.Geom2d import Geom2d_BezierCurve, Geom2d_Circle, Geom2d_Curve, Geom2d_Line
from OCP.gp import gp_Ax2d, gp_Ax3, gp_Dir2d, gp_Pnt, gp_Pnt2d
from OCP.TopAbs import TopAbs_EDGE
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Edge, TopoDS_Face, TopoDS_Shape, TopoDS_Shell, TopoDS_Solid, TopoDS_Wire

import brep_files
from meshes import explore
from modelling import builder, filled, row, sub_shapes

PLANE, CYLINDER, SPHERE = Geom_Plane(gp_Ax3()), Geom_CylindricalSurface(gp_Ax3(), 5), Geom_SphericalSurface(gp_Ax3(), 5)

# BRepCheck passes an inside-out solid, and refuses holes in a sphere unless the face is flagged as infinite.
NOT_AS_IN_BREPCHECK = {"solid-orientation", "solid-orientation.reversed-use", "sphere-with-a-hole"}


def wire(*edges: TopoDS_Shape) -> TopoDS_Shape:
    empty = TopoDS_Wire()
    builder.MakeWire(empty)
    return filled(empty, edges)


def face(surface: Geom_Surface, *wires: TopoDS_Shape) -> TopoDS_Shape:
    empty = TopoDS_Face()
    builder.MakeFace(empty, surface, 1e-7)
    return filled(empty, wires)


def shell(*faces: TopoDS_Shape) -> TopoDS_Shape:
    empty = TopoDS_Shell()
    builder.MakeShell(empty)
    return filled(empty, faces)


def solid(*shells: TopoDS_Shape) -> TopoDS_Shape:
    empty = TopoDS_Solid()
    builder.MakeSolid(empty)
    return filled(empty, shells)


def polygon(*corners: tuple[float, float]) -> TopoDS_Shape:
    maker = BRepBuilderAPI_MakePolygon()
    for x, y in corners:
        maker.Add(gp_Pnt(x, y, 0))
    maker.Close()
    return maker.Wire()


def square(x: float, y: float, side: float) -> TopoDS_Shape:
    return polygon((x, y), (x + side, y), (x + side, y + side), (x, y + side))


def on_surface(surface: Geom_Surface, *curves: Geom2d_Curve) -> TopoDS_Shape:
    maker = BRepBuilderAPI_MakeWire()
    for curve in curves:
        maker.Add(BRepBuilderAPI_MakeEdge(curve, surface).Edge())
    BRepLib.BuildCurves3d_s(maker.Wire())
    return maker.Wire()


def circle(x: float, y: float, radius: float) -> Geom2d_Curve:
    return Geom2d_Circle(gp_Ax2d(gp_Pnt2d(x, y), gp_Dir2d(1, 0)), radius)


def bezier(*poles: tuple[float, float]) -> Geom2d_Curve:
    return Geom2d_BezierCurve(row(Array1_gp_Pnt2d, [gp_Pnt2d(*pole) for pole in poles]))


def cube(x: float, y: float, z: float, side: float) -> TopoDS_Shape:
    return BRepPrimAPI_MakeBox(gp_Pnt(x, y, z), side, side, side).Shell()


def ball(x: float, radius: float) -> TopoDS_Shape:
    return BRepPrimAPI_MakeSphere(gp_Pnt(x, x, 0), radius).Shell()


def rod_side() -> TopoDS_Face:
    return BRepPrimAPI_MakeCylinder(5, 2).Face()


def changed(shape: TopoDS_Shape, change: Callable[[TopoDS_Edge], object]) -> TopoDS_Shape:
    """`shape` after a change to its first edge."""
    change(TopoDS.Edge(sub_shapes(shape, "edge")[0]))
    return shape


def with_2d_curve(curve: Geom2d_Curve | None) -> TopoDS_Shape:
    """The side of a rod, with another 2D curve for its top edge, which runs along v = 2."""
    side = rod_side()
    return changed(side, lambda edge: builder.UpdateEdge(edge, curve, side, 1e-7))


def with_short_2d_range() -> TopoDS_Shape:
    side = rod_side()
    return changed(side, lambda edge: builder.Range(edge, side, 0, math.tau - 1e-8))


def with_leftover_2d_curve(edge: TopoDS_Edge) -> None:
    builder.UpdateEdge(edge, Geom2d_Line(gp_Pnt2d(3, 7), gp_Dir2d(1, 0)), CYLINDER, TopLoc_Location(), 1e-7)


def with_moved_vertex(edge: TopoDS_Edge) -> None:
    builder.UpdateVertex(TopoDS.Vertex(sub_shapes(edge, "vertex")[0]), gp_Pnt(0, 0, 0.01), 1e-7)


def with_misplaced_vertex() -> TopoDS_Shape:
    sheet = face(PLANE, square(0, 0, 4))
    builder.UpdateVertex(TopoDS.Vertex(sub_shapes(sheet, "vertex")[0]), 2, 2, TopoDS.Face(sheet), 1e-7)
    return sheet


def meshed_square(lift: float) -> TopoDS_Shape:
    sheet = face(PLANE, square(0, 0, 4))
    BRepMesh_IncrementalMesh(sheet, 0.1)
    mesh = BRep_Tool.Triangulation_s(TopoDS.Face(sheet), TopLoc_Location())
    mesh.SetNode(1, gp_Pnt(mesh.Node(1).X(), mesh.Node(1).Y(), lift))
    return sheet


def only_a_mesh() -> TopoDS_Shape:
    faceted = TopoDS_Face()
    builder.MakeFace(faceted, BRep_Tool.Triangulation_s(TopoDS.Face(meshed_square(0)), TopLoc_Location()))
    return faceted


def without_poles() -> TopoDS_Shape:
    whole = BRepPrimAPI_MakeSphere(5).Face()
    edges = [edge for edge in explore(whole, TopAbs_EDGE) if not BRep_Tool.Degenerated_s(TopoDS.Edge(edge))]
    return filled(whole.EmptyCopied(), [wire(*edges)])


def cubes_on_one_edge() -> TopoDS_Shape:
    sewing = BRepBuilderAPI_Sewing(1e-6, True, True, True, True)
    for part in sub_shapes(cube(0, 0, 0, 1), "face") + sub_shapes(cube(1, 1, 0, 1), "face"):
        sewing.Add(part)
    sewing.Perform()
    return solid(shell(*sub_shapes(sewing.SewedShape(), "face")))


def flagged_infinite(shape: TopoDS_Shape) -> TopoDS_Shape:
    shape.Infinite(True)
    return shape


def bad() -> dict[str, TopoDS_Shape]:
    """By the name of the rule, and after a dot that of the case."""
    sides, walls, hole = sub_shapes(square(0, 0, 4), "edge"), sub_shapes(cube(0, 0, 0, 1), "face"), square(1, 1, 1)
    small_loop = on_surface(PLANE, bezier((0, 0), (4.02, 3), (-0.02, 3), (4, 0)), bezier((4, 0), (2, -3), (0, 0)))
    loop = on_surface(PLANE, bezier((0, 0), (6, 3), (-2, 3), (4, 0)), bezier((4, 0), (2, -3), (0, 0)))
    return {
        "vertex-on-curve": changed(square(0, 0, 4), with_moved_vertex),
        "vertex-on-surface": with_misplaced_vertex(),
        "edge-has-curve": BRepBuilderAPI_MakeEdge(circle(0, 0, 1), CYLINDER).Edge(),
        "edge-range": changed(on_surface(PLANE, circle(0, 0, 1)), lambda edge: builder.Range(edge, 0, 2 * math.tau)),
        "same-parameter": changed(rod_side(), lambda edge: builder.SameParameter(edge, False)),
        "same-parameter.no-same-range": changed(square(0, 0, 4), lambda edge: builder.SameRange(edge, False)),
        "same-range": with_short_2d_range(),
        "polygon-on-curve": meshed_square(1),
        "curve-on-face": with_2d_curve(None),
        "curves-agree": with_2d_curve(Geom2d_Line(gp_Pnt2d(0, 2.01), gp_Dir2d(1, 0))),
        "not-empty": wire(),
        "not-empty.shell": shell(),
        "used-once": face(PLANE, square(0, 0, 4), hole.Reversed(), hole.Reversed()),
        "used-once.face": shell(*walls, walls[0]),
        "face-has-surface": only_a_mesh(),
        "wire-connected": wire(sides[0], sides[2]),
        "wire-closed": face(PLANE, wire(*sides[:3])),
        "wire-closed-2d": with_2d_curve(Geom2d_Line(gp_Pnt2d(math.tau, 2), gp_Dir2d(1, 0))),
        "wire-closed-2d.no-poles": without_poles(),
        "wire-simple": face(PLANE, polygon((0, 0), (5, 0), (1, 3), (3, 3))),
        "wire-simple.loop-between-samples": face(PLANE, small_loop.Reversed()),
        "wire-simple.loop-in-one-edge": face(PLANE, loop.Reversed()),
        "wires-apart": face(PLANE, square(0, 0, 4), square(3, 1, 2).Reversed()),
        "wires-apart.tangent": face(PLANE, square(0, 0, 4), on_surface(PLANE, circle(2, 1, 1)).Reversed()),
        "face-orientation": face(PLANE, square(0, 0, 4).Reversed()),
        "face-orientation.hole": face(PLANE, square(0, 0, 4), square(1, 1, 1)),
        "hole-nesting": face(PLANE, polygon((0, 0), (9, 0), (0, 9)), square(7, 7, 1).Reversed()),
        "hole-nesting.in-a-hole": face(PLANE, square(0, 0, 9), square(1, 1, 5).Reversed(), square(2, 2, 1).Reversed()),
        "shell-connected": shell(walls[0], walls[1]),
        "shell-closed": solid(shell(*walls[:5])),
        "shell-orientation": solid(shell(walls[0].Reversed(), *walls[1:])),
        "shell-manifold": cubes_on_one_edge(),
        "solid-content": solid(cube(0, 0, 0, 9), sides[0]),
        "solid-orientation": solid(cube(0, 0, 0, 1).Reversed()),
        "solid-orientation.reversed-use": solid(cube(0, 0, 0, 1)).Reversed(),
        "one-outer-shell": solid(ball(0, 1), ball(5, 1)),
        "void-nesting": solid(ball(0, 10), ball(9, 0.5).Reversed()),
        "void-nesting.in-a-void": solid(ball(0, 10), ball(0, 5).Reversed(), ball(1, 1).Reversed()),
    }


def good() -> dict[str, TopoDS_Shape]:
    disc = BRepBuilderAPI_MakeFace(TopoDS.Wire(on_surface(PLANE, circle(2, 1, 1)))).Face()
    plate = BRepBuilderAPI_MakeFace(TopoDS.Wire(square(0, 0, 4))).Face()
    cusp = on_surface(PLANE, bezier((0, 0), (4, 0)), bezier((4, 0), (4, 2)), bezier((4, 2), (2, 0), (0, 0)))
    return {
        "reversed-use-of-a-reversed-shell": solid(cube(0, 0, 0, 1).Reversed()).Reversed(),
        "leftover-2d-curve": changed(solid(cube(0, 0, 0, 1)), with_leftover_2d_curve),
        "flags-cleared-on-a-free-edge": changed(square(0, 0, 4), lambda edge: builder.SameParameter(edge, False)),
        "meshed": meshed_square(0),
        "cusp": face(PLANE, cusp),
        "hole-all-but-touching": face(PLANE, square(0, 0, 4), on_surface(PLANE, circle(2, 1.000001, 1)).Reversed()),
        "hole-touching-at-a-vertex": BRepAlgoAPI_Cut(plate, disc).Shape(),
        "whole-plane": face(PLANE),
        "whole-sphere": face(SPHERE),
        "plane-with-holes": flagged_infinite(face(PLANE, square(0, 0, 1).Reversed(), square(2, 0, 1).Reversed())),
        "sphere-with-a-hole": face(SPHERE, on_surface(SPHERE, circle(1, 0, 0.3)).Reversed()),
        "open-shell": shell(*sub_shapes(cube(0, 0, 0, 1), "face")[:5]),
        "two-voids": solid(ball(0, 10), ball(-3, 2).Reversed(), ball(3, 2).Reversed()),
    }


def write(folder: Path) -> None:
    for group, shapes in (("good", good()), ("bad", bad())):
        (folder / group).mkdir(parents=True)
        for name, shape in shapes.items():
            brep_files.write_text(shape, folder / group / f"{name}.brep")
    # OCCT's builder takes the curve off an edge that it flags, so this one is made in the text.
    flagged = folder / "bad/degenerate-flag.brep"
    brep_files.write_text(square(0, 0, 4), flagged)
    flagged.write_text(flagged.read_text().replace(" 1e-07 1 1 0", " 1e-07 1 1 1", 1))
    disputed = {
        path.stem
        for path in folder.glob("*/*.brep")
        if BRepCheck_Analyzer(brep_files.read(path)).IsValid() != (path.parent.name == "good")
    }
    if disputed != NOT_AS_IN_BREPCHECK:
        raise AssertionError(f"BRepCheck has another verdict than was expected on {disputed ^ NOT_AS_IN_BREPCHECK}")
