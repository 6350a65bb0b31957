"""Prints the surfaces and placed vertices of an ODE archive as JSON. Usage: read_archive.py SCHEMA_FOLDER ARCHIVE

It follows docs/format.md, and needs no ODE library: pip install pycapnp numpy
"""

import hashlib
import json
import re
import sys
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import capnp
import numpy as np

TYPES = {"topology", "surfaces", "curves3d", "curves2d", "triangulation", "polygons"}
RANGES = {"range": ("first", "last"), "uRange": ("uFirst", "uLast"), "vRange": ("vFirst", "vLast")}

Chunk = tuple[str | None, bytes]  # its section and its bytes
Location = tuple[tuple[int, int], ...]  # factors, each a datum's number and a power


def require(condition: object, problem: str) -> None:
    if not condition:
        raise ValueError(problem)


def open_archive(path: Path) -> dict[str, tuple[str, list[Chunk]]]:
    """Checks an archive, and gives the codec and chunks of each file of the shape, by type."""
    folder: Path | zipfile.Path = path if path.is_dir() else zipfile.Path(path)
    folder = next((f for f in (folder, *folder.iterdir()) if (f / "manifest.json").is_file()), folder)
    manifest = json.loads((folder / "manifest.json").read_bytes())
    require(manifest["format"] == "ODE", "not an ODE archive")
    require(re.fullmatch(r"1\.[0-9]+", manifest["version"]), f"version {manifest['version']} is not 1.x")
    files = {}
    for entry in manifest["files"]:
        name, codec = entry["name"], entry.get("codec", "plain")
        if entry["type"] not in TYPES:
            require(not entry.get("required"), f"{name} is required, and its type {entry['type']} is unknown")
            continue
        require(re.fullmatch(r"[A-Za-z0-9_-][A-Za-z0-9._-]*", name), f"{name} is no valid file name")
        require(
            entry["encoding"] == "capnp" and codec in ("plain", "packed"),
            f"{name} is {entry['encoding']}/{codec}, not capnp/plain or capnp/packed; `ode convert IN OUT` makes it so",
        )
        data = (folder / name).read_bytes()
        require(hashlib.sha256(data).hexdigest() == entry["sha256"].lower(), f"{name} fails its SHA-256")
        chunks, start = [], 0
        for chunk in entry.get("chunks", [{"size": len(data)}]):
            part = data[start : start + chunk["size"]]
            require("chunks" not in entry or zlib.crc32(part) == chunk["crc32"], f"a chunk of {name} fails its CRC")
            chunks.append((chunk.get("section"), part))
            start += chunk["size"]
        require(start == len(data) == entry.get("size", start), f"{name} has the wrong size")
        files[entry["type"]] = codec, chunks
    return files


def messages(root: Any, codec: str, chunks: list[Chunk], section: str | None = None) -> Iterator[Any]:
    """Decodes the chunks of one section. Shared pools and nested bases need more than the library's default limits."""
    decode = root.read_multiple_bytes_packed if codec == "packed" else root.read_multiple_bytes
    for data in (data for name, data in chunks if name == section):
        yield from decode(data, traversal_limit_in_words=2**32, nesting_limit=128)


def geometry(record: Any, pools: Any) -> dict[str, Any]:
    """A surface or a curve in space, with its pooled values in place, as the JSON encoding has it."""
    kind = str(record.which())
    group = getattr(record, kind)
    fields = {}
    for name in group.schema.fieldnames:
        value = getattr(group, name)
        if name in ("direction", "axis", "xDirection"):
            value = [getattr(pools.directions[value], c) for c in "xyz"]
        elif name in ("knots", "uKnots", "vKnots"):
            value = pools.knots[value].to_dict()
        elif name == "weights":
            value = list(pools.weights[value - 1].values) if value else None
        elif name == "poles":
            value = np.reshape(list(value), (-1, 3)).tolist()
        elif name in ("basis", "curve"):
            value = geometry(value, pools)
        fields[name] = value
    for name, parts in {"origin": ("x", "y", "z"), **RANGES}.items():
        if parts[0] in fields:
            fields[name] = [fields.pop(part) for part in parts]
    if "xDirection" in fields:
        fields["frame"] = {name: fields.pop(name) for name in ("origin", "axis", "xDirection")}
        if fields.pop("leftHanded"):
            fields["frame"]["leftHanded"] = True
    return {kind: fields}


def compose(parent: Location, child: Location) -> Location:
    """The product in its shortest form, so that equal locations compare equal."""
    factors: list[tuple[int, int]] = []
    for datum, power in parent + child:
        if factors and factors[-1][0] == datum:
            power += factors.pop()[1]
        if power:
            factors.append((datum, power))
    return tuple(factors)


def vertices(location_chunks: Iterator[Any], shape_chunks: Iterator[Any]) -> Iterator[dict[str, Any]]:
    """Each distinct pair of a vertex and a location under the root, with its world point, or None on overflow."""
    locations: list[Location] = [()]
    matrices = {}
    for number, location in enumerate((each for chunk in location_chunks for each in chunk.locations), 1):
        if location.which() == "datum":
            matrices[number] = np.reshape([*location.datum, 0, 0, 0, 1], (4, 4))
            locations.append(((number, 1),))
        else:
            locations.append(tuple((factor.location, factor.power) for factor in location.product))

    def child(use: Any, parent: int, numbers: Iterator[int]) -> tuple[int, Location]:
        require(1 <= use.back <= parent, "a child does not come before its parent")
        return parent - use.back, locations[next(numbers) if use.located else 0]

    children: list[list[tuple[int, Location]]] = []
    points, pending = {}, []
    for chunk in shape_chunks:
        uses, numbers = iter(chunk.children), iter(chunk.useLocations)
        for index, shape in enumerate(chunk.shapes, len(children)):
            children.append([child(next(uses), index, numbers) for _ in range(shape.childCount)])
            if shape.which() == "vertex":
                points[index] = np.array([shape.vertex.x, shape.vertex.y, shape.vertex.z, 1])
        if chunk._has("root"):
            pending.append(child(chunk.root, len(children), numbers))
    require(len(pending) == bool(children), "the topology does not have one root")

    seen = set()
    while pending:
        index, outer = placed = pending.pop()
        if placed not in seen:
            seen.add(placed)
            pending += [(shape, compose(outer, inner)) for shape, inner in reversed(children[index])]
            if index in points:
                point = points[index]
                for datum, power in reversed(outer):
                    with np.errstate(all="ignore"):
                        point = np.linalg.matrix_power(matrices[datum], power) @ point
                yield {
                    "shape": index,
                    "location": outer,
                    "point": point[:3].tolist() if np.isfinite(point).all() else None,
                }


def read(schemas: Path, archive: Path) -> dict[str, Any]:
    files = open_archive(archive)
    surfaces = capnp.load(str(schemas / "surfaces.capnp")).SurfaceFile, *files.get("surfaces", ("plain", []))
    topology = capnp.load(str(schemas / "topology.capnp")).TopologyFile, *files.get("topology", ("plain", []))
    return {
        "surfaces": [geometry(surface, chunk.pools) for chunk in messages(*surfaces) for surface in chunk.surfaces],
        "vertices": list(vertices(messages(*topology, section="locations"), messages(*topology))),
    }


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        print(json.dumps(read(Path(sys.argv[1]), Path(sys.argv[2]))))
    except (OSError, ValueError, zipfile.BadZipFile, capnp.KjException) as error:
        sys.exit(f"{sys.argv[2]}: {error}")
