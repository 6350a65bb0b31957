"""OCCT's side of `cargo xtask bench`. Usage: bench.py TASK SCRATCH RUNS MODEL...

It prints one JSON object whose values are sums over the models.
"""

import ctypes
import json
import math
import sys
from collections import defaultdict
from functools import partial
from pathlib import Path

from OCP.Message import Message
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.STEPControl import STEPControl_StepModelType, STEPControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.TopoDS import TopoDS_Shape

import brep_files
import meshes
import recording
from timing import fastest


def times(scratch: Path, runs: int, models: list[Path]) -> dict[str, float]:
    forms = (
        ("text", brep_files.write_text, brep_files.read_text),
        ("binary", brep_files.write_binary, brep_files.read_binary),
    )
    totals: dict[str, float] = defaultdict(float)
    for number, model in enumerate(models):
        shape = brep_files.read(model)
        for form, write, read in forms:
            path = scratch / f"{number}.occt-{form}"
            totals[f"{form} write"] += fastest(runs, partial(write, shape, path), path)
            totals[f"{form} read"] += fastest(runs, partial(read, path))
            totals[f"{form} bytes"] += path.stat().st_size
    return totals


def measuring(_scratch: Path, runs: int, models: list[Path]) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for shape in map(brep_files.read, models):
        totals["mass"] += fastest(runs, partial(recording.mass_properties, shape, 1e-9))
        totals["box"] += fastest(runs, partial(recording.tight_box, shape))
    return totals


def meshing(scratch: Path, runs: int, models: list[Path]) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    deflections = []
    for shape in map(brep_files.read, models):
        deflections.append(math.sqrt(recording.tight_box(shape).SquareExtent()) / 1000)
        seconds = []
        for _ in range(runs):
            meshes.remove(shape)
            seconds.append(fastest(1, partial(meshes.make, shape, deflections[-1], 0.5)))
        totals["mesh"] += min(seconds)
        totals["mesh triangles"] += meshes.distinct_triangles(shape)
    (scratch / "deflections.json").write_text(json.dumps(deflections))
    return totals


def read_step(path: Path) -> TDocStd_Document:
    """Reads as much as ODE does: the shapes, with their tree, names, colours and layers."""
    document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
    STEPCAFControl_Reader().Perform(str(path), document)
    return document


def step(_scratch: Path, runs: int, models: list[Path]) -> dict[str, float]:
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    before = status_bytes("VmHWM")
    seconds = sum(fastest(runs, partial(read_step, model)) for model in models)
    return {"read": seconds, "peak": status_bytes("VmHWM") - before}


def write_step(shape: TopoDS_Shape, path: Path) -> None:
    """Writes with OCCT's default settings. This writer is quicker than the one that keeps names and colours."""
    writer = STEPControl_Writer()
    writer.Transfer(shape, STEPControl_StepModelType.STEPControl_AsIs)
    writer.Write(str(path))


def step_writing(scratch: Path, runs: int, models: list[Path]) -> dict[str, float]:
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    path = scratch / "occt.step"
    totals: dict[str, float] = defaultdict(float)
    for shape in map(brep_files.read, models):
        totals["write"] += fastest(runs, partial(write_step, shape, path), path)
        totals["bytes"] += path.stat().st_size
    return totals


def status_bytes(field: str) -> int:
    fields = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return int(fields[field].split()[0]) * 1024


def resident_bytes() -> int:
    """Resident memory without the pages of code, once the allocator has returned what is free."""
    ctypes.CDLL(None).malloc_trim(0)
    return status_bytes("RssAnon")


def memory(scratch: Path, _runs: int, models: list[Path]) -> dict[str, float]:
    before = resident_bytes()
    held = [brep_files.read_binary(scratch / f"{number}.occt-binary") for number in range(len(models))]
    return {"loaded": resident_bytes() - before, "models": len(held)}


TASKS = {
    "times": times,
    "memory": memory,
    "measuring": measuring,
    "meshing": meshing,
    "step": step,
    "step-writing": step_writing,
}

if __name__ == "__main__":
    task, folder, count, *paths = sys.argv[1:]
    print(json.dumps(TASKS[task](Path(folder), int(count), [Path(path) for path in paths])))
