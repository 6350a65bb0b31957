"""What the tests share."""

import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "fixtures"
FLANGE = FIXTURES / "occt/flange.brep"
ASSEMBLY = FIXTURES / "step/assembly.step"

# What OCCT measured.
FACTS = json.loads((FIXTURES / "occt/facts.json").read_text())

RED, GREEN, BLUE, YELLOW = (1, 0, 0, 1), (0, 1, 0, 1), (0, 0, 1, 1), (1, 1, 0, 1)

# Only a hang takes this long.
TIMEOUT = 120


def samples():
    """The files in the folder that ODE_SAMPLES names, if it is set."""
    folder = os.environ.get("ODE_SAMPLES")
    return sorted(Path(folder).iterdir()) if folder else []


def run_python(*arguments, **options):
    """What a new interpreter prints."""
    done = subprocess.run(
        [sys.executable, *map(str, arguments)], capture_output=True, text=True, timeout=TIMEOUT, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def outline(element):
    """The names in a tree: that of the occurrence, that of its part, and the same for each component."""
    part = element.part or element
    return element.name, part.name, [outline(component) for component in element.components]
