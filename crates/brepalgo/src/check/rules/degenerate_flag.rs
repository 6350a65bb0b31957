//! An edge that is flagged as degenerate is one point, such as the pole of a sphere, and so has no curve in space.

use topods::Shape;

use crate::check::Fault;
use crate::query::{EdgeCurve, is_degenerate};

pub(super) fn check(edge: &Shape) -> Vec<Fault> {
    if is_degenerate(edge) && EdgeCurve::in_space(edge).is_some() {
        vec![Fault::new(edge, 1.0, 0.0)]
    } else {
        Vec::new()
    }
}
