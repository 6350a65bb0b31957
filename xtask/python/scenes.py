"""What against_ifc.py and against_usd.py share: the models, what ODE knows of each, and the comparisons."""

import json
import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures"
SUFFIXES = {".bbrep", ".brep", ".ode", ".odez", ".rle", ".step", ".stp"}
METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254, "ft": 0.3048}
TOLERANCE = 0.01

# For each colour as `ode list` writes it, or None, the corners of its triangles in the world, in metres.
Triangles = dict[str | None, list[NDArray[np.float64]]]


class Refused(Exception):
    """The ode command failed."""


def run(ode: str, *arguments: str | Path) -> str:
    done = subprocess.run([ode, *arguments], capture_output=True, encoding="utf-8")
    if done.returncode:
        raise Refused(f"ode {arguments[0]} failed: {done.stderr.strip()}")
    return done.stdout


@dataclass
class Model:
    """A model to export. What is known of it comes from the exact shape, and never from a mesh."""

    ode: str
    path: Path
    scratch: Path
    # The area of each colour in the model's units. If it is given, hidden parts stay hidden.
    areas: dict[str | None, float] | None = None
    # How many representation maps its IFC needs.
    map_count: int | None = None

    def export(self, name: str, *flags: str) -> Path:
        hidden = [] if self.areas else ["--show-hidden"]
        run(self.ode, "convert", "--force", *hidden, *flags, self.path, self.scratch / name)
        return self.scratch / name

    @cached_property
    def info(self) -> Any:
        return json.loads(run(self.ode, "info", "--measure", "--json", self.path))

    @cached_property
    def elements(self) -> list[Any]:
        kinds = (f"--kind={kind}" for kind in ("product", "occurrence", "compound", "solid", "shell", "face", "edge"))
        return list(json.loads(run(self.ode, "list", "--json", *kinds, self.path)))

    @property
    def metres(self) -> float:
        """The size of its unit."""
        return METRES[(self.info["metadata"] or {}).get("units") or "mm"]

    @cached_property
    def brep(self) -> str:
        return run(self.ode, "convert", self.path, "-")

    @cached_property
    def members(self) -> list[tuple[str, str]]:
        """The orientation and the kind of all that is directly in a compound, as text BRep writes them."""
        shapes = self.brep.partition("\nTShapes ")[2]
        records = re.findall(r"^(Ve|Ed|Wi|Fa|Sh|So|CS|Co)$([^*]*)\*", shapes, re.MULTILINE)
        uses = (use for kind, body in records if kind == "Co" for use in re.findall(r"([-+ie])(\d+) ", body))
        # A record refers to the others by their place from the end.
        return [(orientation, records[-int(place)][0]) for orientation, place in uses]

    @property
    def has_only_solids(self) -> bool:
        """Whether it has solids, and no shell or face beside them."""
        return bool(self.info["counts"]["solid"]) and not any(kind in ("Fa", "Sh") for _, kind in self.members)

    @property
    def measure(self) -> str | None:
        """What its triangles are judged by, if ODE has measured all that is shown."""
        if self.areas or not self.info["area"] or self.info["notMeasured"]:
            return None
        return "volume" if self.has_only_solids else "area"

    def of_kinds(self, *kinds: str) -> list[Any]:
        return [element for element in self.elements if element["uid"].partition(":")[0] in kinds]

    def names(self, *kinds: str) -> set[str]:
        return {element["name"] for element in self.of_kinds(*kinds) if element["name"]}


def colour_code(channels: Iterable[float]) -> str:
    """Red, green and blue in sRGB and the opacity, as `ode list` writes them."""
    code = "#" + "".join(f"{int(255 * channel + 0.5):02x}" for channel in channels)
    return code.removesuffix("ff")


def is_like(code: str, other: str) -> bool:
    """Whether two colours differ only by rounding."""
    channels = (bytes.fromhex(it[1:].ljust(8, "f")) for it in (code, other))
    return all(abs(one - two) <= 1 for one, two in zip(*channels, strict=True))


def area_of(meshes: list[NDArray[np.float64]]) -> float:
    return (
        sum(float(np.linalg.norm(np.cross(it[:, 1] - it[:, 0], it[:, 2] - it[:, 0]), axis=1).sum()) for it in meshes)
        / 2
    )


def colour_problems(model: Model, triangles: Triangles) -> Iterator[str]:
    """Compares the area of each colour if that is known, and else which colours there are."""
    if model.areas:
        for code in {*model.areas, *triangles}:
            found, wanted = area_of(triangles.get(code, [])) / model.metres**2, model.areas.get(code, 0)
            if abs(found - wanted) > TOLERANCE * wanted:
                yield f"the area in the colour {code} is {found:.6g}, not {wanted:.6g}"
        return
    shown = {code for code in triangles if code}
    known = {element["color"] for element in model.elements if element["color"]}
    # Any other colour may be covered by those below it.
    needed = {face["color"] for face in model.of_kinds("face") if face["color"]}
    yield from (f"the colour {code} is not the model's" for code in shown if not any(is_like(code, it) for it in known))
    yield from (f"the colour {code} is lost" for code in needed if not any(is_like(code, it) for it in shown))
    if not shown and any(solid["color"] for solid in model.of_kinds("solid")):
        yield "nothing has a colour"


def shape_problems(model: Model, triangles: Triangles) -> Iterator[str]:
    """Compares the signed volume and the centroid of solids, and the area of anything else."""
    if not model.measure:
        return
    meshes = [mesh / model.metres for own in triangles.values() for mesh in own]
    area, volume = model.info["area"], model.info["volume"]
    if not meshes:
        yield "there are no triangles"
    elif model.measure == "area":
        if not abs(area_of(meshes) / area - 1) <= TOLERANCE:
            yield f"the area is {area_of(meshes):.6g}, not {area:.6g}"
    else:
        # Tetrahedra from the true centroid, which keeps the digits of a model that is far from the origin.
        corners = np.concatenate(meshes) - model.info["centroid"]
        volumes = np.linalg.det(corners) / 6
        if not abs(volumes.sum() / volume - 1) <= TOLERANCE:
            yield f"the volume is {volumes.sum():.6g}, not {volume:.6g}"
        offset = np.linalg.norm(volumes @ corners.sum(axis=1) / 4 / volume)
        if not offset <= TOLERANCE * np.linalg.norm(np.ptp(corners, axis=(0, 1))):
            yield f"the centroid is off by {offset:.3g}"


def placed_boxes(path: Path) -> Path:
    """Writes seven uses of one box: in place, turned, mirrored and scaled, and those again in a mirrored group."""
    head, shapes = (FIXTURES / "occt/box.brep").read_text().split("\nTShapes ")
    matrices = [
        "0 -1 0 20  1 0 0 0  0 0 1 5",
        "-1 0 0 -20  0 1 0 0  0 0 1 0",
        "0 0 2 0  2 0 0 30  0 2 0 0",
        "0 0.5 0 7  0.5 0 0 -40  0 0 0.5 9",
    ]
    head = head.replace("Locations 0", "Locations 4" + "".join(f"\n1\n{matrix}" for matrix in matrices))
    count, records = shapes[: shapes.rindex("*") + 1].split("\n", 1)
    # Two more records move every reference, since those count from the end.
    records = re.sub(r"([-+])(\d+)(?= 0 .*\*$)", lambda use: f"{use[1]}{int(use[2]) + 2}", records, flags=re.MULTILINE)
    compounds = "Co\n\n1100000\n+3 1 +3 2 +3 3 *\nCo\n\n1100000\n+3 0 +2 0 +2 4 *"
    path.write_text(f"{head}\nTShapes {int(count) + 2}\n{records}\n{compounds}\n\n+1 0\n")
    return path


def hard_cases(ode: str, scratch: Path) -> Iterator[Model]:
    """Hidden parts, transparency, awkward names, each unit, mirrors and scales, and the fixtures that are unusual."""
    assembly = FIXTURES / "step/assembly.step"

    def edited(name: str, source: Path, option: str, values: dict[str, str]) -> Path:
        run(ode, "convert", source, scratch / name)
        for element, value in values.items():
            run(ode, "set", scratch / name, element, f"{option}={value}")
        return scratch / name

    # Two boxes of 1 by 2 by 3 with a green end, one red as its product and one yellow as its occurrence, a cylinder,
    # and a hidden ball.
    areas = {"#ff0000": 20, "#ffff00": 20, "#00ff00": 4, None: 6 * np.pi}
    yield Model(ode, assembly, scratch, areas)
    yield Model(ode, assembly, scratch)
    colours = {"Face1": "#12345680", "Face2": "#fe800100", "Solid3": "#0a0b0cc0"}
    areas = {"#ff0000": 8, "#ffff00": 8, "#00ff00": 4, "#12345680": 12, "#fe800100": 12, "#0a0b0cc0": 6 * np.pi}
    yield Model(ode, edited("colours.ode", assembly, "--color", colours), scratch, areas)

    uids = [element["uid"] for element in Model(ode, assembly, scratch).of_kinds("product", "occurrence")]
    odd = [
        "it's \"2\" ''",
        "C:\\X2\\00E4\\X0\\S\\",
        "one\ntwo\t\x017\r",
        "支架 🔩",
        "9 @/;#1=(*/",
        "Materials",
        "é",
        "è",
    ]
    long = [f"{number} {'long 🔩 ' * 50}{number}" for number in range(len(uids))]
    for name, names in (("odd-names.ode", odd), ("long-names.ode", long)):
        values = dict(zip([*uids, "Face1", "Face6"], [*names, names[0], "Colored"], strict=True))
        yield Model(ode, edited(name, assembly, "--name", values), scratch)

    for unit in METRES:
        manifest = scratch / f"in-{unit}.ode/manifest.json"
        run(ode, "convert", FIXTURES / "occt/box.brep", manifest.parent)
        content = json.loads(manifest.read_text())
        content.setdefault("metadata", {})["units"] = unit
        manifest.write_text(json.dumps(content))
        yield Model(ode, manifest.parent, scratch)

    yield Model(ode, placed_boxes(scratch / "placed-boxes.brep"), scratch, map_count=2)
    for fixture in (
        "frozen/1.0/assembly.ode",
        "occt/check/good/reversed-use-of-a-reversed-shell.brep",
        "occt/check/good/two-voids.brep",
        "occt/far-10km.brep",
        "occt/far-utm.brep",
        "occt/null.brep",
        "occt/small.brep",
        "occt/zoo.brep",
        "step/box-inch.step",
        "step/split/top.step",
    ):
        yield Model(ode, FIXTURES / fixture, scratch)


def models_in(path: Path) -> list[Path]:
    if path.is_dir() and path.suffix != ".ode":
        return sorted(model for model in path.iterdir() if model.suffix.lower() in SUFFIXES)
    return [path]


def check_all(title: str, check: Callable[[Model, Counter[str]], Iterator[str]], ode: str, *paths: str) -> int:
    """Prints what `check` finds in the hard cases and in `paths`, and what it has counted. Returns the exit status."""
    tally: Counter[str] = Counter(models=0)
    problem_count = 0
    with tempfile.TemporaryDirectory() as scratch:
        given = (Model(ode, model, Path(scratch)) for path in paths for model in models_in(Path(path)))
        for model in chain(hard_cases(ode, Path(scratch)), given):
            tally["models"] += 1
            try:
                problems = list(dict.fromkeys(check(model, tally)))
                tally[f"judged by {model.measure}" if model.measure else "not measured"] += 1
            except Refused as refusal:
                problems = [str(refusal)]
            for problem in problems:
                print(f"{model.path.name}: {problem}", flush=True)
            problem_count += len(problems)
    print(f"{title}:", *(f"{count} {what}," for what, count in tally.items()), f"{problem_count} problems")
    return 1 if problem_count else 0
