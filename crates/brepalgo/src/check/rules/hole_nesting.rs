//! Each hole of a face is inside the face's outline, and outside its other holes.
//!
//! The wires are known not to cross by now, so one point of a hole tells where all of it is.

use topods::Shape;

use crate::check::Fault;
use crate::check::geometry::overlapping_pairs;
use crate::query::{Boundary, WireRegion};

pub(super) fn check(face: &Shape) -> Vec<Fault> {
    if face.stored_children().len() < 2 {
        return Vec::new();
    }
    let Ok(boundary) = Boundary::of_wires(face) else { return Vec::new() };
    let regions = boundary.regions();
    let holes: Vec<&WireRegion> = regions.iter().filter(|region| region.is_hole()).collect();
    let mut faults = Vec::new();
    if let Some(outline) = regions.iter().find(|region| region.is_outline()) {
        for hole in holes.iter().filter(|hole| !outline.surrounds(hole)) {
            faults.push(Fault::new(hole.wire, 0.0, 1.0).with(outline.wire));
        }
    }
    for [first, second] in overlapping_pairs(&Vec::from_iter(holes.iter().map(|hole| hole.bounds))) {
        for (outer, inner) in [(holes[first], holes[second]), (holes[second], holes[first])] {
            if outer.surrounds(inner) {
                faults.push(Fault::new(inner.wire, 2.0, 1.0).with(outer.wire));
            }
        }
    }
    faults
}
