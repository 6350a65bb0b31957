//! A face has a surface. One that is only a mesh can be stored, measured and drawn, but it is no exact geometry.

use topods::Shape;

use crate::check::Fault;
use crate::query::FaceSurface;

pub(super) fn check(face: &Shape) -> Vec<Fault> {
    if FaceSurface::new(face).is_some() { Vec::new() } else { vec![Fault::new(face, 0.0, 1.0)] }
}
