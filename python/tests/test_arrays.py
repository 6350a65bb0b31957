import gc
import math

import numpy as np
import pytest

import odecad
from models import FACTS, FIXTURES


def test_a_mesh_encloses_the_volume(flange):
    mesh = flange.mesh(0.01)
    a, b, c = mesh.positions[mesh.triangles].transpose(1, 0, 2)
    assert np.einsum("ij,ij", a, np.cross(b, c)) / 6 == pytest.approx(FACTS["flange"]["volume"], rel=1e-3)
    assert np.linalg.norm(mesh.normals, axis=1) == pytest.approx(1, abs=1e-6)
    areas = np.bincount(mesh.faces, np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2)
    assert areas == pytest.approx([face.area for face in flange.faces], rel=1e-2)
    assert len(flange.mesh(1, angle=1).triangles) < len(mesh.triangles)


def test_arrays_are_not_copied_and_outlive_the_model():
    triangles = odecad.read(FIXTURES / "occt/box.brep").mesh().triangles
    gc.collect()
    owner = triangles
    while isinstance(owner, np.ndarray):
        assert not owner.flags.owndata
        owner = owner.base
    assert triangles.shape == (12, 3)
    assert set(triangles.flat) == set(range(24))


@pytest.mark.parametrize("deflection", [0, -1, math.nan])
def test_a_bad_deflection_is_refused(box, deflection):
    with pytest.raises(odecad.ArgumentError, match="deflection"):
        box.mesh(deflection)


def test_the_features_of_a_box(box):
    found = box.features(face_samples=(3, 4), edge_samples=5)
    assert (found.face_grids.shape, found.edge_grids.shape) == ((6, 3, 4, 7), (12, 5, 6))
    assert (found.adjacency.shape, found.link_grids.shape) == ((2, 24), (24, 5, 6))
    assert {odecad.SURFACE_TYPES[number] for number in found.surface_types} == {"plane"}
    assert {odecad.CONVEXITIES[number] for number in found.convexities} == {"convex"}
    assert found.angles == pytest.approx(math.pi / 2)
    assert (found.areas.sum(), found.lengths.sum()) == pytest.approx((22, 24))
    points, normals, mask = np.split(found.face_grids, [3, 6], axis=-1)
    assert mask.all()
    assert (((points - [0.5, 1, 1.5]) * normals).sum(axis=-1) > 0).all()


def test_links_follow_the_neighbours_and_keep_the_source_on_their_left(flange):
    found = flange.features()
    expected = {(face.index, other.index) for face in flange.faces for other in face.neighbours}
    assert set(map(tuple, found.adjacency.T.tolist())) == expected
    for source, grid in zip(found.adjacency[0], found.link_grids, strict=True):
        surface = flange.faces[source].surface
        point, tangent = grid[4, :3], grid[4, 3:]
        left = np.cross(surface.normal(*surface.project(point)), tangent)
        if surface.type == "plane":
            assert surface.contains(*surface.project(point + 0.1 * left))


def test_a_notch_is_concave_and_a_fillet_is_smooth(flange):
    notched = odecad.read(FIXTURES / "step/notched-ball.step")
    found = notched.features()
    is_line = found.curve_types == odecad.CURVE_TYPES.index("line")
    assert is_line.sum() >= 8
    between_walls = is_line & (np.abs(found.angles) > 0.1)
    assert found.angles[between_walls] == pytest.approx([-math.pi / 2] * 8)
    assert {odecad.CONVEXITIES[number] for number in found.convexities[between_walls]} == {"concave"}

    convexities = flange.features().convexities
    fillet_edges = [edge for face in flange.faces if face.surface.type == "torus" for edge in face.edges]
    assert {odecad.CONVEXITIES[convexities[edge.index]] for edge in fillet_edges} == {"smooth"}


def test_too_few_or_too_many_samples_are_refused(box):
    for count in (-1, 1, 10**6, 10**30):
        with pytest.raises(odecad.ArgumentError):
            box.features(face_samples=count)
