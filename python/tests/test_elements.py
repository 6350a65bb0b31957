import copy
import math
import pickle
import struct

import numpy as np
import pytest

import odecad
from models import FACTS, FIXTURES, GREEN, RED, YELLOW, outline


def test_elements_are_sequences(box):
    assert [len(some) for some in (box.solids, box.shells, box.faces, box.edges, box.vertices)] == [1, 1, 6, 12, 8]
    assert box.faces[-1] == box["Face6"] != box["Face5"]
    assert [str(face) for face in box.faces[1:3]] == ["Face2", "Face3"]
    assert box.faces.index(box["Face4"]) == box["Face4"].index == 3
    assert box.faces[np.array([4, 0])] == [box["Face5"], box["Face1"]]
    assert box.faces[box.features().areas > 5] == box.faces[:2]
    assert len({*box.faces, *box.faces}) == 6
    assert box[box["Face3"].uid] == box["Face3"]


def test_a_missing_element_is_a_key_error(box):
    for key in ("Face7", "seat", "face:999"):
        assert key not in box
        with pytest.raises(KeyError, match=key):
            box[key]
    box["Face1"].name = box["Face2"].name = "side"
    with pytest.raises(odecad.NoSuchElementError, match="2 elements"):
        box["side"]
    assert box.find("side") == box.faces[:2]


def test_measures_have_their_closed_forms(box):
    assert (box.volume, box.area, box["Solid1"].length) == pytest.approx((6, 22, 24))
    assert box.centroid == pytest.approx((0.5, 1, 1.5))
    assert box.bounding_box.size == pytest.approx((1, 2, 3))
    assert box.measure().volume.inertia == pytest.approx(np.diag([6.5, 5, 2.5]))
    assert sorted(face.area for face in box.faces) == pytest.approx([2, 2, 3, 3, 6, 6])


def test_measures_agree_with_occt(flange):
    assert (flange.volume, flange.area) == pytest.approx((FACTS["flange"]["volume"], FACTS["flange"]["area"]))


def test_a_null_shape_is_an_empty_model():
    empty = odecad.read(FIXTURES / "occt/null.brep")
    assert (len(empty.faces), empty.volume, empty.bounding_box, empty.centroid) == (0, 0, None, None)
    assert empty.mesh().triangles.shape == (0, 3)
    assert empty.features().face_grids.shape == (0, 10, 10, 7)
    assert len(pickle.loads(pickle.dumps(empty)).faces) == 0


def test_adjacency(box):
    face = box["Face1"]
    assert face.neighbours != box.faces
    assert len(face.neighbours) == len(face.edges) == 4
    assert all(face in edge.ancestors("face") for edge in face.edges)


def test_surfaces_and_curves(flange):
    radii = sorted(face.surface.radius for face in flange.faces if face.surface.type == "cylinder")
    assert radii == pytest.approx([5] * 8 + [6, 20, 30, 60])
    bore = next(face for face in flange.faces if face.surface.radius == 20)
    u, v = bore.surface.project((25, 0, 5))
    assert bore.surface.point(u, v) == pytest.approx((20, 0, 5))
    assert bore.surface.normal(u, v) == pytest.approx((-1, 0, 0))
    assert bore.surface.contains(u, v)
    assert not bore.surface.contains(*bore.surface.project((0, -20, 30)))
    rim = next(edge for edge in bore.edges if edge.curve.type == "circle")
    assert rim.length == pytest.approx(40 * math.pi)
    assert rim.curve.point(rim.curve.range[0]) == pytest.approx(rim.vertices[0].point)


def test_the_tree_of_an_assembly(assembly):
    (top,) = assembly.assembly
    parts = [("支架", "Gehäuse", []), ("turned", "Gehäuse", []), ("pin", "Bolt M8", []), ("around", "envelope", [])]
    assert outline(top) == ("top", "top", parts)
    first, turned, _, around = top.components
    assert turned.placement @ [1, 0, 0, 1] == pytest.approx([10, 1, 0, 1])
    assert (first.faces[0].color, first.faces[5].color, turned.color) == (RED, GREEN, YELLOW)
    assert first.faces[0].uid == turned.faces[0].uid
    assert first.part.material == odecad.Material("S235", 7850)
    assert around.part.hidden
    assert [(line.name, line.count) for line in assembly.parts_list()][:2] == [("top", 1), ("Gehäuse", 2)]


def test_a_part_becomes_a_model(assembly):
    block = assembly["turned"].to_model()
    assert block.bounding_box.min == pytest.approx((8, 0, 0))
    assert block.faces[5].color == GREEN


def test_values_of_every_type_come_back(box):
    values = {"a.flag": True, "a.count": -3, "a.real": 1.5, "a.text": "é", "a.raw": b"\0", "a.list": [1, [2.0, "x"]]}
    box["Edge3"].values.update(values)
    box["Face1"].color = "#ff0000"
    box["Face1"].values["a.array"] = np.arange(3)
    again = odecad.read(box.to_bytes())
    assert repr(sorted(again["Edge3"].values.items())) == repr(sorted(values.items()))
    assert (again["Face1"].color, again["Face1"].values["a.array"]) == (RED, [0, 1, 2])
    del again["Edge3"].values["a.flag"]
    assert "a.flag" not in again["Edge3"].values


def test_bad_values_are_refused(box):
    endless = []
    endless.append(endless)
    with pytest.raises(odecad.ArgumentError, match="deep"):
        box["Face1"].values["a.list"] = endless
    with pytest.raises(TypeError, match="dict"):
        box["Face1"].values["a.map"] = {}
    with pytest.raises(odecad.ArgumentError, match="0 to 1"):
        box["Face1"].color = (255, 0, 0)
    with pytest.raises(AttributeError):
        box["Face1"].nmae = "misspelt"


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
def test_a_copy_has_the_same_uids_and_is_independent(assembly, duplicate):
    other = duplicate(assembly)
    for kind in ("face", "edge", "occurrence", "product"):
        assert [(one.uid, one.name) for one in other.elements(kind)] == [
            (one.uid, one.name) for one in assembly.elements(kind)
        ]
    other["Face1"].name = "only here"
    assert assembly["Face1"].name is None


def test_elements_pickle_with_their_model(assembly):
    def some_of(model):
        return model["Face9"], model["turned"], model["Edge2"].curve, model.faces[2:4]

    pickled = pickle.dumps((assembly, some_of(assembly)))
    model, elements = pickle.loads(pickled)
    assert elements == some_of(model)
    assert b"odecad._" not in pickled


def test_an_element_keeps_its_model_alive():
    face = odecad.read(FIXTURES / "occt/box.brep")["Face1"]
    face.name = "left"
    assert (face.name, face.area) == ("left", pytest.approx(6))


def test_a_stale_element_is_an_exception(box):
    face, surface = box["Face1"], box["Face1"].surface
    assert face.area == pytest.approx(6)
    box.store_meshes()
    for use in (lambda: face.area, lambda: face.name, lambda: face.edges, lambda: surface.point(0, 0)):
        with pytest.raises(odecad.StaleElementError):
            use()
    with pytest.raises(odecad.StaleElementError):
        face.name = "late"
    assert "stale" in repr(face)
    assert face not in box
    assert box.faces[0].area == pytest.approx(6)


def test_picks_on_the_exact_geometry(flange):
    hit = flange.cast_ray((0, 0, 5), (1, 0, 0))
    assert (hit.distance, hit.face.surface.radius) == pytest.approx((20, 20))
    assert flange.nearest((100, 0, 5)).point == pytest.approx((60, 0, 5))
    assert flange.cast_ray((0, 0, 5), (0, 0, 1)) is None


def test_compares_and_carries_names_over(box, flange):
    box["Face2"].name = "lid"
    new = odecad.read(FIXTURES / "step/box.step")
    assert new.carry_over(box).is_same
    assert new["lid"].centroid == pytest.approx(box["lid"].centroid)
    assert new["lid"].uid == box["lid"].uid
    assert not box.diff(flange).is_same


def test_check_finds_damage(flange):
    assert flange.is_valid
    text = (FIXTURES / "occt/box.brep").read_text()
    damaged = odecad.read(text.replace("\n1 2 3\n0 0", "\n1 2 3.5\n0 0").encode())
    assert not damaged.is_valid
    assert any("Vertex" in str(finding) for finding in damaged.check())


def test_shows_as_text_and_as_a_picture(box):
    box["Face1"].name = "left"
    assert repr(box).endswith("box.brep': 1 solid, 6 faces, 12 edges>")
    assert repr(box["Face1"]) == "<odecad.Element Face1 plane 'left'>"
    for png in (box._repr_png_(), box["Face1"]._repr_png_(), box.diff(box)._repr_png_()):
        assert png.startswith(b"\x89PNG")
    plain = box.render(size=(64, 48))
    assert struct.unpack(">II", plain[16:24]) == (64, 48)
    assert box.render(size=(64, 48), highlight="left") != plain


def test_elements_of_a_freecad_document_have_paths():
    stand = odecad.read(FIXTURES / "freecad/stand-1.1.FCStd")
    wall = stand["Bracket/Face7"]
    assert (wall.path, wall.area, wall.color) == ("Stand/Bracket/Face7", pytest.approx(60 * math.pi), (1, 0, 0, 1))
    assert stand["Feet/Feet_i1"].kind == "occurrence"
    assert "Plate/Face10" in stand
    assert "Plate/Face11" not in stand
    assert stand.render(size=100, highlight="Plate/Face1") == stand.render(size=100, highlight=stand["Face23"])
    for key, words in [("Plate/Face11", "no Face11"), ("Slab/Face1", "no path")]:
        with pytest.raises(odecad.NoSuchElementError, match=words):
            stand[key]
    volume = stand.volume
    stand.drop_hidden()
    assert volume - stand.volume == pytest.approx(3600 + 40 * math.pi)


def test_a_diff_lists_the_parts_that_differ():
    old, new = (odecad.read(FIXTURES / f"freecad/{name}-0.20.FCStd") for name in ("stand", "revised"))
    parts = {(part.new or part.old).path: part for part in old.diff(new).parts}
    bracket, pin = parts["Stand/Bracket"], parts["Stand/Fasteners/Spare pin"]
    assert bracket.changes == ("changed",)
    assert bracket.new.volume - bracket.old.volume == pytest.approx(-70 * math.pi)
    assert ("Face7", "Face7") in bracket.modified
    assert (pin.changes, pin.shift) == (("moved",), pytest.approx((0, 0, 5)))
    assert (parts["Lid"].new, parts["Base plate"].old.path) == (None, "Plate")
