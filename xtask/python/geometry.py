"""One curve or surface of every kind and variety. The tests know some of these numbers."""

import math
from collections.abc import Callable
from typing import Any

from OCP import Geom, Geom2d
from OCP.collections import Array1_double, Array1_gp_Pnt, Array1_gp_Pnt2d, Array1_int, Array2_double, Array2_gp_Pnt
from OCP.gp import gp_Ax1, gp_Ax2, gp_Ax3, gp_Ax22d, gp_Dir, gp_Dir2d, gp_Pnt, gp_Pnt2d

from modelling import grid, row

TILTED = gp_Ax2(gp_Pnt(4, -1, 0.5), gp_Dir(2, -1, 2), gp_Dir(1, 2, 0))
RING = [(2.0, 0.0, 0.0), (1.0, 1.5, 0.5), (-1.0, 2.0, 0.0), (-2.0, -0.5, -0.5), (0.5, -2.0, 0.25)]
WEIGHTS = [1.0, 0.75, 1.5, 0.5, 1.25]

# Knots, multiplicities, degree and periodicity, each for five poles.
CLAMPED = ([0.0, 0.4, 1.5], [4, 1, 4], 3, False)
UNCLAMPED = ([-2.0, -1.0, 0.0, 0.5, 1.0, 2.0, 2.5, 4.0], [1] * 8, 2, False)
PERIODIC = ([0.0, 0.3, 0.7, 1.2, 2.0], [1, 2, 1, 1, 1], 3, True)
Basis = tuple[list[float], list[int], int, bool]


def splines(bezier: Callable[..., Any], bspline: Callable[..., Any], poles: Any) -> list[Any]:
    weights = row(Array1_double, WEIGHTS)

    def basis(of: Basis) -> tuple[Any, Any, int, bool]:
        return row(Array1_double, of[0]), row(Array1_int, of[1]), of[2], of[3]

    return [
        bezier(poles),
        bezier(poles, weights),
        bspline(poles, *basis(CLAMPED)),
        bspline(poles, weights, *basis(UNCLAMPED)),
        bspline(poles, weights, *basis(PERIODIC)),
    ]


def curves() -> list[Geom.Geom_Curve]:
    smooth = splines(Geom.Geom_BezierCurve, Geom.Geom_BSplineCurve, row(Array1_gp_Pnt, [gp_Pnt(*p) for p in RING]))
    ellipse = Geom.Geom_Ellipse(TILTED, 5, 2)
    return [
        Geom.Geom_Line(gp_Pnt(1, 2, 3), gp_Dir(0, 0.6, 0.8)),
        Geom.Geom_Circle(TILTED, 1.5),
        ellipse,
        Geom.Geom_Parabola(TILTED, 0.25),
        Geom.Geom_Hyperbola(TILTED, 1, 3),
        *smooth,
        Geom.Geom_TrimmedCurve(ellipse, 0.05, 4),
        Geom.Geom_OffsetCurve(smooth[1], -0.125, gp_Dir(0, 0, 1)),
    ]


def curves2d() -> list[Geom2d.Geom2d_Curve]:
    poles = row(Array1_gp_Pnt2d, [gp_Pnt2d(x, y) for x, y, _ in RING])
    smooth = splines(Geom2d.Geom2d_BezierCurve, Geom2d.Geom2d_BSplineCurve, poles)
    anticlockwise, clockwise = (gp_Ax22d(gp_Pnt2d(-1, 2), gp_Dir2d(5, 12), sense) for sense in (True, False))
    circle = Geom2d.Geom2d_Circle(clockwise, 1.5)
    return [
        Geom2d.Geom2d_Line(gp_Pnt2d(1, 2), gp_Dir2d(0.6, 0.8)),
        circle,
        Geom2d.Geom2d_Ellipse(anticlockwise, 5, 2),
        Geom2d.Geom2d_Parabola(anticlockwise, 0.25),
        Geom2d.Geom2d_Hyperbola(clockwise, 1, 3),
        *smooth,
        Geom2d.Geom2d_TrimmedCurve(circle, 0.05, 4),
        Geom2d.Geom2d_OffsetCurve(smooth[0], 0.125),
    ]


def patches() -> list[Geom.Geom_Surface]:
    """A tube of five rings, each a little smaller or larger than the last."""
    scales = [1 + 0.25 * math.cos(2 * level) for level in range(5)]
    points = [[gp_Pnt(x * scale, y * scale, z + level) for level, scale in enumerate(scales)] for x, y, z in RING]
    poles = grid(Array2_gp_Pnt, points)
    weights = grid(Array2_double, [[a * b for b in reversed(WEIGHTS)] for a in WEIGHTS])

    def bases(u: Basis, v: Basis) -> tuple[Any, ...]:
        knots = (row(Array1_double, of[0]) for of in (u, v))
        return *knots, *(row(Array1_int, of[1]) for of in (u, v)), u[2], v[2], u[3], v[3]

    return [
        Geom.Geom_BezierSurface(grid(Array2_gp_Pnt, [ring[:3] for ring in points[:4]])),
        Geom.Geom_BezierSurface(poles, weights),
        Geom.Geom_BSplineSurface(poles, *bases(CLAMPED, UNCLAMPED)),
        Geom.Geom_BSplineSurface(poles, weights, *bases(PERIODIC, CLAMPED)),
    ]


def surfaces() -> list[Geom.Geom_Surface]:
    direct, indirect = gp_Ax3(TILTED), gp_Ax3(TILTED)
    indirect.ZReverse()
    smooth, profile, cone = patches(), curves()[6], Geom.Geom_ConicalSurface(indirect, 0.4, 1.5)
    return [
        Geom.Geom_Plane(direct),
        Geom.Geom_Plane(indirect),
        Geom.Geom_CylindricalSurface(indirect, 1.5),
        cone,
        Geom.Geom_SphericalSurface(direct, 2.5),
        Geom.Geom_SphericalSurface(indirect, 2.5),
        Geom.Geom_ToroidalSurface(direct, 4, 0.75),
        Geom.Geom_SurfaceOfLinearExtrusion(profile, gp_Dir(0, 0.28, 0.96)),
        Geom.Geom_SurfaceOfRevolution(profile, gp_Ax1(gp_Pnt(5, 0, 0), gp_Dir(0, 1, 0))),
        *smooth,
        Geom.Geom_RectangularTrimmedSurface(cone, 0.05, 3, -1, 2),
        Geom.Geom_OffsetSurface(smooth[0], -0.125),
        Geom.Geom_OffsetSurface(cone, 0.25),
    ]
