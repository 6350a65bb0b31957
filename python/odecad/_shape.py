"""What a model and an element have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from . import _native
from ._native import Element as NativeElement
from ._native import Model as NativeModel
from ._records import (
    BoundingBox,
    MassProperties,
    Measures,
    Point,
    ProgressCallback,
    as_optional_point,
    as_point,
    native_callback,
)

if TYPE_CHECKING:
    from ._element import Elements

# Of a picture in a notebook.
NOTEBOOK_SIZE = (640, 480)


class Shape(ABC):
    """Something with faces, edges and sizes."""

    __slots__ = ("_moments", "_native")

    _native: NativeModel | NativeElement

    def __init__(self) -> None:
        self._moments: tuple[dict[str, Any], dict[str, Any]] | None = None

    @abstractmethod
    def elements(self, kind: str) -> Elements:
        """The elements of one kind in it."""

    @abstractmethod
    def _check_current(self) -> None:
        """Raises StaleElementError if it can no longer be used."""

    @property
    def solids(self) -> Elements:
        """Its solids."""
        return self.elements("solid")

    @property
    def shells(self) -> Elements:
        """Its shells."""
        return self.elements("shell")

    @property
    def faces(self) -> Elements:
        """Its faces. Those of a model are in the order of their numbers, so `model.faces[6]` is `model["Face7"]`."""
        return self.elements("face")

    @property
    def wires(self) -> Elements:
        """Its wires."""
        return self.elements("wire")

    @property
    def edges(self) -> Elements:
        """Its edges."""
        return self.elements("edge")

    @property
    def vertices(self) -> Elements:
        """Its vertices."""
        return self.elements("vertex")

    def _area_and_volume(self, progress: ProgressCallback | None = None) -> tuple[dict[str, Any], dict[str, Any]]:
        self._check_current()
        if self._moments is None or progress is not None:
            self._moments = _native.measure(self._native, native_callback(progress))
        return self._moments

    def measure(self, *, progress: ProgressCallback | None = None) -> Measures:
        """The area and the volume, each with its centroid and its inertia, from the exact geometry.

        Raises:
            GeometryError: A face is unbounded, or lacks the curve of one of its edges.
        """
        area, volume = self._area_and_volume(progress)
        return Measures(area=_mass_properties(area), volume=_mass_properties(volume))

    @property
    def area(self) -> float:
        """The area of its faces."""
        area, _ = self._area_and_volume()
        return float(area["mass"])

    @property
    def volume(self) -> float:
        """The volume that its closed shells enclose."""
        _, volume = self._area_and_volume()
        return float(volume["mass"])

    @property
    def centroid(self) -> Point | None:
        """The centre of its volume, or else of its area. It is None if it has neither."""
        area, volume = self._area_and_volume()
        return as_optional_point(volume["centroid"] or area["centroid"])

    @property
    def bounding_box(self) -> BoundingBox | None:
        """The smallest box around it, or None if it is empty."""
        corners = _native.bounding_box(self._native)
        return None if corners is None else BoundingBox(min=as_point(corners[0]), max=as_point(corners[1]))


def _mass_properties(moments: dict[str, Any]) -> MassProperties:
    import numpy as np

    centroid = as_optional_point(moments["centroid"])
    return MassProperties(mass=moments["mass"], centroid=centroid, inertia=np.array(moments["inertia"]))
