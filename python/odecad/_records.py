"""Plain results.

They are not dataclasses, as importing that module takes longer than importing all of this package. Nor are they
tuples, so that they can gain fields.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from ._element import Element

Point = tuple[float, float, float]
Color = tuple[float, float, float, float]


class Record:
    """Named fields that do not change. `vars` gives them as a dictionary."""

    def __init__(self, **fields: Any) -> None:
        vars(self).update(fields)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={_brief(value)}" for name, value in vars(self).items())
        return f"{type(self).__name__}({fields})"

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return all(_are_equal(value, getattr(other, name)) for name, value in vars(self).items())

    def __hash__(self) -> int:
        return hash(tuple(value for value in vars(self).values() if not _is_array(value)))


def _is_array(value: object) -> bool:
    return hasattr(value, "dtype")


def _brief(value: Any) -> str:
    return f"<{value.dtype} {' x '.join(map(str, value.shape))}>" if _is_array(value) else repr(value)


def _are_equal(a: Any, b: Any) -> bool:
    return bool(a.shape == b.shape and (a == b).all()) if _is_array(a) else bool(a == b)


def as_point(coordinates: list[float]) -> Point:
    x, y, z = coordinates
    return x, y, z


def as_optional_point(coordinates: list[float] | None) -> Point | None:
    return None if coordinates is None else as_point(coordinates)


class Progress(Record):
    """How far a long call has come. It goes through stages, and each counts from 0 again.

    Attributes:
        stage: What is being done, in a word or two.
        done: The units of work that are done.
        total: The units of work in this stage.
    """

    stage: str
    done: int
    total: int


ProgressCallback = Callable[[Progress], object]


def native_callback(progress: ProgressCallback | None) -> Callable[[str, int, int], object] | None:
    if progress is None:
        return None
    if not callable(progress):
        raise TypeError(f"progress must be a function, not {type(progress).__name__}")
    return lambda stage, done, total: progress(Progress(stage=stage, done=done, total=total))


class BoundingBox(Record):
    """The smallest box around something, along the axes of the model.

    Attributes:
        min: The corner with the smallest coordinates.
        max: The corner with the largest.
    """

    min: Point
    max: Point

    @property
    def size(self) -> Point:
        """Its lengths along x, y and z."""
        return as_point([high - low for low, high in zip(self.min, self.max, strict=True)])

    @property
    def center(self) -> Point:
        """The point in its middle."""
        return as_point([(low + high) / 2 for low, high in zip(self.min, self.max, strict=True)])


class MassProperties(Record):
    """The moments of a surface or a body whose density is 1.

    Attributes:
        mass: The area or the volume. That of a solid which is inside out is negative.
        centroid: The centre of mass, or None if the mass is 0.
        inertia: The 3 x 3 inertia tensor about the centroid, along the axes of the model.
    """

    mass: float
    centroid: Point | None
    inertia: NDArray[np.float64]


class Measures(Record):
    """What `measure` finds.

    Attributes:
        area: Of the faces. A face between two solids counts twice.
        volume: Of what the closed shells enclose.
    """

    area: MassProperties
    volume: MassProperties


class Material(Record):
    """What something is made of.

    Attributes:
        name: Its name.
        density: In kilograms per cubic metre, if that is known.
    """

    name: str
    density: float | None

    def __init__(self, name: str, density: float | None = None) -> None:
        super().__init__(name=name, density=None if density is None else float(density))


class Finding(Record):
    """One place at which a model's topology and geometry disagree.

    Attributes:
        rule: The name of the rule.
        element: What breaks it.
        other: The other element involved, such as the face that an edge strays from.
        value: What was measured: a distance, a count or a volume.
        limit: The bound that the value passes.
        message: All of that in words.
    """

    rule: str
    element: Element
    other: Element | None
    value: float
    limit: float
    message: str

    def __str__(self) -> str:
        return self.message


class Hit(Record):
    """Where a face was picked.

    Attributes:
        face: The face.
        point: The point on it.
        normal: Its normal there, which points out of the material.
        distance: How far the point is from the ray's origin, or from the point that was given.
    """

    face: Element
    point: Point
    normal: Point
    distance: float


class PartLine(Record):
    """One line of a list of parts.

    Attributes:
        depth: How far it is indented: 0 at the top.
        uid: The UID of the product.
        name: Its name.
        count: How often the assembly above it uses it.
    """

    depth: int
    uid: str
    name: str | None
    count: int


class Format(Record):
    """A format of files.

    Attributes:
        name: What `format=` calls it.
        extensions: Those of its files, with their dots. The first is the usual one.
        can_read: Whether `read` takes it.
        can_write: Whether `Model.write` makes it.
    """

    name: str
    extensions: tuple[str, ...]
    can_read: bool
    can_write: bool
