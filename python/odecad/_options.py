"""Keyword arguments, as the native module takes them."""

from __future__ import annotations

import math
import operator
import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import ArgumentError

PathLike = str | os.PathLike[str]
Limits = Mapping[str, int | None]
Vector = Iterable[float]

_PICTURE_SIDES = range(16, 8193)


def limits_text(limits: Limits | None) -> str:
    """The limits as the command's `--limits` takes them."""
    return ",".join(f"{name}={'none' if value is None else value}" for name, value in (limits or {}).items())


def three_numbers(name: str, vector: Vector) -> list[float]:
    numbers = [float(number) for number in vector]
    if len(numbers) != 3:
        raise ArgumentError(f"{name} must have 3 numbers, but has {len(numbers)}")
    return numbers


def count(name: str, value: int) -> int:
    if not 0 <= operator.index(value) < 2**32:
        raise ArgumentError(f"{name} is {value}, which is out of range")
    return operator.index(value)


def positive(name: str, value: float, at_most: float = sys.float_info.max) -> float:
    if not 0 < float(value) <= at_most:
        bound = "finite" if at_most == sys.float_info.max else f"at most {at_most:.4f}"
        raise ArgumentError(f"{name} is {value}, but must be positive and {bound}")
    return float(value)


def pair(name: str, value: int | tuple[int, int]) -> tuple[int, int]:
    """One number stands for both."""
    numbers = list(value) if isinstance(value, Iterable) else [value, value]
    if len(numbers) != 2:
        raise ArgumentError(f"{name} must be one number or two, but is {value}")
    return count(name, numbers[0]), count(name, numbers[1])


def meshing(deflection: float | None, angle: float | None, max_triangles: int | None = None) -> dict[str, Any]:
    return {
        "deflection": None if deflection is None else positive("deflection", deflection),
        "angle": None if angle is None else positive("angle", angle, at_most=math.pi),
        "max_triangles": None if max_triangles is None else count("max_triangles", max_triangles),
    }


def frame(
    size: int | tuple[int, int], view: str | Vector, deflection: float | None, angle: float | None
) -> dict[str, Any]:
    sides = pair("size", size)
    if not all(side in _PICTURE_SIDES for side in sides):
        raise ArgumentError(f"size is {size}, but each side must be from 16 to 8192 pixels")
    direction = view if isinstance(view, str) else three_numbers("view", view)
    return {"size": sides, "view": direction, "meshing": meshing(deflection, angle)}
