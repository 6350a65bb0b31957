//! Choosing between motions that fit a part about equally well, as those of a symmetric part do.
//!
//! The shape cannot decide, so two other things are asked.
//!
//! 1. The *grain* of an element is the direction in which its first parameter runs. Turning, scaling or rebuilding a
//!    part takes the grain along, and it is rarely as symmetric as the shape. If some motion keeps nearly all of it,
//!    those that keep less are out.
//! 2. Of the rest, those that fit best come before the runners-up. Among them the least turn is the likeliest, and of
//!    equal turns the shortest way.
//!
//! A motion that turns the part in another way, and not much further, remains a *rival*. The elements that a rival
//! would put elsewhere are *doubtful*, and are reported as ambiguous.

use brepalgo::{EdgeCurve, FaceSurface};
use gp::{Direction, Direction3, Point, Point3, Transform};

use super::element::PlacedElement;
use crate::Descriptor;

/// Two grains agree if the cosine between them is above this, about 8°. Resizing tilts a slanted face by as much.
const MIN_GRAIN_COSINE: f64 = 0.99;
/// The grain decides only if a motion keeps this share of it. A program that ignores the grain keeps about half by
/// chance, since it lays the parameters along the same few axes.
const MIN_KEPT_GRAIN: f64 = 0.8;
/// A motion that keeps less than the best by more than this share is out. Less may be one face that was made anew.
const GRAIN_MARGIN: f64 = 0.1;
/// The least turn is a clear choice if the others are this many times as large. So a part that looks the same after
/// half a turn is followed through 20°. With 3, generated plates that were turned at random had wrong matches.
const CLEAR_TURN_RATIO: f64 = 8.0;
/// Turns that differ by less than this many radians are equal, so that rounding errors do not decide between them.
const TURN_RESOLUTION: f64 = 1e-4;
/// Two motions agree about an element if they put it within this share of its size, and this many radians.
const MAX_DISAGREEMENT: f64 = 0.05;

/// A motion that fits.
#[derive(Clone, Copy)]
pub(super) struct Contender {
    pub(super) motion: Transform,
    /// The share of the elements that it fits whose grain it keeps.
    pub(super) kept_grain: f64,
    /// Whether another fits better, but by so little that an edit may be the cause.
    pub(super) is_runner_up: bool,
}

pub(super) struct Choice {
    /// An index into the contenders.
    pub(super) winner: usize,
    motion: Transform,
    rivals: Vec<Transform>,
}

impl Choice {
    pub(super) fn is_doubtful(&self, element: &Descriptor) -> bool {
        let chosen = element.transformed(&self.motion);
        self.rivals.iter().any(|rival| {
            let other = element.transformed(rival);
            chosen.centre.distance(other.centre) > MAX_DISAGREEMENT * chosen.size
                || chosen.angle_to(&other) > MAX_DISAGREEMENT
        })
    }
}

/// The least `kept_grain` with which one of `contenders` stays in.
pub(super) fn grain_needed(contenders: impl Iterator<Item = Contender>) -> f64 {
    let most = contenders.map(|contender| contender.kept_grain).fold(0.0, f64::max);
    if most >= MIN_KEPT_GRAIN { most - GRAIN_MARGIN } else { 0.0 }
}

/// `start` is a point of the part, whose way is measured. It is `None` if there are no contenders.
pub(super) fn choose(contenders: &[Contender], start: Point3) -> Option<Choice> {
    let needed = grain_needed(contenders.iter().copied());
    let remaining = (0..contenders.len()).filter(|&index| contenders[index].kept_grain >= needed);
    let effort = |&index: &usize| {
        let Contender { motion, is_runner_up, .. } = &contenders[index];
        let turn = (turn_angle(motion) / TURN_RESOLUTION).round() as u64;
        // The bits of distances are in the same order as the distances.
        (*is_runner_up, turn, motion.apply(start).distance(start).to_bits())
    };
    let winner = remaining.clone().min_by_key(effort)?;
    let motion = contenders[winner].motion;

    let mut rivals = Vec::new();
    for other in remaining.map(|index| contenders[index].motion) {
        if is_turn(&(other.inverse() * motion)) && turn_angle(&other) < CLEAR_TURN_RATIO * turn_angle(&motion)
        {
            rivals.push(other);
        }
    }
    Some(Choice { winner, motion, rivals })
}

pub(super) fn is_turn(motion: &Transform) -> bool {
    turn_angle(motion) > TURN_RESOLUTION
}

fn turn_angle(motion: &Transform) -> f64 {
    // A rotation by θ has the trace 1 + 2 cos θ.
    let trace = (0..3).map(|axis| motion.rows()[axis][axis]).sum::<f64>() / motion.stretch();
    ((trace - 1.0) / 2.0).clamp(-1.0, 1.0).acos()
}

/// The direction in which the first parameter of a face or an edge runs, where that starts.
pub(super) fn grain(element: &PlacedElement) -> Option<Direction3> {
    let shape = &element.shape;
    let tangent = if let Some(face) = FaceSurface::new(shape) {
        // The surface of a free-form copy is cut down to the face.
        let ranges = if element.is_retyped { brepalgo::uv_bounds(shape)? } else { face.surface().domain() };
        let [_, by_u] = face.derivatives(Point(ranges.map(|range| range.clamp(0.0))));
        by_u
    } else {
        let edge = EdgeCurve::new(shape)?;
        edge.velocity(edge.range().clamp(0.0))[1]
    };
    Direction::new(tangent).ok()
}

/// The share of the pairs of an old and a new element whose grain `motion` keeps.
pub(super) fn kept_grain(motion: &Transform, pairs: &[(&PlacedElement, &PlacedElement)]) -> f64 {
    let (mut kept, mut compared) = (0_u32, 0_u32);
    for (old, new) in pairs {
        let moved = grain(old).and_then(|grain| motion.apply_to_direction(grain).ok());
        let (Some(moved), Some(found)) = (moved, grain(new)) else { continue };
        compared += 1;
        if moved.dot(*found) > MIN_GRAIN_COSINE {
            kept += 1;
        }
    }
    f64::from(kept) / f64::from(compared.max(1))
}
