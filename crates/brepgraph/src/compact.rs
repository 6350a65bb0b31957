//! Giving back the room of what was removed.

use ahash::AHashMap;

use crate::graph::{Node, Ref, TOP};
use crate::table::{NONE, Serials};
use crate::{Graph, GraphError, NodeId, RefId, RepId, Result};

/// The new transient ids after a [compaction](Graph::compact). An id that was stale already has none.
#[derive(Clone, Debug, Default)]
pub struct Remap {
    nodes: Vec<Option<[NodeId; 2]>>,
    references: Vec<Option<[RefId; 2]>>,
    representations: AHashMap<RepId, RepId>,
}

fn follow<I: Copy + PartialEq>(pairs: &[Option<[I; 2]>], row: u32, id: I) -> Option<I> {
    pairs.get(row as usize).copied().flatten().and_then(|[old, new]| (old == id).then_some(new))
}

impl Remap {
    /// The new id of a node.
    pub fn node(&self, old: NodeId) -> Option<NodeId> {
        follow(&self.nodes, old.row(), old)
    }

    /// The new id of a reference.
    pub fn reference(&self, old: RefId) -> Option<RefId> {
        follow(&self.references, old.row(), old)
    }

    /// The new id of a representation.
    pub fn representation(&self, old: RepId) -> Option<RepId> {
        self.representations.get(&old).copied()
    }
}

impl Graph {
    /// Frees the rows of removed nodes and references, and geometry that nothing uses. It never happens by itself.
    ///
    /// UIDs, stamps, layers and history stay. Every transient id becomes stale, and the result maps it to the new one.
    pub fn compact(&mut self) -> Result<Remap> {
        if self.in_batch() {
            return Err(GraphError::Impossible("a graph cannot be compacted while a batch is open"));
        }
        let mut new = Self::new();
        let mut remap = Remap {
            nodes: vec![None; self.nodes.len() as usize],
            references: vec![None; self.refs.len() as usize],
            ..Remap::default()
        };
        for (row, node) in self.nodes.iter().filter(|(_, node)| node.alive) {
            // The children of an old payload may be all that keeps removed geometry in memory.
            let source = node.source.as_ref().map(|_| self.built(row).clone());
            let moved = Node {
                own_stamp: node.own_stamp,
                ..Node::new(node.kind, new.epoch, node.serial, source, node.subtree_stamp)
            };
            let to = new.nodes.push(moved);
            if let Some(payload) = new.nodes[to].source.as_ref().map(topods::Shape::payload_id) {
                new.payloads.get_mut().insert(payload, to);
            }
            new.register_representations(to, &mut Default::default());
            remap.nodes[row as usize] = Some([self.id(row), new.id(to)]);
            remap
                .representations
                .extend(self.representations(self.id(row))?.zip(new.representations(new.id(to))?));
        }
        let moved =
            |row: u32| remap.nodes.get(row as usize).copied().flatten().map_or(row, |[_, new]| new.row());
        for row in self
            .nodes
            .iter()
            .filter(|(row, node)| node.alive || *row == TOP)
            .flat_map(|(row, _)| self.child_refs(row))
        {
            let old = &self.refs[row];
            let to = new.insert_ref(Ref {
                epoch: new.epoch,
                parent: moved(old.parent),
                child: moved(old.child),
                twin: moved(old.twin),
                ..old.clone()
            });
            if old.twin != NONE {
                new.nodes.edit(moved(old.twin)).twin = to;
            }
            remap.references[row as usize] = Some([self.id_of_ref(row), new.id_of_ref(to)]);
        }
        new.index_serials(self.node_serials.next, self.ref_serials.next)
            .map_err(|serial| GraphError::Inconsistent(format!("{serial} is used twice")))?;
        (new.layers, new.history) = (std::mem::take(&mut self.layers), std::mem::take(&mut self.history));
        (new.origin, new.has_edited_faces) = (self.origin.take(), self.has_edited_faces);
        *self = new;
        self.tell_layers_of_compaction(&remap);
        Ok(remap)
    }

    /// Indexes the serial numbers that the rows have. Fails with one that occurs twice.
    pub(crate) fn index_serials(&mut self, next_node: u64, next_reference: u64) -> Result<(), u64> {
        self.node_serials =
            Serials::of(self.nodes.iter().skip(1).map(|(row, node)| (row, node.serial)), next_node)?;
        self.ref_serials =
            Serials::of(self.refs.iter().map(|(row, reference)| (row, reference.serial)), next_reference)?;
        Ok(())
    }
}
