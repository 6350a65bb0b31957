import pytest
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox
from OCP.TopoDS import TopoDS_Face, TopoDS_Shape, TopoDS_Solid

import odecad
from models import FIXTURES, samples
from shapes import dump, read_with_occt, volume_of

MODELS = [FIXTURES / "occt" / name for name in ("box.brep", "flange.brep", "zoo.bbrep", "patches.brep")] + samples()


@pytest.mark.usefixtures("ignore_warnings")
@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.name)
def test_a_shape_comes_back_as_bintools_leaves_it(path):
    shape = read_with_occt(path)
    _, after_bintools = dump(shape)
    is_same = dump(odecad.from_occt(shape).to_occt())[0] == dump(after_bintools)[0]
    assert is_same


def test_shapes_have_their_own_classes():
    model = odecad.from_occt(BRepPrimAPI_MakeBox(1, 2, 3).Shape())
    assert (model.volume, model.format) == (pytest.approx(6), None)
    assert isinstance(model.to_occt(), TopoDS_Solid)
    assert isinstance(model["Face1"].to_occt(), TopoDS_Face)


def test_an_assembly_is_one_shape(assembly):
    assert volume_of(assembly.to_occt()) == pytest.approx(assembly.volume)


def test_a_null_shape_stays_null():
    assert odecad.from_occt(TopoDS_Shape()).to_occt().IsNull()


def test_other_things_are_refused():
    for thing in ("box.step", BRepPrimAPI_MakeBox(1, 2, 3)):
        with pytest.raises(TypeError, match=type(thing).__name__):
            odecad.from_occt(thing)
