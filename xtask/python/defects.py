"""Defects that BRepCheck does not look for, shown by OCCT's other algorithms."""

from collections.abc import Callable
from typing import TypedDict

from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve2d
from OCP.BRepCheck import BRepCheck_Shell, BRepCheck_Status
from OCP.BRepClass3d import BRepClass3d_SolidClassifier
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.TopAbs import TopAbs_EDGE, TopAbs_Orientation, TopAbs_State
from OCP.TopoDS import TopoDS, TopoDS_Shape, TopoDS_Solid

from meshes import explore
from modelling import builder, filled, sub_shapes

WIDE_GAP = 0.01  # in the parameters of a surface


class Finding(TypedDict):
    """One finding of `ode check --json`."""

    rule: str
    element: str
    other: str | None


def element(model: TopoDS_Shape, name: str | None) -> TopoDS_Shape:
    """The sub-shape with a name such as Face7."""
    kind = (name or "").rstrip("0123456789")
    return sub_shapes(model, kind)[int((name or "").removeprefix(kind)) - 1]


def has_negative_volume(model: TopoDS_Shape, finding: Finding) -> bool:
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(element(model, finding["element"]), properties)
    return bool(properties.Mass() < 0)


def has_negative_area(model: TopoDS_Shape, finding: Finding) -> bool:
    """BRepCheck takes any wire of two edges for too thin to have a sense."""
    properties = GProp_GProps()
    face = element(model, finding["element"]).Oriented(TopAbs_Orientation.TopAbs_FORWARD)
    BRepGProp.SurfaceProperties_s(face, properties)
    return bool(properties.Mass() < 0)


def is_badly_oriented(model: TopoDS_Shape, finding: Finding) -> bool:
    """BRepCheck_Analyzer asks this only of a shell in a solid."""
    shell = BRepCheck_Shell(TopoDS.Shell(element(model, finding["other"])))
    return bool(shell.Orientation() != BRepCheck_Status.BRepCheck_NoError)


def lacks_a_flag(model: TopoDS_Shape, finding: Finding) -> bool:
    """BRepCheck_Analyzer overlooks this in some faces whose edges have locations."""
    edge = TopoDS.Edge(element(model, finding["element"]))
    return not (BRep_Tool.SameParameter_s(edge) and BRep_Tool.SameRange_s(edge))


def has_a_gap(model: TopoDS_Shape, finding: Finding) -> bool:
    """Whether an edge of the wire ends far from where any starts. BRepCheck does not look at every vertex."""
    wire = element(model, finding["element"])
    for face in sub_shapes(model, "face"):
        for own in filter(wire.IsSame, sub_shapes(face, "wire")):
            walks = []
            for edge in explore(own, TopAbs_EDGE):
                curve = BRepAdaptor_Curve2d(TopoDS.Edge(edge), TopoDS.Face(face))
                ends = [curve.Value(curve.FirstParameter()), curve.Value(curve.LastParameter())]
                walks.append(ends[::-1] if edge.Orientation() == TopAbs_Orientation.TopAbs_REVERSED else ends)
            if any(all(end.Distance(start) > WIDE_GAP for start, _ in walks) for _, end in walks):
                return True
    return False


def is_beyond_the_material(model: TopoDS_Shape, finding: Finding) -> bool:
    """BRepCheck compares each shell only with those that come after it."""
    solid = TopoDS_Solid()
    builder.MakeSolid(solid)
    filled(solid, [element(model, finding["other"])])
    corner = BRep_Tool.Pnt_s(TopoDS.Vertex(sub_shapes(element(model, finding["element"]), "vertex")[0]))
    return bool(BRepClass3d_SolidClassifier(solid, corner, 1e-7).State() == TopAbs_State.TopAbs_OUT)


PROOFS: dict[str, Callable[[TopoDS_Shape, Finding], bool]] = {
    "solid-orientation": has_negative_volume,
    "face-orientation": has_negative_area,
    "shell-orientation": is_badly_oriented,
    "same-parameter": lacks_a_flag,
    "wire-closed-2d": has_a_gap,
    "void-nesting": is_beyond_the_material,
}


def confirms_all(findings: list[Finding], model: TopoDS_Shape) -> bool:
    return all(finding["rule"] in PROOFS and PROOFS[finding["rule"]](model, finding) for finding in findings)
