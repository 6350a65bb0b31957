//! From the faces, edges and vertices that two revisions share to the nodes and references above them.

use std::collections::{BTreeMap, BTreeSet};

use ahash::{AHashMap, AHashSet};
use indexmap::IndexMap;
use topods::Orientation;

use crate::graph::TOP;
use crate::table::NONE;
use crate::{Graph, Item, Kind};

/// For rows of the later graph, their rows in the earlier one. No row is there twice.
pub(super) struct Pairs<'a> {
    old: &'a Graph,
    new: &'a Graph,
    pub(super) nodes: BTreeMap<u32, u32>,
    pub(super) taken: AHashSet<u32>,
}

fn parents(graph: &Graph, row: u32) -> BTreeSet<u32> {
    graph.parent_refs(row).map(|it| graph.refs[it].parent).filter(|&parent| parent != TOP).collect()
}

/// The orientation and the matrix of a reference, as a key.
fn place(graph: &Graph, row: u32) -> (Orientation, [[u64; 4]; 3]) {
    let used = &graph.refs[row];
    (used.orientation, used.location.transform().rows().map(|row| row.map(|it| (it + 0.0).to_bits())))
}

fn has_geometry(kind: Kind) -> bool {
    matches!(kind, Kind::Face | Kind::Edge | Kind::Vertex)
}

/// A child that is not paired, and what it holds.
struct Orphan {
    kind: Kind,
    row: u32,
    place: (Orientation, [[u64; 4]; 3]),
    /// The nearest paired nodes below it, by their rows in the earlier graph.
    contents: BTreeSet<u32>,
}

impl<'a> Pairs<'a> {
    pub(super) fn new(old: &'a Graph, new: &'a Graph) -> Self {
        Self { old, new, nodes: BTreeMap::new(), taken: AHashSet::new() }
    }

    /// Pairs the nodes that follow from those given, and returns the pairs of references.
    pub(super) fn complete(&mut self) -> AHashMap<u32, u32> {
        for kind in [Kind::Wire, Kind::Shell, Kind::Solid, Kind::CompSolid] {
            self.add_holders(kind);
        }
        for kind in [Kind::Compound, Kind::Product] {
            // Each round goes one level up.
            let _ = (0..64).all(|_| self.add_holders(kind));
        }
        self.add_from_above();
        let references = self.references();
        for (&after, &before) in references.iter().filter(|&(&row, _)| self.new.refs[row].twin != NONE) {
            self.add(self.old.refs[before].twin, self.new.refs[after].twin);
        }
        references
    }

    pub(super) fn add(&mut self, old: u32, new: u32) -> bool {
        let is_free = !self.nodes.contains_key(&new) && self.taken.insert(old);
        self.nodes.extend(is_free.then_some((new, old)));
        is_free
    }

    /// Pairs the nodes of `kind` that have most paired children in common, and says whether it found any.
    fn add_holders(&mut self, kind: Kind) -> bool {
        let (old, new, mut votes) = (self.old, self.new, BTreeMap::<(u32, u32), usize>::new());
        let of_kind = |graph: &Graph, row| {
            Vec::from_iter(parents(graph, row).into_iter().filter(|&it| graph.nodes[it].kind == kind))
        };
        // Each edge is in two wires, so a wire must also lie in the right face.
        let agree = |before, after| {
            let faces = parents(new, after).into_iter().filter_map(|face| self.nodes.get(&face).copied());
            kind != Kind::Wire || faces.collect::<BTreeSet<u32>>() == parents(old, before)
        };
        for (&after, &before) in self.nodes.iter().filter(|&(&row, _)| kind.can_hold(new.nodes[row].kind)) {
            let (earlier, later) = (of_kind(old, before), of_kind(new, after));
            // What very many holders share tells none of them apart.
            if earlier.len() * later.len() <= 1024 {
                let all = earlier.iter().flat_map(|&a| later.iter().map(move |&b| (a, b)));
                all.filter(|&(a, b)| agree(a, b)).for_each(|pair| *votes.entry(pair).or_default() += 1);
            }
        }
        let mut votes = Vec::from_iter(votes);
        votes.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let mut found = false;
        for tied in votes.chunk_by(|a, b| a.1 == b.1) {
            let is_open = |(a, b): &(u32, u32)| !self.taken.contains(a) && !self.nodes.contains_key(b);
            let open = Vec::from_iter(tied.iter().map(|it| it.0).filter(is_open));
            let mut offers = AHashMap::<(bool, u32), usize>::new();
            open.iter()
                .flat_map(|&(a, b)| [(false, a), (true, b)])
                .for_each(|it| *offers.entry(it).or_default() += 1);
            for (a, b) in open.into_iter().filter(|&(a, b)| offers[&(false, a)] + offers[&(true, b)] == 2) {
                found |= self.add(a, b);
            }
        }
        found
    }

    /// The holders in `parent` that are not paired, apart from those whose geometry is all new or all gone.
    fn orphans(&self, is_new: bool, parent: u32) -> Vec<Orphan> {
        let graph = if is_new { self.new } else { self.old };
        let paired = |row: u32| match is_new {
            true => self.nodes.get(&row).copied(),
            false => self.taken.contains(&row).then_some(row),
        };
        let contents = |row: u32| {
            let (mut contents, mut is_foreign) = (BTreeSet::new(), false);
            let (mut pending, mut seen) = (vec![row], AHashSet::new());
            while let Some(row) = pending.pop() {
                match paired(row) {
                    Some(old) => drop(contents.insert(old)),
                    None if has_geometry(graph.nodes[row].kind) => is_foreign = true,
                    None if seen.insert(row) => {
                        pending.extend(graph.child_refs(row).map(|it| graph.refs[it].child))
                    }
                    None => {}
                }
            }
            (!is_foreign || !contents.is_empty()).then_some(contents)
        };
        let mut seen = AHashSet::new();
        let orphan = |used: u32| {
            let row =
                Some(graph.refs[used].child).filter(|&row| paired(row).is_none() && seen.insert(row))?;
            Some(Orphan {
                kind: graph.nodes[row].kind,
                row,
                contents: contents(row)?,
                place: place(graph, used),
            })
        };
        graph.child_refs(parent).filter_map(orphan).collect()
    }

    /// Pairs the holders that their children cannot tell apart, such as two sub-assemblies of the same parts. In a
    /// paired parent, first come those with the same contents in the same place, then the only ones with the same
    /// contents, and then the only ones of their kind, if they have anything in common.
    fn add_from_above(&mut self) {
        let mut pending = Vec::from_iter(self.nodes.iter().map(|(&new, &old)| [old, new]).chain([[TOP; 2]]));
        while let Some([old, new]) = pending.pop() {
            for (by_contents, by_place) in [(true, true), (true, false), (false, false)] {
                let sides = [self.orphans(false, old), self.orphans(true, new)];
                if sides.iter().any(Vec::is_empty) {
                    break;
                }
                let mut groups = IndexMap::<_, [Vec<&Orphan>; 2]>::new();
                for (side, it) in (0..2).flat_map(|side| sides[side].iter().map(move |it| (side, it))) {
                    let key = (it.kind, by_contents.then_some(&it.contents), by_place.then_some(it.place));
                    groups.entry(key).or_default()[side].push(it);
                }
                let clear = groups.values().filter(|[a, b]| a.len() == b.len() && (by_place || a.len() == 1));
                for (a, b) in clear.flat_map(|[a, b]| a.iter().zip(b)) {
                    if (by_contents || !a.contents.is_disjoint(&b.contents)) && self.add(a.row, b.row) {
                        pending.push([a.row, b.row]);
                    }
                }
            }
        }
    }

    /// For each part that is gone but whose one shape is paired, that shape. It must be in no other part.
    pub(super) fn heirs(&self) -> AHashMap<Item, Item> {
        let old = self.old;
        let is_gone = |row: u32| !self.taken.contains(&row);
        let heir = |part: u32| {
            let mut row = part;
            while is_gone(row) {
                let mut children = old.child_refs(row).map(|it| old.refs[it].child);
                row = children.next().filter(|_| children.len() == 0)?;
                (old.nodes[row].kind != Kind::Product && parents(old, row).len() == 1).then_some(())?;
            }
            Some((old.nodes[part].uid().into(), old.nodes[row].uid().into()))
        };
        old.nodes(Kind::Product).map(|it| it.row()).filter(|&row| is_gone(row)).filter_map(heir).collect()
    }

    /// The uses of a paired child by a paired parent: those in the same place, and then a single one that is left.
    fn references(&self) -> AHashMap<u32, u32> {
        let mut found = AHashMap::new();
        for (&after, &before) in self.nodes.iter().chain([(&TOP, &TOP)]) {
            let mut earlier = Vec::from_iter(self.old.child_refs(before));
            let mut later = Vec::from_iter(self.new.child_refs(after));
            for by_place in [true, false] {
                let mut groups = AHashMap::<_, [Vec<u32>; 2]>::new();
                for row in earlier.drain(..) {
                    let key = (Some(self.old.refs[row].child), by_place.then(|| place(self.old, row)));
                    groups.entry(key).or_default()[0].push(row);
                }
                for row in later.drain(..) {
                    let child = self.nodes.get(&self.new.refs[row].child).copied();
                    groups.entry((child, by_place.then(|| place(self.new, row)))).or_default()[1].push(row);
                }
                for [a, b] in groups.into_values() {
                    if a.len() == b.len() && (by_place || a.len() == 1) {
                        found.extend(b.into_iter().zip(a));
                    } else {
                        earlier.extend(a);
                        later.extend(b);
                    }
                }
            }
        }
        found
    }
}
