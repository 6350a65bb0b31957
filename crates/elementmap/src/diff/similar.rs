//! Matching elements that have changed, outwards from those that are most certain.
//!
//! The candidates for an element are its lookalikes (see `candidates`), and the neighbours of its neighbours'
//! partners. Each has a cost (see `cost`). A pair is matched if each is the other's cheapest candidate, by a clear
//! margin. Every match changes the costs around it and takes a rival away, so those elements are tried again until
//! nothing more is matched. That is one round; the next accepts a higher cost and a narrower margin.
//!
//! Each sweep judges all its elements against the same state, and only then links them. So the result depends neither
//! on their order nor on the number of threads.
//!
//! After the last round, `stray` takes back the matches of features that are too far from their places.
//!
//! What still has cheap candidates after the last round is ambiguous. A group is a connected component of those
//! elements and their candidates.

use std::collections::BTreeSet;

use super::Evidence;
use super::both::{Both, Pair, Side};
use super::candidates::{Lookalikes, find_lookalikes};
use super::cost::{MAX_MATCH_COST, cost};
use super::matching::Matching;
use super::progress::Progress;
use super::shift::Shifts;
use super::stray::unlink_strays;
use crate::Result;

#[derive(Clone, Copy)]
struct Round {
    /// The highest cost of a pair that is matched.
    max_cost: f64,
    /// How much more the next candidate of either element must cost.
    min_margin: f64,
}

/// From strict to lenient. The numbers were tuned together with the weights of `cost`.
const ROUNDS: [Round; 4] = [
    Round { max_cost: 0.25, min_margin: 0.3 },
    Round { max_cost: 0.6, min_margin: 0.25 },
    Round { max_cost: MAX_MATCH_COST, min_margin: 0.2 },
    Round { max_cost: MAX_MATCH_COST, min_margin: 0.08 },
];

/// How many links are followed from one element. Without a limit, every hole in a plate would be a candidate for every
/// other, through the plate's top. The number is a choice.
const MAX_FAN_OUT: usize = 32;

/// Matches what can be decided, and groups what cannot.
pub(super) fn match_similar(matching: &mut Matching, progress: &Progress) -> Result<()> {
    if !matching.is_open_on_both_sides() {
        return Ok(());
    }
    let shifts = Shifts::estimate(matching);
    let lookalikes = find_lookalikes(matching, &shifts, progress)?;
    let mut matcher = Matcher { matching, shifts, lookalikes };
    for round in ROUNDS {
        matcher.run(round, progress)?;
    }
    unlink_strays(matcher.matching, &matcher.shifts);
    matcher.group_ambiguous(progress)
}

/// An element of the opposite side, and the cost of matching it.
struct Candidate {
    index: usize,
    cost: f64,
}

struct Matcher<'m, 'a> {
    matching: &'m mut Matching<'a>,
    shifts: Shifts,
    lookalikes: Lookalikes,
}

impl Matcher<'_, '_> {
    fn run(&mut self, round: Round, progress: &Progress) -> Result<()> {
        let mut pending = self.matching.open(Side::Old);
        while !pending.is_empty() {
            let choices = progress.map_in_parallel(&pending, |&old| self.mutual_choice(old, round))?;
            let pairs: Vec<Pair> = choices.into_iter().flatten().collect();
            for &pair in &pairs {
                self.matching.link(pair, Evidence::Geometry);
            }
            pending = self.affected_by(&pairs);
        }
        Ok(())
    }

    /// The pair of `old` and its clear choice, if that chooses `old` in turn.
    fn mutual_choice(&self, old: usize, round: Round) -> Option<Pair> {
        let new = self.clear_choice(Side::Old, old, round)?;
        if self.clear_choice(Side::New, new, round)? == old { Some(Pair { old, new }) } else { None }
    }

    fn clear_choice(&self, side: Side, index: usize, round: Round) -> Option<usize> {
        let candidates = self.candidates(side, index);
        let best = candidates.first()?;
        let is_clear = candidates.get(1).is_none_or(|next| next.cost - best.cost >= round.min_margin);
        if best.cost <= round.max_cost && is_clear { Some(best.index) } else { None }
    }

    /// The open elements of the opposite side that this one may be, the cheapest first.
    fn candidates(&self, side: Side, index: usize) -> Vec<Candidate> {
        let matching = &*self.matching;
        let mut others = self.lookalikes[side][index].clone();
        for neighbour in matching.sets[side].neighbours[index].iter().take(MAX_FAN_OUT) {
            let Some(partner) = matching.partner(side, neighbour.index) else { continue };
            let around_partner = &matching.sets[side.opposite()].neighbours[partner];
            if around_partner.len() <= MAX_FAN_OUT {
                others.extend(around_partner.iter().map(|other| other.index));
            }
        }
        others.retain(|&other| matching.is_open(side.opposite(), other));
        others.sort_unstable();
        others.dedup();

        let mut candidates = Vec::new();
        for other in others {
            if let Some(cost) = cost(matching, &self.shifts, Pair::seen_from(side, index, other)) {
                candidates.push(Candidate { index: other, cost });
            }
        }
        candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        candidates
    }

    /// The open old elements that are worth trying again after `pairs` were matched: the neighbours of those, and
    /// what competed with them for a new element.
    fn affected_by(&self, pairs: &[Pair]) -> Vec<usize> {
        let mut affected = BTreeSet::new();
        for pair in pairs {
            affected
                .extend(self.matching.sets.old.neighbours[pair.old].iter().map(|neighbour| neighbour.index));
            for &contested in self.lookalikes.old[pair.old].iter().chain([&pair.new]) {
                affected.extend(self.lookalikes.new[contested].iter().take(MAX_FAN_OUT));
            }
        }
        affected.into_iter().filter(|&old| self.matching.is_open(Side::Old, old)).collect()
    }

    /// Puts the open elements that have a cheap candidate into ambiguous groups.
    fn group_ambiguous(&mut self, progress: &Progress) -> Result<()> {
        let open = self.matching.open(Side::Old);
        let mut plausible = self.matching.sets.map(|set| vec![Vec::new(); set.len()]);
        for &old in &open {
            progress.check()?;
            for candidate in self.candidates(Side::Old, old) {
                if candidate.cost <= MAX_MATCH_COST {
                    plausible.old[old].push(candidate.index);
                    plausible.new[candidate.index].push(old);
                }
            }
        }

        for first in open {
            if plausible.old[first].is_empty() || !self.matching.is_open(Side::Old, first) {
                continue;
            }
            let mut group = Both::<Vec<usize>>::default();
            let mut pending = vec![(Side::Old, first)];
            while let Some((side, index)) = pending.pop() {
                if self.matching.is_open(side, index) {
                    self.matching.mark_ambiguous(side, index);
                    group[side].push(index);
                    pending.extend(plausible[side][index].iter().map(|&other| (side.opposite(), other)));
                }
            }
            self.matching.add_group(group);
        }
        Ok(())
    }
}
