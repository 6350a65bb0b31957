use topods::{Shape, ShapeKind};

use super::{Fault, exceeds, tolerance};
use crate::query::{CurveOnFace, EdgeCurve, FaceSurface, is_degenerate};

/// OCCT sets an edge's tolerance from 23 evenly spaced points. Looking between them would fail sound models.
const GAPS: usize = 22;

pub(super) fn check(face: &Shape) -> Vec<Fault> {
    let Some(surface) = FaceSurface::new(face) else { return Vec::new() };
    let compare = |edge: Shape| {
        let (in_space, on_face) =
            (EdgeCurve::new(&edge).filter(|it| it.range().is_bounded())?, CurveOnFace::new(&edge, face)?);
        let pairs = in_space.range().divide(GAPS).zip(on_face.range().divide(GAPS));
        let pairs = pairs.map(|(a, b)| (in_space.point(a), surface.point(on_face.point(b))));
        let (distance, point) = pairs.map(|(a, b)| (a.distance(b), a)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        let limit = tolerance(&edge);
        exceeds(distance, limit, point.to_vector().length()).then(|| Fault {
            shape: edge.clone(),
            other: Some(face.clone()),
            value: distance,
            limit,
        })
    };
    face.explore(ShapeKind::Edge).filter(|edge| !is_degenerate(edge)).filter_map(compare).collect()
}
