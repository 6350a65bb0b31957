"""Shapes that between them use every record of the BRep formats."""

from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeVertex,
    BRepBuilderAPI_MakeWire,
)
from OCP.BRepLib import BRepLib_ToolTriangulatedShape
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCone
from OCP.Geom import Geom_Plane
from OCP.Geom2d import Geom2d_Line
from OCP.GeomAbs import GeomAbs_Shape
from OCP.gp import gp_Ax1, gp_Dir, gp_Dir2d, gp_Pnt, gp_Pnt2d, gp_Trsf, gp_Vec, gp_Vec2d
from OCP.TopAbs import TopAbs_Orientation
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_CompSolid, TopoDS_Edge, TopoDS_Face, TopoDS_Shape

import geometry
from modelling import builder, compound, filled, sub_shapes

HERE = TopLoc_Location()
QUADRANGLE = ((0.1, 0.2), (0.9, 0.1), (0.95, 0.9), (0.3, 0.7))
INTERNAL, EXTERNAL = TopAbs_Orientation.TopAbs_INTERNAL, TopAbs_Orientation.TopAbs_EXTERNAL


def bare_edge() -> TopoDS_Edge:
    edge = TopoDS_Edge()
    builder.MakeEdge(edge)
    return edge


def on_geometry() -> list[TopoDS_Shape]:
    """Three compounds: an edge for each curve, an edge for each 2D curve, and a face for each surface."""
    plane, in_space, in_plane, faces = Geom_Plane(gp_Pnt(), gp_Dir(0, 0, 1)), [], [], []
    for curve in geometry.curves():
        in_space.append(bare_edge())
        builder.UpdateEdge(in_space[-1], curve, 1e-7)
    for curve2d in geometry.curves2d():
        in_plane.append(bare_edge())
        builder.UpdateEdge(in_plane[-1], curve2d, plane, HERE, 1e-7)
    for edge in in_space + in_plane:
        builder.Range(edge, 0.125, 0.875)
    for surface in geometry.surfaces():
        faces.append(TopoDS_Face())
        builder.MakeFace(faces[-1], surface, 1e-7)
    return [compound(group) for group in (in_space, in_plane, faces)]


def meshes() -> list[TopoDS_Shape]:
    """A meshed cone with a seam and an apex, a meshed free edge, and a face that is only a mesh."""
    cone, arc = BRepPrimAPI_MakeCone(1, 0, 2).Shape(), BRepBuilderAPI_MakeEdge(geometry.curves()[1], 0, 1).Edge()
    BRepMesh_IncrementalMesh(compound([cone, arc]), 0.8, False, 2.5)
    side, base = map(TopoDS.Face, sub_shapes(cone, "face"))
    BRepLib_ToolTriangulatedShape.ComputeNormals_s(base, BRep_Tool.Triangulation_s(base, TopLoc_Location()))
    builder.Continuity(TopoDS.Edge(sub_shapes(base, "edge")[0]), side, base, GeomAbs_Shape.GeomAbs_G1)
    faceted = TopoDS_Face()
    builder.MakeFace(faceted, BRep_Tool.Triangulation_s(base, TopLoc_Location()).Copy())
    return [cone, arc, faceted]


def embedded() -> TopoDS_Shape:
    """An unbounded face, and vertices that record their parameters on a curve, a 2D curve and a surface."""
    sheet = BRepBuilderAPI_MakeFace(geometry.surfaces()[0], 1e-7).Face()
    edge = BRepBuilderAPI_MakeEdge(geometry.curves()[0]).Edge()
    builder.UpdateEdge(edge, geometry.curves2d()[0], sheet, 1e-7)
    on_edge, on_sheet = (BRepBuilderAPI_MakeVertex(gp_Pnt(x, 2, 3)).Vertex() for x in (1, 7))
    filled(edge, [on_edge.Oriented(INTERNAL)])
    builder.UpdateVertex(on_edge, 0.5, edge, 1e-5)
    builder.UpdateVertex(on_sheet, 1.5, 1.5, sheet, 1e-4)
    return compound([filled(sheet, [on_sheet.Oriented(INTERNAL)]), edge.Oriented(EXTERNAL)])


def placed(shape: TopoDS_Shape) -> list[TopoDS_Shape]:
    """Uses under a datum, its twin, products, powers, a mirror and a scale."""
    shift, turn, flip, grow = (gp_Trsf() for _ in range(4))
    shift.SetTranslation(gp_Vec(10, 0, 0))
    turn.SetRotation(gp_Ax1(gp_Pnt(0, 1, 0), gp_Dir(0, 0, 1)), 0.5)
    flip.SetMirror(geometry.TILTED)
    grow.SetScale(gp_Pnt(), 2)
    moved, twin, turned, flipped, grown = map(TopLoc_Location, (shift, shift, turn, flip, grow))
    locations = (moved, twin, moved * turned, turned.Powered(-2) * moved.Powered(3), flipped, grown)
    return [shape.Located(location, False) for location in locations]


def small() -> TopoDS_Shape:
    """A little of every section, for tests that go through a file byte by byte."""
    spline = BRepBuilderAPI_MakeEdge(geometry.curves()[7]).Edge()
    return compound([*meshes()[:2], placed(spline)[2]])


def patches() -> TopoDS_Shape:
    """A face on each surface, with a border that cuts across its knots."""
    corners = [gp_Pnt2d(u, v) for u, v in QUADRANGLE]
    faces = []
    for surface in geometry.surfaces():
        wire = BRepBuilderAPI_MakeWire()
        for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
            line = Geom2d_Line(start, gp_Dir2d(gp_Vec2d(start, end)))
            wire.Add(BRepBuilderAPI_MakeEdge(line, surface, 0, start.Distance(end)).Edge())
        faces.append(BRepBuilderAPI_MakeFace(surface, wire.Wire()).Face())
    return compound(faces)


def everything() -> TopoDS_Shape:
    cells = TopoDS_CompSolid()
    builder.MakeCompSolid(cells)
    filled(cells, [BRepPrimAPI_MakeBox(1, 2, 3).Shape()])
    parts = [*on_geometry(), compound(placed(cells)), embedded(), *meshes(), compound([])]
    return placed(compound(parts))[0].Reversed()
