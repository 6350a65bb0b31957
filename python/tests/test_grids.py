"""The arrays for machine learning, beside OCCT's evaluation and its classifier."""

import numpy as np
import pytest
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepClass import BRepClass_FaceClassifier
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder
from OCP.BRepTools import BRepTools
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt, gp_Pnt2d, gp_Trsf, gp_Vec
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_OUT, TopAbs_REVERSED
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS

import odecad
from models import FIXTURES, samples
from shapes import read_with_occt, sub_shapes

MODELS = [FIXTURES / "occt/flange.brep", FIXTURES / "occt/patches.brep", *samples()]

SAMPLES = 10

# Calls into OCP are slow, so a large model has only this many of its faces and edges compared, evenly spread.
MOST_COMPARED = 60

# A few times the rounding of a 32-bit number.
ROUNDING = 3e-7

# Where a derivative is this short, as at a pole, OCCT has no direction to compare with.
SHORTEST_DERIVATIVE = 1e-6

# A sample whose answer changes within this share of the face's ranges is on the border, and either answer is right.
BORDER_SHARE = 1e-5

# OCCT cuts its box off at the edge of the surface, which a fitted border passes by up to this share.
RANGE_SHARE = 1e-3


def spread(shapes):
    numbered = list(enumerate(shapes))
    return numbered[:: len(numbered) // MOST_COMPARED + 1]


def is_in(face, u, v):
    return BRepClass_FaceClassifier(face, gp_Pnt2d(u, v), 1e-9).State() != TopAbs_OUT


def compare_face(face, grid, ranges):
    surface = BRepAdaptor_Surface(face)
    outwards = -1 if face.Orientation() == TopAbs_REVERSED else 1
    u_step, v_step = BORDER_SHARE * np.ptp(ranges, axis=1)
    point, along_u, along_v = gp_Pnt(), gp_Vec(), gp_Vec()
    for u, row in zip(np.linspace(*ranges[0], SAMPLES), grid, strict=True):
        for v, sample in zip(np.linspace(*ranges[1], SAMPLES), row.tolist(), strict=True):
            surface.D1(u, v, point, along_u, along_v)
            assert point.Distance(gp_Pnt(*sample[:3])) <= ROUNDING * (1 + point.Distance(gp_Pnt()))
            normal = along_u.Crossed(along_v)
            if normal.Magnitude() > SHORTEST_DERIVATIVE * max(1, along_u.Magnitude(), along_v.Magnitude()):
                assert (normal.Normalized() * outwards - gp_Vec(*sample[3:6])).Magnitude() < 1e-5
            if is_in(face, u, v) != sample[6]:
                around = [(u + i * u_step, v + j * v_step) for i in (-1, 0, 1) for j in (-1, 0, 1)]
                assert any(is_in(face, *near) == sample[6] for near in around), (u, v, sample)


def compare_ranges(face, ranges):
    """OCCT's box may be larger than the smallest, so ours lies between that and the box of points on the border."""
    u_min, u_max, v_min, v_max = BRepTools.UVBounds_s(face)
    low, high = np.sort(ranges).T
    slack = RANGE_SHARE * (high - low)
    assert (low >= [u_min, v_min] - slack).all() and (high <= [u_max, v_max] + slack).all()
    for edge in sub_shapes(face, TopAbs_EDGE):
        path = BRepAdaptor_Curve2d(TopoDS.Edge(edge), face)
        for parameter in np.linspace(path.FirstParameter(), path.LastParameter(), 3):
            point = np.array(path.Value(parameter).Coord())
            assert (point >= low - slack).all() and (point <= high + slack).all()


def compare_edge(edge, grid):
    curve = BRepAdaptor_Curve(edge)
    forwards = -1 if edge.Orientation() == TopAbs_REVERSED else 1
    parameters = np.linspace(curve.FirstParameter(), curve.LastParameter(), SAMPLES)[::forwards]
    point, derivative = gp_Pnt(), gp_Vec()
    for parameter, sample in zip(parameters, grid.tolist(), strict=True):
        curve.D1(parameter, point, derivative)
        assert point.Distance(gp_Pnt(*sample[:3])) <= ROUNDING * (1 + point.Distance(gp_Pnt()))
        if derivative.Magnitude() > SHORTEST_DERIVATIVE:
            assert (derivative.Normalized() * forwards - gp_Vec(*sample[3:])).Magnitude() < 1e-5


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.name)
def test_the_grids_agree_with_occt(path):
    shape = read_with_occt(path)
    found = odecad.from_occt(shape).features(face_samples=SAMPLES, edge_samples=SAMPLES)
    faces = [TopoDS.Face(face) for face in sub_shapes(shape, TopAbs_FACE)]
    edges = [TopoDS.Edge(edge) for edge in sub_shapes(shape, TopAbs_EDGE)]
    assert (len(found.face_grids), len(found.edge_grids)) == (len(faces), len(edges))
    for index, face in spread(faces):
        assert found.surface_types[index] == BRepAdaptor_Surface(face).GetType().value, f"Face{index + 1}"
        compare_ranges(face, found.face_ranges[index])
        compare_face(face, found.face_grids[index], found.face_ranges[index])
    for index, edge in spread(edges):
        if not BRep_Tool.Degenerated_s(edge):
            curve = BRepAdaptor_Curve(edge)
            expected_type = curve.GetType().value if curve.Is3DCurve() else odecad.CURVE_TYPES.index("other")
            assert found.curve_types[index] == expected_type, f"Edge{index + 1}"
            compare_edge(edge, found.edge_grids[index])


def test_a_knife_is_convex_and_a_crack_is_concave():
    """A cylinder that touches two sides of a block leaves two cusps, either in the material or in the air."""
    rod = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(1, 1, 0), gp_Dir(0, 0, 1)), 1, 1).Shape()
    knife = BRepAlgoAPI_Cut(BRepPrimAPI_MakeBox(1, 1, 1).Shape(), rod).Shape()
    cracked = BRepAlgoAPI_Cut(BRepPrimAPI_MakeBox(gp_Pnt(-1, -1, 0), 3, 3, 1).Shape(), knife).Shape()
    for shape, expected in ((knife, np.pi), (mirrored(knife), np.pi), (cracked, -np.pi)):
        angles = odecad.from_occt(shape).features().angles
        assert angles[abs(angles) > 3] == pytest.approx([expected] * 2)


def mirrored(shape):
    mirror = gp_Trsf()
    mirror.SetMirror(gp_Ax2())
    return shape.Moved(TopLoc_Location(mirror), False)


def test_a_mirrored_face_is_still_on_the_left_of_its_links():
    found = odecad.from_occt(mirrored(BRepPrimAPI_MakeBox(1, 2, 3).Shape())).features()
    sources = found.face_grids[found.adjacency[0], 5, 5]
    to_the_left = np.cross(sources[:, 3:6], found.link_grids[:, 0, 3:])
    assert (((sources[:, :3] - found.link_grids[:, 0, :3]) * to_the_left).sum(axis=1) > 0).all()
    assert found.angles == pytest.approx(np.pi / 2)
