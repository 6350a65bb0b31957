"""Meshes, and arrays for machine learning."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _native
from ._records import Record

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# The name of each number in `Features`. The numbers of surfaces and curves are OCCT's.
SURFACE_TYPES, CURVE_TYPES, CONVEXITIES = (tuple(names) for names in _native.type_names())


def import_numpy() -> None:
    """The native module needs it to make arrays. It is slow to import, so that waits until now."""
    __import__("numpy")


class Mesh(Record):
    """The triangles of the faces that are not hidden, in the model's coordinates.

    Each face has nodes of its own, so that normals are sharp at edges. Along a common edge, neighbours have their nodes
    at the same places. The arrays own the memory that the mesher filled, and do not need the model.

    Attributes:
        positions: Nodes x 3. Where each node is.
        normals: Nodes x 3. The unit normal at each node, which points out of the material.
        triangles: Triangles x 3. The nodes of each triangle, anticlockwise from outside.
        faces: For each triangle, the index of its face in `Model.faces`.
        deflection: How far the mesh may be from the exact shape.
    """

    positions: NDArray[np.float64]
    normals: NDArray[np.float32]
    triangles: NDArray[np.uint32]
    faces: NDArray[np.uint32]
    deflection: float


def mesh_of(flat: dict[str, Any]) -> Mesh:
    in_threes = {name: flat[name].reshape(-1, 3) for name in ("positions", "normals", "triangles")}
    return Mesh(**in_threes, faces=flat["faces"], deflection=flat["deflection"])


class Features(Record):
    """A model as a graph whose nodes are faces, with grids of samples as UV-Net takes them.

    Rows follow `Model.faces` and `Model.edges`. All is in the model's coordinates, and every number is finite.

    Attributes:
        surface_types: For each face, an index into `SURFACE_TYPES`.
        areas: The area of each face.
        face_ranges: Faces x 2 x 2. The first and the last u of each grid, and the same for v.
        face_grids: Faces x u x v x 7. The point, the normal that points out of the material, and the trim mask, which
            is 1 in the face and on its border, and 0 elsewhere.
        curve_types: For each edge, an index into `CURVE_TYPES`.
        lengths: The length of each edge.
        edge_faces: Edges x 2. The face on the left of the edge, seen from outside, and the one on its right, or -1. A
            seam has the same face twice.
        convexities: For each edge, an index into `CONVEXITIES`.
        angles: For each edge, the mean angle between its faces' normals in radians. It is negative where concave.
        edge_grids: Edges x samples x 6. The point and the unit tangent.
        adjacency: 2 x links. The source and the target face of each link. An edge between two faces has one each way.
        link_edges: The edge of each link.
        link_grids: Links x samples x 6. The grid of that edge, in the direction that has the source on its left.
    """

    surface_types: NDArray[np.int64]
    areas: NDArray[np.float64]
    face_ranges: NDArray[np.float64]
    face_grids: NDArray[np.float32]
    curve_types: NDArray[np.int64]
    lengths: NDArray[np.float64]
    edge_faces: NDArray[np.int64]
    convexities: NDArray[np.int64]
    angles: NDArray[np.float64]
    edge_grids: NDArray[np.float32]
    adjacency: NDArray[np.int64]
    link_edges: NDArray[np.int64]
    link_grids: NDArray[np.float32]


def features_of(flat: dict[str, Any], face_samples: tuple[int, int], edge_samples: int) -> Features:
    shapes = {
        "face_ranges": (-1, 2, 2),
        "face_grids": (-1, *face_samples, 7),
        "edge_faces": (-1, 2),
        "edge_grids": (-1, edge_samples, 6),
        "adjacency": (2, -1),
        "link_grids": (-1, edge_samples, 6),
    }
    return Features(**{name: flat[name].reshape(shapes.get(name, -1)) for name in Features.__annotations__})
