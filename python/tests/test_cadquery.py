import cadquery as cq
import pytest

import odecad
from models import BLUE, GREEN, RED, YELLOW, outline


def test_a_workplane_a_shape_and_a_sketch_pass():
    block = cq.Workplane().box(1, 2, 3)
    assert odecad.from_occt(block).volume == odecad.from_cadquery(block.val()).volume == pytest.approx(6)
    assert odecad.from_occt(cq.Sketch().rect(2, 3)).area == pytest.approx(6)
    assert len(odecad.from_occt(block.faces("|Z")).faces) == len(odecad.from_occt(block.faces("|Z").vals()).faces) == 2
    with pytest.raises(odecad.ArgumentError, match="no shape"):
        odecad.from_occt(cq.Workplane())


def test_cadquery_can_model_with_a_shape_of_ours(box):
    solid = box.to_cadquery()
    assert isinstance(solid, cq.Solid)
    assert solid.cut(cq.Solid.makeBox(1, 1, 1)).Volume() == pytest.approx(5)


def nested_assembly():
    bolt = cq.Solid.makeCylinder(1, 5)
    pair = cq.Assembly(name="pair")
    pair.add(bolt, name="left", color=cq.Color(*RED))
    pair.add(bolt, name="right", loc=cq.Location((4, 0, 0)), color=cq.Color(*GREEN))
    plate = cq.Solid.makeBox(9, 9, 1)
    top = cq.Assembly(name="gearbox", loc=cq.Location((0, 0, 100)))
    top.add(plate, name="Gehäuse", color=cq.Color(0.25, 0.5, 0.75, 0.5))
    top.add(pair, name="front", loc=cq.Location((0, 10, 0), (0, 0, 1), 90))
    top.add(pair, name="back", loc=cq.Location((0, 20, 0)))
    top.objects["Gehäuse"].addSubshape(plate.faces(">Z"), name="seat", color=cq.Color(*BLUE))
    return top


def placed_leaves(assembly):
    return [
        (name, color and pytest.approx(color.toTuple(), abs=1e-5), pytest.approx(shape.moved(place).Center().toTuple()))
        for shape, name, place, color in assembly
    ]


def test_an_assembly_keeps_its_tree_names_and_colours_through_an_archive():
    original = nested_assembly()
    model = odecad.read(odecad.from_occt(original).to_bytes())
    assert [component.name for component in model.assembly[0].components] == ["Gehäuse", "front", "back"]
    assert len({solid.uid for solid in model.solids}) == 2
    assert [solid.color for solid in model.solids] == [(0.25, 0.5, 0.75, 0.5), RED, GREEN, RED, GREEN]
    assert model.solids[2].centroid == pytest.approx((0, 14, 102.5))
    assert (model["seat"].color, model["seat"].centroid) == (BLUE, pytest.approx((4.5, 4.5, 101)))

    back = model.to_cadquery()
    assert placed_leaves(original) == [
        (name, color.toTuple(), shape.moved(place).Center().toTuple()) for shape, name, place, color in back
    ]
    assert list(back.objects["Gehäuse"]._subshape_names.values()) == ["seat"]


def test_a_name_finds_one_use_of_a_shared_part():
    bolt = cq.Solid.makeBox(1, 1, 1)
    pair = cq.Assembly(name="pair").add(bolt, name="left").add(bolt, name="right", loc=cq.Location((4, 0, 0)))
    model = odecad.from_occt(pair)
    model["left"].color = RED
    assert [solid.color for solid in model.solids] == [RED, None]


@pytest.mark.usefixtures("ignore_warnings")
def test_a_step_assembly_goes_there_and_back(assembly, tmp_path):
    theirs = assembly.to_cadquery()
    assert [child.name for child in theirs.children] == ["支架", "turned", "pin", "around"]
    assert theirs.objects["turned"].color.toTuple() == pytest.approx(YELLOW)
    assert theirs.toCompound().Volume() == pytest.approx(assembly.volume)
    back = odecad.from_occt(theirs)
    assert outline(back.assembly[0]) == outline(assembly.assembly[0])
    assert [face.color for face in back.faces] == [face.color for face in assembly.faces]

    theirs.export(str(tmp_path / "theirs.step"))
    assert odecad.read(tmp_path / "theirs.step").volume == pytest.approx(assembly.volume)


@pytest.mark.usefixtures("ignore_warnings")
def test_siblings_of_one_name_are_numbered_and_get_it_back(assembly):
    for component in assembly.assembly[0].components:
        component.name = "bolt"
    theirs = assembly.to_cadquery()
    assert [child.name for child in theirs.children] == ["bolt", "bolt_2", "bolt_3", "bolt_4"]
    assert [one.name for one in odecad.from_occt(theirs).assembly[0].components] == ["bolt"] * 4
