"""Has IfcOpenShell validate and read our IFC. Usage: against_ifc.py ODE MODEL_OR_FOLDER...

The hard cases of scenes.py are always checked too. The packages are in requirements-scenes.txt.
"""

import ast
import math
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, SimpleNamespace
from typing import Any

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.unit
import ifcopenshell.validate
import numpy as np
from ifcopenshell.express import rule_executor

import scenes

LONGEST_LABEL = 255
# In bytes. The rules take two seconds a megabyte.
LARGEST_TO_VALIDATE = 500_000
# IfcOpenShell's default kernel sews the triangles, at twenty seconds a megabyte. The other takes them as they are.
LARGEST_TO_SEW = 30_000


def compile_rules_once() -> None:
    """Saves three seconds a file, in which IfcOpenShell would parse and compile the same rules again."""
    compiled: list[CodeType] = []

    def compile_first(*arguments: Any) -> CodeType:
        if not compiled:
            compiled.append(compile(*arguments))
        return compiled[0]

    rule_executor.ast = SimpleNamespace(parse=lambda source: ast.parse("" if compiled else source))
    rule_executor.compile = compile_first


def violations(source: Any) -> list[str]:
    """What a file, or the file at a path, breaks of the schema and its rules."""
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(source, logger, express_rules=True)
    return [" ".join(f"{it.get('attribute', '')} {it['message']}".split())[:300] for it in logger.statements]


def rules_are_applied() -> bool:
    """Whether a direction of no length, which only a rule forbids, is found both before and after they are compiled."""
    file = ifcopenshell.file(schema="IFC4")
    file.create_entity("IfcDirection", (0.0, 0.0, 0.0))
    return all(any("MagnitudeGreaterZero" in it for it in violations(file)) for _ in range(2))


def triangles_of(file: Any, kernel: str) -> scenes.Triangles:
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("apply-default-materials", False)
    settings.set("no-normals", True)
    triangles: scenes.Triangles = {}
    for element in file.by_type("IfcElement"):
        if not element.Representation:
            continue
        shape = ifcopenshell.geom.create_shape(settings, element, geometry_library=kernel)
        mesh = shape.geometry
        corners = np.reshape(mesh.verts, (-1, 3))[np.reshape(mesh.faces, (-1, 3))]
        styles = np.array(mesh.material_ids)
        for index in np.unique(styles):
            style = mesh.materials[index] if index >= 0 else None
            code = scenes.colour_code([*style.diffuse.components, 1 - style.transparency]) if style else None
            triangles.setdefault(code, []).append(corners[styles == index])
    return triangles


def id_problems(file: Any, again: Path) -> Iterator[str]:
    ids = [entity.GlobalId for entity in file.by_type("IfcRoot")]
    yield from (f"{it} is no GlobalId" for it in ids if not re.fullmatch("[0-3][0-9A-Za-z_$]{21}", it))
    yield from (f"the GlobalId {it} is there {count} times" for it, count in Counter(ids).items() if count > 1)
    second = ifcopenshell.open(again)
    if ids != [entity.GlobalId for entity in second.by_type("IfcRoot")]:
        yield "a second export has other GlobalIds"


def structure_problems(model: scenes.Model, file: Any) -> Iterator[str]:
    if file.schema_identifier != "IFC4":
        yield f"the schema is {file.schema_identifier}"
    yield from (
        f"there is not one {it}" for it in ("IfcProject", "IfcSite", "IfcBuilding") if len(file.by_type(it)) != 1
    )
    if not np.isclose(metres := ifcopenshell.util.unit.calculate_unit_scale(file), model.metres):
        yield f"the unit is {metres} m, not {model.metres} m"
    for element in file.by_type("IfcElement"):
        if len(element.ContainedInStructure) + len(element.Decomposes) != 1:
            yield f"{element.Name!r} is not in exactly one building or assembly"
        shapes = element.Representation.Representations if element.Representation else ()
        if not all(item.is_a("IfcMappedItem") for shape in shapes for item in shape.Items):
            yield f"{element.Name!r} has an item that is not mapped"
    if model.map_count not in (None, count := len(file.by_type("IfcRepresentationMap"))):
        yield f"there are {count} representation maps, not {model.map_count}"


def name_problems(model: scenes.Model, file: Any) -> Iterator[str]:
    """A name that is too long for a label must be whole in a description."""
    objects = [*file.by_type("IfcElement"), *file.by_type("IfcElementType")]
    labels = {label for it in objects for label in (it.Name, getattr(it, "ObjectType", None)) if label}
    yield from (f"a label has {len(label)} characters" for label in labels if len(label) > LONGEST_LABEL)
    # What is hidden or has no faces is no element.
    if not model.areas and model.info["counts"]["face"]:
        kept = labels | {it.Description for it in objects}
        yield from (f"the name {name[:60]!r} is lost" for name in model.names("product", "occurrence") - kept)


def check(model: scenes.Model, tally: Counter[str]) -> Iterator[str]:
    path = model.export("model.ifc")
    size = path.stat().st_size
    if size > LARGEST_TO_VALIDATE:
        tally["validated with a coarser mesh"] += 1
        deflection = math.dist(model.info["bbox"][:3], model.info["bbox"][3:]) / 20
        yield from violations(str(model.export("coarse.ifc", "--angle=60", f"--deflection={deflection}")))
    else:
        yield from violations(str(path))
    file = ifcopenshell.open(path)
    yield from id_problems(file, model.export("again.ifc"))
    yield from structure_problems(model, file)
    yield from name_problems(model, file)
    for kernel in ["passthrough", "opencascade"] if size <= LARGEST_TO_SEW else ["passthrough"]:
        try:
            triangles = triangles_of(file, kernel)
            problems = [*scenes.shape_problems(model, triangles), *scenes.colour_problems(model, triangles)]
        except RuntimeError as error:
            problems = [str(error)]
        yield from (f"with the kernel {kernel}, {problem}" for problem in problems)


if __name__ == "__main__":
    compile_rules_once()
    if not rules_are_applied():
        sys.exit("IfcOpenShell does not apply the rules of the schema")
    sys.exit(scenes.check_all("IFC", check, *sys.argv[1:]))
