//! An edge's curve on a face has the range of its curve in space, as the same-range flag says.

use gp::precision::PARAMETRIC;
use topods::{Shape, ShapeKind};

use crate::check::Fault;
use crate::query::{CurveOnFace, EdgeCurve};

pub(super) fn check(face: &Shape) -> Vec<Fault> {
    let compare = |edge: Shape| {
        edge.as_edge().filter(|data| data.same_range)?;
        let in_space = EdgeCurve::in_space(&edge)?.range();
        let on_face = CurveOnFace::new(&edge, face)?.range();
        let difference = (in_space.first - on_face.first).abs().max((in_space.last - on_face.last).abs());
        (difference > PARAMETRIC).then(|| Fault::new(&edge, difference, PARAMETRIC).with(face))
    };
    face.explore(ShapeKind::Edge).filter_map(compare).collect()
}
