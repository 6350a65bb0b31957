//! Each void of a solid is inside the solid's outer shell, and outside its other voids.
//!
//! Shells are taken not to cross, so one point of a void tells where all of it is.

use topods::Shape;

use crate::check::Fault;
use crate::check::geometry::{Enclosure, Shells, overlapping_pairs};

pub(super) fn check(solid: &Shape) -> Vec<Fault> {
    let Shells { outer, voids } = Shells::of(solid);
    let mut faults = Vec::new();
    if let Some(enclosure) = outer.first().filter(|_| !voids.is_empty()).and_then(Enclosure::new) {
        for void in voids.iter().filter(|void| enclosure.holds(void) == Some(false)) {
            faults.push(Fault::new(void, 0.0, 1.0).with(&outer[0]));
        }
    }
    let cavities: Vec<Enclosure> = voids.iter().filter_map(|void| Enclosure::new(&void.reversed())).collect();
    for [first, second] in overlapping_pairs(&Vec::from_iter(cavities.iter().map(|cavity| cavity.bounds))) {
        for (around, within) in [(&cavities[first], &cavities[second]), (&cavities[second], &cavities[first])]
        {
            if around.holds(&within.shell) == Some(true) {
                faults.push(Fault::new(&within.shell, 2.0, 1.0).with(&around.shell));
            }
        }
    }
    faults
}
