//! Matching elements that have the same shape in the same place.
//!
//! Where several lie on each other in one revision, they are matched in the order of their names.

use super::Evidence;
use super::both::{Pair, Side};
use super::matching::Matching;
use super::progress::Progress;
use crate::Result;

/// For one old element, how many new ones near its centroid are looked at, and of how many coincident ones the first
/// is taken. Both are chosen limits that keep a heap of elements in one place from taking quadratic time.
const MAX_NEARBY: usize = 4096;
const MAX_COINCIDENT: usize = 32;

pub(super) fn match_identical(matching: &mut Matching, progress: &Progress) -> Result<()> {
    let sets = matching.sets;
    for old in matching.open(Side::Old) {
        progress.check()?;
        let element = &sets.old.elements[old];
        let nearby = sets.new.near(&element.descriptor).take(MAX_NEARBY);
        let coincident = nearby
            .filter(|&new| matching.is_open(Side::New, new) && element.coincides(&sets.new.elements[new]));
        if let Some(new) = coincident.take(MAX_COINCIDENT).min() {
            matching.link(Pair { old, new }, Evidence::Geometry);
        }
    }
    Ok(())
}
