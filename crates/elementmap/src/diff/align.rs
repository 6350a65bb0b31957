//! Finding what was moved, turned or scaled as a whole, so that it can be compared where it now stands.
//!
//! That may be the whole model, or a part, which is a connected set of old elements. Its motion is found by proposing
//! and testing, as in RANSAC, but with no random choice:
//!
//! 1. An even sample of the elements is taken. The score of a motion is how many of them it lays exactly on new
//!    elements.
//! 2. The rarest of them propose motions (see `proposals`): rigid ones, and if none of those fits well, scaled ones.
//! 3. The best score wins, if it is far better than that of staying in place. A symmetric part has several motions
//!    with that score, or if it was edited too, with nearly that score. `symmetry` chooses between them.

use std::cmp::Reverse;

use gp::Transform;

use super::both::{Both, Side};
use super::element::PlacedElement;
use super::element_set::{ElementSet, MovedPart};
use super::matching::Matching;
use super::progress::Progress;
use super::proposals::{Freedom, propose};
use super::symmetry::{self, Contender};
use crate::Result;

// These three bound the work for a part, whatever its size. They are choices, with no derivation.
/// How many elements of a part test a motion.
const MAX_SAMPLE: usize = 96;
/// How many new elements are tried where an old one lands.
const MAX_NEARBY: usize = 24;
/// How many motions that lead on the sample are tested on the whole part. A cube has this many.
const MAX_RETESTED: usize = 24;

/// The two anchors of a motion fit it by construction, so it takes a third element to confirm it.
pub(super) const MIN_SCORE: usize = 3;
/// A motion must score more than this many times what staying in place does. It was tuned.
const MIN_GAIN: usize = 4;
/// A rigid motion of a part must fit one in this many of the sample. It was tuned.
const MIN_FIT_ONE_IN: usize = 4;
/// A motion is *firm* if it fits one in this many. One that fits less may follow a single feature that has moved or
/// grown within its part. A scaled motion, and one of the whole model, must be firm.
const FIRM_FIT_ONE_IN: usize = 2;
/// A motion is a runner-up if it misses at most twice as many elements as the best, and at most one in this many more.
/// An edit spoils other faces of a symmetric part for each motion, so the true one need not fit the most.
const RUNNER_UP_MISSES_ONE_IN: usize = 4;

/// The parts of the old revision that have moved together with most of the model.
pub(super) fn moved_with_the_model(matching: &Matching) -> Vec<MovedPart> {
    let parts = matching.sets.old.connected_parts();
    if parts.len() < 2 {
        return Vec::new();
    }
    let everything = Vec::from_iter(0..matching.sets.old.len());
    let whole = MotionSearch::new(matching, &everything).moved_part();
    let Some(mut whole) = whole.filter(|whole| whole.is_firm) else { return Vec::new() };
    whole.indices.clear();
    for part in parts {
        let search = MotionSearch::new(matching, &part);
        let on_any =
            |motion| search.sample.iter().filter(|old| search.lands(old, motion).next().is_some()).count();
        if on_any(&whole.motion) >= on_any(&Transform::IDENTITY) {
            whole.indices.extend(part);
        }
    }
    vec![whole]
}

/// The parts of the old revision that have moved on their own.
pub(super) fn moved_parts(matching: &Matching, progress: &Progress) -> Result<Vec<MovedPart>> {
    let mut parts = matching.sets.old.connected_parts();
    parts.retain(|part| part.len() >= MIN_SCORE);
    let moved = progress.map_in_parallel(&parts, |part| MotionSearch::new(matching, part).moved_part())?;
    Ok(moved.into_iter().flatten().collect())
}

/// The motions that have the highest score, or nearly, with the best first.
#[derive(Default)]
struct Leaders {
    score: usize,
    motions: Vec<Transform>,
}

/// A motion, and how many elements it fits.
struct Scored {
    motion: Transform,
    score: usize,
}

struct MotionSearch<'a> {
    matching: &'a Matching<'a>,
    sets: Both<&'a ElementSet>,
    part: &'a [usize],
    sample: Vec<&'a PlacedElement>,
}

impl<'a> MotionSearch<'a> {
    fn new(matching: &'a Matching<'a>, part: &'a [usize]) -> Self {
        let sets = matching.sets;
        let stride = part.len().div_ceil(MAX_SAMPLE);
        let sample = part.iter().step_by(stride).map(|&old| &sets.old.elements[old]).collect();
        Self { matching, sets, part, sample }
    }

    fn moved_part(&self) -> Option<MovedPart> {
        let needed = (MIN_GAIN * self.fitted(&self.sample, &Transform::IDENTITY).len() + 1)
            .max(MIN_SCORE)
            .max(self.sample.len() / MIN_FIT_ONE_IN);
        if needed > self.sample.len() {
            return None;
        }
        let firm_score = self.sample.len().div_ceil(FIRM_FIT_ONE_IN);
        let mut leaders = self.leaders(Freedom::Rigid, needed);
        if leaders.score < firm_score {
            let scaled = self.leaders(Freedom::Scaled, needed.max(firm_score));
            if !scaled.motions.is_empty() {
                leaders = scaled;
            }
        }

        let contenders = self.contenders(&leaders.motions);
        let choice = symmetry::choose(&contenders, self.sample[0].descriptor.centre)?;
        let is_doubtful = |&old: &usize| choice.is_doubtful(self.sets.old.descriptor(old));
        Some(MovedPart {
            indices: self.part.to_vec(),
            motion: contenders[choice.winner].motion,
            is_firm: leaders.score >= firm_score,
            doubtful: self.part.iter().copied().filter(is_doubtful).collect(),
        })
    }

    /// The distinct motions whose score is at least `needed`, and close to the highest.
    fn leaders(&self, freedom: Freedom, needed: usize) -> Leaders {
        let margin = self.sample.len() / RUNNER_UP_MISSES_ONE_IN;
        let mut found: Vec<Scored> = Vec::new();
        let mut best: usize = 0;
        for motion in propose(&self.sample, self.sets.new, |new| self.is_available(new), freedom) {
            if found.iter().any(|known| self.is_one_motion(&known.motion, &motion)) {
                continue;
            }
            if let Some(score) = self.score_from(needed.max(best.saturating_sub(margin)), &motion) {
                best = best.max(score);
                found.push(Scored { motion, score });
            }
        }
        found.retain(|scored| scored.score + margin >= best);
        found.sort_by_key(|scored| Reverse(scored.score));
        let tied = found.partition_point(|scored| scored.score == best);
        found.truncate(tied.max(MAX_RETESTED));
        Leaders { score: best, motions: found.iter().map(|scored| scored.motion).collect() }
    }

    fn is_one_motion(&self, first: &Transform, second: &Transform) -> bool {
        let element = &self.sample[0].descriptor;
        let moved = element.transformed(first);
        moved.centre.distance(second.apply(element.centre)) <= moved.tolerance()
            && !symmetry::is_turn(&(first.inverse() * *second))
    }

    /// The score of `motion`. It gives up as soon as that cannot reach `least`.
    fn score_from(&self, least: usize, motion: &Transform) -> Option<usize> {
        let mut score = self.sample.len();
        for old in &self.sample {
            if self.image(old, motion).is_none() {
                score -= 1;
                if score < least {
                    return None;
                }
            }
        }
        Some(score)
    }

    /// Those of `motions` that fit the most elements, and the runners-up. What breaks a symmetry may be outside the sample.
    fn contenders(&self, motions: &[Transform]) -> Vec<Contender> {
        let elements = if (2..=MAX_RETESTED).contains(&motions.len()) {
            self.part.iter().map(|&old| &self.sets.old.elements[old]).collect()
        } else {
            self.sample.clone()
        };
        let fits = Vec::from_iter(motions.iter().map(|motion| self.fitted(&elements, motion)));
        let most = fits.iter().map(Vec::len).max().unwrap_or(0);
        let margin = (elements.len() - most).min(elements.len() / RUNNER_UP_MISSES_ONE_IN);
        let mut contenders = Vec::new();
        for (&motion, pairs) in motions.iter().zip(&fits) {
            if pairs.len() + margin >= most {
                let kept_grain = symmetry::kept_grain(&motion, pairs);
                contenders.push(Contender { motion, kept_grain, is_runner_up: pairs.len() < most });
            }
        }
        contenders
    }

    /// Those of `elements` that `motion` lays on a new element, each with that one.
    fn fitted(
        &self,
        elements: &[&'a PlacedElement],
        motion: &Transform,
    ) -> Vec<(&'a PlacedElement, &'a PlacedElement)> {
        elements.iter().filter_map(|&old| Some((old, self.image(old, motion)?))).collect()
    }

    fn image(&self, old: &PlacedElement, motion: &Transform) -> Option<&'a PlacedElement> {
        self.lands(old, motion).find(|&new| self.is_available(new)).map(|new| &self.sets.new.elements[new])
    }

    /// The new elements that `motion` lays `old` on.
    fn lands(&self, old: &PlacedElement, motion: &Transform) -> impl Iterator<Item = usize> + use<'a> {
        let (moved, set) = (old.descriptor.transformed(motion), self.sets.new);
        set.near(&moved).take(MAX_NEARBY).filter(move |&new| moved.coincides(set.descriptor(new)))
    }

    /// Whether no other part has taken a new element. A match within this part may be by chance, as in a pattern that
    /// was moved by its pitch.
    fn is_available(&self, new: usize) -> bool {
        self.matching.partner(Side::New, new).is_none_or(|old| self.part.binary_search(&old).is_ok())
    }
}
