//! The factors by which a part may have been scaled, as its features tell them.
//!
//! When a part is scaled and also stretched, its box no longer shows the scale, but its holes and bosses do. Every old
//! element votes for the factors that would give it the radius, or else the proportions and the size, of some new
//! element. Most votes are by chance and scatter, while the true factor gets one from each feature that was not edited.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::both::{Both, Pair, Side};
use super::element::PlacedElement;
use super::element_set::proportions_key;
use crate::Descriptor;

/// Factors and proportions that differ by less than this share are equal. It is ten times the default tolerance, as
/// both come from several measurements.
const RESOLUTION: f64 = 1e-5;
/// One pair is no agreement.
const MIN_SUPPORT: usize = 2;
/// All faces of a pocket vote together, so the most votes may go to the factor of an edit. With 2, generated plates
/// lost their true factor.
const MAX_FACTORS: usize = 8;

struct Vote {
    factor: f64,
    pair: Pair,
}

/// The factors other than 1 that have the most support.
pub(super) fn feature_scales(elements: Both<&[&PlacedElement]>) -> Vec<f64> {
    let mut votes = Vec::new();
    for (old, old_element) in elements.old.iter().enumerate() {
        for (new, new_element) in elements.new.iter().enumerate() {
            if let Some(factor) = factor_between(&old_element.descriptor, &new_element.descriptor) {
                votes.push(Vote { factor, pair: Pair { old, new } });
            }
        }
    }
    votes.sort_by(|a, b| a.factor.total_cmp(&b.factor));

    let mut tallies = Vec::from_iter(votes.chunk_by(|a, b| are_equal(a.factor, b.factor)));
    tallies.retain(|tally| support(tally) >= MIN_SUPPORT && !are_equal(tally[0].factor, 1.0));
    tallies.sort_by_cached_key(|tally| Reverse(support(tally)));
    tallies.iter().take(MAX_FACTORS).map(|tally| tally[0].factor).collect()
}

fn factor_between(old: &Descriptor, new: &Descriptor) -> Option<f64> {
    let factor = if old.geometry != new.geometry {
        return None;
    } else if old.geometry.has_axis() {
        old.curvature / new.curvature
    } else if are_equal(proportions_key(old), proportions_key(new)) {
        new.size / old.size
    } else {
        return None;
    };
    (factor.is_finite() && factor > 0.0).then_some(factor)
}

fn are_equal(first: f64, second: f64) -> bool {
    (first - second).abs() <= RESOLUTION * first
}

/// How many elements have a part in `votes`, on the side that has fewer.
fn support(votes: &[Vote]) -> usize {
    let count = |side: Side| BTreeSet::from_iter(votes.iter().map(|vote| vote.pair[side])).len();
    count(Side::Old).min(count(Side::New))
}
