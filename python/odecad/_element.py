"""Faces, edges, solids and parts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, MutableMapping, Sequence
from typing import TYPE_CHECKING, Any, overload

from ._errors import ArgumentError, Error, StaleElementError
from ._geometry import Curve, Surface
from ._mappings import Values
from ._native import Element as NativeElement
from ._records import Color, Material, Point, as_optional_point
from ._shape import Shape

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from ._model import Model

# How many elements the repr of a sequence shows.
_SHOWN = 6


class Element(Shape):
    """A face, an edge, a solid, a part or an occurrence of a part, where it stands in a model.

    A part that is placed twice has each face twice. The two have different numbers and the same UID, and share their
    name and their other values.

    An element stays good while values are set. `Model.store_meshes` and `Model.carry_over` replace the model's shapes,
    and an element from before them raises StaleElementError.
    """

    __slots__ = ("_model",)

    _native: NativeElement

    def __init__(self, model: Model, native: NativeElement) -> None:
        super().__init__()
        self._model = model
        self._native = native

    def _check_current(self) -> None:
        self._native.kind()

    def _is_current(self) -> bool:
        try:
            self._check_current()
        except StaleElementError:
            return False
        return True

    @property
    def model(self) -> Model:
        """The model that it is in."""
        return self._model

    @property
    def kind(self) -> str:
        """One of vertex, edge, wire, face, shell, solid, compsolid, compound, product and occurrence."""
        return self._native.kind()

    @property
    def number(self) -> str | None:
        """Its number as in FreeCAD, such as "Face7". Products, occurrences and inner compounds have none."""
        number = self._native.number()
        return None if number is None else number[0]

    @property
    def path(self) -> str | None:
        """Its path in an assembly, such as "Gearbox/Bracket" or "Gearbox/Bracket/Face7". A bare shape has none."""
        return self._native.path()

    @property
    def index(self) -> int | None:
        """Its place in `Model.faces`, `Model.edges` and so on, and in the arrays: 6 for Face7."""
        number = self._native.number()
        return None if number is None else number[1]

    @property
    def uid(self) -> str | None:
        """Its lasting identity, such as "face:17". Only the compound that holds several roots together has none."""
        return self._native.uid()

    @property
    def ids(self) -> list[str]:
        """Its element ids, the oldest first. There are none unless a modeller has made them."""
        return self._native.ids()

    @property
    def name(self) -> str | None:
        """Its name. An occurrence that has none goes by that of its part. Set it to None to remove it."""
        return self._native.name()

    @name.setter
    def name(self, name: str | None) -> None:
        if not isinstance(name, str | None):
            raise TypeError(f"a name is a str, not {type(name).__name__}")
        self._native.set_value("name", name or None)

    @property
    def color(self) -> Color | None:
        """The colour that it is shown in: its own, or else that of the nearest solid, part or occurrence around it.

        It is red, green and blue in sRGB, and opacity, each from 0 to 1. Set it to three or four such numbers, to a
        text such as "#ff8000" or "orange", or to None.
        """
        parts = self._native.color()
        return None if parts is None else (parts[0], parts[1], parts[2], parts[3])

    @color.setter
    def color(self, color: str | Iterable[float] | None) -> None:
        if isinstance(color, str):
            self._native.set_color_named(color)
        else:
            self._native.set_value("color", None if color is None else _four_parts(color))

    @property
    def material(self) -> Material | None:
        """What it is made of. Set it to a Material, to the name of one, or to None."""
        match self._native.value("material"):
            case [str(name), float(density), *_]:
                return Material(name, density)
            case [str(name), *_]:
                return Material(name)
        return None

    @material.setter
    def material(self, material: Material | str | None) -> None:
        if not isinstance(material, Material | str | None):
            raise TypeError(f"a material is an odecad.Material or a str, not {type(material).__name__}")
        given = Material(material) if isinstance(material, str) else material
        value = None if given is None else [part for part in (given.name, given.density) if part is not None]
        self._native.set_value("material", value)

    @property
    def hidden(self) -> bool:
        """Whether it is marked as hidden, which leaves it and all that it holds out of meshes and pictures."""
        return self._native.value("hidden") is True

    @hidden.setter
    def hidden(self, hidden: bool) -> None:
        self._native.set_value("hidden", True if hidden else None)

    @property
    def drawing_layers(self) -> frozenset[str]:
        """The names of the layers of a CAD program's drawing that it is on."""
        names = self._native.value("drawing-layers")
        return frozenset(names if isinstance(names, list) else ())

    @drawing_layers.setter
    def drawing_layers(self, names: Iterable[str]) -> None:
        distinct = {names} if isinstance(names, str) else set(names)
        if not all(isinstance(name, str) for name in distinct):
            raise TypeError("the name of a drawing layer is a str")
        self._native.set_value("drawing-layers", sorted(distinct) or None)

    @property
    def values(self) -> MutableMapping[str, Any]:
        """Its own values, by layer. Archives keep them.

        A value is a bool, an int, a float, a str, bytes or a list of those. Start the name of a layer of your own with
        a name of your own and a dot, as in `face.values["acme.roughness"] = 1.6`.
        """
        return Values(self._model._native, self._native)

    @property
    def placement(self) -> NDArray[np.float64]:
        """The 4 x 4 matrix that takes its own coordinates to those of the model."""
        import numpy as np

        return np.array([*self._native.placement(), [0.0, 0.0, 0.0, 1.0]])

    @property
    def point(self) -> Point | None:
        """Where a vertex is. It is None for other kinds."""
        return as_optional_point(self._native.point())

    @property
    def surface(self) -> Surface | None:
        """The surface of a face. It is None for other kinds, and for a face that is only a mesh."""
        native = self._native.surface()
        return None if native is None else Surface(self, native)

    @property
    def curve(self) -> Curve | None:
        """The curve of an edge. It is None for other kinds."""
        native = self._native.curve()
        return None if native is None else Curve(self, native)

    @property
    def length(self) -> float:
        """The length of its distinct edges."""
        return self._native.length()

    def elements(self, kind: str) -> Elements:
        """The elements of one kind in it, such as the edges of a face, or the occurrences at every depth of a part."""
        return Elements(self._model, self._native.elements(kind))

    def ancestors(self, kind: str) -> Elements:
        """The elements of one kind that hold it, such as the faces of an edge. Products come from the inside out."""
        return Elements(self._model, self._native.ancestors(kind))

    @property
    def neighbours(self) -> Elements:
        """The others of its kind that share a border with it: for a face, the faces across its edges."""
        return Elements(self._model, self._native.neighbours())

    @property
    def part(self) -> Element | None:
        """The product that an occurrence places. It is None for other kinds."""
        native = self._native.part()
        return None if native is None else Element(self._model, native)

    @property
    def components(self) -> Elements:
        """The occurrences in an assembly, or in the assembly that an occurrence places."""
        return Elements(self._model, self._native.components())

    def to_model(self) -> Model:
        """A model of this element alone, where it stands, with its values. That has numbers and UIDs of its own.

        An occurrence gives its part, in the colour that it is shown in.
        """
        return self._model._of(self._native.to_model())

    def to_occt(self) -> Any:
        """It as a TopoDS_Shape of OCP, where it stands."""
        return self.to_model().to_occt()

    def to_cadquery(self, *, assembly: bool | None = None) -> Any:
        """It in CadQuery, where it stands; see `Model.to_cadquery`."""
        return self.to_model().to_cadquery(assembly=assembly)

    def to_build123d(self) -> Any:
        """It in build123d, where it stands; see `Model.to_build123d`."""
        return self.to_model().to_build123d()

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Element) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._native)

    def __str__(self) -> str:
        return self._native.key()

    def __repr__(self) -> str:
        try:
            form = self.surface or self.curve
            words = [str(self), form and form.type, self.name and repr(self.name)]
        except StaleElementError:
            words = ["that is stale"]
        return f"<odecad.Element {' '.join(word for word in words if word)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        key = str(self)
        return Element._unpickled, (self._model, key, self._model.placements(key).index(self))

    @classmethod
    def _unpickled(cls, model: Model, key: str, index: int) -> Element:
        """Stored pickles refer to this method by its name."""
        return model.placements(key)[index]

    def _repr_png_(self) -> bytes | None:
        try:
            return self.to_model()._repr_png_()
        except Error:
            return None


def _four_parts(color: Iterable[float]) -> list[float]:
    parts = [float(part) for part in color]
    if len(parts) not in (3, 4) or not all(0 <= part <= 1 for part in parts):
        raise ArgumentError(f"a colour is three or four numbers from 0 to 1, but this is {parts}")
    return parts if len(parts) == 4 else [*parts, 1.0]


class Elements(Sequence[Element]):
    """A sequence of elements, which does not change."""

    def __init__(self, model: Model, natives: list[NativeElement]) -> None:
        self._model = model
        self._natives = natives

    def __len__(self) -> int:
        return len(self._natives)

    @overload
    def __getitem__(self, index: int) -> Element: ...

    @overload
    def __getitem__(self, index: slice | Iterable[int]) -> Elements: ...

    def __getitem__(self, index: int | slice | Iterable[int]) -> Element | Elements:
        """Like an array, it also takes a list of indices, or a mask with a bool for each element."""
        if isinstance(index, slice):
            return Elements(self._model, self._natives[index])
        if isinstance(index, Iterable):
            import numpy as np

            wanted = np.asarray(list(index))
            chosen = np.arange(len(self))[wanted] if wanted.size else []
            return Elements(self._model, [self._natives[one] for one in chosen])
        return Element(self._model, self._natives[index])

    def __iter__(self) -> Iterator[Element]:
        return (Element(self._model, native) for native in self._natives)

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Elements | list | tuple) else NotImplemented

    def __repr__(self) -> str:
        try:
            keys = [str(element) for element in self[:_SHOWN]]
        except StaleElementError:
            return "<odecad.Elements that are stale>"
        rest = [f"and {len(self) - _SHOWN} more"] if len(self) > _SHOWN else []
        return f"<odecad.Elements [{', '.join(keys + rest)}]>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Elements._unpickled, (self._model, list(self))

    @classmethod
    def _unpickled(cls, model: Model, elements: list[Element]) -> Elements:
        """Stored pickles refer to this method by its name."""
        return cls(model, [element._native for element in elements])
