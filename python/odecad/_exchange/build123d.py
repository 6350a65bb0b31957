"""The shapes of build123d, which are also the nodes of its assemblies."""

from __future__ import annotations

from typing import Any

from .. import _native
from .._errors import ArgumentError, warn
from . import occt, require, tree
from .nodes import Gatherer, origin_of
from .styles import Styles
from .tree import Component, Part

# The attribute of a node that holds its `Origin`.
_ORIGIN = "_odecad_origin"


def _build123d() -> Any:
    return require("build123d", "build123d")


def shape_of(model: _native.Model) -> Any:
    b3d = _build123d()
    styles: dict[Part, Styles] = {}
    node = _node_of(b3d, tree.root_of(model), styles)
    lost = sum(of_part.count_lost() for of_part in styles.values())
    if lost:
        warn([f"the names or colours of {lost} sub-shapes are left out, as build123d has no place for them"])
    return node


def _leaf_of(b3d: Any, shape: Any) -> Any:
    """A compound becomes what a builder of its dimension would give."""
    leaf = b3d.Shape.cast(shape)
    if occt.kind_of(shape) != "Compound":
        return leaf
    return {1: b3d.Curve, 2: b3d.Sketch, 3: b3d.Part}.get(leaf._dim, b3d.Compound)(leaf.wrapped)


def _pieces_of(b3d: Any, compound: Any, styles: Styles) -> list[Any]:
    """A node for each child of a compound."""
    pieces = []
    for shape in occt.children_of(compound):
        if styles.must_split(shape):
            pieces += _pieces_of(b3d, shape, styles)
        else:
            pieces.append(_piece_of(b3d, shape, styles, ""))
    return pieces


def _piece_of(b3d: Any, shape: Any, styles: Styles, default_label: str) -> Any:
    piece, color = _leaf_of(b3d, shape), styles.take_color(shape)
    piece.label = styles.take_name(shape) or default_label
    piece.color = None if color is None else b3d.Color(*color)
    return piece


def _node_of(b3d: Any, component: Component, styles: dict[Part, Styles]) -> Any:
    part, color = component.part, component.shown_color
    if part not in styles:
        styles[part] = Styles(part.labels)
    is_split = part.body is not None and styles[part].must_split(part.body)
    if part.body is not None and not part.components and not is_split:
        node = _leaf_of(b3d, occt.moved(part.body, component.location))
        color = styles[part].take_color(part.body) or color
    else:
        children = []
        if is_split:
            children = _pieces_of(b3d, part.body, styles[part])
        elif part.body is not None:
            children = [_piece_of(b3d, part.body, styles[part], part.name or "")]
        children += [_node_of(b3d, child, styles) for child in part.components]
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
    if isinstance(thing, list | tuple) and all(isinstance(shape, b3d.Shape) for shape in thing):
        return _model_of_list(thing)
    if not isinstance(thing, b3d.Shape):
        raise TypeError(f"expected a shape or a builder of build123d, not {type(thing).__name__}")
    nodes = (thing, *thing.descendants)
    for attribute, words in (("_material", "materials"), ("joints", "joints")):
        if any(getattr(node, attribute, None) for node in nodes):
            warn([f"only the tree, labels and colours are taken; the {words} are left out"])
    if _is_bare(thing):
        return occt.model_of(_wrapped(thing))
    gatherer = Gatherer()
    root = _component_of(thing, gatherer)
    inherited = next((node._color for node in reversed(thing.path) if node._color is not None), None)
    root.color = None if inherited is None else tree.color_of(inherited)
    return gatherer.model_of(root)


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
    return not (node.children or node.label) and all(above._color is None for above in node.path)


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
