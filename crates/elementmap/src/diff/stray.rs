//! Taking back the match of a feature that has both another shape and another place.
//!
//! A *feature* is a set of faces that hold each other by their outer wires, and sit in a hole of another face: a bore,
//! a pocket, a boss. It could be anywhere in that face, so its neighbours prove nothing. And in a resized model, some
//! anchoring (see `shift`) takes nearly every place to nearly every other. So `similar` can take a removed hole for
//! an added one.
//!
//! Once the features are matched, the others tell which anchorings are in use. A feature is a *stray* if those put it
//! more than its own size from its partner, and the two are not of one shape. It was removed, and the other added.

use gp::Vector;

use super::Evidence;
use super::both::{Pair, Side};
use super::element::extent;
use super::matching::Matching;
use super::shift::{Anchoring, Shifts};
use crate::Descriptor;
use crate::descriptor::DEFAULT_TOLERANCE;

/// A feature follows an anchoring if that predicts it within this share of its size, which allows for a small edit.
const MAX_FOLLOWING_ERROR: f64 = 0.25;
/// An anchoring is the rule along an axis if this share of the other features follow it, and at least
/// `MIN_FOLLOWERS`. Where there is no rule, as when holes keep their distance from either side, any anchoring counts.
const MIN_FOLLOWING_SHARE: f64 = 0.75;
const MIN_FOLLOWERS: usize = 2;
/// A stray is further than this many sizes from its place, so it does not even touch where it should be.
const MIN_STRAY_DISTANCE: f64 = 1.0;

/// A value for each axis and each anchoring.
type ByAnchoring<T> = [[T; Anchoring::ALL.len()]; 3];

struct Feature {
    pairs: Vec<Pair>,
    /// By how much each anchoring misses it, in units of its size.
    errors: ByAnchoring<f64>,
}

pub(super) fn unlink_strays(matching: &mut Matching, shifts: &Shifts) {
    let features = matched_features(matching, shifts);
    let mut followers = ByAnchoring::<usize>::default();
    for feature in &features {
        for (count, error) in followers.as_flattened_mut().iter_mut().zip(feature.errors.as_flattened()) {
            *count += usize::from(*error <= MAX_FOLLOWING_ERROR);
        }
    }

    let mut is_stray = vec![false; matching.sets.old.len()];
    for feature in &features {
        let misses = [0, 1, 2].map(|axis| miss(&feature.errors[axis], &followers[axis], features.len() - 1));
        if Vector(misses).length() > MIN_STRAY_DISTANCE && !has_kept_its_shape(matching, feature) {
            for pair in &feature.pairs {
                is_stray[pair.old] = true;
            }
        }
    }
    for pair in matching.unlink(|link| link.evidence == Evidence::Geometry && is_stray[link.pair.old]) {
        matching.mark_gone(Side::Old, pair.old);
        matching.mark_gone(Side::New, pair.new);
    }
}

/// The least of a feature's errors along one axis, among the anchorings that the `others` follow.
fn miss(errors: &[f64], followers: &[usize], others: usize) -> f64 {
    let (mut by_rule, mut by_any) = (f64::INFINITY, f64::INFINITY);
    for (&error, &count) in errors.iter().zip(followers) {
        let other_followers = count - usize::from(error <= MAX_FOLLOWING_ERROR);
        if other_followers >= MIN_FOLLOWERS && other_followers as f64 >= MIN_FOLLOWING_SHARE * others as f64 {
            by_rule = by_rule.min(error);
        }
        by_any = by_any.min(error);
    }
    if by_rule.is_finite() { by_rule } else { by_any }
}

/// Whether one of its faces is congruent to its partner, or has its radius, as a bore in a thicker plate does.
fn has_kept_its_shape(matching: &Matching, feature: &Feature) -> bool {
    feature.pairs.iter().any(|pair| {
        let (old, new) = (matching.sets.old.descriptor(pair.old), matching.sets.new.descriptor(pair.new));
        let has_same_radius = (old.curvature - new.curvature).abs() < DEFAULT_TOLERANCE * old.curvature.abs();
        has_same_radius || old.is_congruent(new)
    })
}

/// The features that sit on the body of a part, which is the set with its largest face. One that sits on another
/// feature goes where that goes, so the model's box tells nothing about it.
fn matched_features(matching: &Matching, shifts: &Shifts) -> Vec<Feature> {
    let set = matching.sets.old;
    let held_sets = set.components(|neighbour| neighbour.on_outer_wires);
    let mut is_largest = vec![false; set.len()];
    for part in set.connected_parts() {
        let by_size = |a: &usize, b: &usize| set.descriptor(*a).size.total_cmp(&set.descriptor(*b).size);
        if let Some(largest) = part.into_iter().max_by(by_size) {
            is_largest[largest] = true;
        }
    }
    let mut is_in_body = vec![false; set.len()];
    for body in held_sets.iter().filter(|faces| faces.iter().any(|&face| is_largest[face])) {
        for &face in body {
            is_in_body[face] = true;
        }
    }

    let mut features = Vec::new();
    for faces in held_sets.iter().filter(|faces| !is_in_body[faces[0]]) {
        let touches_body = |&face: &usize| set.neighbours[face].iter().any(|other| is_in_body[other.index]);
        let partner = |&old: &usize| Some(Pair { old, new: matching.partner(Side::Old, old)? });
        let pairs = Vec::from_iter(faces.iter().filter_map(partner));
        if !pairs.is_empty() && faces.iter().any(touches_body) {
            features.push(Feature { errors: errors(matching, shifts, &pairs), pairs });
        }
    }
    features
}

/// The least errors of any face, in units of the largest face. A feature that has grown is in place if one end is.
fn errors(matching: &Matching, shifts: &Shifts, pairs: &[Pair]) -> ByAnchoring<f64> {
    let landmarks = |descriptor: &Descriptor| {
        let bounds = extent(descriptor);
        [bounds.min, descriptor.centre, bounds.max]
    };
    let mut errors = [[f64::INFINITY; Anchoring::ALL.len()]; 3];
    let mut size = f64::MIN_POSITIVE;
    for pair in pairs {
        let (old, new) = (matching.sets.old.descriptor(pair.old), matching.sets.new.descriptor(pair.new));
        size = size.max(old.size).max(new.size);
        for (from, to) in landmarks(old).into_iter().zip(landmarks(new)) {
            for (axis, errors) in errors.iter_mut().enumerate() {
                for (error, anchoring) in errors.iter_mut().zip(Anchoring::ALL) {
                    *error = error.min((shifts.predict(from[axis], axis, anchoring) - to[axis]).abs());
                }
            }
        }
    }
    errors.map(|errors| errors.map(|error| error / size))
}
