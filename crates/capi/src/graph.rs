//! The graph handle: its life, its lock and its batches.

use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;
use std::sync::{RwLock, RwLockReadGuard, RwLockWriteGuard, TryLockError};

use brepgraph::{Graph, Remap, Stamp};
use de::{Document, Model};

use crate::failure::{Code, Failure, Result, found, invalid};
use crate::ffi::{Argument, Buffer, CType, Char, MaybeText, New, Out, Owned, Ref, Text, free, usable};
use crate::ids::{OdeNodeId, OdeRefId, OdeRepId};

pub(crate) enum OdeGraph {
    /// Its model is always a graph.
    Own(Box<RwLock<Document>>),
    /// What a callback sees. The graph outlives this handle.
    Lent(NonNull<Graph>),
}

pub(crate) struct OdeRemap(Remap);

handles!(OdeGraph freed by ode_graph_free, OdeRemap freed by ode_remap_free);

impl From<Document> for OdeGraph {
    fn from(mut document: Document) -> Self {
        document.model = Model::Graph(Box::new(std::mem::take(&mut document.model).into_graph()));
        Self::Own(Box::new(RwLock::new(document)))
    }
}

/// A call never waits, so a callback that reaches for the graph that it was called from cannot hang.
fn locked<G>(attempt: std::result::Result<G, TryLockError<G>>) -> Result<G> {
    match attempt {
        Ok(guard) => Ok(guard),
        // A batch is undone when it panics.
        Err(TryLockError::Poisoned(poisoned)) => Ok(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => Err(Failure::new(Code::Busy, "another call is using the graph")),
    }
}

fn only_for_queries() -> Failure {
    Failure::new(Code::Busy, "a callback's graph serves only queries of its nodes, layers and history")
}

impl OdeGraph {
    fn write(&self) -> Result<Writing<'_>> {
        match self {
            Self::Own(lock) => locked(lock.try_write()).map(Writing),
            Self::Lent(_) => Err(only_for_queries()),
        }
    }
}

/// A graph parameter that is only read.
#[repr(transparent)]
pub(crate) struct Read(*const OdeGraph);

/// One that is changed.
#[repr(transparent)]
pub(crate) struct Write(*mut OdeGraph);

pub(crate) enum Reading<'a> {
    Own(RwLockReadGuard<'a, Document>),
    Lent(&'a Graph),
}

pub(crate) struct Writing<'a>(pub(crate) RwLockWriteGuard<'a, Document>);

impl CType for Read {
    #[cfg(test)]
    fn declare(name: &str) -> String {
        <*const OdeGraph>::declare(name)
    }
}

impl CType for Write {
    #[cfg(test)]
    fn declare(name: &str) -> String {
        <*mut OdeGraph>::declare(name)
    }
}

impl Argument for Read {
    type Checked<'a> = Reading<'a>;

    unsafe fn check<'a>(self, name: &'static str, _: usize) -> Result<Reading<'a>> {
        // SAFETY: the pointer is valid by the contract, and a lent graph lives as long as its handle.
        unsafe {
            match &*usable(self.0, name)? {
                OdeGraph::Own(lock) => locked(lock.try_read()).map(Reading::Own),
                OdeGraph::Lent(graph) => Ok(Reading::Lent(graph.as_ref())),
            }
        }
    }
}

impl Argument for Write {
    type Checked<'a> = Writing<'a>;

    unsafe fn check<'a>(self, name: &'static str, _: usize) -> Result<Writing<'a>> {
        // SAFETY: the pointer is valid by the contract.
        unsafe { &*usable(self.0, name)? }.write()
    }
}

const ALWAYS: &str = "a handle's model is a graph";

impl Reading<'_> {
    pub(crate) fn document(&self) -> Result<&Document> {
        if let Self::Own(document) = self { Ok(document) } else { Err(only_for_queries()) }
    }
}

impl Deref for Reading<'_> {
    type Target = Graph;

    fn deref(&self) -> &Graph {
        match self {
            Self::Own(document) => document.model.as_graph().expect(ALWAYS),
            Self::Lent(graph) => graph,
        }
    }
}

impl Deref for Writing<'_> {
    type Target = Graph;

    fn deref(&self) -> &Graph {
        self.0.model.as_graph().expect(ALWAYS)
    }
}

impl DerefMut for Writing<'_> {
    fn deref_mut(&mut self) -> &mut Graph {
        let Model::Graph(graph) = &mut self.0.model else { unreachable!("{ALWAYS}") };
        graph
    }
}

structs! {
    /// When a node last changed. A later change has a greater number. Stamps mean something within one process only.
    struct OdeStamp {
        /// Its own exact geometry, or the list of its children.
        own: u64,
        /// That, its mesh, or anything below it. While this stays the same, so does a picture of the node's shape.
        subtree: u64,
    }
}

functions! {
    /// A graph with nothing in it.
    fn ode_graph_new(graph: New<OdeGraph>) {
        graph.give(Document::default().into())
    }
    /// An independent copy. It shares geometry in memory, and accepts the ids that the original has now.
    /// It has the same batches open.
    fn ode_graph_clone(graph: Read, clone: New<OdeGraph>) {
        clone.give(graph.document()?.clone().into())
    }
    /// Frees a graph, unless a call is using it.
    fn ode_graph_free(graph: Owned<OdeGraph>) {
        graph.iter().try_for_each(|given| given.0.write().map(drop))?;
        free(graph)
    }
    /// The unit of length, such as mm.
    fn ode_graph_units(graph: Read, text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, &graph.document()?.metadata.units)
    }
    /// Says which unit the coordinates are in. It changes none of them.
    fn ode_graph_set_units(graph: Write, units: Text) {
        graph.0.metadata.units = Some(units).filter(|text| !text.is_empty()).ok_or_else(|| invalid("the unit is empty"))?.into();
        Ok(())
    }
    /// Opens a batch, whose edits are kept or undone together. With a name, it is one operation of the history.
    /// Batches can nest. Setting units, setting callbacks and clearing the history are no edits, and are not undone.
    fn ode_batch_begin(graph: Write, name: MaybeText) {
        graph.begin(name);
        Ok(())
    }
    /// Keeps the edits of the innermost batch.
    fn ode_batch_commit(graph: Write) {
        Ok(graph.commit()?)
    }
    /// Undoes the edits of the innermost batch.
    fn ode_batch_abort(graph: Write) {
        Ok(graph.abort()?)
    }
    /// When a node last changed.
    fn ode_node_stamp(graph: Read, node: OdeNodeId, stamp: Out<OdeStamp>) {
        let Stamp { own, subtree, .. } = graph.stamp(node)?;
        stamp.set(OdeStamp { own, subtree })
    }
    /// Frees the room of what was removed. UIDs stay, and every node, reference and representation id becomes stale.
    fn ode_graph_compact(graph: Write, remap: New<OdeRemap>) {
        remap.give(OdeRemap(graph.compact()?))
    }
    /// The id of a node after a compaction.
    fn ode_remap_node(remap: Ref<OdeRemap>, before: OdeNodeId, after: Out<OdeNodeId>) {
        after.set(found(remap.0.node(before), "such node")?)
    }
    /// The id of a reference after a compaction.
    fn ode_remap_ref(remap: Ref<OdeRemap>, before: OdeRefId, after: Out<OdeRefId>) {
        after.set(found(remap.0.reference(before), "such reference")?)
    }
    /// The id of a representation after a compaction.
    fn ode_remap_rep(remap: Ref<OdeRemap>, before: OdeRepId, after: Out<OdeRepId>) {
        after.set(found(remap.0.representation(before), "such representation")?)
    }
    /// Frees the result of a compaction.
    fn ode_remap_free(remap: Owned<OdeRemap>) {
        free(remap)
    }
}
