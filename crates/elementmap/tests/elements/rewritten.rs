//! The same faces, written down in another way.

use std::f64::consts::TAU;

use brepgraph::Graph;
use bspl::{BSplineSurface, Knots};
use elementmap::{diff, diff_with};
use geom::{Circle, Line, Revolution, Surface, Torus};
use gp::{Axis, Direction, Frame3, Interval, Point, Transform, Vector};
use topods::{Shape, ShapeData};

use crate::revisions::{counts, within};

const UNCHANGED: [usize; 5] = [1, 0, 0, 0, 0];
const MODIFIED: [usize; 5] = [0, 1, 0, 0, 0];

fn face(surface: impl Into<Surface>, u: [f64; 2], v: [f64; 2]) -> Shape {
    brepprim::surface_face(surface, Interval::new(u[0], u[1]), Interval::new(v[0], v[1])).unwrap()
}

fn compared(old: &Shape, new: &Shape) -> [usize; 5] {
    counts(&diff(&Graph::from_shape(old), &Graph::from_shape(new)))
}

/// `shape` with `tolerance` on its shapes of the kinds that `applies` accepts.
fn loosened(shape: &Shape, tolerance: f64, applies: fn(&ShapeData) -> bool) -> Shape {
    let mut data = shape.data().clone();
    if applies(&data) {
        match &mut data {
            ShapeData::Edge(edge) => edge.tolerance = tolerance,
            ShapeData::Vertex(vertex) => vertex.tolerance = tolerance,
            _ => {}
        }
    }
    let children = shape.stored_children().iter().map(|child| loosened(child, tolerance, applies));
    Shape::new(data, children).unwrap().used_at(shape.location().clone(), shape.orientation())
}

/// A torus about Z with the major radius 10, as a circle that is swept.
fn swept_circle(radius: f64) -> Revolution {
    let upright = Transform::translation(Vector([10.0, 0.0, 0.0]))
        * Transform::rotation(Axis::new(Point::ORIGIN, Direction::X), TAU / 4.0);
    let circle = Circle::new(Frame3::WORLD.transformed(&upright).unwrap(), radius).unwrap();
    Revolution::new(circle.into(), Axis::new(Point::ORIGIN, Direction::Z)).unwrap()
}

#[test]
fn a_torus_is_the_same_as_a_surface_of_revolution() {
    for (u, v) in [([0.0, TAU], [0.0, TAU]), ([0.0, TAU], [0.0, 1.5]), ([0.5, 2.0], [1.0, 3.0])] {
        let torus = face(Torus::new(Frame3::WORLD, 10.0, 2.0).unwrap(), u, v);
        let swept = face(swept_circle(2.0), u, v);
        assert_eq!([compared(&torus, &swept), compared(&swept, &torus)], [UNCHANGED; 2], "{u:?} {v:?}");
        assert_eq!(compared(&torus, &swept.reversed())[0], 0, "inside out");
        assert_eq!(compared(&torus, &face(swept_circle(2.001), u, v))[0], 0, "thicker");
    }
}

#[test]
fn the_place_of_a_seam_is_no_difference() {
    let tube =
        |start| face(geom::Cylinder::new(Frame3::WORLD, 2.0).unwrap(), [start, start + TAU], [0.0, 5.0]);
    assert_eq!(compared(&tube(0.0), &tube(1.0)), UNCHANGED);
}

/// A dome of 10 by 10 with edges of tolerance 1e-3. The middle of one side is lifted by `side`, and its own middle by
/// about `middle`.
fn dome(side: f64, middle: f64) -> Shape {
    let heights = [[0.0, 2.0 * side, 0.0], [0.0, 4.0 + 4.0 * middle, 0.0], [0.0; 3]];
    let pole = |index: usize| {
        Point([5.0 * (index / 3) as f64, 5.0 * (index % 3) as f64, heights[index / 3][index % 3]])
    };
    let knots = || Knots::new(2, false, [0.0, 1.0], [3, 3]).unwrap();
    let surface = BSplineSurface::new(knots(), knots(), Vec::from_iter((0..9).map(pole)), None).unwrap();
    loosened(&face(surface, [0.0, 1.0], [0.0, 1.0]), 1e-3, |_| true)
}

#[test]
fn a_spline_may_drift_within_the_tolerance_of_its_edges() {
    let old = dome(0.0, 0.0);
    assert_eq!(compared(&old, &dome(5e-4, 0.0)), UNCHANGED);
    assert_eq!(compared(&old, &dome(0.0, 5e-4)), UNCHANGED);
    assert_eq!(compared(&old, &dome(5e-3, 0.0)), MODIFIED);
    assert_eq!(compared(&old, &dome(0.0, 5e-3)), MODIFIED);
}

#[test]
fn the_tolerance_widens_and_narrows_the_drift() {
    let old = Graph::from_shape(&dome(0.0, 0.0));
    let is_same = |drift, tolerance| {
        diff_with(&old, &Graph::from_shape(&dome(drift, 0.0)), &within(tolerance)).unwrap().is_same()
    };
    assert!(is_same(5e-3, 1e-3) && !is_same(5e-1, 1e-3));
    assert!(!is_same(5e-4, 1e-8));
}

#[test]
fn loose_edges_do_not_excuse_an_elementary_surface() {
    let tube = |radius| {
        let exact = face(geom::Cylinder::new(Frame3::WORLD, radius).unwrap(), [0.0, 3.0], [0.0, 5.0]);
        loosened(&exact, 1e-3, |_| true)
    };
    assert_eq!(compared(&tube(2.0), &tube(2.0005)), MODIFIED);
}

#[test]
fn a_line_that_misses_its_vertices_may_be_shifted_onto_them() {
    let edge = |offset| {
        let [start, end] = [0.0, 5.0].map(|x| {
            let vertex = brepprim::vertex(Point([x, 0.0, 0.0])).unwrap();
            loosened(&vertex, 1e-2, |data| matches!(data, ShapeData::Vertex(_)))
        });
        let line = Line::new(Point([0.0, offset, 0.0]), Direction::X).unwrap();
        brepprim::edge_between(line, Interval::new(0.0, 5.0), &start, &end).unwrap()
    };
    assert_eq!(compared(&edge(1e-3), &edge(0.0)), UNCHANGED);
}
