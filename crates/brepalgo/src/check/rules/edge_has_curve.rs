//! An edge that is not degenerate has a curve in space. ODE can do without one, but much of OCCT cannot.

use topods::Shape;

use crate::check::Fault;
use crate::query::{EdgeCurve, is_degenerate};

pub(super) fn check(edge: &Shape) -> Vec<Fault> {
    if is_degenerate(edge) || EdgeCurve::in_space(edge).is_some() {
        Vec::new()
    } else {
        vec![Fault::new(edge, 0.0, 1.0)]
    }
}
