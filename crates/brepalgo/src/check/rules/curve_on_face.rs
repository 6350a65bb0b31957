//! Each edge of a face has a curve on the face's surface. On a plane, that may be left to be projected.

use geom::Surface;
use topods::{Shape, ShapeKind};

use crate::check::Fault;
use crate::query::{CurveOnFace, FaceSurface};

pub(super) fn check(face: &Shape) -> Vec<Fault> {
    let Some(surface) = FaceSurface::new(face) else { return Vec::new() };
    // ODE also projects onto the offset of a plane, but OCCT does not.
    let is_plane = matches!(surface.surface().untrimmed(), Surface::Plane(_));
    let has_curve =
        |edge: &Shape| CurveOnFace::new(edge, face).is_some_and(|curve| is_plane || curve.curve().is_some());
    let bare_edges = face.explore(ShapeKind::Edge).filter(|edge| !has_curve(edge));
    bare_edges.map(|edge| Fault::new(&edge, 0.0, 1.0).with(face)).collect()
}
