//! How unlike an old and a new element are.
//!
//! The cost of a pair is a geometric part plus a topological part. Up to [`MAX_MATCH_COST`], the two may be the same
//! element. The geometric part is a weighted sum of differences, each free of units, so that the scale of a model
//! does not matter. The topological part asks whether the neighbours that are matched already are neighbours on both
//! sides, and can be negative.
//!
//! The weights were tuned, and have no derivation. What holds them are the tests in `tests/elements/revisions.rs`,
//! and the generated pairs in `crates/occt/tests/bridge/revisions.rs`.

use super::both::{Pair, Side};
use super::matching::Matching;
use super::shift::Shifts;
use crate::Descriptor;

/// The highest cost of a pair that is matched or called ambiguous. It sets the scale of all the weights.
pub(super) const MAX_MATCH_COST: f64 = 1.0;

/// A pair whose geometric part is this or more is dropped. Neighbours take off 0.8 at most, so it would cost 1.4 or
/// more: too much to be matched, or to come within the widest margin, 0.3, of a pair that can be.
const HOPELESS: f64 = 2.2;

/// For another type of curve or surface. It is above [`MAX_MATCH_COST`], so only neighbours can make up for it.
const OTHER_TYPE: f64 = 1.2;
/// For a hole against a boss. It is above [`HOPELESS`], so neighbours cannot make up for it. A congruent pair
/// escapes it through `CONGRUENT_COST`: a dome and a dent of one shape are congruent, as only faces with an axis have
/// the signs of their curvatures compared for that.
const INSIDE_OUT: f64 = 3.0;
/// Opposite curvatures count if their product, times the size squared, is beyond this: radii of under about ten sizes.
const INSIDE_OUT_THRESHOLD: f64 = 0.01;
/// For each radian between the directions. A turn of 29° alone reaches [`MAX_MATCH_COST`].
const ANGLE_WEIGHT: f64 = 2.0;
/// For the logarithm of the ratio of the areas or the lengths.
const MEASURE_WEIGHT: f64 = 0.2;
/// Added to both measures, so that their ratio exists when they are zero.
const MEASURE_FLOOR: f64 = 1e-12;
/// For the logarithm of the ratio of the curvatures.
const CURVATURE_WEIGHT: f64 = 0.5;
/// Over the size, it is added to both curvatures, so that radii of well over ten sizes are all about as flat.
const CURVATURE_FLOOR: f64 = 0.1;

/// A vertex has no size to measure its displacement in. It gets this fraction of the model's diagonal, and a little
/// more in case the model is one point.
const VERTEX_SIZE_FRACTION: f64 = 0.05;
const MIN_VERTEX_SIZE: f64 = 1e-6;

/// About the most that a congruent element costs, wherever it stands. It is low enough only for the last rounds.
const CONGRUENT_COST: f64 = 0.85;
/// How much of the logarithm of the full cost is added to that, so that the nearer of two congruent ones ranks first.
const CONGRUENT_TIE_BREAK: f64 = 0.01;

/// What is taken off for a shared neighbour on the outer wires, and how many count. Each is counted from both sides,
/// so the four neighbours of a rectangle reach the limit.
const OUTER_NEIGHBOUR_BONUS: f64 = 0.1;
const MAX_OUTER_NEIGHBOURS: u32 = 8;
/// How many neighbours of an element are looked at. It bounds the time for a plate with thousands of holes.
const MAX_NEIGHBOURS_COMPARED: usize = 256;

/// The cost of matching `pair`, unless it is hopeless.
pub(super) fn cost(matching: &Matching, shifts: &Shifts, pair: Pair) -> Option<f64> {
    let geometric = geometric_cost(
        matching.sets.old.descriptor(pair.old),
        matching.sets.new.descriptor(pair.new),
        shifts,
    );
    if geometric < HOPELESS { Some(geometric + topological_cost(matching, pair)) } else { None }
}

pub(super) fn geometric_cost(old: &Descriptor, new: &Descriptor, shifts: &Shifts) -> f64 {
    let size = if old.size + new.size > 0.0 {
        (old.size + new.size) / 2.0
    } else {
        VERTEX_SIZE_FRACTION * shifts.bounds.old.diagonal() + MIN_VERTEX_SIZE
    };

    let mut cost = 0.0;
    if old.geometry != new.geometry {
        cost += OTHER_TYPE;
    }
    if old.curvature * new.curvature * size * size < -INSIDE_OUT_THRESHOLD {
        cost += INSIDE_OUT;
    }
    cost += ANGLE_WEIGHT * old.angle_to(new);
    cost += MEASURE_WEIGHT * log_ratio(old.measure, new.measure, MEASURE_FLOOR);
    cost += CURVATURE_WEIGHT * log_ratio(old.curvature, new.curvature, CURVATURE_FLOOR / size);
    cost += shifts.displacement(old, new, size).ln_1p();

    if old.is_congruent(new) && old.size > 0.0 && cost > CONGRUENT_COST {
        CONGRUENT_COST + CONGRUENT_TIE_BREAK * cost.ln_1p()
    } else {
        cost
    }
}

/// It is 0 for equal magnitudes, and the same for a half as for a double.
fn log_ratio(a: f64, b: f64, floor: f64) -> f64 {
    ((a.abs() + floor) / (b.abs() + floor)).ln().abs()
}

/// The fraction of their matched neighbours that the two do not share, less a bonus for shared ones that hold them.
fn topological_cost(matching: &Matching, pair: Pair) -> f64 {
    let mut shared: u32 = 0;
    let mut shared_on_outer_wires: u32 = 0;
    let mut unshared: u32 = 0;
    for side in Side::BOTH {
        let own_neighbours = &matching.sets[side].neighbours[pair[side]];
        let other_neighbours = &matching.sets[side.opposite()].neighbours[pair[side.opposite()]];
        for neighbour in own_neighbours.iter().take(MAX_NEIGHBOURS_COMPARED) {
            let Some(partner) = matching.partner(side, neighbour.index) else { continue };
            match other_neighbours.binary_search_by_key(&partner, |other| other.index) {
                Ok(position) => {
                    shared += 1;
                    if neighbour.on_outer_wires && other_neighbours[position].on_outer_wires {
                        shared_on_outer_wires += 1;
                    }
                }
                Err(_) => unshared += 1,
            }
        }
    }
    let unshared_fraction = f64::from(unshared) / f64::from((shared + unshared).max(1));
    unshared_fraction - OUTER_NEIGHBOUR_BONUS * f64::from(shared_on_outer_wires.min(MAX_OUTER_NEIGHBOURS))
}
