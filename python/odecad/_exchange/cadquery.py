"""The shapes and assemblies of CadQuery."""

from __future__ import annotations

import re
from collections import Counter
from typing import Any

from .. import _native
from .._errors import ArgumentError, warn
from .._records import Color
from . import occt, require, tree
from .nodes import Gatherer, origin_of
from .tree import Component, Label, Part

# What CadQuery calls a node that was given no name.
_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")

# The key of a node's `Origin` in its metadata.
_ORIGIN = "odecad"

# What the nodes of each part hold, by their colour.
_Objects = dict[Part, dict[Color | None, Any]]


def _cadquery() -> Any:
    return require("cadquery", "cadquery")


def shape_of(model: _native.Model) -> Any:
    cq = _cadquery()
    shape = occt.shape_of(model)
    return cq.Shape.cast(occt.compound_of([]) if shape.IsNull() else shape)


def assembly_of(model: _native.Model) -> Any:
    cq = _cadquery()
    root = tree.root_of(model)
    return _node_of(cq, root, root.shown_name or "model", {})


def _object_of(cq: Any, part: Part, color: Color | None, objects: _Objects) -> Any:
    """To export a shape in a second colour, CadQuery copies it, and then fails to find its labelled sub-shapes.

    It makes no copy if each colour has an object of its own, and a Workplane around the shape is such an object.
    """
    if part.body is None:
        return None
    by_color = objects.setdefault(part, {})
    if color not in by_color:
        shape = cq.Shape.cast(part.body)
        by_color[color] = cq.Workplane(obj=shape) if by_color and part.labels else shape
    return by_color[color]


def _node_of(cq: Any, component: Component, name: str, objects: _Objects) -> Any:
    part, color = component.part, component.shown_color
    node = cq.Assembly(
        _object_of(cq, part, color, objects),
        loc=cq.Location(component.location),
        name=name,
        color=None if color is None else cq.Color(*color),
        metadata={_ORIGIN: origin_of(component, name)},
    )
    # `addSubshape` would search the whole shape for each label.
    for label in part.labels:
        shape = cq.Shape.cast(label.shape)
        if label.name is not None:
            node._subshape_names[shape] = label.name
        if label.color is not None:
            node._subshape_colors[shape] = cq.Color(*label.color)

    # CadQuery refuses a name that the parent or a sibling has, so the second "bolt" becomes "bolt_2".
    uses: Counter[str] = Counter()
    for child in part.components:
        wanted = unique = child.shown_name or "part"
        while unique in node.objects:
            uses[wanted] += 1
            unique = f"{wanted}_{uses[wanted] + 1}"
        node.add(_node_of(cq, child, unique, objects))
    return node


def model_of(thing: Any) -> _native.Model:
    cq = _cadquery()
    if isinstance(thing, cq.Assembly):
        gatherer = Gatherer()
        lost: set[str] = set()
        root = _component_of(thing, gatherer, lost)
        if lost:
            words = " and ".join(sorted(lost))
            warn([f"only the tree, names and colours are taken; the assembly's {words} are left out"])
        return gatherer.model_of(root)
    if isinstance(thing, cq.Shape):
        return occt.model_of(thing.wrapped)
    is_list = isinstance(thing, list | tuple) and all(isinstance(shape, cq.Shape) for shape in thing)
    if not (is_list or isinstance(thing, cq.Workplane | cq.Sketch)):
        raise TypeError(f"expected a Shape, Workplane, Sketch or Assembly of CadQuery, not {type(thing).__name__}")
    shape = _one_shape([shape for shape in thing if isinstance(shape, cq.Shape)])
    if shape is None:
        raise ArgumentError(f"the {type(thing).__name__} holds no shape")
    return occt.model_of(shape)


def _one_shape(shapes: list[Any]) -> Any:
    """The only shape, a compound of several, or None."""
    if len(shapes) > 1:
        return occt.compound_of(shape.wrapped for shape in shapes)
    return shapes[0].wrapped if shapes else None


def _color_of(color: Any) -> Color | None:
    return None if color is None else tree.color_of(color.toTuple())


def _component_of(node: Any, gatherer: Gatherer, lost: set[str]) -> Component:
    """Adds to `lost` what cannot be taken."""
    if node.material is not None:
        lost.add("materials")
    if node._subshape_layers:
        lost.add("layers")
    if node.metadata.keys() - {_ORIGIN}:
        lost.add("metadata")
    origin = node.metadata.get(_ORIGIN)
    is_named = not _UUID.fullmatch(node.name) or (origin is not None and origin["shown"] == node.name)
    names, colors = node._subshape_names, node._subshape_colors
    labelled = dict.fromkeys([*names, *colors])
    return gatherer.add(
        name=node.name if is_named else None,
        color=_color_of(node.color),
        location=node.loc.wrapped,
        origin=origin,
        body=_one_shape(node.shapes),
        labels=[Label(shape.wrapped, names.get(shape), _color_of(colors.get(shape))) for shape in labelled],
        components=[_component_of(child, gatherer, lost) for child in node.children],
    )
