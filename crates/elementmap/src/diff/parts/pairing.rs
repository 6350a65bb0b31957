//! Which part of the old revision is which of the new.

use std::hash::Hash;

use ahash::AHashMap;
use gp::{BoundingBox, Point, Point3};
use indexmap::IndexMap;
use topods::ShapeKind;
use toptools::Element;

use super::fingerprint::bits;
use super::inventory::{Inventory, Part};
use crate::diff::Diff;
use crate::diff::both::{Both, Pair, Side};

/// Namesakes are paired by their distances, which takes quadratic time. A group with more pairs than this, which is
/// 2,048 on each side, is paired in order.
const MAX_PAIRS_IN_GROUP: usize = 1 << 22;

pub(super) struct Pairing<'a> {
    inventories: Both<&'a Inventory<'a>>,
    partners: Both<Vec<Option<usize>>>,
}

/// How many elements two parts have in common.
pub(super) type Votes = IndexMap<Pair, usize, ahash::RandomState>;

pub(super) fn votes(inventories: Both<&Inventory>, diffs: &[&Diff]) -> Votes {
    let owners = |old: &Element, new: &Element| Pair {
        old: inventories.old.owners[old],
        new: inventories.new.owners[new],
    };
    let mut votes = Votes::default();
    for diff in diffs {
        // The matches of one part mostly come in a row.
        for run in diff.matches.chunk_by(|a, b| owners(&a.old, &a.new) == owners(&b.old, &b.new)) {
            *votes.entry(owners(&run[0].old, &run[0].new)).or_default() += run.len();
        }
        for (old, new) in diff.ambiguous.iter().flat_map(|group| group.old.iter().zip(&group.new)) {
            *votes.entry(owners(old, new)).or_default() += 1;
        }
    }
    votes
}

impl<'a> Pairing<'a> {
    pub(super) fn new(inventories: Both<&'a Inventory<'a>>) -> Self {
        Self { inventories, partners: inventories.map(|inventory| vec![None; inventory.parts.len()]) }
    }

    pub(super) fn partner(&self, side: Side, part: usize) -> Option<usize> {
        self.partners[side][part]
    }

    pub(super) fn pairs(&self) -> Vec<Pair> {
        let partners = self.partners.old.iter().enumerate();
        partners.filter_map(|(old, new)| Some(Pair { old, new: (*new)? })).collect()
    }

    pub(super) fn unpaired(&self, side: Side) -> Vec<usize> {
        (0..self.partners[side].len()).filter(|&part| self.partner(side, part).is_none()).collect()
    }

    /// Pairs the two, unless one has a partner.
    pub(super) fn join(&mut self, pair: Pair) {
        if self.partners.old[pair.old].is_none() && self.partners.new[pair.new].is_none() {
            self.partners.old[pair.old] = Some(pair.new);
            self.partners.new[pair.new] = Some(pair.old);
        }
    }

    /// Pairs the parts that `is_enough` accepts, given the share of the larger one's elements that the two have in
    /// common. Those with the most in common go first.
    pub(super) fn by_votes(&mut self, votes: &Votes, is_enough: impl Fn(Pair, f64) -> bool) {
        let mut ranked = Vec::from_iter(votes.iter().map(|(&pair, &count)| (pair, count)));
        ranked.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        for (pair, count) in ranked {
            let size = |side: Side| self.inventories[side].parts[pair[side]].element_count;
            if is_enough(pair, count as f64 / size(Side::Old).max(size(Side::New)) as f64) {
                self.join(pair);
            }
        }
    }

    /// Pairs parts by what they have in common besides their faces, the most telling first.
    pub(super) fn by_names(&mut self) {
        let inventories = self.inventories;
        let in_parent = |side: Side, part: &Part| {
            let place = &inventories[side].tree.parts[part.place?];
            Some(bits(&place.step.reference.location.transform()))
        };
        // Where a part has no name, only its shape can tell.
        self.by_key(|side, part| Some((part.lineage, part.fingerprint, in_parent(side, part)?)));
        self.by_key(|side, part| part.name.and(Some((part.lineage, in_parent(side, part)?))));
        self.by_key(|_, part| Some((part.lineage, part.fingerprint)));
        self.by_key(|_, part| part.name.and(Some(part.lineage)));
        self.by_key(|_, part| Some((part.name, part.fingerprint)));
        self.by_key(|_, part| part.name);
        // It has only been renamed, or has moved with its assembly.
        self.by_key(|side, part| Some((part.fingerprint, in_parent(side, part)?, part.element_count > 0)));
        // One bolt of many that is gone, and one with another name elsewhere, are no pair.
        let copies = inventories.map(|inventory| {
            let mut counts: AHashMap<u64, usize> = AHashMap::new();
            inventory.parts.iter().for_each(|part| *counts.entry(part.fingerprint).or_default() += 1);
            counts
        });
        self.by_key(|side, part| {
            Some(part.fingerprint).filter(|own| part.element_count > 0 && copies[side][own] == 1)
        });
    }

    fn by_key<K: Hash + Eq>(&mut self, key: impl Fn(Side, &'a Part<'a>) -> Option<K>) {
        let mut groups: IndexMap<K, Both<Vec<usize>>> = IndexMap::new();
        for side in Side::BOTH {
            for part in self.unpaired(side) {
                if let Some(key) = key(side, &self.inventories[side].parts[part]) {
                    groups.entry(key).or_default()[side].push(part);
                }
            }
        }
        for group in groups.into_values() {
            self.join_nearest(&group);
        }
    }

    fn join_nearest(&mut self, group: &Both<Vec<usize>>) {
        if !(2..=MAX_PAIRS_IN_GROUP).contains(&(group.old.len() * group.new.len())) {
            for (&old, &new) in group.old.iter().zip(&group.new) {
                self.join(Pair { old, new });
            }
            return;
        }
        let middles =
            |side: Side| Vec::from_iter(group[side].iter().map(|&part| middle(self.inventories[side], part)));
        let (old_middles, new_middles) = (middles(Side::Old), middles(Side::New));
        let mut candidates = Vec::new();
        for (&old, old_middle) in group.old.iter().zip(&old_middles) {
            for (&new, &new_middle) in group.new.iter().zip(&new_middles) {
                candidates.push((old_middle.distance(new_middle), Pair { old, new }));
            }
        }
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, pair) in candidates {
            self.join(pair);
        }
    }
}

/// The box of a part's vertices, where it stands.
fn rough_box(inventory: &Inventory, part: usize) -> BoundingBox<3> {
    let shapes = inventory.shapes_of(part);
    let vertices = shapes.flat_map(|shape| shape.explore(ShapeKind::Vertex));
    vertices.filter_map(|vertex| brepalgo::vertex_point(&vertex)).collect()
}

/// Whether the boxes of two parts meet.
pub(super) fn overlap(inventories: Both<&Inventory>, pair: Pair) -> bool {
    let Both { old, new } = Both::from_fn(|side| rough_box(inventories[side], pair[side]));
    (0..3).all(|axis| old.min[axis] <= new.max[axis] && new.min[axis] <= old.max[axis])
}

/// The middle of a part's box, or its origin if it has no shapes.
pub(super) fn middle(inventory: &Inventory, part: usize) -> Point3 {
    let bounds = rough_box(inventory, part);
    if bounds.is_empty() {
        return inventory.parts[part].placed.location.transform().apply(Point::ORIGIN);
    }
    bounds.min + (bounds.max - bounds.min) * 0.5
}
