//! Giving ids to what a step made.
//!
//! An element is named from the best evidence that there is of it, and never from a dimension. An update goes through
//! that evidence in order. Points 3, 4 and 6 name only what has no id yet and is no piece:
//!
//! 1. History is read (`changes`), and the ids of each node that is gone move on to what it became (`inherit`). If it
//!    became one node, that needs no new id.
//! 2. The step's labels are given. A label is added even to an element that has an id.
//! 3. What history generated or copied is named from its sources (`inherit`).
//! 4. The faces that are left are named from their edges, or else by their role (`untracked`).
//! 5. The pieces of what was split are named from the faces along the cut, which all have ids by now (`inherit`).
//! 6. The edges and vertices that are left are named from what they bound, or else by their role, and the solids by
//!    their role (`untracked`).
//!
//! Each of these makes *drafts* of entries. Drafts that would get the same id are siblings, and are ranked by their
//! places (`siblings`). That completes the first version of the naming. The second then gives each sibling a key that
//! turns with its feature (`keys`), and the step is *sealed*: its entries get the ids that are handed out.

mod changes;
mod inherit;
mod keys;
mod role;
mod siblings;
mod step;
mod untracked;

use std::collections::BTreeMap;

use ahash::AHashSet;
use brepgraph::{Graph, GraphError, Kind, NodeId, Uid};
use gp::Frame3;
use indexmap::IndexMap;

use self::changes::Changes;
use self::step::Label;
pub use self::step::Step;
use crate::bookmark::Bookmark;
use crate::id::KINDS;
use crate::map::is_valid_step_id;
use crate::record::{EntryIndex, Links, Record, StepIndex, sorted_links};
use crate::{ElementId, ElementMap, NamingError, Origin, Result};

impl ElementMap {
    /// Follows what the history of `graph` has recorded since the last update, and names what is new in `result`.
    ///
    /// Call it after each step, with the node that the step returned; the tool of a Boolean is a step of its own.
    /// What is unchanged or modified keeps its ids. Pieces and new elements get ids from `step`.
    ///
    /// ```
    /// use elementmap::{ElementMap, Step};
    ///
    /// let (mut graph, mut map) = (brepgraph::Graph::new(), ElementMap::new());
    /// let pad = graph.add_shape(&brepprim::cuboid(&gp::Frame3::WORLD, [4.0, 3.0, 1.0])?).node;
    /// map.update(&graph, Step::new("pad").label(pad, "body"), pad)?;
    /// assert_eq!(map.entries().len(), 1 + 6 + 12 + 8); // The solid, and its faces, edges and vertices.
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The map is as it was after any of these:
    ///
    /// - [`NamingError::Graph`] if `graph` lacks `result` or a labelled node, or is in the middle of a batch.
    /// - [`NamingError::StepId`] if the step's id is empty, too long, or that of an earlier step.
    /// - [`NamingError::Unnamed`] if a labelled node is no solid, face, edge or vertex.
    /// - [`NamingError::RepeatedLabel`] if two elements of one kind have the same label.
    pub fn update<'a>(&mut self, graph: &Graph, step: impl Into<Step<'a>>, result: NodeId) -> Result<()> {
        let Step { id, frame, labels } = step.into();
        graph.uid(result)?;
        if graph.in_batch() {
            return Err(GraphError::Impossible("elements cannot be named while a batch is open").into());
        }
        if !is_valid_step_id(id) || self.steps.contains(id) {
            return Err(NamingError::StepId(id.into()));
        }
        let labelled = label_drafts(graph, &labels)?;

        // Nothing fails from here on.
        let new_elements = self.unnamed_elements(graph, result);
        let changes = Changes::since_last_update(self, graph);
        let step = self.steps.len() as StepIndex;
        self.steps.insert(id.into());
        self.bookmark = Bookmark::after(graph.history().operations());

        let first_entry = self.rows.len() as EntryIndex;
        let (pieces, siblings) = (BTreeMap::new(), Vec::new());
        let mut update = Update { map: self, graph, step, frame, changes, pieces, siblings, new_elements };
        // This needs the ids of the sources, so it comes before those move on.
        let derivations = update.derivations();
        update.pass_on_ids();
        update.add(labelled);
        for kind in KINDS {
            update.name_derived(kind, &derivations);
        }
        update.name_untracked(Kind::Face);
        update.name_pieces();
        for kind in [Kind::Edge, Kind::Vertex, Kind::Solid] {
            update.name_untracked(kind);
        }
        update.seal_from(first_entry);
        Ok(())
    }

    /// The elements at or below `top` that have no id, in the order of their UIDs.
    fn unnamed_elements(&self, graph: &Graph, top: NodeId) -> Vec<NewElement> {
        let start = graph.reference_of(top).map_or(top, |reference| reference.child);
        let mut found = Vec::new();
        let mut seen = AHashSet::new();
        let mut pending = vec![start];
        while let Some(node) = pending.pop() {
            if let Ok(uid) = graph.uid(node)
                && KINDS.contains(&uid.kind())
                && !self.by_node.contains_key(&uid)
            {
                found.push(NewElement { node, uid });
            }
            for reference in graph.children(node).into_iter().flatten() {
                if seen.insert(reference.child) {
                    pending.push(reference.child);
                }
            }
        }
        found.sort_by_key(|element| element.uid);
        found
    }
}

fn label_drafts(graph: &Graph, labels: &[Label]) -> Result<Vec<Draft>> {
    let mut seen = AHashSet::new();
    let mut drafts = Vec::new();
    for &Label { node, text } in labels {
        let uid = graph.uid(node)?;
        if !KINDS.contains(&node.kind()) {
            return Err(NamingError::Unnamed(uid));
        }
        if !seen.insert((node.kind(), text)) {
            return Err(NamingError::RepeatedLabel(text.into()));
        }
        let record = Record { label: text.into(), ..Record::new(uid, Origin::Label, Links::new()) };
        drafts.push(Draft { node, record });
    }
    Ok(drafts)
}

/// An element of the step's result that had no id when the update began.
#[derive(Clone, Copy)]
struct NewElement {
    node: NodeId,
    uid: Uid,
}

/// A node that is about to get an entry.
struct Draft {
    node: NodeId,
    record: Record,
}

/// The order in which drafts become entries. The fields are compared in their order, and none depends on a UID.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct DraftOrder {
    kind: Kind,
    origin: u8,
    role: u16,
    source_originals: Links,
    identity: Identity,
}

/// What a draft would get if it had no siblings. Those that have the same are siblings.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Identity {
    id: ElementId,
    family: u64,
}

/// One call of [`ElementMap::update`].
struct Update<'a> {
    map: &'a mut ElementMap,
    graph: &'a Graph,
    step: StepIndex,
    frame: Frame3,
    changes: Changes,
    /// For each piece of a split: the entries of each node that it is a piece of.
    pieces: BTreeMap<Uid, Vec<Links>>,
    /// Each group of siblings that the step has made so far.
    siblings: Vec<Vec<keys::Sibling>>,
    new_elements: Vec<NewElement>,
}

impl Update<'_> {
    /// The one entry that stands for a node when others are named from it: that with the oldest original. Until a
    /// piece has an entry, what it was cut from stands for it. So it is `None` just for what still has to be named.
    fn representative(&self, uid: Uid) -> Option<EntryIndex> {
        let own = self.map.entries_of(uid).first().copied();
        let cut_from = self.pieces.get(&uid).into_iter().flatten().map(|entries| entries[0]);
        own.into_iter().chain(cut_from).min_by_key(|&entry| self.map.row(entry).original)
    }

    fn representative_of_node(&self, node: NodeId) -> Option<EntryIndex> {
        self.representative(self.graph.uid(node).ok()?)
    }

    /// The representatives of those of `nodes` that have one.
    fn representatives(&self, nodes: Vec<NodeId>) -> impl Iterator<Item = EntryIndex> {
        nodes.into_iter().filter_map(|node| self.representative_of_node(node))
    }

    /// The originals of `entries`, in rising order and each once.
    fn originals_of(&self, entries: impl IntoIterator<Item = EntryIndex>) -> Links {
        sorted_links(entries.into_iter().map(|entry| self.map.row(entry).original))
    }

    /// Makes entries of `drafts`, in an order that no order of traversal has a part in.
    fn add(&mut self, drafts: Vec<Draft>) {
        let mut ordered = BTreeMap::<DraftOrder, Vec<Draft>>::new();
        for draft in drafts {
            let record = &draft.record;
            let family = self.map.family_of(self.step, record);
            let order = DraftOrder {
                kind: record.kind,
                origin: record.origin as u8,
                role: record.role,
                source_originals: self.originals_of(record.sources.iter().copied()),
                identity: Identity { id: self.map.id_of(family, record), family },
            };
            ordered.entry(order).or_default().push(draft);
        }
        // Siblings need not be next to each other there: sources of different originals can have the same signature.
        let mut groups = IndexMap::<Identity, Vec<Draft>>::new();
        for (order, drafts) in ordered {
            groups.entry(order.identity).or_default().extend(drafts);
        }
        for (identity, mut group) in groups {
            if group.len() > 1 {
                group = self.rank_siblings(group);
                let entries = (self.map.rows.len() as EntryIndex..).zip(&group);
                self.siblings
                    .push(entries.map(|(entry, draft)| keys::Sibling { entry, node: draft.node }).collect());
            }
            for draft in group {
                let is_new = self.map.push(self.step, identity.family, draft.record);
                debug_assert!(is_new, "siblings differ in rank, and other entries in family or context");
            }
        }
    }
}
