"""Compares the `ode` command with what a judge built on OCCT reports. Usage: against_judge.py JUDGE ODE [GROUP...]"""

import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# The most that an archive may take of a peer's bytes, by flags, peer and statistic.
SIZES = {"": {"text": {"total": 0.5, "median": 0.5, "worst": 0.8}}, "--compress": {"best_zstd19": {"total": 0.85}}}


def printed(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def wrong_sizes(judge: str, ode: str) -> Iterator[str]:
    for flags, peers in SIZES.items():
        ratios = json.loads(printed(judge, "size", ode, "samples", "imported", f"--flags={flags}"))
        for peer, bounds in peers.items():
            print(f"size {flags} over {peer}: {ratios[peer]}")
            yield from (f"{flags} {name} is over {most}" for name, most in bounds.items() if ratios[peer][name] > most)


def wrong_measures(ode: str, model: Path, theirs: dict[str, Any]) -> Iterator[str]:
    ours = json.loads(printed(ode, "info", model, "--measure", "--json"))
    for key in ("area", "volume"):
        if not math.isclose(ours[key], theirs[key], rel_tol=1e-5):
            yield f"{key} {ours[key]} is not {theirs[key]}"
    diagonal = math.dist(theirs["bbox"][:3], theirs["bbox"][3:])
    if any(abs(a - b) > 1e-5 * diagonal for a, b in zip(ours["bbox"], theirs["bbox"], strict=True)):
        yield f"box {ours['bbox']} is not {theirs['bbox']}"
    if theirs["valid"] and subprocess.run([ode, "check", model], stdout=subprocess.DEVNULL).returncode:
        yield "OCCT finds it valid, and `ode check` does not"


def wrong_builds(judge: str, ode: str) -> Iterator[str]:
    """What OCCT makes of a shape from each of our builders, after a trip through an archive."""
    with tempfile.TemporaryDirectory() as archives, tempfile.TemporaryDirectory() as files:
        lines = printed(Path(ode).parent / "examples/catalogue", archives).splitlines()
        expected = {f"{name}.brep": (float(area), float(volume)) for name, area, volume in map(str.split, lines)}
        printed(ode, "convert", archives, files, "--to", "brep")
        for theirs in map(json.loads, printed(judge, "facts", files).splitlines()):
            area, volume = expected.pop(theirs["model"])
            # OCCT's area of an extruded ellipse is 0.7% over the closed form, which the tests hold ours to.
            sizes = [(theirs["volume"], volume)] + [(theirs["area"], area)] * ("oval-prism" not in theirs["model"])
            if not theirs["valid"] or not all(math.isclose(a, b, rel_tol=1e-6) for a, b in sizes):
                yield f"built shape: {theirs}"
    yield from (f"{name} was not judged" for name in expected)
    print(f"builders: compared {len(lines)} shapes")


def wrong_facts(judge: str, ode: str, group: str) -> Iterator[str]:
    folder, models = Path(printed(judge, "corpus", group).strip()), printed(judge, "facts", group).splitlines()
    with tempfile.TemporaryDirectory() as scratch:
        for theirs in map(json.loads, models):
            model, archive = folder / theirs["model"], Path(scratch, "model.ode")
            printed(ode, "convert", model, archive, "--force")
            for path in (model, archive):
                if (counts := json.loads(printed(ode, "info", path, "--json"))["counts"]) != theirs["counts"]:
                    yield f"{model.name}: {counts} is not {theirs['counts']}"
            if group != "kinds":
                yield from (f"{model.name}: {problem}" for problem in wrong_measures(ode, archive, theirs))
    print(f"{group}: compared {len(models)} models")


def main(judge: str, ode: str, *groups: str) -> int:
    problems = [*wrong_sizes(judge, ode), *wrong_builds(judge, ode)]
    for group in groups or ("kinds", "samples", "imported"):
        problems += wrong_facts(judge, ode, group)
    print(*problems, sep="\n")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
