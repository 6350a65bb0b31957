//! A wire does not cross or touch itself in the parameters of its face, except at its vertices.

use topods::{Shape, ShapeKind};

use crate::check::Fault;
use crate::check::geometry::{TracedEdge, overlapping_pairs};

pub(super) fn check(face: &Shape) -> Vec<Fault> {
    let mut faults = Vec::new();
    for wire in face.explore(ShapeKind::Wire) {
        let edges: Vec<Shape> = wire.children().collect();
        let traced: Vec<TracedEdge> = edges.iter().filter_map(|edge| TracedEdge::new(edge, face)).collect();
        faults.extend(traced.iter().filter_map(TracedEdge::crossing_with_itself));
        for [first, second] in overlapping_pairs(&Vec::from_iter(traced.iter().map(TracedEdge::bounds))) {
            faults.extend(traced[first].crossing_in_wire(&traced[second]));
        }
    }
    faults
}
