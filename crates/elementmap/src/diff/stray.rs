//! Taking back the match of a feature that has both another shape and another place.
//!
//! A *feature* is a set of faces that hold each other by their outer wires, and sit in a hole of another face: a bore,
//! a pocket, a boss. It could be anywhere in that face, so its neighbours prove nothing. And in a resized model, some
//! anchoring (see `shift`) takes nearly every place to nearly every other. So `similar` can take a removed hole for
//! an added one.
//!
//! Once the features are matched, the others tell which anchorings are in use. A feature is a *stray* if those put it
//! well clear of its partner. If the two are congruent, it counts as moved. If they only share a radius or a face, or
//! are congruent only at a scale that was fitted, they are ambiguous. Otherwise one was removed and the other added.

use gp::Vector;

use super::Evidence;
use super::both::{Both, Pair, Side};
use super::element::extent;
use super::matching::Matching;
use super::shift::{Anchoring, Shifts};
use crate::Descriptor;
use crate::descriptor::DEFAULT_TOLERANCE;

/// A feature follows an anchoring if that predicts it within this share of its width, which allows for a small edit.
const MAX_FOLLOWING_ERROR: f64 = 0.5;
/// An anchoring is the rule along an axis if this share of the other features follow it, and at least
/// `MIN_FOLLOWERS`. Where there is no rule, as when holes keep their distance from either side, any anchoring counts.
const MIN_FOLLOWING_SHARE: f64 = 0.75;
const MIN_FOLLOWERS: usize = 2;
/// A stray is further than this many widths from its place. At 1, it would just touch where it should be.
const MIN_STRAY_DISTANCE: f64 = 1.5;
/// A flat feature counts as at least this share of its size wide, so that a small step across it is no long way.
const MIN_WIDTH_SHARE: f64 = 0.25;

/// A value for each axis and each anchoring.
type ByAnchoring<T> = [[T; Anchoring::ALL.len()]; 3];

struct Feature {
    pairs: Vec<Pair>,
    /// By how much each anchoring misses it, in units of its width along that axis.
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

    let mut strays = Vec::new();
    let mut is_stray = vec![false; matching.sets.old.len()];
    for feature in &features {
        let misses = [0, 1, 2].map(|axis| miss(&feature.errors[axis], &followers[axis], features.len() - 1));
        let is_moved = feature
            .pairs
            .iter()
            .all(|&pair| is_congruent(matching, pair) && !matching.sets.old.elements[pair.old].is_scaled);
        if Vector(misses).length() > MIN_STRAY_DISTANCE && !is_moved {
            strays.push(&feature.pairs);
            for pair in &feature.pairs {
                is_stray[pair.old] = true;
            }
        }
    }

    matching.unlink(|link| is_stray[link.pair.old]);
    for pairs in strays {
        let is_akin =
            pairs.iter().any(|&pair| is_congruent(matching, pair) || has_same_radius(matching, pair));
        for pair in pairs {
            if is_akin {
                matching.add_group(Both { old: vec![pair.old], new: vec![pair.new] });
            } else {
                matching.mark_gone(Side::Old, pair.old);
                matching.mark_gone(Side::New, pair.new);
            }
        }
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

fn is_congruent(matching: &Matching, pair: Pair) -> bool {
    matching.sets.old.descriptor(pair.old).is_congruent(matching.sets.new.descriptor(pair.new))
}

fn has_same_radius(matching: &Matching, pair: Pair) -> bool {
    let (old, new) = (matching.sets.old.descriptor(pair.old), matching.sets.new.descriptor(pair.new));
    (old.curvature - new.curvature).abs() < DEFAULT_TOLERANCE * old.curvature.abs()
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

    let mut has_lineage = vec![false; set.len()];
    for link in matching.links() {
        has_lineage[link.pair.old] |= link.evidence != Evidence::Geometry;
    }

    let mut features = Vec::new();
    for faces in held_sets.iter().filter(|faces| !is_in_body[faces[0]]) {
        let touches_body = |&face: &usize| set.neighbours[face].iter().any(|other| is_in_body[other.index]);
        let partner = |&old: &usize| {
            let new = matching.partner(Side::Old, old).filter(|_| !has_lineage[old])?;
            Some(Pair { old, new })
        };
        let pairs = Vec::from_iter(faces.iter().filter_map(partner));
        if !pairs.is_empty() && faces.iter().any(touches_body) {
            features.push(Feature { errors: errors(matching, shifts, &pairs), pairs });
        }
    }
    features
}

/// The least errors of any face, in units of the widest face. A feature that has grown is in place if one end is.
fn errors(matching: &Matching, shifts: &Shifts, pairs: &[Pair]) -> ByAnchoring<f64> {
    let landmarks = |descriptor: &Descriptor| {
        let bounds = extent(descriptor);
        [bounds.min, descriptor.centre, bounds.max]
    };
    let mut errors = [[f64::INFINITY; Anchoring::ALL.len()]; 3];
    let mut widths = [f64::MIN_POSITIVE; 3];
    for pair in pairs {
        let (old, new) = (matching.sets.old.descriptor(pair.old), matching.sets.new.descriptor(pair.new));
        for descriptor in [old, new] {
            let bounds = extent(descriptor);
            for (axis, width) in widths.iter_mut().enumerate() {
                *width =
                    width.max(bounds.max[axis] - bounds.min[axis]).max(MIN_WIDTH_SHARE * descriptor.size);
            }
        }
        for (from, to) in landmarks(old).into_iter().zip(landmarks(new)) {
            for (axis, errors) in errors.iter_mut().enumerate() {
                for (error, anchoring) in errors.iter_mut().zip(Anchoring::ALL) {
                    *error = error.min((shifts.predict(from[axis], axis, anchoring) - to[axis]).abs());
                }
            }
        }
    }
    [0, 1, 2].map(|axis| errors[axis].map(|error| error / widths[axis]))
}
