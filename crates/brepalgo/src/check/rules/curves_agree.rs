//! An edge's curve on a face stays within the edge's tolerance of its curve in space, parameter for parameter.

use topods::{Shape, ShapeKind};

use crate::check::fault::{Fault, tolerance, worst};
use crate::query::{CurveOnFace, EdgeCurve, FaceSurface, is_degenerate, is_seam};

/// OCCT sets an edge's tolerance from 23 evenly spaced points. Looking between them would fail sound models.
const GAPS: usize = 22;

pub(super) fn check(face: &Shape) -> Vec<Fault> {
    let Some(surface) = FaceSurface::new(face) else { return Vec::new() };
    let compare = |edge: &Shape| {
        let in_space = EdgeCurve::new(edge).filter(|curve| curve.range().is_bounded())?;
        let on_face = CurveOnFace::new(edge, face)?;
        let parameters = in_space.range().divide(GAPS).zip(on_face.range().divide(GAPS));
        worst(parameters.filter_map(|(in_space_at, on_face_at)| {
            let on_surface = surface.point(on_face.point(on_face_at));
            Fault::if_apart(edge, on_surface, in_space.point(in_space_at), tolerance(edge))
        }))
    };
    let mut faults = Vec::new();
    for edge in face.explore(ShapeKind::Edge).filter(|edge| !is_degenerate(edge)) {
        faults.extend(compare(&edge));
        // A face may use only one side of a seam, and both of its curves must still be right.
        if is_seam(&edge, face) {
            faults.extend(compare(&edge.reversed()));
        }
    }
    faults.into_iter().map(|fault| fault.with(face)).collect()
}
