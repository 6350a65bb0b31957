"""The documents of XCAF, which is OCCT's own way to hold an assembly."""

from __future__ import annotations

import math
from typing import Any

from .. import _native
from .._errors import warn
from .._records import Color
from . import occt, ocp, tree
from .tree import Component, Label, Part

_MILLIMETRE = 0.001


def is_document(thing: object) -> bool:
    return isinstance(thing, ocp("TDocStd").TDocStd_Document)


def document_of(model: _native.Model) -> Any:
    root = tree.root_of(model)
    writer = _Writer()
    if root.name or root.color or not root.location.IsIdentity():
        writer.add_part(Part(components=[root]))
    else:
        writer.add_part(root.part)
    writer.shapes.UpdateAssemblies()
    return writer.document


def model_of(document: Any) -> _native.Model:
    reader = _Reader(document)
    roots = [reader.component_of(label) for label in _listed(reader.shapes.GetFreeShapes)]
    reader.warn_of_losses()
    if len(roots) == 1 and roots[0].name is None and roots[0].color is None:
        return tree.model_of(roots[0])
    return tree.model_of(Component(Part(components=roots), occt.identity()))


def _listed(fill: Any, *arguments: Any) -> list[Any]:
    """The labels that `fill` puts into the sequence that is its last argument. OCP 8 has moved that class."""
    sequence = (getattr(ocp("TDF"), "TDF_LabelSequence", None) or ocp("collections").Sequence_TDF_Label)()
    fill(*arguments, sequence)
    return [sequence.Value(index + 1) for index in range(sequence.Length())]


def _has_faces(shape: Any) -> bool:
    return bool(ocp("TopExp").TopExp_Explorer(shape, ocp("TopAbs").TopAbs_FACE).More())


def _attribute_of(label: Any, attribute_class: Any) -> Any:
    """OCP crashes if it is asked to find an attribute that is not there."""
    if not label.IsAttribute(attribute_class.GetID_s()):
        return None
    attribute = attribute_class()
    label.FindAttribute(attribute_class.GetID_s(), attribute)
    return attribute


class _Writer:
    def __init__(self) -> None:
        self.document = ocp("TDocStd").TDocStd_Document(ocp("TCollection").TCollection_ExtendedString("BinXCAF"))
        tools = ocp("XCAFDoc").XCAFDoc_DocumentTool
        self.shapes = tools.ShapeTool_s(self.document.Main())
        self.colors = tools.ColorTool_s(self.document.Main())
        tools.SetLengthUnit_s(self.document, _MILLIMETRE)
        self.labels: dict[Part, Any] = {}

    def add_part(self, part: Part) -> Any:
        if part not in self.labels:
            label = self.labels[part] = self.shapes.NewShape()
            if part.components:
                self._add_components(label, part)
            elif part.body is not None:
                self._add_body(label, part)
            self._describe(label, part.name, part.color, part.body if not part.components else None)
        return self.labels[part]

    def _add_components(self, label: Any, part: Part) -> None:
        """An assembly of XCAF has no shape of its own, so a body becomes one more part."""
        own = [] if part.body is None else [Component(Part(part.name, None, part.body, part.labels), occt.identity())]
        for component in own + part.components:
            added = self.shapes.AddComponent(label, self.add_part(component.part), component.location)
            self._describe(added, component.name, component.color, None)

    def _add_body(self, label: Any, part: Part) -> None:
        """XCAF knows a part by its shape, which must be its own, stand at the origin and not be a sub-shape too."""
        body = part.body
        needs_compound = (
            not body.Location().IsIdentity()
            or not self.shapes.FindShape(body).IsNull()
            or any(sub.shape.IsSame(body) for sub in part.labels)
        )
        self.shapes.SetShape(label, occt.compound_of([body]) if needs_compound else body)
        for sub in part.labels:
            self._describe(self.shapes.AddSubShape(label, sub.shape), sub.name, sub.color, sub.shape)

    def _describe(self, label: Any, name: str | None, color: Color | None, shape: Any) -> None:
        names = ocp("TDataStd").TDataStd_Name
        if name is None:
            label.ForgetAttribute(names.GetID_s())
        else:
            is_utf8 = True
            names.Set_s(label, ocp("TCollection").TCollection_ExtendedString(name, is_utf8))
        if color is not None:
            quantity, uses = ocp("Quantity"), ocp("XCAFDoc").XCAFDoc_ColorType
            rgb = quantity.Quantity_Color(*color[:3], quantity.Quantity_TOC_sRGB)
            use = uses.XCAFDoc_ColorSurf if shape is None or _has_faces(shape) else uses.XCAFDoc_ColorCurv
            self.colors.SetColor(label, quantity.Quantity_ColorRGBA(rgb, color[3]), use)


class _Reader:
    def __init__(self, document: Any) -> None:
        self.main = document.Main()
        self.tools = ocp("XCAFDoc").XCAFDoc_DocumentTool
        self.shapes = self.tools.ShapeTool_s(self.main)
        self.colors = self.tools.ColorTool_s(self.main)
        # By the tag of the label, as all parts are children of one.
        self.parts: dict[int, Part] = {}
        self.lost: set[str] = set()

    def component_of(self, label: Any) -> Component:
        """The use of a part that `label` is. A part that is no use stands at the origin."""
        location, referred = occt.identity(), label
        while self.shapes.IsReference_s(referred):
            location = location.Multiplied(self.shapes.GetLocation_s(referred))
            reference, referred = referred, ocp("TDF").TDF_Label()
            self.shapes.GetReferredShape_s(reference, referred)
        if referred is label:
            return Component(self._part_of(label), location)
        if label.HasChild():
            self.lost.add("styles of nested components")
        return Component(self._part_of(referred), location, self._name_of(label), self._color_of(label))

    def _part_of(self, label: Any) -> Part:
        if label.Tag() not in self.parts:
            part = self.parts[label.Tag()] = Part(self._name_of(label), self._color_of(label))
            shape = self.shapes.GetShape_s(label)
            if self.shapes.IsAssembly_s(label):
                part.components = [self.component_of(one) for one in _listed(self.shapes.GetComponents_s, label)]
            elif not shape.IsNull():
                part.body = shape
                for sub in _listed(self.shapes.GetSubShapes_s, label):
                    name, color = self._name_of(sub), self._color_of(sub)
                    if name or color:
                        part.labels.append(Label(self.shapes.GetShape_s(sub), name, color))
        return self.parts[label.Tag()]

    def _name_of(self, label: Any) -> str | None:
        """XCAF names a component after the label that it refers to, as in "=>[0:1:1:2]", until it gets a name."""
        attribute = _attribute_of(label, ocp("TDataStd").TDataStd_Name)
        name: str = "" if attribute is None else attribute.Get().ToExtString()
        return None if not name or name.startswith("=>") else name

    def _color_of(self, label: Any) -> Color | None:
        """The colour of curves counts only for a shape that has nothing else."""
        quantity, uses = ocp("Quantity"), ocp("XCAFDoc").XCAFDoc_ColorType
        if not self.colors.IsVisible_s(label):
            self.lost.add("hidden marks")
        color = quantity.Quantity_ColorRGBA()
        for use in (uses.XCAFDoc_ColorSurf, uses.XCAFDoc_ColorGen, uses.XCAFDoc_ColorCurv):
            is_set = self.colors.GetColor_s(label, use, color)
            if is_set and not (use == uses.XCAFDoc_ColorCurv and _has_faces(self.shapes.GetShape_s(label))):
                return tree.color_of((*color.GetRGB().Values(quantity.Quantity_TOC_sRGB), color.Alpha()))
        return None

    def warn_of_losses(self) -> None:
        tables = {
            "layers": self.tools.LayersLabel_s,
            "materials": self.tools.MaterialsLabel_s,
            "visual materials": self.tools.VisMaterialLabel_s,
            "dimensions and tolerances": self.tools.DGTsLabel_s,
        }
        self.lost.update(name for name, table in tables.items() if table(self.main).HasChild())
        if self.lost:
            lost = ", ".join(sorted(self.lost))
            warn([f"only the tree, names and colours are taken; the document's {lost} are left out"])
        unit = _attribute_of(self.main.Root(), ocp("XCAFDoc").XCAFDoc_LengthUnit)
        if unit is not None and not math.isclose(unit.GetUnitValue(), _MILLIMETRE):
            warn([f"the document's unit is {unit.GetUnitValue():g} m, and its lengths are taken for mm as they are"])
