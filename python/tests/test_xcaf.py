import pytest
from OCP.STEPCAFControl import STEPCAFControl_Reader, STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document

import odecad
from models import ASSEMBLY, RED, outline

pytestmark = pytest.mark.usefixtures("ignore_warnings")


def assert_alike(model, other):
    assert [outline(top) for top in model.assembly] == [outline(top) for top in other.assembly]
    assert len(model.elements("product")) == len(other.elements("product"))
    for face, other_face in zip(model.faces, other.faces, strict=True):
        assert face.centroid == pytest.approx(other_face.centroid, abs=1e-9)
        assert face.color == pytest.approx(other_face.color, abs=1e-5)


def test_a_document_that_occt_has_read_gives_what_the_file_gives(tmp_path):
    # OCCT 7.9 drops the name of an occurrence that has no ASCII letter.
    path = tmp_path / "assembly.step"
    path.write_text(ASSEMBLY.read_text("utf-8").replace("支架", "bracket"), "utf-8")
    document, reader = TDocStd_Document(TCollection_ExtendedString("BinXCAF")), STEPCAFControl_Reader()
    assert reader.Perform(str(path), document)
    with pytest.warns(odecad.OdeWarning, match="layers, materials"):
        model = odecad.from_occt(document)
    assert_alike(model, odecad.read(path))


def test_occt_writes_our_document_with_its_tree_names_and_colours(assembly, tmp_path):
    with pytest.warns(odecad.OdeWarning, match="material"):
        document = assembly.to_xcaf()
    assert STEPCAFControl_Writer().Perform(document, str(tmp_path / "again.step"))
    assert_alike(odecad.read(tmp_path / "again.step"), assembly)
    assert_alike(odecad.from_occt(document), assembly)


def test_a_bare_shape_keeps_the_labels_of_its_faces_and_edges(box):
    box["Face3"].name, box["Face3"].color, box["Edge5"].color = "Sitz 座 🙂", RED, (0.25, 0.5, 0.75)
    again = odecad.from_occt(box.to_xcaf())
    assert (again["Sitz 座 🙂"].number, again["Face3"].color, again["Face2"].color) == ("Face3", RED, None)
    assert again["Edge5"].color == (0.25, 0.5, 0.75, 1)
