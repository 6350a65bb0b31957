use topods::{Shape, ShapeKind};

use super::Fault;
use crate::query::{CurveOnFace, FaceSurface};

pub(super) fn check(face: &Shape) -> Vec<Fault> {
    let edges = FaceSurface::new(face).into_iter().flat_map(|_| face.explore(ShapeKind::Edge));
    let missing = edges.filter(|edge| CurveOnFace::new(edge, face).is_none());
    missing.map(|edge| Fault { shape: edge, other: Some(face.clone()), value: 0.0, limit: 1.0 }).collect()
}
