"""Compares `ode check` with OCCT's BRepCheck. Usage: against_brepcheck.py ODE FOLDER... [--seed N] [--keep FOLDER]

The folders hold BRep files and FreeCAD documents. Their shapes are judged as they are, and small sound parts of them
are damaged in seeded ways. `ode check` must refuse nine in ten of what BRepCheck refuses. Whatever else it refuses,
another of OCCT's algorithms must confirm.
"""

import argparse
import json
import os
import signal
import subprocess
import sys
import tempfile
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from random import Random

from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.TopoDS import TopoDS_Shape

import brep_files
import damage
import defects
from modelling import sub_shapes

LEAST_SHARE = 0.9
EDITS_OF_EACH_KIND = 20
RANDOM_FACES = 200
RANDOM_SOLIDS = 60
MOST_FACES_OF_A_PART = 40  # so that a thousand parts are judged in a minute
SECONDS_FOR_OCCT = 15  # it hangs on some infinite lines, and takes 5 s at most for the rest


def asked_apart(question: Callable[[TopoDS_Shape], bool], path: Path) -> bool | None:
    """OCCT's answer about a file, from a process of its own; None if it has no shape, crashes or hangs."""
    if (child := os.fork()) == 0:
        answer = None
        try:
            signal.alarm(SECONDS_FOR_OCCT)
            for stream in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
            shape = brep_files.read(path)
            answer = None if shape.IsNull() else question(shape)
        finally:
            os._exit({True: 10, False: 11, None: 12}[answer])
    return {10: True, 11: False}.get(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))


def is_valid(shape: TopoDS_Shape) -> bool:
    return bool(BRepCheck_Analyzer(shape).IsValid())


def real_files(folders: list[Path], scratch: Path) -> Iterator[Path]:
    for path in sorted(path for folder in folders for path in folder.rglob("*") if path.is_file()):
        if path.suffix.lower() != ".fcstd":
            yield path
            continue
        with zipfile.ZipFile(path) as document:
            for entry in document.infolist():
                if entry.filename.endswith(".brp") and entry.file_size:
                    copy = scratch / f"{path.stem}-{Path(entry.filename).name}"
                    copy.write_bytes(document.read(entry))
                    yield copy


def small_parts(models: list[Path], random: Random, scratch: Path) -> list[str]:
    """The text of a small solid, or else shell or face, of each model."""
    texts = []
    for model in models:
        shape = brep_files.read(model)
        for kind in ("solid", "shell", "face"):
            parts = [part for part in sub_shapes(shape, kind) if len(sub_shapes(part, "face")) <= MOST_FACES_OF_A_PART]
            if parts:
                brep_files.write_text(random.choice(parts), scratch / "part", version=1)
                texts.append((scratch / "part").read_text())
                break
    return sorted(set(texts))


def damaged_files(sound: list[Path], random: Random, scratch: Path) -> Iterator[Path]:
    parts = small_parts(sound, random, scratch)
    for name, edit in damage.EDITS.items():
        texts = (edit(part, random) for part in random.sample(parts, len(parts)))
        for number, text in zip(range(EDITS_OF_EACH_KIND), filter(None, texts), strict=False):
            path = scratch / f"{name}-{number}.brep"
            path.write_text(text)
            yield path
    for make, count in ((damage.random_face, RANDOM_FACES), (damage.random_solid, RANDOM_SOLIDS)):
        for number in range(count):
            path = scratch / f"{make.__name__}-{number}.brep"
            brep_files.write_text(make(random), path)
            yield path


def findings(ode: str, path: Path) -> list[defects.Finding] | None:
    """What `ode check` finds; None if the file cannot be read."""
    run = subprocess.run([ode, "check", "--json", path], capture_output=True, text=True)
    if run.returncode not in (0, 1):
        raise RuntimeError(f"{path}: {run.stderr}")
    return json.loads(run.stdout)["findings"] if run.stdout else None


def compare(title: str, ode: str, paths: list[Path]) -> tuple[list[Path], bool]:
    """Prints how the two checks differ. Returns the files that both pass, and whether ours is good enough."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        ours = list(pool.map(partial(findings, ode), paths))
    counts: Counter[str] = Counter()
    sound = []
    for path, found in zip(paths, ours, strict=True):
        valid = asked_apart(is_valid, path)
        if valid is None or found is None:
            outcome = "unread"
        elif valid == (not found):
            outcome = "passed" if valid else "refused"
        elif not valid:
            outcome = "missed"
        else:
            outcome = "confirmed" if asked_apart(partial(defects.confirms_all, found), path) else "unconfirmed"
        counts[outcome] += 1
        if outcome == "passed":
            sound.append(path)
        if outcome in ("missed", "unconfirmed"):
            print(outcome, path.name, *sorted({finding["rule"] for finding in found or []}))
    invalid = counts["refused"] + counts["missed"]
    print(
        f"{title}: of {len(paths)} shapes, BRepCheck refuses {invalid} and `ode check` {counts['refused']} of those.",
        f"Both pass {counts['passed']}. Only `ode check` refuses {counts['confirmed']} whose defect OCCT confirms,",
        f"and {counts['unconfirmed']} others. One of the two cannot read {counts['unread']}.",
    )
    return sound, counts["refused"] >= LEAST_SHARE * invalid and not counts["unconfirmed"] and bool(sound)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ode")
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="an existing folder to leave the shapes in")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        scratch = arguments.keep or Path(temporary)
        sound, real_ok = compare("real", arguments.ode, list(real_files(arguments.folders, scratch)))
        _, damaged_ok = compare("damaged", arguments.ode, list(damaged_files(sound, Random(arguments.seed), scratch)))
    return 0 if real_ok and damaged_ok else 1


if __name__ == "__main__":
    sys.exit(main())
