"""Makes the models of docs/performance.md from files in Debian's packages. `cargo xtask models` runs it.

`samples` are copied as they are, `imported` are converted by OCCT, and OCCT assembles the large models from single
parts. Every number below fixes a model that figures were recorded for; a change to one makes those figures stale.
"""

import argparse
import gzip
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy, BRepBuilderAPI_Transform
from OCP.gp import gp_Ax1, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.IGESControl import IGESControl_Reader
from OCP.Message import Message
from OCP.STEPControl import STEPControl_Reader
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shape

import brep_files
import meshes
from modelling import compound

SAMPLE_FOLDER = "usr/share/opencascade/data/occ"
# Both are text BRep. The folder also holds lists of points.
SAMPLE_SUFFIXES = {".brep", ".rle"}
# The STEP and IGES files of `imported`, by package, as Debian 12 has them.
EXCHANGE_FILES = {
    "occt-misc": ["bearing.iges", "hammer.iges", "linkrods.step", "screw.step"],
    "gmsh-doc": ["as1-tu-203.stp", "component8.step", "step_boundary_colors.stp"],
    "netgen-doc": ["frame.step"],
    "kicad-demos": [
        "APHB1608.step",
        "Crystal_SMD_4P_2520.step",
        "JST_SH_SM04B-SRSS-TB.STEP",
        "TDFN-8_1.5x2mm_Fused-Lead_MO-252-W2015D.step",
    ],
}

# A plant is rows of these samples. Lengths are in millimetres, and angles in radians.
PLANT_PARTS = ["Motor-c.brep", "Bottom.brep", "Top.brep", "Pump_TopCover.brep", "CrankArm.brep", "asahi.brep"]
PLANT_ROWS = 12
ROW_SPACING = 500
PART_SPACING = 300
# Each row has an angle of its own about a skew axis, so that no curve or surface in space equals another row's.
TURNING_AXIS = gp_Ax1(gp_Pnt(0, 0, 0), gp_Dir(1, 2, 3))
FIRST_ROW_ANGLE = 0.1
ANGLE_BETWEEN_ROWS = 0.07

MESHED_ROWS = 2
MESH_DEFLECTION = 0.1
MESH_ANGLE = 0.35

SCREW_ROWS = 30
SCREWS_IN_A_ROW = 40
SCREW_SPACING = 30


@dataclass(frozen=True)
class Packages:
    """A folder in which each Debian package is unpacked under its name, on first use. Nothing is installed."""

    folder: Path

    def unpacked(self, package: str) -> Path:
        tree = self.folder / package
        if tree.exists():
            return tree
        if not (shutil.which("apt-get") and shutil.which("dpkg-deb")):
            sys.exit(f"This system has no apt-get. Download Debian 12's package {package}, and unpack it into {tree}")
        self.folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=self.folder) as scratch:
            download = subprocess.run(["apt-get", "download", package], cwd=scratch, capture_output=True, text=True)
            if download.returncode != 0:
                sys.exit(f"{download.stderr}Cannot download the package {package}. Try `sudo apt-get update` first.")
            (archive,) = Path(scratch).glob("*.deb")
            subprocess.run(["dpkg-deb", "--extract", archive, Path(scratch, package)], check=True)
            Path(scratch, package).rename(tree)
        return tree

    def read(self, package: str, name: str) -> bytes:
        """The content of the first file of that name. Debian compresses some files, and adds `.gz` to their names."""
        for path in sorted(self.unpacked(package).rglob("*")):
            if path.name == name:
                return path.read_bytes()
            if path.name == f"{name}.gz":
                return gzip.decompress(path.read_bytes())
        sys.exit(f"This version of the package {package} has no {name}. The models are made from Debian 12's.")


def import_shape(packages: Packages, package: str, name: str) -> TopoDS_Shape:
    reader = IGESControl_Reader() if name.endswith(".iges") else STEPControl_Reader()
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, name)
        path.write_bytes(packages.read(package, name))
        if reader.ReadFile(str(path)) != IFSelect_ReturnStatus.IFSelect_RetDone or reader.TransferRoots() == 0:
            sys.exit(f"OCCT cannot read {name} of the package {package}")
    return reader.OneShape()


def placement(x: float, y: float, angle: float) -> gp_Trsf:
    transform = gp_Trsf()
    transform.SetRotation(TURNING_AXIS, angle)
    transform.SetTranslationPart(gp_Vec(x, y, 0))
    return transform


def plant(packages: Packages, rows: int) -> TopoDS_Shape:
    """The copies have their geometry transformed, and no location, so that there is little to deduplicate."""
    samples = packages.unpacked("occt-misc") / SAMPLE_FOLDER
    parts = [brep_files.read(samples / name) for name in PLANT_PARTS]
    copies = []
    for row in range(rows):
        angle = FIRST_ROW_ANGLE + ANGLE_BETWEEN_ROWS * row
        for column, part in enumerate(parts):
            transform = placement(ROW_SPACING * row, PART_SPACING * column, angle)
            copies.append(BRepBuilderAPI_Transform(part, transform, theCopyGeom=True).Shape())
    return compound(copies)


def write_samples(packages: Packages, folder: Path) -> None:
    folder.mkdir()
    for path in (packages.unpacked("occt-misc") / SAMPLE_FOLDER).iterdir():
        if path.suffix in SAMPLE_SUFFIXES:
            shutil.copy(path, folder)


def write_imported(packages: Packages, folder: Path) -> None:
    folder.mkdir()
    for package, names in EXCHANGE_FILES.items():
        for name in names:
            brep_files.write_text(import_shape(packages, package, name), (folder / name).with_suffix(".brep"))


def write_fasteners(packages: Packages, path: Path) -> None:
    """The copies are equal and share nothing, which is the best case for deduplication."""
    screw = import_shape(packages, "occt-misc", "screw.step")
    copies = []
    for row in range(SCREW_ROWS):
        for column in range(SCREWS_IN_A_ROW):
            location = TopLoc_Location(placement(SCREW_SPACING * column, SCREW_SPACING * row, angle=0))
            copies.append(BRepBuilderAPI_Copy(screw).Shape().Moved(location))
    brep_files.write_text(compound(copies), path)


def write_meshed(packages: Packages, path: Path) -> None:
    shape = plant(packages, MESHED_ROWS)
    meshes.make(shape, MESH_DEFLECTION, MESH_ANGLE)
    brep_files.write_text(shape, path)


def write_plant(packages: Packages, path: Path) -> None:
    brep_files.write_text(plant(packages, PLANT_ROWS), path)


def write_plant10x(packages: Packages, path: Path) -> None:
    brep_files.write_text(plant(packages, 10 * PLANT_ROWS), path)


@dataclass(frozen=True)
class Recipe:
    file_name: str
    write: Callable[[Packages, Path], None]


RECIPES = {
    "fasteners": Recipe("fasteners.brep", write_fasteners),
    "imported": Recipe("imported", write_imported),
    "meshed": Recipe("meshed.brep", write_meshed),
    "plant": Recipe("plant.brep", write_plant),
    "plant10x": Recipe("plant10x.brep", write_plant10x),
    "samples": Recipe("samples", write_samples),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="+", choices=RECIPES)
    arguments = parser.parse_args()
    # OCCT's readers would print a report on each file.
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    folder = arguments.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    # The dot keeps the packages out of `cargo xtask bench FOLDER/*`.
    packages = Packages(folder / ".packages")
    for name in arguments.names:
        recipe = RECIPES[name]
        path = folder / recipe.file_name
        if path.exists():
            print(f"{path} is there already", file=sys.stderr)
            continue
        print(f"making {path}", file=sys.stderr)
        # A run that is interrupted leaves nothing that the next would take for a whole model.
        with tempfile.TemporaryDirectory(dir=folder, prefix=".") as scratch:
            unfinished = Path(scratch, recipe.file_name)
            recipe.write(packages, unfinished)
            unfinished.rename(path)


if __name__ == "__main__":
    main()
