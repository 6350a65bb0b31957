"""Times the Python package beside CadQuery, which must both be installed. Usage: bench_cadquery.py FOLDER

Each STEP file in FOLDER is read, measured, pickled and meshed by one side and then by the other. The sums leave out a
file on which either side fails.
"""

import math
import pickle
import statistics
import subprocess
import sys
import time
import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import cadquery as cq
from OCP.BRepMesh import BRepMesh_IncrementalMesh

import odecad

Result = TypeVar("Result")

IMPORT_RUNS = 11

# ODE's default.
ANGLE = math.radians(10)


class Side:
    """The seconds and the amounts of one library, by the name of each row."""

    def __init__(self) -> None:
        self.rows: dict[str, float] = {}

    def time(self, row: str, work: Callable[[], Result]) -> Result:
        started = time.perf_counter()
        result = work()
        self.rows[row] = time.perf_counter() - started
        return result


def with_ode(path: Path) -> tuple[Side, float]:
    """Also returns the deflection, for the other side to use."""
    side = Side()
    model = side.time("reading, s", lambda: odecad.read(path))
    side.time("volume and area, s", lambda: (model.volume, model.area))
    pickled = side.time("pickling, s", lambda: pickle.dumps(model))
    side.time("unpickling, s", lambda: pickle.loads(pickled))
    model.show_all()
    mesh = side.time("meshing, s", model.mesh)
    side.rows |= {"fetching the triangles, s": 0, "pickles, MB": len(pickled) / 1e6, "triangles": len(mesh.triangles)}
    return side, mesh.deflection


def with_cadquery(path: Path, deflection: float) -> Side:
    side = Side()
    shape: Any = cq.Compound.makeCompound(side.time("reading, s", lambda: cq.importers.importStep(str(path))).vals())
    side.time("volume and area, s", lambda: (shape.Volume(), shape.Area()))
    pickled = side.time("pickling, s", lambda: pickle.dumps(shape))
    side.time("unpickling, s", lambda: pickle.loads(pickled))
    # `tessellate` alone would mesh on one core, and take the deflection as a share of each edge.
    is_relative, in_parallel = False, True
    side.time(
        "meshing, s", lambda: BRepMesh_IncrementalMesh(shape.wrapped, deflection, is_relative, ANGLE, in_parallel)
    )
    _, triangles = side.time("fetching the triangles, s", lambda: shape.tessellate(math.inf))
    side.rows |= {"pickles, MB": len(pickled) / 1e6, "triangles": len(triangles)}
    return side


def import_seconds(module: str) -> float:
    script = f"import time; started = time.perf_counter(); import {module}; print(time.perf_counter() - started)"
    return float(subprocess.run([sys.executable, "-c", script], check=True, capture_output=True).stdout)


def main(folder: Path) -> None:
    modules = ("odecad", "OCP", "cadquery")
    rounds = [[import_seconds(module) for module in modules] for _ in range(IMPORT_RUNS)]
    for module, seconds in zip(modules, zip(*rounds, strict=True), strict=True):
        print(f"import {module}: {statistics.median(seconds):.3f} s")

    warnings.simplefilter("ignore")
    ours: Counter[str] = Counter()
    theirs: Counter[str] = Counter()
    for path in sorted(path for path in folder.iterdir() if path.suffix.lower() in (".step", ".stp")):
        try:
            ode_side, deflection = with_ode(path)
            cadquery_side = with_cadquery(path, deflection)
        except Exception as error:  # CadQuery's errors have no common class.
            print(f"left out {path.name}: {type(error).__name__}: {error}")
            continue
        for sums, side in ((ours, ode_side), (theirs, cadquery_side)):
            sums.update(side.rows | {"files": 1, "STEP, MB": path.stat().st_size / 1e6})
    for row, amount in ours.items():
        print(f"| {row} | {amount:.3f} | {theirs[row]:.3f} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
