//! What each operation did.

use ahash::{AHashMap, AHashSet};
use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};

use crate::batch::Event;
use crate::{Graph, Item, NodeId, Result, Uid};

/// A node, and the nodes that came of it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Relation {
    /// The node before the operation.
    pub source: Uid,
    /// The nodes after it.
    pub results: Vec<Uid>,
}

/// One step of the history.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Operation {
    /// The name given to [`Graph::operation`], or else that of the first edit, such as `replace`.
    pub name: String,
    /// What became other nodes of its kind: a face that was split, say. A node changed in place is its own result.
    pub modified: Vec<Relation>,
    /// What gave rise to new nodes: the edge that a fillet's face came from, say.
    pub generated: Vec<Relation>,
    /// What was removed and became nothing.
    pub deleted: Vec<Uid>,
}

/// The operations that a graph has been through, the oldest first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[doc(alias = "BRepTools_History")]
pub struct History {
    operations: Vec<Operation>,
    /// For each UID, the operation and the place in its `modified` of each relation that it is the source of.
    forwards: AHashMap<Uid, Vec<(usize, usize)>>,
    /// For each UID, the other nodes that it was modified or generated from.
    backwards: AHashMap<Uid, Vec<Uid>>,
    deletions: AHashMap<Uid, usize>,
}

impl History {
    /// The operations.
    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    /// What `uid` has become through every later modification, without what has been deleted. It is `uid` itself if
    /// nothing happened to that.
    pub fn images(&self, uid: Uid) -> Vec<Uid> {
        let (mut images, mut seen, mut pending) = (IndexSet::<Uid>::new(), AHashSet::new(), vec![(uid, 0)]);
        while let Some((uid, since)) = pending.pop() {
            match self.forwards.get(&uid).into_iter().flatten().find(|(operation, _)| *operation >= since) {
                _ if !seen.insert((uid, since)) => {}
                Some(&(operation, at)) => pending.extend(
                    self.operations[operation].modified[at]
                        .results
                        .iter()
                        .rev()
                        .map(|&next| (next, operation + 1)),
                ),
                None => images.extend((!self.deletions.contains_key(&uid)).then_some(uid)),
            }
        }
        images.into_iter().collect()
    }

    /// Every earlier node that `uid` was modified or generated from, directly or not, the nearest first.
    pub fn origins(&self, uid: Uid) -> Vec<Uid> {
        let (mut origins, mut at) = (IndexSet::<Uid>::from_iter([uid]), 0);
        while let Some(sources) = origins.get_index(at).map(|uid| self.backwards.get(uid)) {
            origins.extend(sources.into_iter().flatten());
            at += 1;
        }
        origins.into_iter().skip(1).collect()
    }

    /// The operation that deleted `uid`.
    pub fn deleted_by(&self, uid: Uid) -> Option<&Operation> {
        self.deletions.get(&uid).map(|&at| &self.operations[at])
    }

    pub(crate) fn push(&mut self, operation: Operation) {
        let index = self.operations.len();
        for (at, relation) in operation.modified.iter().enumerate() {
            self.forwards.entry(relation.source).or_default().push((index, at));
        }
        for Relation { source, results } in operation.modified.iter().chain(&operation.generated) {
            results
                .iter()
                .filter(|&result| result != source)
                .for_each(|&result| self.backwards.entry(result).or_default().push(*source));
        }
        self.deletions.extend(operation.deleted.iter().map(|&uid| (uid, index)));
        self.operations.push(operation);
    }

    /// Adds the net effect of a batch. One with no `name` is left out if it only made nodes or set data.
    pub(crate) fn record(&mut self, name: Option<String>, fallback: &str, events: &[Event]) {
        let (mut modified, mut generated) =
            (IndexMap::<Uid, IndexSet<Uid>>::new(), IndexMap::<Uid, IndexSet<Uid>>::new());
        let (mut changed, mut removed) = (IndexSet::<Uid>::new(), IndexSet::<Uid>::new());
        for event in events {
            match event {
                Event::Removed(Item::Node(uid)) => removed.extend([uid]),
                Event::Removed(Item::Use(_)) => {}
                Event::Changed(uid) => changed.extend([uid]),
                Event::Modified(source, results) => modified.entry(*source).or_default().extend(results),
                Event::Generated(source, results) => generated.entry(*source).or_default().extend(results),
            }
        }
        // A result that the same batch removed again is replaced by what it became in turn.
        let survivors = |(source, results): (&Uid, &IndexSet<Uid>)| {
            let (mut all, mut at) = (results.clone(), 0);
            while let Some(next) =
                all.get_index(at).map(|uid| modified.get(uid).filter(|_| removed.contains(uid)))
            {
                all.extend(next.into_iter().flatten());
                at += 1;
            }
            let results: Vec<Uid> = all.into_iter().filter(|uid| !removed.contains(uid)).collect();
            (!results.is_empty()).then_some(Relation { source: *source, results })
        };
        let in_place = changed
            .iter()
            .filter(|&uid| !removed.contains(uid) && !modified.contains_key(uid))
            .map(|&source| Relation { source, results: vec![source] });
        let (modified, generated): (Vec<_>, Vec<_>) = (
            modified.iter().filter_map(survivors).chain(in_place).collect(),
            generated.iter().filter_map(survivors).collect(),
        );
        let continued: AHashSet<Uid> = modified.iter().map(|relation| relation.source).collect();
        let deleted: Vec<Uid> = removed.iter().copied().filter(|uid| !continued.contains(uid)).collect();
        if name.is_some() || modified.len() + generated.len() + deleted.len() > 0 {
            self.push(Operation {
                name: name.unwrap_or_else(|| fallback.into()),
                modified,
                generated,
                deleted,
            });
        }
    }
}

impl Graph {
    /// What the operations so far have done. An open batch is not in it yet.
    pub fn history(&self) -> &History {
        &self.history
    }

    /// Forgets the history. UIDs stay as they are.
    pub fn clear_history(&mut self) {
        self.history = History::default();
    }

    /// Notes in the open operation that `source` became `results`. Its data in the layers is copied to each of them
    /// that has none. `source` must still be in the graph.
    pub fn record_modified(&mut self, source: NodeId, results: &[NodeId]) -> Result<()> {
        self.record(source, results, Event::Modified)
    }

    /// Notes in the open operation that `source` gave rise to `results`. `source` must still be in the graph.
    pub fn record_generated(&mut self, source: NodeId, results: &[NodeId]) -> Result<()> {
        self.record(source, results, Event::Generated)
    }

    fn record(
        &mut self,
        source: NodeId,
        results: &[NodeId],
        event: fn(Uid, Vec<Uid>) -> Event,
    ) -> Result<()> {
        let event =
            event(self.uid(source)?, results.iter().map(|&node| self.uid(node)).collect::<Result<_>>()?);
        self.batch(|graph| {
            graph.batches.events.push(event);
            Ok(())
        })
    }
}
