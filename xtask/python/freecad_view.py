"""Has FreeCAD say what some documents show. It runs inside FreeCAD's console program.

ODE_REQUEST is a JSON file with a list of paths. The answer for the path at index N goes to `N.json` beside it, and is a
list of the visible shapes, each with its label, its volume, its box and the areas of its faces.

FreeCAD resolves the groups, links, placements and scales. It has no GUI here, so what is visible is taken from
GuiDocument.xml. A document without that shows the objects that no other shape depends on.
"""

import json
import os
import zipfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import FreeCAD
import Part

AIDS = ("Part::Datum", "App::Origin", "App::OriginFeature", "App::DatumElement", "App::LocalCoordinateSystem")
# The properties by which an object only refers to another, and is not made of it.
REFERENCES = {"Support", "AttachmentSupport", "ExternalGeometry", "Group", "Tip", "LinkedObject", "Origin"}


def is_a(thing: Any, *type_names: str) -> bool:
    return any(thing.isDerivedFrom(name) for name in type_names)


@cache
def saved_visibility(file_name: str) -> dict[str, bool]:
    with zipfile.ZipFile(file_name) as archive:
        if "GuiDocument.xml" not in archive.namelist():
            return {}
        root = ElementTree.fromstring(archive.read("GuiDocument.xml"))
    flags = {
        view.attrib["name"]: view.find(".//Property[@name='Visibility']/Bool") for view in root.iter("ViewProvider")
    }
    return {name: flag.get("value") == "true" for name, flag in flags.items() if flag is not None}


def is_made_of(user: Any, thing: Any) -> bool:
    def holds(value: object) -> bool:
        return any(map(holds, value)) if isinstance(value, list | tuple) else value is thing

    if is_a(user, "App::LinkGroup"):
        return True
    if not is_a(user, "Part::Feature") or is_a(user, "Part::Mirroring") or user.Shape.isNull():
        return False
    names = [name for name in user.PropertiesList if "Link" in user.getTypeIdOfProperty(name)]
    return any(holds(getattr(user, name)) for name in names if name not in REFERENCES)


def is_visible(thing: Any) -> bool:
    saved = saved_visibility(thing.Document.FileName)
    if saved:
        return bool(saved.get(thing.Name, thing.Visibility))
    return bool(thing.Visibility) and not any(is_made_of(user, thing) for user in thing.InList)


def is_folder(thing: Any) -> bool:
    if is_a(thing, "Part::Feature") and not thing.Shape.isNull():
        return False
    return bool(thing.hasExtension("App::GroupExtension") and not thing.hasExtension("App::GeoFeatureGroupExtension"))


def describe(label: str, shape: Any) -> dict[str, object]:
    # A mesh that was saved with the shape would give the box in its place.
    box = shape.cleaned().optimalBoundingBox()
    closed = [shell for shell in shape.Shells if shell.isClosed()]
    return {
        "name": label,
        "volume": sum(solid.Volume for solid in shape.Solids) if shape.Solids else sum(own.Volume for own in closed),
        "box": [[box.XMin, box.YMin, box.ZMin], [box.XMax, box.YMax, box.ZMax]],
        "faces": [{"area": face.Area} for face in shape.Faces],
    }


def shown(root: Any, path: str, label: str) -> Iterator[dict[str, object]]:
    """The shapes at `path` below `root`."""
    thing = root.getSubObject(path, retType=1)
    target = thing.getLinkedObject(True)
    if is_a(target, *AIDS):
        return
    is_array = any(getattr(own, "ElementCount", 0) or getattr(own, "Count", 0) for own in (thing, target))
    is_array = is_array and target.hasExtension("App::LinkBaseExtension")
    is_result = is_a(target, "Part::Feature") and not is_array and not target.Shape.isNull()
    steps = () if is_result else thing.getSubObjects()
    if not steps and is_a(target, "Part::Feature"):
        shape = Part.getShape(root, path, needSubElement=True)
        if not shape.isNull() and shape.Vertexes:
            yield describe(label, shape)
    for step in steps:
        member = root.getSubObject(path + step, retType=1)
        # A part lists what is in its folders too.
        if member is None or is_folder(member):
            continue
        flag = thing.isElementVisible(step.rstrip(".")) if target.hasExtension("App::LinkBaseExtension") else -1
        if flag > 0 or (flag < 0 and (is_array or is_visible(member))):
            is_row = is_array and not is_a(member, "App::LinkElement")
            yield from shown(root, path + step, f"{target.Label}_i{step.rstrip('.')}" if is_row else member.Label)


def shown_in(path: str) -> list[dict[str, object]]:
    document = FreeCAD.openDocument(path)
    try:
        found: list[dict[str, object]] = []
        for thing in document.Objects:
            is_held = thing.getParentGeoFeatureGroup() or is_a(thing, "App::LinkElement")
            # What a link group shows is drawn only there.
            is_held = is_held or (
                any(is_a(user, "App::LinkGroup") for user in thing.InList) and not thing.getParentGroup()
            )
            if not is_held and not is_folder(thing) and is_visible(thing):
                found.extend(shown(thing, "", thing.Label))
        return found
    finally:
        for name in list(FreeCAD.listDocuments()):
            FreeCAD.closeDocument(name)


def main() -> None:
    request = Path(os.environ["ODE_REQUEST"])
    for index, path in enumerate(json.loads(request.read_text())):
        answer = request.with_name(f"{index}.json")
        if answer.exists():
            continue
        # If FreeCAD crashes, this stays, and the next run goes on with the next document.
        answer.write_text(json.dumps("FreeCAD crashed"))
        try:
            answer.write_text(json.dumps(shown_in(path)))
        except Exception as error:
            answer.write_text(json.dumps(f"FreeCAD failed: {error}"))


main()
