//! Where an element may have gone when its model was resized.
//!
//! When a plate grows, a hole in it stays where it was, keeps its proportion, or keeps its distance from a side or
//! from the middle. Each of these *anchorings* predicts a new coordinate, along each axis on its own.
//!
//! In a regular pattern every anchoring takes a hole onto some hole, but only the right one does so for all of them.
//! So all open elements vote, and an anchoring gets a *doubt* from 0 to 1 for the votes that it lacks.

use gp::{BoundingBox, Vector};

use super::both::{Both, Side};
use super::element::extent;
use super::matching::Matching;
use crate::Descriptor;

/// How an element is tied to the box of its model, along one axis.
#[derive(Clone, Copy)]
pub(super) enum Anchoring {
    Fixed,
    Proportional,
    HighSide,
    LowSide,
    Middle,
}

impl Anchoring {
    pub(super) const ALL: [Self; 5] =
        [Self::Fixed, Self::Proportional, Self::HighSide, Self::LowSide, Self::Middle];
}

/// The width that a flat model is taken to have, so that nothing is divided by zero.
const MIN_WIDTH: f64 = 1e-9;
/// Added to the best count of votes before dividing by it, so that a few votes raise little doubt. It was tuned.
const PRIOR_VOTES: u32 = 8;
/// The distance, in sizes of the element, that full doubt counts as. It was tuned.
const DOUBT_WEIGHT: f64 = 0.4;
/// The shares of the two ends of an element in its displacement. One that grew at one end has hardly moved, so the end
/// that moved less counts for most. They add up to 1, and the split was tuned.
const STEADIER_END_WEIGHT: f64 = 0.8;
const OTHER_END_WEIGHT: f64 = 0.2;
/// What the ends still count for if the centroid fits better, as when a hole is widened. It was tuned.
const ENDS_WEIGHT_BESIDE_CENTROID: f64 = 0.1;

/// How the model was resized, and how well each anchoring explains that.
pub(super) struct Shifts {
    pub(super) bounds: Both<BoundingBox<3>>,
    /// By axis, and then by anchoring.
    doubts: [[f64; Anchoring::ALL.len()]; 3],
}

impl Shifts {
    /// For two boxes in frames of their own. No place is kept between those, and the other anchorings are not doubted.
    pub(super) fn between(bounds: Both<BoundingBox<3>>) -> Self {
        let mut doubts = [0.0; Anchoring::ALL.len()];
        doubts[Anchoring::Fixed as usize] = f64::INFINITY;
        Self { bounds, doubts: [doubts; 3] }
    }

    pub(super) fn estimate(matching: &Matching) -> Self {
        let mut shifts = Self { bounds: matching.sets.map(|set| set.bounds), doubts: Default::default() };
        for axis in 0..3 {
            let votes = shifts.votes(matching, axis);
            let most = votes.into_iter().max().unwrap_or(0);
            shifts.doubts[axis] = votes.map(|count| f64::from(most - count) / f64::from(most + PRIOR_VOTES));
            if matching.links().is_empty() {
                // If nothing stayed, a place that was kept is kept by chance, or with a side or the middle of the
                // model.
                shifts.doubts[axis][Anchoring::Fixed as usize] = f64::INFINITY;
            }
        }
        shifts
    }

    /// For each anchoring, how many open old elements it takes to the coordinate of an open new one.
    fn votes(&self, matching: &Matching, axis: usize) -> [u32; Anchoring::ALL.len()] {
        let coordinate = |new| matching.sets.new.descriptor(new).centre[axis];
        let mut targets: Vec<f64> = matching.open(Side::New).into_iter().map(coordinate).collect();
        targets.sort_by(f64::total_cmp);

        let mut votes = [0; Anchoring::ALL.len()];
        for old in matching.open(Side::Old) {
            let descriptor = matching.sets.old.descriptor(old);
            let tolerance = descriptor.tolerance();
            for anchoring in Anchoring::ALL {
                let predicted = self.predict(descriptor.centre[axis], axis, anchoring);
                let first = targets.partition_point(|&target| target < predicted - tolerance);
                if targets.get(first).is_some_and(|&target| target <= predicted + tolerance) {
                    votes[anchoring as usize] += 1;
                }
            }
        }
        votes
    }

    /// Where an old coordinate is in the new revision, if it is anchored in this way.
    pub(super) fn predict(&self, coordinate: f64, axis: usize, anchoring: Anchoring) -> f64 {
        let Both { old, new } = &self.bounds;
        let low_shift = new.min[axis] - old.min[axis];
        let high_shift = new.max[axis] - old.max[axis];
        let shift = match anchoring {
            Anchoring::Fixed => 0.0,
            Anchoring::Proportional => {
                let fraction = (coordinate - old.min[axis]) / (old.max[axis] - old.min[axis]).max(MIN_WIDTH);
                low_shift + (high_shift - low_shift) * fraction
            }
            Anchoring::HighSide => high_shift,
            Anchoring::LowSide => low_shift,
            Anchoring::Middle => (low_shift + high_shift) / 2.0,
        };
        coordinate + shift
    }

    /// How far `new` is from where `old` may have gone, in units of `size`.
    pub(super) fn displacement(&self, old: &Descriptor, new: &Descriptor, size: f64) -> f64 {
        let (from, to) = (extent(old), extent(new));
        let along = |axis: usize| {
            let low = self.least_error(from.min[axis], to.min[axis], axis, size);
            let high = self.least_error(from.max[axis], to.max[axis], axis, size);
            let centroid = self.least_error(old.centre[axis], new.centre[axis], axis, size);
            let ends = STEADIER_END_WEIGHT * low.min(high) + OTHER_END_WEIGHT * low.max(high);
            ends.min(centroid + ENDS_WEIGHT_BESIDE_CENTROID * ends)
        };
        Vector([0, 1, 2].map(along)).length()
    }

    /// By how much the best anchoring of the coordinate `old` misses `new`, with its doubt added.
    fn least_error(&self, old: f64, new: f64, axis: usize, size: f64) -> f64 {
        let mut least = f64::INFINITY;
        for anchoring in Anchoring::ALL {
            let error = (self.predict(old, axis, anchoring) - new).abs() / size;
            least = least.min(error + DOUBT_WEIGHT * self.doubts[axis][anchoring as usize]);
        }
        least
    }
}
