import copy

import build123d as b3d
import pytest

import odecad
from models import GREEN, RED, YELLOW, outline


def test_a_shape_a_builder_and_a_list_pass():
    with b3d.BuildPart() as builder:
        b3d.Box(1, 2, 3)
    assert odecad.from_occt(builder).volume == odecad.from_build123d(builder.part).volume == pytest.approx(6)
    assert len(odecad.from_occt(builder.faces().filter_by(b3d.Axis.Z)).faces) == 2


def test_build123d_can_model_with_a_shape_of_ours(box):
    solid = box.to_build123d()
    assert isinstance(solid, b3d.Solid)
    assert (solid - b3d.Solid.make_box(1, 1, 1)).volume == pytest.approx(5)


def labelled(shape, label, color=None):
    shape.label, shape.color = label, color and b3d.Color(*color)
    return shape


def test_a_list_keeps_its_labels():
    shapes = b3d.ShapeList([labelled(b3d.Solid.make_box(1, 1, size), f"block {size}") for size in (1, 2)])
    assert odecad.from_occt(shapes)["block 2"].volume == pytest.approx(2)


def nested_assembly():
    bolt = b3d.Solid.make_cylinder(1, 5)
    left = labelled(copy.copy(bolt), "left", RED)
    right = labelled(copy.copy(bolt).locate(b3d.Pos(4, 0, 0)), "right")
    pair = labelled(b3d.Compound(children=[left, right]), "pair", GREEN).locate(b3d.Location((0, 10, 0), (0, 0, 90)))
    plate = labelled(b3d.Solid.make_box(9, 9, 1), "Gehäuse", (0.25, 0.5, 0.75, 0.5))
    return labelled(b3d.Compound(children=[plate, pair]), "gearbox")


def test_an_assembly_keeps_its_tree_labels_and_colours_through_an_archive():
    original = nested_assembly()
    model = odecad.read(odecad.from_occt(original).to_bytes())
    assert [component.name for component in model.assembly[0].components] == ["Gehäuse", "pair"]
    assert len({solid.uid for solid in model.solids}) == 2
    assert [solid.color for solid in model.solids] == [(0.25, 0.5, 0.75, 0.5), RED, GREEN]
    assert model.solids[2].centroid == pytest.approx((0, 14, 2.5))

    back = model.to_build123d()
    assert back.label == "gearbox"
    for ours, theirs in zip(back.descendants, original.descendants, strict=True):
        assert (ours.label, ours.parent.label) == (theirs.label, theirs.parent.label)
        assert tuple(ours.color) == pytest.approx(tuple(theirs.color), abs=1e-5)
        assert ours.global_location == theirs.global_location
    assert tuple(back.center()) == pytest.approx(tuple(original.center()))


@pytest.mark.usefixtures("ignore_warnings")
def test_a_step_assembly_goes_there_and_back(assembly, tmp_path):
    with pytest.warns(odecad.OdeWarning, match="build123d has no place"):
        theirs = assembly.to_build123d()
    assert [child.label for child in theirs.children] == ["支架", "turned", "pin", "around"]
    assert tuple(theirs.children[1].color) == pytest.approx(YELLOW)
    assert theirs.volume == pytest.approx(assembly.volume)
    back = odecad.from_occt(theirs)
    assert outline(back.assembly[0]) == outline(assembly.assembly[0])
    assert [solid.color for solid in back.solids] == [solid.color for solid in assembly.solids]

    b3d.export_step(theirs, tmp_path / "theirs.step")
    assert odecad.read(tmp_path / "theirs.step").volume == pytest.approx(assembly.volume)


@pytest.mark.parametrize("labels", [["1", "2", "3"], ["bolt", "", ""]])
def test_uses_of_one_shape_keep_their_own_labels(labels):
    bolt = b3d.Solid.make_box(1, 1, 1)
    original = b3d.Compound(children=[labelled(copy.copy(bolt), label) for label in labels])
    assert [child.label for child in odecad.from_occt(original).to_build123d().children] == labels


def test_the_colours_of_solids_and_of_all_their_faces_are_kept():
    model = odecad.from_occt(b3d.Box(1, 1, 1) + b3d.Pos(5, 0, 0) * b3d.Box(1, 1, 1))
    model.solids[0].color = RED
    for face in model.solids[1].faces:
        face.color = RED
    assert tuple(model.to_build123d().color) == pytest.approx(RED)
    for face in model.solids[1].faces:
        face.color = GREEN
    first, second = model.to_build123d().children
    assert (*first.color, *second.color) == pytest.approx(RED + GREEN)


def test_a_child_brings_the_colour_that_it_inherits():
    assert odecad.from_occt(nested_assembly().children[1].children[1]).solids[0].color == GREEN


def test_a_compound_comes_back_as_its_builder_made_it():
    with b3d.BuildLine() as builder:
        b3d.Line((0, 0), (2, 2))
    assert tuple(odecad.from_occt(builder).to_build123d() @ 0.5) == pytest.approx((1, 1, 0))
    assert isinstance(odecad.from_occt(b3d.Box(1, 1, 1)).to_build123d(), b3d.Part)
