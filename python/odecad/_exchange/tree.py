"""An assembly as plain parts and components, whose shapes and locations are OCP's.

The native module takes and gives these as tables, with all shapes in one compound; see `tree` in crates/python.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from .. import _native
from .._errors import warn
from .._records import Color
from . import occt

# OCCT keeps colours as 32-bit numbers in linear RGB, so an sRGB number comes back with noise in its seventh digit.
_COLOR_DIGITS = 6

# What CAD programs call an occurrence that the user has not named: "NAUO12", "=>[0:1:1:3]", a number or a blank.
_AUTOMATIC_NAME = re.compile(r"NAUO\d+|=>.*|\d*|\s*")

# The layers that cross, and one that only tells how to show dimensions.
_CARRIED_LAYERS = ("name", "color", "units")


@dataclass(eq=False)
class Label:
    """The name and the colour of a sub-shape, which stands as it does in its part."""

    shape: Any
    name: str | None
    color: Color | None


@dataclass(eq=False)
class Part:
    """A shape, an assembly of other parts, or both."""

    name: str | None = None
    color: Color | None = None
    body: Any = None
    labels: list[Label] = field(default_factory=list)
    components: list[Component] = field(default_factory=list)


@dataclass(eq=False)
class Component:
    """One use of a part."""

    part: Part
    location: Any
    name: str | None = None
    color: Color | None = None

    @property
    def has_own_name(self) -> bool:
        """Whether a person seems to have named it."""
        return self.name is not None and not _AUTOMATIC_NAME.fullmatch(self.name)

    @property
    def shown_name(self) -> str | None:
        """The one name for a library that has only one."""
        return self.name if self.has_own_name else self.part.name or self.name

    @property
    def shown_color(self) -> Color | None:
        return self.color or self.part.color


def color_of(parts: Iterable[float]) -> Color:
    red, green, blue, opacity = (round(float(part), _COLOR_DIGITS) for part in parts)
    return red, green, blue, opacity


def _stored_color(parts: list[float] | None) -> Color | None:
    """OCCT refuses numbers beyond 0 and 1, which a file may have."""
    if parts is None:
        return None
    red, green, blue, opacity = (min(max(part, 0.0), 1.0) for part in parts)
    return red, green, blue, opacity


def root_of(model: _native.Model) -> Component:
    """The tree of a model. One with several roots, or with no product, gets a part with no name at the top."""
    occt.require_ocp()
    tables, content = _native.tree_of_model(model)
    shapes = list(occt.children_of(occt.read(content)))
    parts: list[Part] = []

    def component_of(row: dict[str, Any]) -> Component:
        location = shapes[row["placement"]].Location()
        return Component(parts[row["part"]], location, row["name"], _stored_color(row["color"]))

    for row in tables["parts"]:
        body = None if row["body"] is None else occt.downcast(shapes[row["body"]])
        labels = [Label(shapes[one["shape"]], one["name"], _stored_color(one["color"])) for one in row["labels"]]
        components = [component_of(component) for component in row["components"]]
        parts.append(Part(row["name"], _stored_color(row["color"]), body, labels, components))

    occt.warn_of_unit(model)
    lost = [layer for layer in model.layers() if layer not in _CARRIED_LAYERS]
    if lost:
        warn([f"only the tree, names and colours are passed on; the values of {', '.join(lost)} are left out"])
    return component_of(tables["root"])


def model_of(root: Component) -> _native.Model:
    """The model of a tree. The name and the colour of the root are those of its part."""
    shapes: list[Any] = []
    rows: list[dict[str, Any]] = []
    indices: dict[Part, int] = {}
    marker = occt.compound_of([])

    def add_shape(shape: Any) -> int:
        shapes.append(shape)
        return len(shapes) - 1

    def row_of(component: Component) -> dict[str, Any]:
        placement = add_shape(occt.located(marker, component.location))
        part = add_part(component.part)
        return {"name": component.name, "color": component.color, "part": part, "placement": placement}

    def add_part(part: Part) -> int:
        if part not in indices:
            labels = [{"name": one.name, "color": one.color, "shape": add_shape(one.shape)} for one in part.labels]
            components = [row_of(component) for component in part.components]
            body = None if part.body is None else add_shape(part.body)
            row = {"name": part.name, "color": part.color, "body": body, "labels": labels, "components": components}
            indices[part] = len(rows)
            rows.append(row)
        return indices[part]

    tables = {"root": row_of(root), "parts": rows}
    model, warnings = _native.model_of_tree(tables, occt.model_of(occt.compound_of(shapes)))
    warn(warnings)
    return model
