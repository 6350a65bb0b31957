//! From the faces, edges and vertices that two revisions share to the nodes and references above them.
//!
//! Containers, from wires up to products, are first paired from below, by the children that they share (`voting`).
//! Those that their children cannot tell apart are then paired from above, by their places in a paired parent
//! (`top_down`). The references between paired nodes come last, and bring the coedges and occurrences with them.
//!
//! Everything here is a row of its graph.

use std::collections::{BTreeMap, BTreeSet};

use ahash::{AHashMap, AHashSet};
use topods::Orientation;

use crate::graph::TOP;
use crate::table::NONE;
use crate::{Graph, Item, Kind};

/// How many levels of nested compounds or products are paired from below. Each level is a pass over all pairs, so this
/// bounds the time; the number is a choice.
const MAX_NESTING: usize = 64;

/// The nodes that correspond. No node is in two pairs.
pub(super) struct Pairs<'a> {
    pub(super) old: &'a Graph,
    pub(super) new: &'a Graph,
    pub(super) old_by_new: BTreeMap<u32, u32>,
    /// The values of `old_by_new`.
    pub(super) paired_old: AHashSet<u32>,
}

/// A node of each graph.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pair {
    pub(super) old: u32,
    pub(super) new: u32,
}

/// The orientation and the matrix of a reference, as a key.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Placement {
    orientation: Orientation,
    matrix_bits: [[u64; 4]; 3],
}

impl Placement {
    pub(super) fn of(graph: &Graph, reference: u32) -> Self {
        let reference = &graph.refs[reference];
        // Adding zero turns -0 into 0, which has other bits.
        let matrix_bits =
            reference.location.transform().rows().map(|row| row.map(|value| (value + 0.0).to_bits()));
        Self { orientation: reference.orientation, matrix_bits }
    }
}

/// What is alike in some way, on each side.
pub(super) struct Group<T> {
    pub(super) old: Vec<T>,
    pub(super) new: Vec<T>,
}

impl<T> Default for Group<T> {
    fn default() -> Self {
        Self { old: Vec::new(), new: Vec::new() }
    }
}

impl<T> Group<T> {
    /// Whether its members can be paired in their order. Several can only if they are alike even in their placement,
    /// since then it does not matter which is which.
    pub(super) fn is_decided(&self, has_same_placement: bool) -> bool {
        self.old.len() == self.new.len() && (has_same_placement || self.old.len() == 1)
    }
}

pub(super) fn parents(graph: &Graph, row: u32) -> BTreeSet<u32> {
    graph
        .parent_refs(row)
        .map(|reference| graph.refs[reference].parent)
        .filter(|&parent| parent != TOP)
        .collect()
}

impl<'a> Pairs<'a> {
    pub(super) fn new(old: &'a Graph, new: &'a Graph) -> Self {
        Self { old, new, old_by_new: BTreeMap::new(), paired_old: AHashSet::new() }
    }

    /// Pairs two nodes unless one is paired already, and returns whether it did.
    pub(super) fn add(&mut self, old: u32, new: u32) -> bool {
        if !self.are_unpaired(Pair { old, new }) {
            return false;
        }
        self.old_by_new.insert(new, old);
        self.paired_old.insert(old);
        true
    }

    pub(super) fn are_unpaired(&self, pair: Pair) -> bool {
        !self.paired_old.contains(&pair.old) && !self.old_by_new.contains_key(&pair.new)
    }

    /// Every pair, and last the two rows that hold the roots.
    pub(super) fn with_top(&self) -> impl Iterator<Item = Pair> {
        self.old_by_new.iter().map(|(&new, &old)| Pair { old, new }).chain([Pair { old: TOP, new: TOP }])
    }

    /// Pairs the nodes that follow from those given. It returns the old reference for each new one that has one.
    pub(super) fn complete(&mut self) -> AHashMap<u32, u32> {
        for kind in [Kind::Wire, Kind::Shell, Kind::Solid, Kind::CompSolid] {
            self.add_by_votes(kind);
        }
        for kind in [Kind::Compound, Kind::Product] {
            for _level in 0..MAX_NESTING {
                if !self.add_by_votes(kind) {
                    break;
                }
            }
        }
        self.add_from_above();
        let references = self.references();
        for (&new, &old) in &references {
            if self.new.refs[new].twin != NONE {
                self.add(self.old.refs[old].twin, self.new.refs[new].twin);
            }
        }
        references
    }

    /// The uses of a paired child by a paired parent: those in the same place, and then a single one that is left.
    fn references(&self) -> AHashMap<u32, u32> {
        #[derive(PartialEq, Eq, Hash)]
        struct Key {
            old_child: Option<u32>,
            placement: Option<Placement>,
        }

        let mut old_by_new_reference = AHashMap::new();
        for parent in self.with_top() {
            let mut open = Group {
                old: self.old.child_refs(parent.old).collect(),
                new: self.new.child_refs(parent.new).collect(),
            };
            for by_placement in [true, false] {
                let mut groups = AHashMap::<Key, Group<u32>>::new();
                for reference in open.old.drain(..) {
                    let old_child = Some(self.old.refs[reference].child);
                    let placement = by_placement.then(|| Placement::of(self.old, reference));
                    groups.entry(Key { old_child, placement }).or_default().old.push(reference);
                }
                for reference in open.new.drain(..) {
                    let old_child = self.old_by_new.get(&self.new.refs[reference].child).copied();
                    let placement = by_placement.then(|| Placement::of(self.new, reference));
                    groups.entry(Key { old_child, placement }).or_default().new.push(reference);
                }
                for group in groups.into_values() {
                    if group.is_decided(by_placement) {
                        old_by_new_reference.extend(group.new.into_iter().zip(group.old));
                    } else {
                        open.old.extend(group.old);
                        open.new.extend(group.new);
                    }
                }
            }
        }
        old_by_new_reference
    }

    /// For each part that is gone but whose one shape is paired, that shape, which inherits the part's values.
    pub(super) fn heirs(&self) -> AHashMap<Item, Item> {
        let mut heirs = AHashMap::new();
        for part in self.old.nodes(Kind::Product).map(|part| part.row()) {
            if !self.paired_old.contains(&part)
                && let Some(heir) = self.heir(part)
            {
                heirs.insert(self.old.nodes[part].uid().into(), self.old.nodes[heir].uid().into());
            }
        }
        heirs
    }

    /// The first paired node below `part`, if each node on the way is an only child, no product, and used nowhere else.
    fn heir(&self, part: u32) -> Option<u32> {
        let old = self.old;
        let mut row = part;
        while !self.paired_old.contains(&row) {
            let mut references = old.child_refs(row);
            let (Some(only), None) = (references.next(), references.next()) else { return None };
            row = old.refs[only].child;
            if old.nodes[row].kind == Kind::Product || parents(old, row).len() != 1 {
                return None;
            }
        }
        Some(row)
    }
}
