//! Making a graph the next revision of another.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use ahash::{AHashMap, AHashSet};

use crate::graph::TOP;
use crate::table::NONE;
use crate::{Graph, GraphError, Item, Kind, NodeId, Operation, Relation, Result, Uid};

/// A node of an earlier revision, and the node that it is in a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counterpart {
    /// The node in the earlier graph.
    pub old: NodeId,
    /// The node in the later graph.
    pub new: NodeId,
    /// Whether its geometry differs.
    pub modified: bool,
}

/// For rows of the later graph, their rows in the earlier one. No row is there twice.
struct Pairs<'a> {
    old: &'a Graph,
    new: &'a Graph,
    nodes: BTreeMap<u32, u32>,
    taken: AHashSet<u32>,
}

fn parents(graph: &Graph, row: u32) -> BTreeSet<u32> {
    graph.parent_refs(row).map(|it| graph.refs[it].parent).filter(|&parent| parent != TOP).collect()
}

impl Pairs<'_> {
    fn add(&mut self, old: u32, new: u32) -> bool {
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

    /// The uses of a paired child by a paired parent: those in the same place, and then a single one that is left.
    fn references(&self) -> AHashMap<u32, u32> {
        let place = |graph: &Graph, row: u32| {
            let used = &graph.refs[row];
            (used.orientation, used.location.transform().rows().map(|row| row.map(|it| (it + 0.0).to_bits())))
        };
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

impl Graph {
    /// Makes this graph the next revision of `earlier`, and returns what each of its nodes' UIDs has become.
    ///
    /// Each counterpart takes the earlier UID, and so do the wires, shells, solids, compounds, products and references
    /// that follow from them. Everything else gets a UID that `earlier` never used. Values in the layers are carried
    /// over where this graph has none. The history becomes that of `earlier`, with one more operation, `revise`.
    /// Of several counterparts for one node, the first counts. Transient ids stay valid.
    pub fn revise(&mut self, earlier: &Self, counterparts: &[Counterpart]) -> Result<HashMap<Uid, Uid>> {
        if self.in_batch() || earlier.in_batch() {
            return Err(GraphError::Impossible("a graph cannot be revised while a batch is open"));
        }
        let mut pairs = Pairs { old: earlier, new: self, nodes: BTreeMap::new(), taken: AHashSet::new() };
        let mut modified = Vec::new();
        for it in counterparts {
            earlier.source(it.old)?;
            if pairs.add(it.old.row(), self.row_of_kind(it.new, it.old.kind())?) && it.modified {
                let source = earlier.uid(it.old)?;
                modified.push(Relation { source, results: vec![source] });
            }
        }
        for kind in [Kind::Wire, Kind::Shell, Kind::Solid, Kind::CompSolid] {
            pairs.add_holders(kind);
        }
        for kind in [Kind::Compound, Kind::Product] {
            // Each round goes one level up. Holders that are nested deeper than this get new UIDs.
            let _ = (0..64).all(|_| pairs.add_holders(kind));
        }
        let references = pairs.references();
        for (&after, &before) in references.iter().filter(|&(&row, _)| self.refs[row].twin != NONE) {
            pairs.add(earlier.refs[before].twin, self.refs[after].twin);
        }
        let Pairs { nodes, taken, .. } = pairs;
        let renamed = self.renumber(earlier, &nodes, &references)?;

        for values in self.layers.data.values_mut() {
            *values =
                std::mem::take(values).into_iter().map(|(item, value)| (renamed[&item], value)).collect();
        }
        for (layer, values) in &earlier.layers.data {
            for (&item, value) in values {
                if self.check_item(item).is_ok() {
                    self.layers
                        .data
                        .entry(layer.clone())
                        .or_default()
                        .entry(item)
                        .or_insert_with(|| value.clone());
                }
            }
        }
        let deleted =
            earlier.uid_table().filter(|(node, _)| !taken.contains(&node.row())).map(|it| it.1).collect();
        self.history = earlier.history.clone();
        self.history.push(Operation { name: "revise".into(), modified, generated: Vec::new(), deleted });
        let of_nodes = renamed.into_iter().filter_map(|pair| match pair {
            (Item::Node(from), Item::Node(to)) => Some((from, to)),
            _ => None,
        });
        Ok(of_nodes.collect())
    }

    fn renumber(
        &mut self,
        earlier: &Self,
        nodes: &BTreeMap<u32, u32>,
        references: &AHashMap<u32, u32>,
    ) -> Result<AHashMap<Item, Item>> {
        let (mut fresh_nodes, mut fresh_refs) = (earlier.node_serials.next.., earlier.ref_serials.next..);
        let mut renamed = AHashMap::new();
        for row in 1..self.nodes.len() {
            let node = self.nodes.edit(row);
            let before = node.uid();
            node.serial = nodes
                .get(&row)
                .map(|&old| earlier.nodes[old].serial)
                .or_else(|| fresh_nodes.next())
                .unwrap_or(0);
            renamed.extend(node.alive.then(|| (Item::from(before), Item::from(node.uid()))));
        }
        for row in 0..self.refs.len() {
            let used = self.refs.edit(row);
            let before = used.uid();
            used.serial = references
                .get(&row)
                .map(|&old| earlier.refs[old].serial)
                .or_else(|| fresh_refs.next())
                .unwrap_or(0);
            renamed.extend(used.alive.then(|| (Item::from(before), Item::from(used.uid()))));
        }
        self.index_serials(fresh_nodes.start, fresh_refs.start)
            .map_err(|serial| GraphError::Inconsistent(format!("{serial} is used twice")))?;
        Ok(renamed)
    }
}
