//! An edge of a face is flagged as having the same parameter and the same range on all its curves.
//!
//! Algorithms rely on that, and the flags are cleared on an edge that still has to be repaired. On an edge that is on
//! no face, the two flags only have to agree: curves cannot share a parameter without sharing a range.

use topods::{Edge, Shape, ShapeKind};

use crate::check::Fault;

pub(super) fn check_edge(edge: &Shape) -> Vec<Fault> {
    Vec::from_iter(fault(edge, |data| data.same_parameter && !data.same_range))
}

pub(super) fn check_face(face: &Shape) -> Vec<Fault> {
    let is_wrong = |data: &Edge| !(data.degenerate || data.same_parameter && data.same_range);
    face.explore(ShapeKind::Edge).filter_map(|edge| fault(&edge, is_wrong)).collect()
}

fn fault(edge: &Shape, is_wrong: impl Fn(&Edge) -> bool) -> Option<Fault> {
    let data = edge.as_edge().filter(|data| is_wrong(data))?;
    Some(Fault::new(edge, f64::from(data.same_parameter) + f64::from(data.same_range), 2.0))
}
