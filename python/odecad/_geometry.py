"""The surface of a face and the curve of an edge."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _native
from ._options import Vector, three_numbers
from ._records import Point, as_optional_point, as_point

if TYPE_CHECKING:
    from ._element import Element


class _Form:
    """What surfaces and curves have in common. Each field is None where it does not apply."""

    type: str
    origin: Point | None
    axis: Point | None
    radius: float | None
    minor_radius: float | None
    half_angle: float | None

    def __init__(self, element: Element, native: _native.Surface | _native.Curve) -> None:
        self._element = element
        form = native.form()
        self.type = form["type"]
        self.origin = as_optional_point(form["origin"])
        self.axis = as_optional_point(form["axis"])
        self.radius = form["radius"]
        self.minor_radius = form["minor_radius"]
        self.half_angle = form["half_angle"]

    def __eq__(self, other: object) -> bool:
        return self._element == other._element if isinstance(other, _Form) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._element)

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self._element, "surface" if isinstance(self, Surface) else "curve")

    def __repr__(self) -> str:
        radius = "" if self.radius is None else f", radius {self.radius:g}"
        return f"<odecad.{type(self).__name__} {self.type}{radius}>"


class Surface(_Form):
    """The surface of a face, where the face stands. An attribute that does not apply to its type is None.

    Attributes:
        type: One of `SURFACE_TYPES`, such as "plane" or "cylinder".
        origin: The centre, or else a point of the axis or the plane.
        axis: The direction of the axis, or across the plane. It may point either way; `normal` tells what is outside.
        radius: The radius, or the major radius of a torus. That of a cone is taken at its origin.
        minor_radius: That of a torus.
        half_angle: The angle between a cone and its axis, in radians.
    """

    def __init__(self, element: Element, native: _native.Surface) -> None:
        super().__init__(element, native)
        self._native = native

    @property
    def ranges(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The least and the greatest u of the face, and the same for v."""
        (u_min, u_max), (v_min, v_max) = self._native.ranges()
        return (u_min, u_max), (v_min, v_max)

    def point(self, u: float, v: float) -> Point:
        """The point at these parameters."""
        return as_point(self._native.point((u, v)))

    def normal(self, u: float, v: float) -> Point | None:
        """The unit normal that points out of the material, or None where the surface has none."""
        return as_optional_point(self._native.normal((u, v)))

    def project(self, point: Vector) -> tuple[float, float]:
        """The parameters of the surface's nearest point, which may be outside the face."""
        u, v = self._native.project(three_numbers("point", point))
        return u, v

    def contains(self, u: float, v: float) -> bool:
        """Whether these parameters are in the face or on its border."""
        return self._native.contains((u, v))


class Curve(_Form):
    """The curve of an edge, where the edge stands. An attribute that does not apply to its type is None.

    Attributes:
        type: One of `CURVE_TYPES`, such as "line" or "circle".
        origin: The centre of a conic, or a point of a line.
        axis: The direction of a line, or across the plane of a conic. It may point either way.
        radius: The radius, or the major radius.
        minor_radius: That of an ellipse or a hyperbola.
    """

    def __init__(self, element: Element, native: _native.Curve) -> None:
        super().__init__(element, native)
        self._native = native

    @property
    def range(self) -> tuple[float, float]:
        """The parameters at the start and at the end of the edge. They fall if it runs against its curve."""
        start, end = self._native.range()
        return start, end

    def point(self, parameter: float) -> Point:
        """The point at this parameter."""
        return as_point(self._native.point(parameter))

    def tangent(self, parameter: float) -> Point | None:
        """The unit tangent in the direction of the edge, or None where the curve has none."""
        return as_optional_point(self._native.tangent(parameter))
