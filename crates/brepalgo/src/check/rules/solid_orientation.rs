//! A solid's faces point out of it, as it is used: a reversed use of a solid with a reversed shell is sound.

use topods::Shape;

use crate::check::Fault;
use crate::check::geometry::rough_volume;

pub(super) fn check(solid: &Shape) -> Vec<Fault> {
    let negative = rough_volume(solid).filter(|&volume| volume < 0.0);
    Vec::from_iter(negative.map(|volume| Fault::new(solid, volume, 0.0)))
}
