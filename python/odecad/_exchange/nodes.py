"""Parts, from the trees of CadQuery and build123d, in which each placement is a node of its own.

Nodes with the same body, labels and children become uses of one part, so that a bolt which is placed a hundred times is
stored once. The part is named after its first node. A name or a colour that all its nodes agree on is the part's
alone, and otherwise each component keeps its own.

A node has one name, where a model has that of the occurrence and that of the part. So a node that was made from a model
carries an `Origin`, and gets both back unless it has been renamed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from typing import Any, TypedDict

from .. import _native
from .._records import Color
from . import tree
from .tree import Component, Label, Part


class Origin(TypedDict):
    """The names of a node in the model that it came from."""

    shown: str
    occurrence: str | None
    part: str | None


def origin_of(component: Component, shown: str) -> Origin:
    return {"shown": shown, "occurrence": component.name, "part": component.part.name}


class _ShapeKey:
    """A TopoDS_Shape as the key of a dictionary."""

    def __init__(self, shape: Any) -> None:
        self.shape = shape

    def __hash__(self) -> int:
        return hash(self.shape)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ShapeKey) and bool(self.shape.IsEqual(other.shape))


def _matrix_of(location: Any) -> tuple[float, ...]:
    transform = location.Transformation()
    return tuple(transform.Value(row, column) for row in (1, 2, 3) for column in (1, 2, 3, 4))


class Gatherer:
    """Takes the nodes of one tree, each after its children."""

    def __init__(self) -> None:
        self._parts: dict[Hashable, Part] = {}
        self._named_by_node: set[Component] = set()

    def add(
        self,
        *,
        name: str | None,
        color: Color | None,
        location: Any,
        origin: Origin | None,
        body: Any,
        labels: list[Label],
        components: list[Component],
    ) -> Component:
        key = (
            None if origin is None else origin["part"],
            None if body is None else _ShapeKey(body),
            tuple((_ShapeKey(label.shape), label.name, label.color) for label in labels),
            tuple((one.part, one.name, one.color, _matrix_of(one.location)) for one in components),
            # Empty nodes have nothing in common.
            name if body is None and not components else None,
        )
        part = self._parts.setdefault(
            key, Part(name if origin is None else origin["part"], None, body, labels, components)
        )
        if origin is not None and name == (origin["shown"] or None):
            return Component(part, location, origin["occurrence"], color)
        component = Component(part, location, name, color)
        self._named_by_node.add(component)
        return component

    def model_of(self, root: Component) -> _native.Model:
        root.part.name = root.name or root.part.name
        uses: defaultdict[Part, list[Component]] = defaultdict(list, {root.part: [root]})
        for part in self._parts.values():
            for component in part.components:
                uses[component.part].append(component)
        for part, components in uses.items():
            if all(component.name == part.name for component in components):
                for component in self._named_by_node.intersection(components):
                    component.name = None
            elif self._named_by_node.issuperset(components) and not all(one.has_own_name for one in components):
                # A component with no name, or with a number for one, would be shown under the name of its sibling.
                part.name = None
            if len({component.color for component in components}) == 1:
                part.color = components[0].color
                for component in components:
                    component.color = None
        return tree.model_of(root)
