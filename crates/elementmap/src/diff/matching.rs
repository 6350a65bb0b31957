//! What the passes of a comparison have decided so far.

use super::Evidence;
use super::both::{Both, Pair, Side};
use super::element_set::ElementSet;

/// A pair that was matched.
pub(super) struct Link {
    pub(super) pair: Pair,
    pub(super) evidence: Evidence,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// No pass has decided yet.
    Open,
    /// With this element of the other revision. After a split or a merge, it is the last of several.
    Matched(usize),
    /// A pass has found that the other revision does not have it.
    Gone,
    /// It is in a group that could not be decided.
    Ambiguous,
}

/// What became of every element.
pub(super) struct Decisions {
    /// In the order of their pairs.
    pub(super) links: Vec<Link>,
    /// The ambiguous groups.
    pub(super) groups: Vec<Both<Vec<usize>>>,
    /// What was removed, and what was added.
    pub(super) unmatched: Both<Vec<usize>>,
}

pub(super) struct Matching<'a> {
    pub(super) sets: Both<&'a ElementSet>,
    links: Vec<Link>,
    groups: Vec<Both<Vec<usize>>>,
    states: Both<Vec<State>>,
}

impl<'a> Matching<'a> {
    pub(super) fn new(sets: Both<&'a ElementSet>) -> Self {
        Self {
            sets,
            links: Vec::new(),
            groups: Vec::new(),
            states: sets.map(|set| vec![State::Open; set.len()]),
        }
    }

    pub(super) fn link(&mut self, pair: Pair, evidence: Evidence) {
        self.links.push(Link { pair, evidence });
        self.states.old[pair.old] = State::Matched(pair.new);
        self.states.new[pair.new] = State::Matched(pair.old);
    }

    /// Opens the elements of the links that are `unwanted` again, and returns their pairs.
    pub(super) fn unlink(&mut self, unwanted: impl Fn(&Link) -> bool) -> Vec<Pair> {
        let pairs = Vec::from_iter(self.links.extract_if(.., |link| unwanted(link)).map(|link| link.pair));
        for pair in &pairs {
            self.states.old[pair.old] = State::Open;
            self.states.new[pair.new] = State::Open;
        }
        pairs
    }

    /// Marks the elements of `group` as ambiguous, and keeps it.
    pub(super) fn add_group(&mut self, mut group: Both<Vec<usize>>) {
        for side in Side::BOTH {
            group[side].sort_unstable();
            for &index in &group[side] {
                self.mark_ambiguous(side, index);
            }
        }
        self.groups.push(group);
    }

    pub(super) fn mark_gone(&mut self, side: Side, index: usize) {
        self.states[side][index] = State::Gone;
    }

    pub(super) fn mark_ambiguous(&mut self, side: Side, index: usize) {
        self.states[side][index] = State::Ambiguous;
    }

    pub(super) fn is_open(&self, side: Side, index: usize) -> bool {
        self.states[side][index] == State::Open
    }

    /// The element of the opposite side that this one is matched with.
    pub(super) fn partner(&self, side: Side, index: usize) -> Option<usize> {
        match self.states[side][index] {
            State::Matched(partner) => Some(partner),
            State::Open | State::Gone | State::Ambiguous => None,
        }
    }

    pub(super) fn open(&self, side: Side) -> Vec<usize> {
        (0..self.sets[side].len()).filter(|&index| self.is_open(side, index)).collect()
    }

    /// Whether another pair could still be matched.
    pub(super) fn is_open_on_both_sides(&self) -> bool {
        self.states.old.contains(&State::Open) && self.states.new.contains(&State::Open)
    }

    /// The elements that are neither matched nor ambiguous.
    fn unmatched(&self, side: Side) -> Vec<usize> {
        let states = &self.states[side];
        (0..states.len()).filter(|&index| matches!(states[index], State::Open | State::Gone)).collect()
    }

    pub(super) fn links(&self) -> &[Link] {
        &self.links
    }

    pub(super) fn groups(&self) -> &[Both<Vec<usize>>] {
        &self.groups
    }

    pub(super) fn into_decisions(mut self) -> Decisions {
        self.links.sort_by_key(|link| link.pair);
        let unmatched = Both { old: self.unmatched(Side::Old), new: self.unmatched(Side::New) };
        Decisions { links: self.links, groups: self.groups, unmatched }
    }
}
