//! A solid is one lump of material: one of its shells faces outwards, and the others are voids.

use topods::Shape;

use crate::check::Fault;
use crate::check::geometry::Shells;

pub(super) fn check(solid: &Shape) -> Vec<Fault> {
    match Shells::of(solid).outer.len() {
        0 | 1 => Vec::new(),
        count => vec![Fault::new(solid, count as f64, 1.0)],
    }
}
