"""A run of the whole folder leaves out the files whose library is missing. A file that is asked for by name fails."""

import importlib.util
import warnings

import pytest

import odecad
from models import FIXTURES

NEEDS = {
    "test_occt.py": "OCP",
    "test_xcaf.py": "OCP",
    "test_grids.py": "OCP",
    "test_cadquery.py": "cadquery",
    "test_build123d.py": "build123d",
}
collect_ignore = [file for file, package in NEEDS.items() if importlib.util.find_spec(package) is None]


@pytest.fixture
def box():
    """From the origin to (1, 2, 3)."""
    return odecad.read(FIXTURES / "occt/box.brep")


@pytest.fixture
def flange():
    return odecad.read(FIXTURES / "occt/flange.brep")


@pytest.fixture
def assembly():
    """What `assembly` in xtask/python/step_fixtures.py had OCCT write."""
    return odecad.read(FIXTURES / "step/assembly.step")


@pytest.fixture
def ignore_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", odecad.OdeWarning)
        yield
