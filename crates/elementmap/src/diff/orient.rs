//! Finding how a part was turned when it was also resized, so that few of its faces kept their shape.
//!
//! Resizing keeps the main directions of a part: the normals and the axes of its largest faces. So:
//!
//! 1. Two main directions of the new part give it a frame. Every two of the old part that enclose the same angle give
//!    a frame that may correspond to it. A block has 24 of those. The frame with no turn is always among them.
//! 2. Each frame is tried at the old size, at the sizes that the features suggest (see `scales`), and if the boxes
//!    differ much, at the size of the new box. Its *misfit* is the sum, over a sample of the old elements, of the
//!    geometric cost (see `cost`) of the new element that is most alike.
//! 3. The orientation is established if the least misfit is low. `symmetry` chooses between frames that are as good.
//!
//! The caller then compares the two parts in their frames, where the boxes tell how they were resized (see `shift`).

use gp::{BoundingBox, Point, Point3, Transform, Vector, Vector3};

use super::both::Both;
use super::candidates::PlaceIndex;
use super::cost::{MAX_MATCH_COST, geometric_cost};
use super::element::{PlacedElement, extent};
use super::progress::Progress;
use super::proposals::{MIN_CROSS_LENGTH, into_axes};
use super::scales::feature_scales;
use super::shift::Shifts;
use super::symmetry::{self, Contender};
use crate::{Descriptor, Result};

// These three bound the work, whatever the size of the part. They are choices, with no derivation.
/// How many of the largest elements give the directions and the box.
const MAX_LARGEST: usize = 256;
/// How many directions of the old part are paired.
const MAX_DIRECTIONS: usize = 6;
/// How many old elements test a frame.
const MAX_SAMPLE: usize = 48;

/// Boxes whose sides differ by less than this factor are not tried at another scale, since the costs allow for that.
const MIN_SCALE_CHANGE: f64 = 1.15;
/// A side of a box that is less than this share of its diagonal is flat, and tells nothing of the scale.
const FLAT_SHARE: f64 = 1e-6;

// These were tuned on plates with six features, of which half were resized, one removed and one added.
/// The highest misfit of an established orientation, for each element of the sample that can have survived.
const MAX_MEAN_MISFIT: f64 = 0.5;
/// A frame within this misfit of the best may be right if the grain says so, or if it has no turn. An edit that moves
/// two faces to where a symmetry would take them costs as much.
const WIDE_MARGIN: f64 = 2.0;
/// A frame within this misfit of the best is as good.
const NARROW_MARGIN: f64 = 0.5;
/// The grains of two elements are compared if they cost less than this, and so are probably one element.
const MAX_GRAIN_COST: f64 = 0.6;

/// How the two revisions of a part lie to each other.
pub(super) struct Orientation {
    /// From the world into the frame of each. That of the old one includes the change of scale.
    pub(super) into_frames: Both<Transform>,
    /// Whether there is a turn or a change of scale.
    pub(super) is_changed: bool,
    /// The old elements that another frame, which is as good, would put elsewhere. They are positions in the part.
    pub(super) doubtful: Vec<usize>,
}

/// `None` if no orientation is established.
pub(super) fn orient(parts: Both<&[&PlacedElement]>, progress: &Progress) -> Result<Option<Orientation>> {
    let largest = parts.map(largest_elements);
    let Some(axes) = main_axes(&largest.new) else { return Ok(None) };
    let Some(into_new_frame) = into_axes(axes[0], axes[1]) else { return Ok(None) };
    let judge = Judge::new(parts, &largest, into_new_frame);

    let mut trials: Vec<Trial> = Vec::new();
    // If the new part has fewer elements, some old ones cannot but cost the most.
    let surviving_share = (parts.new.len() as f64 / parts.old.len() as f64).min(1.0);
    let mean_misfit = surviving_share * MAX_MEAN_MISFIT + (1.0 - surviving_share) * MAX_MATCH_COST;
    let mut least = mean_misfit * judge.sample.len() as f64;
    let mut is_established = false;
    for rotation in old_frames(&largest.old, axes, into_new_frame) {
        progress.check()?;
        let Some(trial) = judge.best_trial(rotation, least + WIDE_MARGIN) else { continue };
        if trial.misfit <= least {
            least = trial.misfit;
            is_established = true;
        }
        trials.push(trial);
    }
    if !is_established {
        return Ok(None);
    }

    let trials = as_good_as_the_best(trials);
    let contenders = Vec::from_iter(trials.iter().map(|trial| trial.contender));
    let Some(choice) = symmetry::choose(&contenders, parts.old[0].descriptor.centre) else { return Ok(None) };
    let winner = &trials[choice.winner];
    let is_doubtful = |&position: &usize| choice.is_doubtful(&parts.old[position].descriptor);
    Ok(Some(Orientation {
        into_frames: Both { old: winner.into_frame, new: into_new_frame },
        is_changed: winner.is_scaled || symmetry::is_turn(&winner.contender.motion),
        doubtful: (0..parts.old.len()).filter(is_doubtful).collect(),
    }))
}

fn as_good_as_the_best(mut trials: Vec<Trial>) -> Vec<Trial> {
    let least_misfit =
        |trials: &[Trial]| trials.iter().map(|trial| trial.misfit).fold(f64::INFINITY, f64::min);
    let least = least_misfit(&trials);
    trials.retain(|trial| trial.misfit <= least + WIDE_MARGIN);
    let needed = symmetry::grain_needed(trials.iter().map(|trial| trial.contender));
    trials.retain(|trial| trial.contender.kept_grain >= needed);
    let least = least_misfit(&trials);
    trials
        .retain(|trial| trial.misfit <= least + NARROW_MARGIN || !symmetry::is_turn(&trial.contender.motion));
    // The frame with no turn loses its privilege if the grain speaks against it as well as the shape.
    let most_grain = trials.iter().map(|trial| trial.contender.kept_grain).fold(0.0, f64::max);
    for trial in &mut trials {
        trial.contender.is_runner_up =
            trial.misfit > least + NARROW_MARGIN && trial.contender.kept_grain < most_grain;
    }
    trials
}

/// The largest first.
fn largest_elements<'a>(part: &[&'a PlacedElement]) -> Vec<&'a PlacedElement> {
    let mut largest = part.to_vec();
    largest.sort_by(|a, b| b.descriptor.size.total_cmp(&a.descriptor.size));
    largest.truncate(MAX_LARGEST);
    largest
}

fn are_parallel(first: Vector3, second: Vector3) -> bool {
    first.cross(second).length() <= MIN_CROSS_LENGTH
}

/// The directions that the most and the largest elements have, in that order and each in one sense. If there is only
/// one, as in a turned part, the grain of the largest elements follows it.
fn main_directions(elements: &[&PlacedElement]) -> Vec<Vector3> {
    struct Cluster {
        direction: Vector3,
        weight: f64,
    }

    let mut clusters: Vec<Cluster> = Vec::new();
    for Descriptor { direction, size, .. } in elements.iter().map(|element| element.descriptor) {
        let Some(direction) = direction else { continue };
        match clusters.iter_mut().find(|cluster| are_parallel(cluster.direction, *direction)) {
            Some(cluster) => cluster.weight += size,
            None => clusters.push(Cluster { direction: *direction, weight: size }),
        }
    }
    clusters.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let mut directions = Vec::from_iter(clusters.iter().map(|cluster| cluster.direction));
    if directions.len() == 1 {
        for grain in elements.iter().filter_map(|element| symmetry::grain(element)) {
            if !directions.iter().any(|&known| are_parallel(known, *grain)) {
                directions.push(*grain);
            }
        }
    }
    directions.truncate(MAX_DIRECTIONS);
    directions
}

/// Two main directions, at right angles if there are such: resizing changes other angles.
fn main_axes(elements: &[&PlacedElement]) -> Option<[Vector3; 2]> {
    let directions = main_directions(elements);
    for (position, &first) in directions.iter().enumerate() {
        let is_square = |second: &&Vector3| first.dot(**second).abs() <= MIN_CROSS_LENGTH;
        if let Some(&second) = directions[position + 1..].iter().find(is_square) {
            return Some([first, second]);
        }
    }
    directions.first_chunk().copied()
}

/// The distinct rotations into a frame of the old part that may correspond to `new_axes`. The first is `unturned`.
fn old_frames(elements: &[&PlacedElement], new_axes: [Vector3; 2], unturned: Transform) -> Vec<Transform> {
    let cosine = new_axes[0].dot(new_axes[1]);
    let directions = main_directions(elements);
    let both_senses = Vec::from_iter(directions.iter().flat_map(|&direction| [direction, -direction]));
    let mut frames = vec![unturned];
    for &first in &both_senses {
        for &second in
            both_senses.iter().filter(|second| (first.dot(**second) - cosine).abs() <= MIN_CROSS_LENGTH)
        {
            if let Some(frame) = into_axes(first, second)
                && frames.iter().all(|known| symmetry::is_turn(&(known.inverse() * frame)))
            {
                frames.push(frame);
            }
        }
    }
    frames
}

/// One frame of the old part, at one scale.
struct Trial {
    into_frame: Transform,
    is_scaled: bool,
    misfit: f64,
    contender: Contender,
}

/// The new part in its frame, ready to test frames of the old one.
struct Judge<'a> {
    sample: Vec<&'a PlacedElement>,
    largest_old: &'a [&'a PlacedElement],
    new_part: &'a [&'a PlacedElement],
    into_new_frame: Transform,
    new_descriptors: Vec<Descriptor>,
    new_bounds: BoundingBox<3>,
    index: PlaceIndex,
    feature_scales: Vec<f64>,
}

impl<'a> Judge<'a> {
    fn new(
        parts: Both<&'a [&'a PlacedElement]>,
        largest: &'a Both<Vec<&'a PlacedElement>>,
        into_new_frame: Transform,
    ) -> Self {
        let stride = parts.old.len().div_ceil(MAX_SAMPLE);
        let new_descriptors =
            Vec::from_iter(parts.new.iter().map(|element| element.descriptor.transformed(&into_new_frame)));
        let new_bounds = rough_bounds(&largest.new, &into_new_frame);
        let sample = Vec::from_iter(parts.old.iter().copied().step_by(stride));
        Self {
            feature_scales: feature_scales(Both { old: &sample, new: &largest.new }),
            sample,
            largest_old: &largest.old,
            new_part: parts.new,
            into_new_frame,
            index: PlaceIndex::new(new_descriptors.iter().enumerate(), new_bounds.diagonal()),
            new_descriptors,
            new_bounds,
        }
    }

    /// The best of the scales, unless all have a misfit above `limit`.
    fn best_trial(&self, rotation: Transform, limit: f64) -> Option<Trial> {
        let mut best = self.trial(rotation, limit);
        // Some scale nearly always fits a little better by chance.
        let mut limit = best.as_ref().map_or(limit, |unscaled| unscaled.misfit - NARROW_MARGIN);
        let box_scale = scale_between(&rough_bounds(self.largest_old, &rotation), &self.new_bounds);
        for &factor in self.feature_scales.iter().chain(&box_scale) {
            let Ok(scaling) = Transform::scaling(Point::ORIGIN, factor) else { continue };
            if let Some(trial) = self.trial(scaling * rotation, limit) {
                limit = trial.misfit;
                best = Some(Trial { is_scaled: true, ..trial });
            }
        }
        best
    }

    fn trial(&self, into_frame: Transform, limit: f64) -> Option<Trial> {
        let old_bounds = rough_bounds(self.largest_old, &into_frame);
        let shifts = Shifts::between(Both { old: old_bounds, new: self.new_bounds });
        let mut misfit = 0.0;
        let mut pairs = Vec::new();
        for &old in &self.sample {
            let moved = old.descriptor.transformed(&into_frame);
            let mut least = MAX_MATCH_COST;
            let mut most_alike = None;
            for new in self.index.near_predictions(&moved, &shifts) {
                let cost = geometric_cost(&moved, &self.new_descriptors[new], &shifts);
                if cost < least {
                    (least, most_alike) = (cost, Some(self.new_part[new]));
                }
            }
            misfit += least;
            if misfit > limit {
                return None;
            }
            if let Some(new) = most_alike.filter(|_| least < MAX_GRAIN_COST) {
                pairs.push((old, new));
            }
        }
        let centring = Transform::translation(middle(&self.new_bounds) - middle(&old_bounds));
        let motion = self.into_new_frame.inverse() * centring * into_frame;
        let contender =
            Contender { motion, kept_grain: symmetry::kept_grain(&motion, &pairs), is_runner_up: false };
        Some(Trial { into_frame, is_scaled: false, misfit, contender })
    }
}

/// The box of the elements' moments, in a frame.
pub(super) fn rough_bounds(elements: &[&PlacedElement], into_frame: &Transform) -> BoundingBox<3> {
    let extents = elements.iter().map(|element| extent(&element.descriptor.transformed(into_frame)));
    extents.fold(BoundingBox::EMPTY, |all, next| all.union(&next))
}

fn middle(bounds: &BoundingBox<3>) -> Point3 {
    bounds.min + (bounds.max - bounds.min) / 2.0
}

/// The median ratio of the sides, unless that is close to 1.
fn scale_between(old: &BoundingBox<3>, new: &BoundingBox<3>) -> Option<f64> {
    let (Vector(old_sides), Vector(new_sides)) = (old.max - old.min, new.max - new.min);
    let mut ratios = Vec::new();
    for (old_side, new_side) in old_sides.into_iter().zip(new_sides) {
        if old_side > FLAT_SHARE * old.diagonal() && new_side > FLAT_SHARE * new.diagonal() {
            ratios.push(new_side / old_side);
        }
    }
    ratios.sort_by(f64::total_cmp);
    let factor = *ratios.get(ratios.len() / 2)?;
    (factor.max(1.0 / factor) >= MIN_SCALE_CHANGE).then_some(factor)
}
