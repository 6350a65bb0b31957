"""Compares what ODE and FreeCAD see in FreeCAD's documents. Usage: against_freecad.py PARTS FREECADCMD FOLDER...

PARTS is the example `parts` of ode-cad, and FREECADCMD is FreeCAD's console program. ODE must open every document.
Where FreeCAD does too, both must have the same visible shapes: with the same label, volume and box, and with the same
area for each face in the order of their numbers.

It prints each difference, and fails unless the documents that differ are exactly those in `EXPLAINED`.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

# FreeCAD integrates with a fixed number of points, which is good to about this share on free-form faces.
SIZE_TOLERANCE = 5e-3
# As a share of the box's diagonal. OCCT's tight box is found by sampling too.
BOX_TOLERANCE = 1e-3

# By file, the differences for which the document shows that ODE is right.
OVAL = "the elliptic cylinder has the volume 12 pi, which ODE finds, and FreeCAD's integration is 0.9% off"
EXPLAINED = {
    "asm_TheoJansen_walker.FCStd": "its links are variants of the add-on Assembly4, without which FreeCAD shows none",
    "asm_V4.FCStd": "it links to documents in subfolders; they are beside it here, where only ODE looks for them",
    "body_structure_biped_right_side.FCStd": "Edge172 has no curve on its faces, so ODE refuses to measure the shape",
    "example5.FCStd": "the body was saved with no shape, and ODE takes that of its last feature",
    "example6.FCStd": "the shell of PartToWork is open, so it has no volume for ODE, and a negative one for FreeCAD",
    "links-0.20.FCStd": OVAL,
    "links-1.1.FCStd": OVAL,
}

Shape = dict[str, Any]


def ask_freecad(program: str, documents: list[Path]) -> list[list[Shape] | str]:
    """For each document its visible shapes, or why there are none."""
    with tempfile.TemporaryDirectory() as folder:
        request = Path(folder) / "request.json"
        request.write_text(json.dumps([str(path.resolve()) for path in documents]))
        answers = [request.with_name(f"{index}.json") for index in range(len(documents))]
        environment = os.environ | {"ODE_REQUEST": str(request), "HOME": folder, "PYTHONDONTWRITEBYTECODE": "1"}
        script = Path(__file__).with_name("freecad_view.py")
        while missing := [answer for answer in answers if not answer.exists()]:
            done = subprocess.run([program, script], env=environment, stdin=subprocess.DEVNULL, capture_output=True)
            if not missing[0].exists():
                sys.exit(f"FreeCAD did not run the script: {done.stderr.decode(errors='replace')}")
        return [json.loads(answer.read_text()) for answer in answers]


def ask_ode(program: str, document: Path) -> list[Shape]:
    done = subprocess.run([program, document, "--allow-outside"], capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"ODE cannot open {document}: {done.stderr}")
    return [json.loads(line) for line in done.stdout.splitlines()]


def difference(ours: Shape, theirs: Shape) -> str | None:
    if "error" in ours:
        return str(ours["error"])
    size = math.dist(*theirs["box"])
    if any(
        math.dist(own, other) > BOX_TOLERANCE * size + 1e-6
        for own, other in zip(ours["box"], theirs["box"], strict=True)
    ):
        return f"the box is {ours['box']}, and FreeCAD's {theirs['box']}"
    if not math.isclose(ours["volume"], theirs["volume"], rel_tol=SIZE_TOLERANCE, abs_tol=1e-9 * size**3):
        return f"the volume is {ours['volume']}, and FreeCAD's {theirs['volume']}"
    if len(ours["faces"]) != len(theirs["faces"]):
        return f"it has {len(ours['faces'])} faces, and FreeCAD's {len(theirs['faces'])}"
    for number, (own, other) in enumerate(zip(ours["faces"], theirs["faces"], strict=True), 1):
        if not math.isclose(abs(own["area"]), abs(other["area"]), rel_tol=10 * SIZE_TOLERANCE, abs_tol=1e-6 * size**2):
            return f"Face{number} has the area {own['area']}, and FreeCAD's {other['area']}"
    return None


def differences(ours: list[Shape], theirs: list[Shape]) -> list[str]:
    left, unmatched = list(ours), []
    for shape in theirs:
        equal = next((own for own in left if own["name"] == shape["name"] and not difference(own, shape)), None)
        if equal is None:
            unmatched.append(shape)
        else:
            left.remove(equal)
    found = []
    for shape in unmatched:
        namesake = next((own for own in left if own["name"] == shape["name"]), None)
        if namesake is None:
            found.append(f"only FreeCAD has {shape['name']!r}")
        else:
            left.remove(namesake)
            found.append(f"{shape['name']!r}: {difference(namesake, shape)}")
    return found + [f"only ODE has {own['name']!r}" for own in left]


def main() -> None:
    parts, freecad, *folders = sys.argv[1:]
    documents = sorted(
        path for folder in folders for path in Path(folder).rglob("*") if path.suffix.lower() == ".fcstd"
    )
    judged, shapes, differing = 0, 0, set()
    for document, theirs in zip(documents, ask_freecad(freecad, documents), strict=True):
        ours = ask_ode(parts, document)
        if isinstance(theirs, str):
            print(f"{document.name}: not judged: {theirs}")
            continue
        judged, shapes = judged + 1, shapes + len(theirs)
        if found := differences(ours, theirs):
            differing.add(document.name)
            print(
                f"{document.name}: {len(found)} of {len(theirs)} differ: {EXPLAINED.get(document.name, 'UNEXPLAINED')}"
            )
            print("".join(f"  {line}\n" for line in found[:3]), end="")
    print(f"{len(documents)} open; of {judged} that FreeCAD judges, with {shapes} shapes, {len(differing)} differ")
    expected = set(EXPLAINED) & {document.name for document in documents}
    if differing != expected or 2 * judged < len(documents):
        sys.exit(f"too few are judged, or these are not as expected: {sorted(differing ^ expected)}")


if __name__ == "__main__":
    main()
