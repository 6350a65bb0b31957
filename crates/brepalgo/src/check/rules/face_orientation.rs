//! A face has one outline, which runs anticlockwise in its surface's parameters, and holes, which run clockwise.
//!
//! A face that is a whole closed or infinite surface has no outline. A wire too thin to have a sense is passed over.

use topods::Shape;

use crate::check::Fault;
use crate::query::{Boundary, WireRegion, may_lack_outline};

pub(super) fn check(face: &Shape) -> Vec<Fault> {
    let Ok(boundary) = Boundary::of_wires(face) else { return Vec::new() };
    let regions = boundary.regions();
    let Some(largest) = WireRegion::largest(&regions) else { return Vec::new() };
    let outlines = regions.iter().filter(|region| region.is_outline()).count();
    if largest.is_hole() && (outlines > 0 || !may_lack_outline(face)) {
        vec![Fault::new(face, 0.0, 1.0)]
    } else if outlines > 1 {
        vec![Fault::new(face, outlines as f64, 1.0)]
    } else {
        Vec::new()
    }
}
