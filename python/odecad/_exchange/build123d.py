"""The shapes of build123d, which are also the nodes of its assemblies."""

from __future__ import annotations

from typing import Any

from .. import _native
from .._errors import ArgumentError, warn
from . import occt, require, tree
from .nodes import Gatherer, origin_of
from .tree import Component, Part

# The attribute of a node that holds its `Origin`.
_ORIGIN = "_odecad_origin"


def _build123d() -> Any:
    return require("build123d", "build123d")


def shape_of(model: _native.Model) -> Any:
    b3d = _build123d()
    visited: set[Part] = set()
    node = _node_of(b3d, tree.root_of(model), visited)
    lost = sum(len(part.labels) for part in visited)
    if lost:
        warn([f"the names or colours of {lost} sub-shapes are left out, as build123d has no place for them"])
    return node


def _node_of(b3d: Any, component: Component, visited: set[Part]) -> Any:
    part, color = component.part, component.shown_color
    visited.add(part)
    if part.body is not None and not part.components:
        node = b3d.Shape.cast(occt.moved(part.body, component.location))
    else:
        children = [] if part.body is None else [b3d.Shape.cast(part.body)]
        children += [_node_of(b3d, child, visited) for child in part.components]
        node = b3d.Compound(occt.compound_of([]), children=children)
        # Only now, as each child that is attached makes the compound anew.
        node.wrapped = occt.downcast(occt.located(node.wrapped, component.location))
    node.label = component.shown_name or ""
    node.color = None if color is None else b3d.Color(*color)
    setattr(node, _ORIGIN, origin_of(component, node.label))
    return node


def model_of(thing: Any) -> _native.Model:
    b3d = _build123d()
    if isinstance(thing, b3d.BuildPart | b3d.BuildSketch | b3d.BuildLine):
        thing = thing._obj
        if thing is None:
            raise ArgumentError("the builder holds no shape")
    if isinstance(thing, b3d.ShapeList):
        return _model_of_list(thing)
    if not isinstance(thing, b3d.Shape):
        raise TypeError(f"expected a shape or a builder of build123d, not {type(thing).__name__}")
    if any(getattr(node, "_material", None) is not None for node in (thing, *thing.descendants)):
        warn(["only the tree, labels and colours are taken; the materials are left out"])
    if _is_bare(thing):
        return occt.model_of(_wrapped(thing))
    gatherer = Gatherer()
    return gatherer.model_of(_component_of(thing, gatherer))


def _model_of_list(shapes: Any) -> _native.Model:
    if all(_is_bare(shape) for shape in shapes):
        return occt.model_of(occt.compound_of(_wrapped(shape) for shape in shapes))
    gatherer = Gatherer()
    components = [_component_of(shape, gatherer) for shape in shapes]
    top = gatherer.add(
        name=None, color=None, location=occt.identity(), origin=None, body=None, labels=[], components=components
    )
    return gatherer.model_of(top)


def _is_bare(node: Any) -> bool:
    return not (node.children or node.label or node.color)


def _wrapped(node: Any) -> Any:
    """An empty shape is false, and has nothing to unwrap."""
    return node.wrapped if node else occt.compound_of([])


def _component_of(node: Any, gatherer: Gatherer) -> Component:
    shape = _wrapped(node)
    # The property `color` would give a node its parent's colour for good.
    color = node._color
    return gatherer.add(
        name=node.label or None,
        color=None if color is None else tree.color_of(color),
        location=shape.Location(),
        origin=getattr(node, _ORIGIN, None),
        body=None if node.children else occt.located(shape, occt.identity()),
        labels=[],
        components=[_component_of(child, gatherer) for child in node.children],
    )
