//! Pairing containers from below.
//!
//! Each pair of children votes for every pair of an old and a new parent that they have. The pairs with most votes
//! are taken first. A node that is in two pairs with equally many votes is not decided by them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use ahash::AHashMap;

use super::pairs::{Pair, Pairs, parents};
use crate::{Graph, Kind};

/// A child that would vote for more pairs than this does not vote: what very many containers share tells none of them
/// apart, and would take quadratic time. It allows 32 parents on each side, which is a choice.
const MAX_VOTES_OF_A_CHILD: usize = 1024;

impl Pairs<'_> {
    /// Pairs the nodes of `kind` that have most paired children in common, and returns whether it found any.
    pub(super) fn add_by_votes(&mut self, kind: Kind) -> bool {
        let mut pairs_by_votes = BTreeMap::<Reverse<usize>, Vec<Pair>>::new();
        for (pair, votes) in self.votes(kind) {
            pairs_by_votes.entry(Reverse(votes)).or_default().push(pair);
        }
        let mut found_any = false;
        for mut level in pairs_by_votes.into_values() {
            level.retain(|&pair| self.are_unpaired(pair));
            let mut old_counts = AHashMap::<u32, usize>::new();
            let mut new_counts = AHashMap::<u32, usize>::new();
            for pair in &level {
                *old_counts.entry(pair.old).or_default() += 1;
                *new_counts.entry(pair.new).or_default() += 1;
            }
            for pair in level {
                if old_counts[&pair.old] == 1 && new_counts[&pair.new] == 1 {
                    found_any |= self.add(pair.old, pair.new);
                }
            }
        }
        found_any
    }

    fn votes(&self, kind: Kind) -> BTreeMap<Pair, usize> {
        let parents_of_kind = |graph: &Graph, child| {
            let mut found = parents(graph, child);
            found.retain(|&parent| graph.nodes[parent].kind == kind);
            found
        };
        let mut votes = BTreeMap::new();
        for (&new_child, &old_child) in &self.old_by_new {
            if !kind.can_hold(self.new.nodes[new_child].kind) {
                continue;
            }
            let old_parents = parents_of_kind(self.old, old_child);
            let new_parents = parents_of_kind(self.new, new_child);
            if old_parents.len() * new_parents.len() > MAX_VOTES_OF_A_CHILD {
                continue;
            }
            for &old in &old_parents {
                for &new in &new_parents {
                    let pair = Pair { old, new };
                    // Each edge is in two wires, so a wire must also lie in the right face.
                    if kind != Kind::Wire || self.have_same_parents(pair) {
                        *votes.entry(pair).or_default() += 1;
                    }
                }
            }
        }
        votes
    }

    /// Whether the old node's parents are just those that the new one's are paired with.
    fn have_same_parents(&self, pair: Pair) -> bool {
        let new_parents = parents(self.new, pair.new);
        let partners: BTreeSet<u32> =
            new_parents.iter().filter_map(|parent| self.old_by_new.get(parent)).copied().collect();
        partners == parents(self.old, pair.old)
    }
}
