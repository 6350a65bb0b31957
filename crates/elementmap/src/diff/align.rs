//! Finding the parts that were moved or turned as a whole, so that they can be compared where they now stand.
//!
//! A part is a connected set of old elements. Its motion is found by proposing and testing, as in RANSAC, but with no
//! random choice:
//!
//! 1. An even sample of the part's elements is taken. The score of a motion is how many of them it lays exactly on
//!    new elements.
//! 2. The sampled elements that have the fewest congruent new ones are the *anchors*.
//! 3. One anchor and a congruent element propose a translation. Two anchors and two such elements propose a rigid
//!    motion, if they are as far apart on both sides.
//! 4. The best score wins, if it is far better than that of staying in place. A symmetric part has several motions
//!    with that score, and the smallest is the likeliest.

use std::cmp::Reverse;

use gp::{Transform, Vector, Vector3};

use super::Evidence;
use super::both::{Both, Side};
use super::element_set::{ElementSet, MovedPart};
use super::matching::Matching;
use super::progress::Progress;
use crate::{Descriptor, Result};

// These four bound the work for a part, whatever its size. They are choices, with no derivation.
/// How many elements of a part test a motion.
const MAX_SAMPLE: usize = 96;
/// How many of those propose motions.
const MAX_ANCHORS: usize = 8;
/// An element is no anchor if more new ones have its size. Also, no more than this are tried where an element lands.
const MAX_ALTERNATIVES: usize = 24;
/// How many motions two anchors propose.
const MAX_MOTIONS_PER_ANCHOR_PAIR: usize = 96;

/// The two anchors of a motion fit it by construction, so it takes a third element to confirm it.
const MIN_SCORE: usize = 3;
/// A motion must score more than this many times what staying in place does. It was tuned.
const MIN_GAIN: usize = 4;
/// A motion must fit one in this many of the sample: the quarter that docs/naming.md promises. It was tuned.
const MIN_FIT_ONE_IN: usize = 4;

/// A shorter cross product comes from vectors that are too nearly parallel to give an axis: about 0.06° apart.
const MIN_CROSS_LENGTH: f64 = 1e-3;
/// Turns are compared in steps of one over this, so that rounding errors do not decide between equal ones.
const TURN_STEPS: f64 = 1e4;

/// The parts of the old revision that have moved. It finds none if nothing is left to match, or if history or ids
/// have matched anything.
pub(super) fn moved_parts(matching: &Matching, progress: &Progress) -> Result<Vec<MovedPart>> {
    let has_lineage = matching.links().iter().any(|link| link.evidence != Evidence::Geometry);
    if has_lineage || !matching.is_open_on_both_sides() {
        return Ok(Vec::new());
    }
    let moved = progress.map_in_parallel(&connected_parts(matching.sets.old), |part| {
        let motion = MotionSearch::new(matching, part).best_motion()?;
        Some(MovedPart { indices: part.clone(), motion })
    })?;
    Ok(moved.into_iter().flatten().collect())
}

/// The connected components that are large enough to confirm a motion, each in the order of its indices.
fn connected_parts(set: &ElementSet) -> Vec<Vec<usize>> {
    let mut visited = vec![false; set.len()];
    let mut parts = Vec::new();
    for first in 0..set.len() {
        let mut part = Vec::new();
        let mut pending = vec![first];
        while let Some(index) = pending.pop() {
            if !visited[index] {
                visited[index] = true;
                part.push(index);
                pending.extend(set.neighbours[index].iter().map(|neighbour| neighbour.index));
            }
        }
        if part.len() >= MIN_SCORE {
            part.sort_unstable();
            parts.push(part);
        }
    }
    parts
}

/// An old element, and the new ones that it may have become.
struct Anchor<'a> {
    old: &'a Descriptor,
    congruent: Vec<usize>,
}

/// Of two motions, the one with the lesser rank wins. The fields are compared in their order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    score: Reverse<usize>,
    turn: i64,
    /// The bits of a distance, which are in the same order as distances are.
    travel: u64,
}

struct MotionSearch<'a> {
    matching: &'a Matching<'a>,
    sets: Both<&'a ElementSet>,
    part: &'a [usize],
    sample: Vec<&'a Descriptor>,
}

impl<'a> MotionSearch<'a> {
    fn new(matching: &'a Matching<'a>, part: &'a [usize]) -> Self {
        let sets = matching.sets;
        let stride = part.len().div_ceil(MAX_SAMPLE);
        let sample = part.iter().step_by(stride).map(|&old| sets.old.descriptor(old)).collect();
        Self { matching, sets, part, sample }
    }

    fn best_motion(&self) -> Option<Transform> {
        let needed = (MIN_GAIN * self.score(&Transform::IDENTITY) + 1)
            .max(MIN_SCORE)
            .max(self.sample.len() / MIN_FIT_ONE_IN);
        if needed > self.sample.len() {
            return None;
        }
        let mut ranked = Vec::new();
        for motion in self.proposals() {
            let score = self.score(&motion);
            if score >= needed {
                ranked.push((self.rank(&motion, score), motion));
            }
        }
        ranked.into_iter().min_by(|(a, _), (b, _)| a.cmp(b)).map(|(_, motion)| motion)
    }

    /// Whether no other part has taken a new element. A match within this part may be by chance, as in a pattern that
    /// was moved by its pitch.
    fn is_available(&self, new: usize) -> bool {
        self.matching.partner(Side::New, new).is_none_or(|old| self.part.binary_search(&old).is_ok())
    }

    fn score(&self, motion: &Transform) -> usize {
        let mut score = 0;
        for descriptor in &self.sample {
            let moved = descriptor.transformed(motion);
            let mut nearby = self.sets.new.near(&moved).take(MAX_ALTERNATIVES);
            if nearby.any(|new| self.is_available(new) && moved.coincides(self.sets.new.descriptor(new))) {
                score += 1;
            }
        }
        score
    }

    fn rank(&self, motion: &Transform, score: usize) -> Rank {
        // A rotation by θ has the trace 1 + 2 cos θ, so this grows from 0 to 4 with the angle.
        let turn = 3.0 - (0..3).map(|axis| motion.rows()[axis][axis]).sum::<f64>();
        let start = self.sets.old.descriptor(self.part[0]).centre;
        Rank {
            score: Reverse(score),
            turn: (turn * TURN_STEPS).round() as i64,
            travel: motion.apply(start).distance(start).to_bits(),
        }
    }

    /// The rarest elements of the sample, and of equally rare ones the largest.
    fn anchors(&self) -> Vec<Anchor<'a>> {
        let mut anchors = Vec::new();
        for &old in &self.sample {
            let mut congruent = self.sets.new.congruent(old, MAX_ALTERNATIVES);
            congruent.retain(|&new| self.is_available(new));
            if !congruent.is_empty() {
                anchors.push(Anchor { old, congruent });
            }
        }
        anchors.sort_by(|a, b| {
            a.congruent.len().cmp(&b.congruent.len()).then(b.old.size.total_cmp(&a.old.size))
        });
        anchors.truncate(MAX_ANCHORS);
        anchors
    }

    fn proposals(&self) -> Vec<Transform> {
        let anchors = self.anchors();
        let mut proposals = Vec::new();
        for (position, first) in anchors.iter().enumerate() {
            for &new in &first.congruent {
                proposals
                    .push(Transform::translation(self.sets.new.descriptor(new).centre - first.old.centre));
            }
            for second in &anchors[position + 1..] {
                proposals.extend(self.proposals_of_pair(first, second));
            }
        }
        proposals
    }

    fn proposals_of_pair(&self, first: &Anchor, second: &Anchor) -> Vec<Transform> {
        let mut motions = Vec::new();
        for &new_first in &first.congruent {
            for &new_second in second.congruent.iter().filter(|&&new| new != new_first) {
                motions.extend(rigid_motions(
                    Both { old: first.old, new: self.sets.new.descriptor(new_first) },
                    Both { old: second.old, new: self.sets.new.descriptor(new_second) },
                ));
                if motions.len() >= MAX_MOTIONS_PER_ANCHOR_PAIR {
                    motions.truncate(MAX_MOTIONS_PER_ANCHOR_PAIR);
                    return motions;
                }
            }
        }
        motions
    }
}

/// The motions that take two old elements onto two new ones. There are two if `first` has an axis, which has no sense.
fn rigid_motions(first: Both<&Descriptor>, second: Both<&Descriptor>) -> Vec<Transform> {
    let old_distance = first.old.centre.distance(second.old.centre);
    let new_distance = first.new.centre.distance(second.new.centre);
    let is_as_far = (old_distance - new_distance).abs() <= first.old.tolerance() + second.old.tolerance();
    if !is_as_far {
        return Vec::new();
    }
    let senses: &[f64] = if first.old.geometry.has_axis() { &[1.0, -1.0] } else { &[1.0] };
    senses.iter().filter_map(|&sense| rigid_motion(first, second, sense)).collect()
}

fn rigid_motion(first: Both<&Descriptor>, second: Both<&Descriptor>, sense: f64) -> Option<Transform> {
    let old_direction = *first.old.direction?;
    let new_direction = *first.new.direction? * sense;
    // Two elements on one axis leave the turn about it open, and then the least one is taken.
    let fallbacks = [
        old_direction.cross(new_direction),
        Vector([1.0, 0.0, 0.0]).cross(old_direction),
        Vector([0.0, 1.0, 0.0]),
    ];
    let fallback = fallbacks.into_iter().find(|vector| vector.length() > MIN_CROSS_LENGTH)?;
    let into_old_frame = into_frame(first.old, old_direction, second.old, fallback)?;
    let into_new_frame = into_frame(first.new, new_direction, second.new, fallback)?;
    Some(into_new_frame.inverse() * into_old_frame)
}

/// From the world into a frame at the centroid of `origin`. Its x axis leans towards `other`; if that is on the z
/// axis, along the normal of `other`; and failing that too, along `fallback`.
fn into_frame(
    origin: &Descriptor,
    z_axis: Vector3,
    other: &Descriptor,
    fallback: Vector3,
) -> Option<Transform> {
    let towards_other = (other.centre - origin.centre) / origin.size;
    let along_other = match other.direction {
        Some(direction) if !other.geometry.has_axis() => *direction,
        _ => Vector::ZERO,
    };
    let mut normals = [towards_other, along_other, fallback].into_iter().map(|lean| z_axis.cross(lean));
    let normal = normals.find(|normal| normal.length() > MIN_CROSS_LENGTH)?;
    let y_axis = normal / normal.length();
    let row = |axis: Vector3| [axis[0], axis[1], axis[2], -axis.dot(origin.centre.to_vector())];
    Transform::from_rows([y_axis.cross(z_axis), y_axis, z_axis].map(row)).ok()
}
