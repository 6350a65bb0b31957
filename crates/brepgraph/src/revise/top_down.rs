//! Pairing from above the containers that their children cannot tell apart, such as two sub-assemblies of the same
//! parts.
//!
//! The unpaired children of a paired parent are grouped by a likeness, from the strictest to the loosest. Each new pair
//! is a parent in its turn.

use std::collections::BTreeSet;

use ahash::AHashSet;
use indexmap::IndexMap;

use super::pairs::{Group, Pair, Pairs, Placement};
use crate::{Graph, Kind};

/// What two containers of one kind must have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Likeness {
    ContentsAndPlacement,
    Contents,
    /// Anything of their contents, if they are the only ones of their kind.
    SomeContents,
}

/// A container that is not paired, in a parent that is.
struct Unpaired {
    kind: Kind,
    row: u32,
    /// That of its first use in the parent.
    placement: Placement,
    /// The nearest paired nodes below it, by their rows in the old graph.
    contents: BTreeSet<u32>,
}

#[derive(PartialEq, Eq, Hash)]
struct GroupKey<'a> {
    kind: Kind,
    contents: Option<&'a BTreeSet<u32>>,
    placement: Option<Placement>,
}

impl Unpaired {
    fn key(&self, likeness: Likeness) -> GroupKey<'_> {
        let (contents, placement) = match likeness {
            Likeness::ContentsAndPlacement => (Some(&self.contents), Some(self.placement)),
            Likeness::Contents => (Some(&self.contents), None),
            Likeness::SomeContents => (None, None),
        };
        GroupKey { kind: self.kind, contents, placement }
    }
}

impl Pairs<'_> {
    pub(super) fn add_from_above(&mut self) {
        let mut pending: Vec<Pair> = self.with_top().collect();
        while let Some(parent) = pending.pop() {
            for likeness in [Likeness::ContentsAndPlacement, Likeness::Contents, Likeness::SomeContents] {
                let old = unpaired_children(self.old, parent.old, |row| self.paired_old.get(&row).copied());
                let new = unpaired_children(self.new, parent.new, |row| self.old_by_new.get(&row).copied());
                if old.is_empty() || new.is_empty() {
                    break;
                }
                for pair in alike(&old, &new, likeness) {
                    if self.add(pair.old, pair.new) {
                        pending.push(pair);
                    }
                }
            }
        }
    }
}

/// The pairs that `likeness` decides.
fn alike(old: &[Unpaired], new: &[Unpaired], likeness: Likeness) -> Vec<Pair> {
    let mut groups = IndexMap::<GroupKey, Group<&Unpaired>>::new();
    for child in old {
        groups.entry(child.key(likeness)).or_default().old.push(child);
    }
    for child in new {
        groups.entry(child.key(likeness)).or_default().new.push(child);
    }
    let mut pairs = Vec::new();
    for group in groups.values().filter(|group| group.is_decided(likeness == Likeness::ContentsAndPlacement))
    {
        for (old, new) in group.old.iter().zip(&group.new) {
            if likeness != Likeness::SomeContents || !old.contents.is_disjoint(&new.contents) {
                pairs.push(Pair { old: old.row, new: new.row });
            }
        }
    }
    pairs
}

/// The containers in `parent` that are not paired, apart from those whose geometry is all new or all gone. `old_row`
/// gives the row that a paired node of `graph` has in the old graph.
fn unpaired_children(graph: &Graph, parent: u32, old_row: impl Fn(u32) -> Option<u32>) -> Vec<Unpaired> {
    let mut seen = AHashSet::new();
    let mut children = Vec::new();
    for reference in graph.child_refs(parent) {
        let row = graph.refs[reference].child;
        if old_row(row).is_none()
            && seen.insert(row)
            && let Some(contents) = paired_contents(graph, row, &old_row)
        {
            children.push(Unpaired {
                kind: graph.nodes[row].kind,
                row,
                placement: Placement::of(graph, reference),
                contents,
            });
        }
    }
    children
}

/// The nearest paired nodes below `container`. It is `None` if that has geometry, but none that is paired.
fn paired_contents(
    graph: &Graph,
    container: u32,
    old_row: impl Fn(u32) -> Option<u32>,
) -> Option<BTreeSet<u32>> {
    let mut contents = BTreeSet::new();
    let mut has_unpaired_geometry = false;
    let mut seen = AHashSet::new();
    let mut pending = vec![container];
    while let Some(row) = pending.pop() {
        if let Some(old) = old_row(row) {
            contents.insert(old);
        } else if matches!(graph.nodes[row].kind, Kind::Face | Kind::Edge | Kind::Vertex) {
            has_unpaired_geometry = true;
        } else if seen.insert(row) {
            pending.extend(graph.child_refs(row).map(|reference| graph.refs[reference].child));
        }
    }
    if has_unpaired_geometry && contents.is_empty() { None } else { Some(contents) }
}
