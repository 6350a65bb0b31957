"""Has FreeCAD write the documents of fixtures/freecad. It runs inside FreeCAD, and ODE_FOLDER is where they go.

Each name ends with FreeCAD's version. FreeCAD must have its GUI, which may be off screen, or it saves no colours.

stand      a part with a body, a folder, links and an array, beside a cut and a hidden lid
revised    the same after some edits
links      the other kinds of link, some of them into `stand`; its shapes are binary
"""

import os
import traceback
from pathlib import Path
from typing import Any

import FreeCAD

VERSION = ".".join(FreeCAD.Version()[:2])
FOLDER = Path(os.environ["ODE_FOLDER"])
SETTINGS = FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Document")

RED, GREEN, BLUE, YELLOW = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0), (1.0, 1.0, 0.0)


def at(x: float, y: float, z: float, degrees: float = 0) -> Any:
    """A placement that turns about Z."""
    return FreeCAD.Placement(FreeCAD.Vector(x, y, z), FreeCAD.Rotation(FreeCAD.Vector(0, 0, 1), degrees))


def add(document: Any, type_name: str, label: str, **properties: object) -> Any:
    made = document.addObject(type_name)
    made.Label = label
    for name, value in properties.items():
        setattr(made, name, value)
    return made


def override_colour(link: Any, colour: tuple[float, float, float]) -> None:
    link.ViewObject.OverrideMaterial = True
    link.ViewObject.ShapeMaterial = FreeCAD.Material(DiffuseColor=colour)


def save(document: Any, name: str) -> None:
    document.recompute()
    document.saveAs(str(FOLDER / f"{name}-{VERSION}.FCStd"))


def make_bracket(document: Any) -> Any:
    """A block with a hole. The wall of that, which is its seventh face, is red."""
    bracket = add(document, "PartDesign::Body", "Bracket", Placement=at(0, 0, 5))
    block = add(document, "PartDesign::AdditiveBox", "Block", Length=40, Width=20, Height=10)
    bracket.addObject(block)
    hole = add(document, "PartDesign::SubtractiveCylinder", "Hole", Radius=3, Height=10, Placement=at(10, 10, 0))
    bracket.addObject(hole)
    document.recompute()
    block.Visibility = False
    bracket.ViewObject.ShapeColor = YELLOW
    hole.ViewObject.DiffuseColor = [YELLOW] * 6 + [RED]
    return bracket


def make_stand(document: Any) -> None:
    stand = add(document, "App::Part", "Stand", Placement=at(100, 0, 0, 90))
    stand.addObject(make_bracket(document))

    pin = add(document, "Part::Cylinder", "Pin", Radius=2, Height=10, Placement=at(10, 10, 5))
    pin.ViewObject.ShapeColor = BLUE
    spare = add(document, "App::Link", "Spare pin", LinkedObject=pin, Placement=at(30, 10, 15))
    override_colour(spare, GREEN)
    feet = add(document, "App::Link", "Feet", LinkedObject=pin, ShowElement=False, ElementCount=3)
    feet.PlacementList = [at(5 + 15 * index, 10, -5) for index in range(3)]
    feet.setElementVisible("0", False)
    fasteners = add(document, "App::DocumentObjectGroup", "Fasteners")
    stand.addObjects([fasteners, pin, spare, feet])
    fasteners.addObjects([pin, spare])

    slab = add(document, "Part::Box", "Slab", Length=60, Width=60, Height=2, Placement=at(60, -10, -7))
    window = add(document, "Part::Box", "Window", Length=10, Width=10, Height=2, Placement=at(65, 0, -7))
    plate = add(document, "Part::Cut", "Plate", Base=slab, Tool=window)
    lid = add(document, "Part::Box", "Lid", Length=60, Width=60, Height=1, Placement=at(60, -10, 30))
    document.recompute()
    plate.ViewObject.ShapeColor = GREEN
    plate.ViewObject.Transparency = 40
    for hidden in (slab, window, lid):
        hidden.Visibility = False
    # Making an array has hidden it.
    pin.Visibility = True


def labelled(document: Any, label: str) -> Any:
    return document.getObjectsByLabel(label)[0]


def revise(document: Any) -> None:
    hole = labelled(document, "Hole")
    hole.Radius = 4
    labelled(document, "Spare pin").Placement = at(30, 10, 20)
    labelled(document, "Plate").Label = "Base plate"
    labelled(document, "Pin").ViewObject.ShapeColor = RED
    document.removeObject(labelled(document, "Lid").Name)
    add(document, "Part::Sphere", "Knob", Radius=3, Placement=at(70, 40, 0))
    document.recompute()
    hole.ViewObject.DiffuseColor = [YELLOW] * 6 + [RED]


def make_links(document: Any, stand: Any) -> None:
    rod = add(document, "Part::Cylinder", "Rod", Radius=1, Height=4, Placement=at(5, 0, 0))
    rod.ViewObject.ShapeColor = BLUE
    beside = add(document, "App::Link", "Beside", LinkedObject=rod, LinkTransform=True, Placement=at(0, 10, 0))
    add(document, "App::Link", "Of a link", LinkedObject=beside, Placement=at(0, 20, 0))
    add(document, "App::Link", "Doubled", LinkedObject=rod, Scale=2, Placement=at(0, 30, 0))
    add(document, "App::Link", "Oval", LinkedObject=rod, ScaleVector=FreeCAD.Vector(3, 1, 1), Placement=at(0, 40, 0))
    row = add(document, "App::Link", "Row", LinkedObject=rod, ElementCount=2, Placement=at(0, 50, 0))
    row.ElementList[1].Placement = at(7, 0, 0)
    rod.Visibility = False

    cube = add(document, "Part::Box", "Cube", Length=2, Width=2, Height=2, Placement=at(1, 0, 0))
    add(document, "App::LinkGroup", "Kit", Placement=at(0, 60, 0)).setLink([cube])
    cube.Visibility = False

    whole, bracket = labelled(stand, "Stand"), labelled(stand, "Bracket")
    override_colour(add(document, "App::Link", "Green stand", LinkedObject=whole, Placement=at(50, 0, 0)), GREEN)
    add(document, "App::Link", "Inner", LinkedObject=(whole, f"{bracket.Name}."), Placement=at(50, 30, 0))
    mirror = FreeCAD.Vector(-1, 1, 1)
    add(document, "App::Link", "Mirrored", LinkedObject=bracket, ScaleVector=mirror, Placement=at(-10, 0, 0))


def main() -> None:
    SETTINGS.SetBool("SaveThumbnail", False)
    SETTINGS.SetBool("CreateBackupFiles", False)
    SETTINGS.SetInt("CompressionLevel", 9)
    stand = FreeCAD.newDocument("stand")
    make_stand(stand)
    save(stand, "stand")

    SETTINGS.SetBool("SaveBinaryBrep", True)
    links = FreeCAD.newDocument("links")
    # Only a document that has been saved can link to another.
    save(links, "links")
    make_links(links, stand)
    save(links, "links")
    FreeCAD.closeDocument(links.Name)

    SETTINGS.SetBool("SaveBinaryBrep", False)
    revise(stand)
    save(stand, "revised")


# FreeCAD would stay open after a script, whether that fails or not.
try:
    main()
except Exception:
    os.write(2, traceback.format_exc().encode())
    os._exit(1)
os._exit(0)
