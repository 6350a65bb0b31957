"""Fails if a crate has lost or changed a part of its released API. Usage: released_crates.py CARGO_SEMVER_CHECKS

cargo-semver-checks compares two descriptions of a crate, which rustdoc writes as JSON. Left to itself, it builds each
side of each crate as a project of its own, and ignores Cargo.lock. So the descriptions are made here, with one locked
build for each side. The tool then sees no manifests, and this script compares the names of libraries and features.

The released crates are the ones compared; a crate that is newer has nothing to keep.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import released

WORK = released.ROOT / "target/released"
BUILD = WORK / "build"
LIBRARY_KINDS = {"lib", "rlib", "cdylib", "staticlib"}
# The bridge to OCCT is the only released API that needs a feature.
FEATURES = "ode-occt/occt,ode-de/occt,ode-capi/occt"
# A minor release may add and deprecate, and may not break. The version in Cargo.toml has no say in this.
RELEASE_TYPE = "minor"
BUILD_SETTINGS = {
    # rustdoc's JSON is unstable. These are the flags that cargo-semver-checks itself would pass.
    "RUSTC_BOOTSTRAP": "1",
    "RUSTDOCFLAGS": "-Z unstable-options --output-format=json --document-private-items --document-hidden-items"
    " --cap-lints=allow",
    # Build scripts compile C and C++ that is never run.
    "CARGO_PROFILE_DEV_OPT_LEVEL": "0",
    "CARGO_PROFILE_DEV_DEBUG": "0",
    "CARGO_TARGET_DIR": str(BUILD),
}


@dataclass(frozen=True)
class Package:
    name: str
    library: str | None
    features: frozenset[str]


def published_packages(workspace: Path) -> dict[str, Package]:
    command = ["cargo", "metadata", "--no-deps", "--format-version=1", f"--manifest-path={workspace / 'Cargo.toml'}"]
    metadata = json.loads(subprocess.run(command, cwd=released.ROOT, check=True, stdout=subprocess.PIPE).stdout)
    packages = {}
    for package in metadata["packages"]:
        if package["publish"] == []:
            continue
        library = None
        for target in package["targets"]:
            if LIBRARY_KINDS.intersection(target["kind"]):
                library = target["name"]
        packages[package["name"]] = Package(package["name"], library, frozenset(package["features"]))
    return packages


def manifest_breaks(before: dict[str, Package], today: dict[str, Package]) -> list[str]:
    breaks = []
    for name, package in before.items():
        if name not in today:
            breaks.append(f"the package {name} is no longer published")
            continue
        if package.library and package.library != today[name].library:
            breaks.append(f"{name} has lost its library {package.library}")
        for feature in sorted(package.features - today[name].features):
            breaks.append(f"{name} has lost its feature {feature}")
    return breaks


def cargo(workspace: Path, packages: list[Package], *arguments: str) -> None:
    """It starts in today's workspace, so that both sides get the same toolchain."""
    command = ["cargo", *arguments, "--quiet", "--locked", f"--manifest-path={workspace / 'Cargo.toml'}"]
    command += [f"--package={package.name}" for package in packages]
    if subprocess.run(command, cwd=released.ROOT, env=os.environ | BUILD_SETTINGS).returncode != 0:
        sys.exit(f"`cargo {arguments[0]}` failed in {workspace}")


def describe(workspace: Path, libraries: list[Package]) -> Path:
    """Returns the folder in which rustdoc wrote a JSON file for each library."""
    cargo(workspace, libraries, "doc", "--no-deps", "--lib", f"--features={FEATURES}")
    return BUILD / "doc"


def describe_release(workspace: Path, libraries: list[Package]) -> Path:
    """The release does not change, so it is described once for each toolchain."""
    toolchain = subprocess.run(["rustc", "--version"], cwd=released.ROOT, check=True, stdout=subprocess.PIPE, text=True)
    folder = WORK / f"{released.COMMIT}-{toolchain.stdout.split()[1]}"
    if not folder.exists():
        # The sides share the builds of their dependencies. Cargo would also take the build of one side's crate for
        # that of the other, because their names and versions are the same.
        cargo(workspace, libraries, "clean")
        try:
            descriptions = describe(workspace, libraries)
            shutil.copytree(descriptions, WORK / "partial", dirs_exist_ok=True)
        finally:
            cargo(workspace, libraries, "clean")
            shutil.rmtree(BUILD / "doc", ignore_errors=True)
        (WORK / "partial").rename(folder)
    return folder


def keeps_api(tool: str, package: Package, before: Path, today: Path) -> bool:
    file = f"{package.library}.json"
    command = [tool, "semver-checks", f"--release-type={RELEASE_TYPE}"]
    command += [f"--baseline-rustdoc={before / file}", f"--current-rustdoc={today / file}"]
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if result.returncode != 0:
        print(f"{package.name}:\n{result.stdout}", flush=True)
    return result.returncode == 0


def main(tool: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        release = Path(scratch)
        released.unpack(release)
        packages = published_packages(release)
        breaks = manifest_breaks(packages, published_packages(released.ROOT))
        if breaks:
            sys.exit("\n".join(breaks))
        libraries = [package for package in packages.values() if package.library]
        before = describe_release(release, libraries)
    today = describe(released.ROOT, libraries)
    broken = [package.name for package in libraries if not keeps_api(tool, package, before, today)]
    if broken:
        sys.exit(f"These do not pass the comparison with release {released.VERSION}: {', '.join(broken)}")
    print(f"crates: {len(libraries)} libraries keep the API of release {released.VERSION}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
