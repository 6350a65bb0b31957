//! Matching elements that have the same shape in the same place.
//!
//! Where several lie on each other in one revision, they are matched in the order of their names. What the
//! descriptors leave open is then tested point by point, in case it is only written in another way (see `same_shape`).

use super::Evidence;
use super::both::{Pair, Side};
use super::matching::Matching;
use super::progress::Progress;
use super::same_shape::{is_same_shape, moment_drift};
use crate::Result;
use crate::descriptor::DEFAULT_TOLERANCE;

/// For one old element, how many new ones near its centroid are looked at, and of how many coincident ones the first
/// is taken. Both are chosen limits that keep a heap of elements in one place from taking quadratic time.
const MAX_NEARBY: usize = 4096;
const MAX_COINCIDENT: usize = 32;
/// A copy may be looser than its original, so it is looked for at least this share of the size away. One that has
/// drifted further is left to `similar`, and can still be unchanged.
const MIN_REACH: f64 = 1e-3;
/// How many of the nearest elements are tested point by point. More than one is needed only where faces lie on each
/// other, as where two solids touch.
const MAX_POINTWISE_TESTS: usize = 3;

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

/// Matches the open elements that are the same points as an open new one, and returns those pairs in order.
pub(super) fn match_rewritten(matching: &mut Matching, progress: &Progress) -> Result<Vec<Pair>> {
    if !matching.is_open_on_both_sides() {
        return Ok(Vec::new());
    }
    let found = progress.map_in_parallel(&matching.open(Side::Old), |&old| rewritten_copy(matching, old))?;
    let mut pairs = Vec::new();
    for pair in found.into_iter().flatten() {
        if matching.is_open(Side::New, pair.new) {
            matching.link(pair, Evidence::Geometry);
            pairs.push(pair);
        }
    }
    Ok(pairs)
}

fn rewritten_copy(matching: &Matching, old: usize) -> Option<Pair> {
    let sets = matching.sets;
    let element = &sets.old.elements[old];
    let own = &element.descriptor;
    let reach = moment_drift(element, own.tolerance() + element.looseness).max(MIN_REACH * own.size);
    let gap = |new: usize| {
        let other = sets.new.descriptor(new);
        own.centre.distance(other.centre).max((own.size - other.size).abs())
    };
    let nearby = sets.new.within(own, reach).take(MAX_NEARBY);
    let mut nearby =
        Vec::from_iter(nearby.filter(|&new| matching.is_open(Side::New, new) && gap(new) <= reach));
    nearby.sort_by(|&a, &b| gap(a).total_cmp(&gap(b)));
    nearby.truncate(MAX_POINTWISE_TESTS);
    let new =
        nearby.into_iter().find(|&new| is_same_shape(element, &sets.new.elements[new], DEFAULT_TOLERANCE))?;
    Some(Pair { old, new })
}
