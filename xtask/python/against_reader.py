"""Compares the `ode` command with the example reader that knows only the docs. Usage: against_reader.py ODE MODEL...

A model is a BRep file, an archive or a folder of BRep files.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
READER = (sys.executable, ROOT / "crates/ode/examples/read_archive.py", ROOT / "schema")

Factors = tuple[tuple[int, int], ...]
Vertices = dict[tuple[int, Factors], Any]


def printed(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def loaded(file: Path) -> Any:
    return json.loads(file.read_bytes()) if file.exists() else {}


@np.errstate(all="ignore")
def placed_vertices(topology: dict[str, Any]) -> Vertices:
    """World points by shape and location. Unlike the reader, this moves them up from the leaves, a factor at a time."""
    below: list[Vertices] = []

    def moved(use: dict[str, Any]) -> Vertices:
        vertices: Vertices = below[use["shape"]]
        if not (number := use.get("location")):
            return vertices
        for factor in reversed(topology["locations"][number - 1].get("product", [{"location": number, "power": 1}])):
            datum, power = factor["location"], factor["power"]
            matrix = np.linalg.matrix_power([*topology["locations"][datum - 1]["datum"], [0, 0, 0, 1]], power)
            before, vertices = vertices, {}
            for (shape, factors), point in before.items():
                total, rest = (
                    (power + factors[0][1], factors[1:]) if factors and factors[0][0] == datum else (power, factors)
                )
                vertices[shape, ((datum, total), *rest) if total else rest] = matrix @ point
        return vertices

    for index, shape in enumerate(topology.get("shapes", [])):
        if isinstance(shape["kind"], dict) and "vertex" in shape["kind"]:
            below.append({(index, ()): [*shape["kind"]["vertex"]["point"], 1]})
        else:
            below.append({key: point for use in shape.get("children", []) for key, point in moved(use).items()})
    return moved(topology["root"]) if below else {}


def agree(theirs: list[float] | None, ours: list[float]) -> bool:
    """The reader gives no point where a location makes it overflow."""
    if not all(map(math.isfinite, ours)):
        return theirs is None
    return theirs is not None and math.dist(theirs, ours) <= 1e-12 * max(1, *map(abs, ours))


def differences(theirs: dict[str, Any], surfaces: list[Any], vertices: Vertices, count: int) -> Iterator[str]:
    if len(theirs["surfaces"]) != len(surfaces):
        yield f"{len(theirs['surfaces'])} surfaces, not {len(surfaces)}"
    for index, pair in enumerate(zip(theirs["surfaces"], surfaces, strict=False)):
        if len({json.dumps(surface, sort_keys=True) for surface in pair}) > 1:  # as text, -0.0 is not 0.0
            yield f"surface {index} differs"
    if len(theirs["vertices"]) != count:
        yield f"{len(theirs['vertices'])} vertices, and `ode info` counts {count}"
    points = {(v["shape"], tuple(map(tuple, v["location"]))): v["point"] for v in theirs["vertices"]}
    for key in sorted(points.keys() | vertices.keys()):
        if key not in points or key not in vertices:
            yield f"only {'the reader' if key in points else 'ODE'} has vertex {key}"
        elif not agree(points[key], vertices[key][:3]):
            yield f"vertex {key} is at {points[key]}, not {vertices[key][:3]}"


def compare(ode: str, model: Path) -> tuple[int, int, list[str]]:
    """The numbers of surfaces and of vertices, and the first few differences."""
    with tempfile.TemporaryDirectory() as scratch:
        archive, text = Path(scratch, "capnp.ode"), Path(scratch, "json.ode")
        try:
            printed(ode, "convert", model, archive)
            printed(ode, "convert", model, text, "--encoding", "json")
            count = json.loads(printed(ode, "info", archive, "--json"))["counts"]["vertex"]
            theirs = json.loads(printed(*READER, archive))
        except subprocess.CalledProcessError as error:
            return 0, 0, [f"{model.name}: {error}"]
        surfaces = loaded(text / "surfaces.json").get("surfaces", [])
        problems = list(differences(theirs, surfaces, placed_vertices(loaded(text / "topology.json")), count))
    return len(surfaces), count, [f"{model.name}: {problem}" for problem in problems[:5]]


def main(ode: str, *paths: str) -> int:
    models: list[Path] = []
    for path in map(Path, paths):
        models += sorted(path.iterdir()) if path.is_dir() and not (path / "manifest.json").exists() else [path]
    if not models:
        sys.exit("no models to compare")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        surfaces, vertices, problems = zip(*pool.map(lambda model: compare(ode, model), models), strict=True)
    for problem in (problem for some in problems for problem in some):
        print(problem, file=sys.stderr)
    wrong = sum(map(bool, problems))
    print(f"reader: compared {len(models)} models, {sum(surfaces)} surfaces, {sum(vertices)} vertices; {wrong} differ")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
