"""The colours of a part's sub-shapes, for a library that can only colour a whole shape.

A shape is of one colour if it is labelled with that, or if all its children are of that colour. So the colour of a
part's only solid, or that of all its faces, can stand for the part.
"""

from __future__ import annotations

from typing import Any

from .._records import Color
from . import occt
from .tree import Label


class Styles:
    """The labels of one part, and which of their names and colours have found a place."""

    def __init__(self, labels: list[Label]) -> None:
        self._labels = labels
        self._by_hash: dict[int, list[Label]] = {}
        for label in labels:
            self._by_hash.setdefault(hash(label.shape), []).append(label)
        self._placed_names: set[Label] = set()
        self._placed_colors: set[Label] = set()

    def _label_of(self, shape: Any) -> Label | None:
        return next((label for label in self._by_hash.get(hash(shape), ()) if label.shape.IsSame(shape)), None)

    def _color_labels(self, shape: Any) -> list[Label]:
        """The labels that make `shape` of one colour. There are none if it is not."""
        label = self._label_of(shape)
        if label is not None and label.color is not None:
            return [label]
        if not self._labels or occt.kind_of(shape) in ("Face", "Edge"):
            return []
        found: list[Label] = []
        for child in occt.children_of(shape):
            of_child = self._color_labels(child)
            if not of_child or (found and found[0].color != of_child[0].color):
                return []
            found += of_child
        return found

    def take_color(self, shape: Any) -> Color | None:
        labels = self._color_labels(shape)
        self._placed_colors.update(labels)
        return labels[0].color if labels else None

    def take_name(self, shape: Any) -> str | None:
        label = self._label_of(shape)
        if label is None:
            return None
        self._placed_names.add(label)
        return label.name

    def must_split(self, shape: Any) -> bool:
        """Whether `shape` is a compound whose children can only keep their colours as shapes of their own."""
        if not self._labels or occt.kind_of(shape) != "Compound" or self._color_labels(shape):
            return False
        children = list(occt.children_of(shape))
        return any(self._color_labels(child) or self.must_split(child) for child in children)

    def count_lost(self) -> int:
        return sum(
            (label.name is not None and label not in self._placed_names)
            or (label.color is not None and label not in self._placed_colors)
            for label in self._labels
        )
