"""The difference between two revisions of a model."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NoReturn

from . import _native, _options
from ._element import Element
from ._errors import Error, warn
from ._options import Vector
from ._records import Color, ProgressCallback, Record, native_callback
from ._shape import NOTEBOOK_SIZE

if TYPE_CHECKING:
    from ._model import Model


class Match(Record):
    """An element of the old model, and what it is in the new one.

    Attributes:
        old: The element in the old model. If it was split, it has a match for each piece.
        new: The element in the new model.
        status: "unchanged" or "modified".
        by: What the match rests on: "uid", "id" or "geometry".
    """

    old: Element
    new: Element
    status: str
    by: str


class Ambiguity(Record):
    """Elements that resemble each other too evenly to be paired.

    Attributes:
        old: Those of the old model.
        new: Those of the new model.
    """

    old: tuple[Element, ...]
    new: tuple[Element, ...]


class PartState(Record):
    """A part as one model has it.

    Attributes:
        path: Its key in that model, such as "Gearbox/Bolt[2]", or "Solid2" in a model that is no assembly.
        name: The name of its product.
        color: The colour of most of its faces.
        volume: Its volume, if it was added, removed or changed.
    """

    path: str
    name: str | None
    color: Color | None
    volume: float | None


class PartChange(Record):
    """One placement of a part that differs. The faces are numbered within the part, as in "Face7".

    Attributes:
        changes: Some of "added", "removed", "changed", "moved", "renamed", "recoloured", "hidden", "shown" and
            "relabelled".
        old: The part as it was, unless it was added.
        new: The part as it is, unless it was removed.
        shift: The way that it went, if it was moved.
        angle: By how many radians it was turned, if it was moved.
        modified: If it was changed, the old and the new number of each face that was, apart from any motion.
        removed: Its faces that are gone.
        added: Its new faces.
        ambiguous: The old and the new faces of each group that cannot be told.
    """

    changes: tuple[str, ...]
    old: PartState | None
    new: PartState | None
    shift: tuple[float, ...] | None
    angle: float | None
    modified: tuple[tuple[str, str], ...]
    removed: tuple[str, ...]
    added: tuple[str, ...]
    ambiguous: tuple[tuple[tuple[str, ...], tuple[str, ...]], ...]


def _frozen(value: Any) -> Any:
    """`value` with tuples for its lists, and a PartState for a dict."""
    if isinstance(value, dict):
        return PartState(**{key: _frozen(inner) for key, inner in value.items()})
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value


class Diff:
    """What became of each part, of each face, and of each edge or vertex on no face. `Model.diff` makes one."""

    def __init__(self, old: Model, new: Model, native: _native.Diff) -> None:
        self._old = old
        self._new = new
        self._native = native

    @property
    def is_same(self) -> bool:
        """Whether every element is matched and unchanged. Names and colours do not count; `parts` has those."""
        return self._native.is_same()

    @property
    def parts(self) -> list[PartChange]:
        """The parts that differ. In a model that is no assembly, each solid is a part."""
        return [PartChange(**{key: _frozen(value) for key, value in part.items()}) for part in self._native.parts()]

    @property
    def matches(self) -> list[Match]:
        """The elements that are in both models."""
        return self._matches(None)

    @property
    def modified(self) -> list[Match]:
        """Those of the matches that were moved or reshaped."""
        return self._matches("modified")

    def _matches(self, status: str | None) -> list[Match]:
        return [
            Match(old=self._old[pair["old"]], new=self._new[pair["new"]], status=pair["status"], by=pair["by"])
            for pair in self._native.matches()
            if status in (None, pair["status"])
        ]

    @property
    def removed(self) -> list[Element]:
        """The elements that are only in the old model."""
        return [self._old[number] for number in self._native.removed()]

    @property
    def added(self) -> list[Element]:
        """The elements that are only in the new model."""
        return [self._new[number] for number in self._native.added()]

    @property
    def ambiguous(self) -> list[Ambiguity]:
        """The elements that cannot be told."""
        return [
            Ambiguity(old=tuple(self._old[number] for number in old), new=tuple(self._new[number] for number in new))
            for old, new in self._native.ambiguous()
        ]

    def render(
        self,
        *,
        size: int | tuple[int, int] = (1200, 900),
        view: str | Vector = "iso",
        deflection: float | None = None,
        angle: float | None = None,
        progress: ProgressCallback | None = None,
    ) -> bytes:
        """A PNG picture of both models. Red is removed, green added, yellow modified and violet ambiguous.

        The arguments are those of `Model.render`.
        """
        png, warnings = self._native.render(_options.frame(size, view, deflection, angle), native_callback(progress))
        warn(warnings)
        return png

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Diff cannot be pickled, but its matches and its other lists can")

    def __repr__(self) -> str:
        statuses = [pair["status"] for pair in self._native.matches()]
        return (
            f"<odecad.Diff: {statuses.count('unchanged')} unchanged, {statuses.count('modified')} modified, "
            f"{len(self._native.removed())} removed, {len(self._native.added())} added, "
            f"{len(self._native.ambiguous())} ambiguous>"
        )

    def _repr_png_(self) -> bytes | None:
        try:
            png, _ = self._native.render(_options.frame(NOTEBOOK_SIZE, "iso", None, None), None)
        except Error:
            return None
        return png
