import errno
import gzip
import io
import json
import math
import pickle
import sys
import zipfile

import pytest

import odecad
from models import ASSEMBLY, FACTS, FIXTURES, FLANGE, run_python


def test_reads_a_path_bytes_and_a_file_object():
    content = FLANGE.read_bytes()
    with FLANGE.open("rb") as binary, FLANGE.open() as text:
        sources = [FLANGE, str(FLANGE), content, bytearray(content), memoryview(content), binary, text]
        sources.append(gzip.GzipFile(fileobj=io.BytesIO(gzip.compress(content))))
        for source in sources:
            assert len(odecad.read(source).faces) == FACTS["flange"]["counts"]["face"]


def test_tells_what_it_was_read_from(flange):
    assert (flange.path, flange.file_size, flange.unit) == (FLANGE, FLANGE.stat().st_size, "mm")
    assert "BRep" in flange.format
    assert odecad.read(FLANGE.read_bytes()).path is None


def test_a_path_leads_to_parts_in_other_files():
    assert odecad.read(FIXTURES / "step/split/top.step").volume == pytest.approx(2 * 4 / 3 * math.pi)


@pytest.mark.parametrize("extension", ["ode", "odez", "step"])
def test_names_and_uids_come_back(flange, tmp_path, extension):
    flange["Face7"].name = "Sitz 座"
    flange.write(tmp_path / f"größe.{extension}")
    again = odecad.read(tmp_path / f"größe.{extension}")
    assert again["Sitz 座"].uid == flange["Face7"].uid
    assert again.volume == pytest.approx(FACTS["flange"]["volume"], rel=1e-6)


@pytest.mark.usefixtures("ignore_warnings")
def test_writes_every_format_that_it_lists(box, tmp_path):
    writable = [format for format in odecad.formats() if format.can_write]
    assert {".odez", ".step", ".brep", ".glb", ".stl", ".ifc"} <= {one for each in writable for one in each.extensions}
    for format in writable:
        path = tmp_path / f"box{format.extensions[0]}"
        box.write(path)
        if format.can_read:
            assert odecad.read(path).volume == pytest.approx(6)
        else:
            assert path.stat().st_size > 0


def test_writes_to_a_file_object(box, tmp_path):
    with (tmp_path / "box.stl").open("wb") as file:
        box.write(file)
    header, triangle = 84, 50
    assert (tmp_path / "box.stl").stat().st_size == header + 12 * triangle
    buffer = io.BytesIO()
    box.write(buffer, "step", step_schema=242)
    assert b"AP242" in buffer.getvalue()
    with pytest.raises(odecad.ArgumentError, match="format="):
        box.write(io.BytesIO())
    with pytest.raises(TypeError, match="binary"):
        box.write(io.StringIO(), "step")


def test_options_reach_the_archive(flange):
    assert len(flange.to_bytes(compress=True)) < len(flange.to_bytes())
    assert any(
        name.endswith("surfaces.json")
        for name in zipfile.ZipFile(io.BytesIO(flange.to_bytes(encoding="json"))).namelist()
    )
    with pytest.raises(odecad.ArgumentError, match='"capnp", "json"'):
        flange.to_bytes(encoding="xml")


def test_warns_of_what_is_lost_or_ignored_at_the_callers_line(box):
    with pytest.warns(odecad.OdeWarning, match="compress has no effect") as caught:
        box.to_bytes("brep", compress=True)
    assert caught[0].filename == __file__
    box["Face1"].name = "left"
    with pytest.warns(odecad.OdeWarning, match="name"):
        box.to_bytes("brep")


def test_errors_are_also_pythons_own(box, tmp_path):
    with pytest.raises(FileNotFoundError) as missing:
        odecad.read(tmp_path / "absent.step")
    assert isinstance(missing.value, odecad.Error)
    for error in (missing.value, pickle.loads(pickle.dumps(missing.value))):
        assert (error.errno, error.filename) == (errno.ENOENT, str(tmp_path / "absent.step"))
    box.write(tmp_path / "box.odez")
    with pytest.raises(FileExistsError):
        box.write(tmp_path / "box.odez", overwrite=False)
    with pytest.raises(TypeError, match="int"):
        odecad.read(7)


def test_an_error_names_the_file_and_the_place_and_pickles(tmp_path):
    path = tmp_path / "cut.brep"
    path.write_bytes(FLANGE.read_bytes()[:2000])
    with pytest.raises(odecad.FormatError, match="cut.brep.*line") as caught:
        odecad.read(path)
    again = pickle.loads(pickle.dumps(caught.value))
    assert (type(again), str(again), again.file) == (odecad.FormatError, str(caught.value), str(path))
    assert again.place.startswith("line")


def test_limits_hold():
    with pytest.raises(odecad.LimitError):
        odecad.read(ASSEMBLY, limits={"bytes": 1000})
    with pytest.raises(odecad.ArgumentError, match="size"):
        odecad.read(ASSEMBLY, limits={"size": 1000})


def test_a_model_without_geometry_counts_but_does_not_measure(box):
    bare = odecad.read(box.to_bytes(), content="topology_only")
    assert len(bare.faces) == 6
    with pytest.raises(odecad.Error, match="geometry"):
        bare.measure()


def test_updates_an_archive_in_place(box, tmp_path):
    path = tmp_path / "box.odez"
    box.write(path)
    with odecad.update(path) as model:
        model["Face2"].name = "lid"
        model.metadata["author"] = "a program"
    with pytest.raises(odecad.StaleElementError):
        model["Face2"]
    with pytest.raises(ZeroDivisionError), odecad.update(path) as model:
        model["Face2"].name = "dropped"
        raise ZeroDivisionError
    again = odecad.read(path)
    assert (again["Face2"].name, again.metadata["author"]) == ("lid", "a program")
    assert again.volume == pytest.approx(6)


def test_opens_an_archive_of_the_first_release():
    model = odecad.read(FIXTURES / "frozen/1.0/assembly.ode", verify=True)
    assert model.assembly
    assert model.manifest is not None


def test_the_command_runs():
    report = json.loads(run_python("-m", "odecad", "info", FLANGE, "--json"))
    assert report["counts"]["face"] == FACTS["flange"]["counts"]["face"]
    assert run_python("-m", "odecad", "--version").split()[:2] == ["ode", odecad.__version__]


def test_importing_loads_neither_numpy_nor_occt():
    loaded = run_python("-c", "import sys, odecad; print(*sys.modules)").split()
    assert "odecad._native" in loaded
    assert not {"numpy", "OCP"} & set(loaded)


def test_says_how_to_get_a_missing_library(box, monkeypatch):
    monkeypatch.setitem(sys.modules, "build123d", None)
    with pytest.raises(odecad.MissingPackageError, match="pip install build123d"):
        box.to_build123d()
