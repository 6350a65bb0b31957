//! An edge's range is not empty, stays within its curve, and goes round a periodic curve at most once.
//!
//! A trim does not count, since an edge may use the curve under it.

use gp::Interval;
use gp::precision::PARAMETRIC;
use topods::{Shape, ShapeKind};

use crate::check::Fault;
use crate::query::{CurveOnFace, EdgeCurve};

pub(super) fn check_edge(edge: &Shape) -> Vec<Fault> {
    let Some(placed) = EdgeCurve::in_space(edge) else { return Vec::new() };
    let curve = placed.curve().map(geom::Curve::untrimmed);
    Vec::from_iter(curve.and_then(|curve| fault(edge, placed.range(), curve.domain(), curve.period())))
}

/// The ranges of the curves on `face`. Where none is stored, the curve in space stands in for it.
pub(super) fn check_face(face: &Shape) -> Vec<Fault> {
    let mut faults = Vec::new();
    for edge in face.explore(ShapeKind::Edge) {
        let Some(on_face) = CurveOnFace::new(&edge, face) else { continue };
        match on_face.curve().map(geom2d::Curve::untrimmed) {
            Some(curve) => {
                faults.extend(
                    fault(&edge, on_face.range(), curve.domain(), curve.period())
                        .map(|fault| fault.with(face)),
                );
            }
            None => faults.extend(check_edge(&edge)),
        }
    }
    faults
}

/// The end of `range` that is wrong, with the parameter that it should not pass.
fn fault(edge: &Shape, range: Interval, domain: Interval, period: Option<f64>) -> Option<Fault> {
    let allowed = period.map_or(domain, |period| Interval::new(range.first, range.first + period));
    if range.last <= range.first {
        Some(Fault::new(edge, range.last, range.first))
    } else if range.first < allowed.first - PARAMETRIC {
        Some(Fault::new(edge, range.first, allowed.first))
    } else if range.last > allowed.last + PARAMETRIC {
        Some(Fault::new(edge, range.last, allowed.last))
    } else {
        None
    }
}
