//! What each operation did.

use brepgraph::{Graph, Operation, Uid};

use crate::failure::{Result, found};
use crate::ffi::{Array, Buffer, Char, Out};
use crate::graph::{Read, Write};
use crate::ids::{OdeNodeId, OdeUid};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Change {
    Modified,
    Generated,
    Deleted,
}

choices! {
    /// What an operation did with a node.
    OdeChangeKind of Change {
        ODE_MODIFIED = 1 => Change::Modified,
        ODE_GENERATED = 2 => Change::Generated,
        ODE_DELETED = 3 => Change::Deleted,
    }
}

structs! {
    /// One source with one of its results. That of a deletion is all zero.
    struct OdeChange { source: OdeUid, result: OdeUid, kind: OdeChangeKind }
}

fn operation(graph: &Graph, index: usize) -> Result<&Operation> {
    found(graph.history().operations().get(index), "such operation")
}

functions! {
    /// How many operations the history has. They are numbered from 0, the oldest first.
    fn ode_history_length(graph: Read, count: Out<usize>) {
        count.set(graph.history().operations().len())
    }
    /// The name of an operation.
    fn ode_history_name(graph: Read, index: usize, text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, &operation(&graph, index)?.name)
    }
    /// What an operation did.
    fn ode_history_changes(graph: Read, index: usize, changes[capacity]: Buffer<OdeChange>, count: Out<usize>) {
        let Operation { modified, generated, deleted, .. } = operation(&graph, index)?;
        let change = |kind: Change, source: Uid, result: Option<Uid>| OdeChange { source: source.into(), result: result.into(), kind: kind.into() };
        let relations = modified.iter().map(|relation| (Change::Modified, relation)).chain(generated.iter().map(|relation| (Change::Generated, relation)));
        let related = relations.flat_map(|(kind, relation)| relation.results.iter().map(move |&result| change(kind, relation.source, Some(result))));
        changes.fill(count, related.chain(deleted.iter().map(|&uid| change(Change::Deleted, uid, None))))
    }
    /// What a node has become through every later modification. It is the node itself if nothing happened to that.
    fn ode_history_images(graph: Read, uid: OdeUid, images[capacity]: Buffer<OdeUid>, count: Out<usize>) {
        images.fill(count, graph.history().images(uid))
    }
    /// Every earlier node that a node was modified or generated from, the nearest first.
    fn ode_history_origins(graph: Read, uid: OdeUid, origins[capacity]: Buffer<OdeUid>, count: Out<usize>) {
        origins.fill(count, graph.history().origins(uid))
    }
    /// The number of the operation that deleted a node.
    fn ode_history_deleted_by(graph: Read, uid: OdeUid, index: Out<usize>) {
        let wanted = found(graph.history().deleted_by(uid), "operation that deleted it")?;
        index.set(found(graph.history().operations().iter().position(|operation| std::ptr::eq(operation, wanted)), "such operation")?)
    }
    /// Notes in the open batch that a node became others. Its values in the layers follow.
    fn ode_history_record_modified(graph: Write, source: OdeNodeId, results[count]: Array<OdeNodeId>) {
        Ok(graph.record_modified(source, &results)?)
    }
    /// Notes in the open batch that a node gave rise to others.
    fn ode_history_record_generated(graph: Write, source: OdeNodeId, results[count]: Array<OdeNodeId>) {
        Ok(graph.record_generated(source, &results)?)
    }
    /// Forgets the history. UIDs stay as they are.
    fn ode_history_clear(graph: Write) {
        graph.clear_history();
        Ok(())
    }
}
