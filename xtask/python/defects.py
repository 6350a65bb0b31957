"""Defects that BRepCheck does not look for, shown by OCCT's other algorithms."""

from collections.abc import Callable
from typing import TypedDict

from OCP.BRepCheck import BRepCheck_Shell, BRepCheck_Status
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.TopAbs import TopAbs_Orientation
from OCP.TopoDS import TopoDS, TopoDS_Shape

from modelling import sub_shapes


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


PROOFS: dict[str, Callable[[TopoDS_Shape, Finding], bool]] = {
    "solid-orientation": has_negative_volume,
    "face-orientation": has_negative_area,
    "shell-orientation": is_badly_oriented,
}


def confirms_all(findings: list[Finding], model: TopoDS_Shape) -> bool:
    return all(finding["rule"] in PROOFS and PROOFS[finding["rule"]](model, finding) for finding in findings)
