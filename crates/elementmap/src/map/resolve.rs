//! From an id to the nodes that it stands for now.
//!
//! The fate of an entry is a node, a deletion or a split. A split leads on to the entries of its pieces, which have
//! fates of their own.

use brepgraph::{Graph, NodeId};
use indexmap::IndexSet;

use crate::record::{EntryIndex, Fate};
use crate::{ElementId, ElementMap};

/// What a reference leads to now.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Resolution {
    /// This element.
    Found(NodeId),
    /// These together, which are the pieces that it was split into, or the elements of a selection of several.
    Split(Vec<NodeId>),
    /// Perhaps one or more of these. There can be just one, if it cannot be confirmed.
    Ambiguous(Vec<NodeId>),
    /// Nothing, because the step with this id deleted it. If it was deleted after the last update, this is the name of
    /// the operation in the graph's history instead.
    Deleted(String),
    /// Nothing that the map knows of. The step that made it may be gone.
    Unknown,
}

impl Resolution {
    /// The answer that these nodes are meant, and no others.
    pub(crate) fn certain(nodes: Vec<NodeId>) -> Self {
        match nodes[..] {
            [] => Self::Unknown,
            [only] => Self::Found(only),
            _ => Self::Split(nodes),
        }
    }

    /// The nodes, whether they are certain or not.
    pub fn nodes(&self) -> &[NodeId] {
        match self {
            Self::Found(node) => std::slice::from_ref(node),
            Self::Split(nodes) | Self::Ambiguous(nodes) => nodes,
            Self::Deleted(_) | Self::Unknown => &[],
        }
    }
}

impl ElementMap {
    /// What `id` leads to in `graph`, by history alone.
    ///
    /// The id of a piece is unknown in a rebuild that splits in another way. [`find`](Self::find) copes with that.
    pub fn resolve(&self, graph: &Graph, id: ElementId) -> Resolution {
        self.resolve_entries(graph, self.index_of(id).as_slice())
    }

    /// What these entries lead to together.
    pub(crate) fn resolve_entries(&self, graph: &Graph, entries: &[EntryIndex]) -> Resolution {
        let mut nodes = IndexSet::<NodeId>::new();
        let mut deleted_by = None;
        for index in self.reachable(entries, |row| &row.pieces) {
            match self.row(index).record.fate {
                Fate::Split(_) => {}
                Fate::Deleted(step) => deleted_by = Some(&self.steps[step as usize]),
                Fate::Node(uid) => {
                    if let Ok(node) = graph.node(uid) {
                        nodes.insert(node);
                        continue;
                    }
                    // The graph was edited after the last update, so only its history knows what became of the node.
                    let images =
                        graph.history().images(uid).into_iter().filter(|image| image.kind() == uid.kind());
                    nodes.extend(images.filter_map(|image| graph.node(image).ok()));
                    if let Some(operation) = graph.history().deleted_by(uid) {
                        deleted_by = Some(&operation.name);
                    }
                }
            }
        }
        match deleted_by {
            Some(step) if nodes.is_empty() => Resolution::Deleted(step.clone()),
            _ => Resolution::certain(nodes.into_iter().collect()),
        }
    }
}
