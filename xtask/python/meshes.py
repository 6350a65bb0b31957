"""OCCT's mesher, and its view of a stored mesh."""

from collections.abc import Iterator

from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepTools import BRepTools
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Face, TopoDS_Shape


def make(shape: TopoDS_Shape, deflection: float, angle: float) -> None:
    """Meshes in parallel, to an absolute deflection."""
    BRepMesh_IncrementalMesh(shape, deflection, False, angle, True)


def remove(shape: TopoDS_Shape) -> None:
    BRepTools.Clean_s(shape)


def explore(shape: TopoDS_Shape, kind: TopAbs_ShapeEnum) -> Iterator[TopoDS_Shape]:
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def distinct_faces(shape: TopoDS_Shape) -> list[TopoDS_Face]:
    """One placement of each."""
    faces = (TopoDS.Face(face) for face in explore(shape, TopAbs_FACE))
    return list({face.TShape(): face for face in faces}.values())


def distinct_triangles(shape: TopoDS_Shape) -> int:
    meshes = (BRep_Tool.Triangulation_s(face, TopLoc_Location()) for face in distinct_faces(shape))
    return sum(mesh.NbTriangles() for mesh in meshes if mesh)


def flaws(shape: TopoDS_Shape, deflection: float) -> Iterator[str]:
    """What OCCT misses in a stored mesh: a triangulation, UVs, normals, or a polygon that lies on its edge."""
    if not BRepTools.Triangulation_s(shape, deflection, True):
        yield "BRepTools::Triangulation does not take it for meshed"
    for face in distinct_faces(shape):
        place = TopLoc_Location()
        mesh = BRep_Tool.Triangulation_s(face, place)
        if not (mesh and mesh.HasUVNodes() and mesh.HasNormals()):
            yield "a face lacks a mesh, UVs or normals"
            continue
        for edge in map(TopoDS.Edge, explore(face, TopAbs_EDGE)):
            polygon = BRep_Tool.PolygonOnTriangulation_s(edge, mesh, place)
            if not polygon:
                yield "an edge has no polygon"
            elif not BRep_Tool.Degenerated_s(edge) and polygon.NbNodes() > 2:
                node = mesh.Node(polygon.Node(2)).Transformed(place.Transformation())
                if node.Distance(BRepAdaptor_Curve(edge).Value(polygon.Parameter(2))) > 1e-6:
                    yield "a polygon is off its edge"
