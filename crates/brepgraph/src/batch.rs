//! Several edits as one: all of them, or none.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::graph::Node;
use crate::store::{Store, StoreMark};
use crate::table::Mark;
use crate::{Graph, GraphError, Item, Result, Uid};

/// What happened in a batch. The layers and the history hear of it when the outermost batch commits.
#[derive(Clone, Debug)]
pub(crate) enum Event {
    Removed(Item),
    Changed(Uid),
    Modified(Uid, Vec<Uid>),
    Generated(Uid, Vec<Uid>),
}

#[derive(Clone, Debug)]
struct Savepoint {
    name: Option<String>,
    /// Whether it ends with a closure, and in no other way.
    is_scoped: bool,
    nodes: Mark,
    refs: Mark,
    /// It is taken when the store first changes in the batch.
    store: Option<StoreMark>,
    layers: usize,
    events: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Batches {
    open: Vec<Savepoint>,
    pub(crate) events: Vec<Event>,
    /// What the open batch, or the last one, stamps on what it changes.
    pub(crate) stamp: u64,
    /// The name of the first edit, for an operation that has none of its own.
    first_step: Option<&'static str>,
}

fn fresh_stamp() -> u64 {
    static CLOCK: AtomicU64 = AtomicU64::new(1);
    CLOCK.fetch_add(1, Ordering::Relaxed)
}

impl Default for Batches {
    fn default() -> Self {
        Self { open: Vec::new(), events: Vec::new(), stamp: fresh_stamp(), first_step: None }
    }
}

impl Batches {
    /// Has each open batch that has yet to do so note the state of `store`, the outermost first.
    pub(crate) fn mark_store(&mut self, store: &mut Store) {
        for savepoint in &mut self.open {
            savepoint.store.get_or_insert_with(|| store.mark());
        }
    }

    /// Those of a clone of the graph, in which no closure is running.
    pub(crate) fn detached(&self) -> Self {
        let mut copy = self.clone();
        copy.open.iter_mut().for_each(|it| it.is_scoped = false);
        copy
    }
}

impl Graph {
    /// Runs `edits` as one. If it fails or panics, the graph is as it was; only the UIDs that it used up stay used.
    ///
    /// Everything that the batch changes gets one stamp, and the layers and the history hear of it once, at the end.
    /// Batches can nest.
    pub fn batch<T, E>(&mut self, edits: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        self.run(None, edits)
    }

    /// A [`batch`](Self::batch) that goes into the history under `name`, even if it changes nothing.
    /// Inside another batch it is a part of that one.
    pub fn operation<T, E>(
        &mut self,
        name: &str,
        edits: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        self.run(Some(name), edits)
    }

    pub(crate) fn step<T>(
        &mut self,
        name: &'static str,
        edit: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.batch(|graph| {
            graph.batches.first_step.get_or_insert(name);
            edit(graph)
        })
    }

    fn run<T, E>(
        &mut self,
        name: Option<&str>,
        edits: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let depth = self.batches.open.len();
        self.begin(name);
        self.batches.open[depth].is_scoped = true;
        let outcome = catch_unwind(AssertUnwindSafe(|| edits(self)));
        self.batches.open.iter_mut().skip(depth).for_each(|it| it.is_scoped = false);
        while self.batches.open.len() > depth {
            let _ = if matches!(outcome, Ok(Ok(_))) { self.commit() } else { self.abort() };
        }
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Opens a batch, for callers that cannot use a closure. With a `name`, it is an [`operation`](Self::operation).
    pub fn begin(&mut self, name: Option<&str>) {
        if !self.in_batch() {
            (self.batches.stamp, self.batches.first_step) = (fresh_stamp(), None);
        }
        let (nodes, refs) = (self.nodes.mark(), self.refs.mark());
        self.batches.open.push(Savepoint {
            name: name.map(String::from),
            is_scoped: false,
            nodes,
            refs,
            store: None,
            layers: self.layers.mark(),
            events: self.batches.events.len(),
        });
    }

    /// Whether a batch is open.
    pub fn in_batch(&self) -> bool {
        !self.batches.open.is_empty()
    }

    fn close(&mut self) -> Result<Savepoint> {
        self.batches.open.pop_if(|it| !it.is_scoped).ok_or(GraphError::Impossible("no batch has been begun"))
    }

    /// Keeps the edits of the innermost open batch, which must be from [`begin`](Self::begin).
    pub fn commit(&mut self) -> Result<()> {
        let savepoint = self.close()?;
        self.nodes.release(savepoint.nodes);
        self.refs.release(savepoint.refs);
        if let Some((store, mark)) = self.store.get_mut().zip(savepoint.store) {
            store.release(mark);
        }
        if !self.in_batch() {
            let events = std::mem::take(&mut self.batches.events);
            self.history.record(savepoint.name, self.batches.first_step.unwrap_or("edit"), &events);
            self.tell_layers(&events);
        }
        Ok(())
    }

    /// Undoes the edits of the innermost open batch, which must be from [`begin`](Self::begin).
    pub fn abort(&mut self) -> Result<()> {
        let savepoint = self.close()?;
        let restored = self.nodes.changed_since(savepoint.nodes).collect();
        self.nodes.rewind(savepoint.nodes, Node::kill);
        self.refs.rewind(savepoint.refs, |reference| reference.alive = false);
        self.drop_stale_shapes(restored);
        if let Some((store, mark)) = self.store.get_mut().zip(savepoint.store) {
            store.rewind(mark);
        }
        self.layers.rewind(savepoint.layers);
        self.batches.events.truncate(savepoint.events);
        Ok(())
    }
}
