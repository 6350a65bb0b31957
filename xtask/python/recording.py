"""What OCCT computes about shapes and geometry, as plain numbers for the tests."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepGProp import BRepGProp
from OCP.GeomAPI import GeomAPI_ProjectPointOnCurve, GeomAPI_ProjectPointOnSurf
from OCP.GeomLProp import GeomLProp_CLProps, GeomLProp_CLProps2d, GeomLProp_SLProps
from OCP.gp import gp_Pnt, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Iterator, TopoDS_Shape

import geometry
from modelling import sub_shapes

Record = dict[str, Any]
PROBES = ((3.0, 1.0, 2.0), (-1.0, 0.5, 0.25))


def mass_properties(shape: TopoDS_Shape, accuracy: float) -> tuple[GProp_GProps, GProp_GProps]:
    area, volume = GProp_GProps(), GProp_GProps()
    BRepGProp.SurfaceProperties_s(shape, area, accuracy)
    BRepGProp.VolumeProperties_s(shape, volume, accuracy, True)
    return area, volume


def tight_box(shape: TopoDS_Shape) -> Bnd_Box:
    box = Bnd_Box()
    BRepBndLib.AddOptimal_s(shape, box, False, False)
    return box


def measures(shape: TopoDS_Shape) -> Record:
    (area, volume), box, length = mass_properties(shape, 1e-12), tight_box(shape), GProp_GProps()
    BRepGProp.LinearProperties_s(shape, length, True)
    inertia = volume.MatrixOfInertia()
    return {
        "bbox": [*box.CornerMin().Coord(), *box.CornerMax().Coord()],
        "length": length.Mass(),
        "area": area.Mass(),
        "volume": volume.Mass(),
        "centroid": volume.CentreOfMass().Coord(),
        "inertia": [inertia.Value(row, column) for row in (1, 2, 3) for column in (1, 2, 3)],
    }


def derivatives(surface: Any, u: float, v: float) -> list[gp_Vec]:
    """By u, v, uu, uv and vv. On an offset surface `DN` disagrees with differences of `Value`, and `D2` does not."""
    by_u, by_v, by_uu, by_vv, by_uv = (gp_Vec() for _ in range(5))
    surface.D2(u, v, gp_Pnt(), by_u, by_v, by_uu, by_vv, by_uv)
    return [by_u, by_v, by_uu, by_uv, by_vv]


def quadrangle_area(surface: Any, corners: Sequence[tuple[float, float]], cells: int) -> float:
    """The area inside four corners in the parameters, from OCCT's derivatives and none of its integration."""
    steps = [(cell + 0.5 + side / 12**0.5) / cells for cell in range(cells) for side in (-1, 1)]
    a, b, c, d = (complex(*corner) for corner in corners)
    total, point, by_u, by_v = 0.0, gp_Pnt(), gp_Vec(), gp_Vec()
    for s, t in itertools.product(steps, steps):
        by_s, by_t = (b - a) * (1 - t) + (c - d) * t, (d - a) * (1 - s) + (c - b) * s
        at = a + (b - a) * s + by_t * t
        surface.D1(at.real, at.imag, point, by_u, by_v)
        total += by_u.CrossMagnitude(by_v) * (by_s.conjugate() * by_t).imag
    return total / len(steps) ** 2


def inside(first: float, last: float, fraction: float) -> float:
    """A parameter of a range, or of its part near 0 if it has no ends."""
    first, last = max(first, -2.0), min(last, 7.0 if last < 1e50 else 2.0)
    return first + fraction * (last - first)


def of_curve(curve: Any, properties: Any) -> Record:
    first, last, period = curve.FirstParameter(), curve.LastParameter(), curve.IsPeriodic()
    samples = []
    for at in [inside(first, last, part) for part in (0, 0.21, 0.64, 1)] + ([last + 0.37] if period else []):
        values = [curve.Value(at).Coord(), curve.DN(at, 1).Coord(), curve.DN(at, 2).Coord()]
        samples.append({"at": [at], "derivatives": values, "curvatures": [properties(curve, at, 2, 1e-9).Curvature()]})
    return {"domain": [[first, last]], "periodic": [period], "samples": samples}


def of_surface(surface: Any) -> Record:
    u1, u2, v1, v2 = surface.Bounds()
    periodic, samples = [surface.IsUPeriodic(), surface.IsVPeriodic()], []
    for a, b in [(0, 0.4), (0.21, 0.77), (0.64, 0.13), (1, 0.9)] + ([(1.3, 0.6)] if periodic[0] else []):
        u, v = inside(u1, u2, a), inside(v1, v2, b)
        local = GeomLProp_SLProps(surface, u, v, 2, 1e-9)
        if not local.IsCurvatureDefined():
            raise ValueError(f"OCCT has no curvature at {u}, {v}")
        samples.append(
            {
                "at": [u, v],
                "derivatives": [surface.Value(u, v).Coord(), *(it.Coord() for it in derivatives(surface, u, v))],
                "normal": local.Normal().Coord(),
                "curvatures": [local.MeanCurvature(), local.GaussianCurvature()],
            }
        )
    return {"domain": [[u1, u2], [v1, v2]], "periodic": periodic, "samples": samples}


def nearest(projector: Any, target: Any) -> Record:
    """OCCT finds only points where the distance is stationary, so these are upper bounds."""
    found = ((probe, projector(gp_Pnt(*probe), target)) for probe in PROBES)
    return {"nearest": [{"to": probe, "distance": it.LowerDistance()} for probe, it in found if it.NbPoints()]}


def evaluations(zoo: TopoDS_Shape) -> Iterator[Record]:
    """A record for each child of the zoo's first three compounds."""
    groups = TopoDS_Iterator(zoo, False, False)
    for index, edge in enumerate(sub_shapes(groups.Value(), "edge")):
        curve = BRep_Tool.Curve_s(TopoDS.Edge(edge), TopLoc_Location(), 0.0, 0.0)
        yield (
            {"group": 0, "index": index}
            | of_curve(curve, GeomLProp_CLProps)
            | nearest(GeomAPI_ProjectPointOnCurve, curve)
        )
    for index, curve in enumerate(geometry.curves2d()):
        yield {"group": 1, "index": index} | of_curve(curve, GeomLProp_CLProps2d)
    groups.Next()
    groups.Next()
    for index, face in enumerate(sub_shapes(groups.Value(), "face")):
        surface = BRep_Tool.Surface_s(TopoDS.Face(face), TopLoc_Location())
        yield {"group": 2, "index": index} | of_surface(surface) | nearest(GeomAPI_ProjectPointOnSurf, surface)
