"""The examples in docs/python.md and in the README run, and print what their comments say."""

import importlib.util
import re
import shutil

import pytest

from models import ASSEMBLY, ROOT, run_python

LIBRARIES = ("cadquery", "build123d", "OCP")

# A comment at the end of a line that prints, or on a line of its own.
PRINTED = re.compile(r"^(?:\s*print\(.*\)  )?# (.*)$", re.MULTILINE)


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.MULTILINE | re.DOTALL)


FIRST, *OTHERS = examples("docs/python.md")
SCRIPTS = [FIRST + other for other in OTHERS] + examples("README.md")


def library_of(script):
    return next((name for name in LIBRARIES if re.search(rf"^(import|from) {name}\b", script, re.MULTILINE)), "alone")


@pytest.mark.parametrize("script", SCRIPTS, ids=library_of)
def test_an_example_prints_what_it_says(script, tmp_path):
    library = library_of(script)
    if library in LIBRARIES and importlib.util.find_spec(library) is None:
        pytest.skip(f"{library} is not installed")
    shutil.copy(ASSEMBLY, tmp_path / "gearbox.step")
    (tmp_path / "example.py").write_text(script, "utf-8")
    assert run_python("example.py", cwd=tmp_path).splitlines() == PRINTED.findall(script)
