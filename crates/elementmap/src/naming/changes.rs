//! The net effect of the operations since the last update, on the nodes that have ids.
//!
//! One step can be several operations, with nodes in between that never get ids. So the operations are composed: each
//! result takes over the sources of the node that it comes from. A chain of modifications within one kind *continues*
//! its first source. Once any link of the chain is a generation, or changes the kind, the result is *generated*.

use std::collections::{BTreeMap, BTreeSet};

use brepgraph::{Graph, Relation, Uid};

use crate::ElementMap;
use crate::id::KINDS;

/// The named nodes that one node comes from.
#[derive(Clone, Default)]
pub(super) struct Sources {
    pub(super) continued: BTreeSet<Uid>,
    pub(super) generated: BTreeSet<Uid>,
}

#[derive(Default)]
pub(super) struct Changes {
    /// The nodes that come from named ones, and that the graph still has.
    pub(super) results: BTreeMap<Uid, Sources>,
    /// The named nodes that it has no more.
    pub(super) gone: BTreeSet<Uid>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum RelationKind {
    Modified,
    Generated,
}

impl Changes {
    pub(super) fn since_last_update(map: &ElementMap, graph: &Graph) -> Self {
        let mut changes = Self::default();
        for operation in map.bookmark.unread(graph.history().operations()) {
            for relation in &operation.modified {
                changes.compose(map, relation, RelationKind::Modified);
            }
            for relation in &operation.generated {
                changes.compose(map, relation, RelationKind::Generated);
            }
            let modified = operation.modified.iter().map(|relation| &relation.source);
            for &uid in modified.chain(&operation.deleted) {
                if map.by_node.contains_key(&uid) && graph.node(uid).is_err() {
                    changes.gone.insert(uid);
                }
            }
        }
        changes.results.retain(|&uid, _| graph.node(uid).is_ok());
        changes
    }

    fn compose(&mut self, map: &ElementMap, relation: &Relation, kind: RelationKind) {
        let source = relation.source;
        let mut inherited = self.results.get(&source).cloned().unwrap_or_default();
        if map.by_node.contains_key(&source) {
            inherited.continued.insert(source);
        }
        if inherited.continued.is_empty() && inherited.generated.is_empty() {
            return;
        }
        for &result in &relation.results {
            if result == source || !KINDS.contains(&result.kind()) {
                continue;
            }
            let sources = self.results.entry(result).or_default();
            if kind == RelationKind::Modified && result.kind() == source.kind() {
                sources.continued.extend(&inherited.continued);
            } else {
                sources.generated.extend(&inherited.continued);
            }
            sources.generated.extend(&inherited.generated);
        }
    }
}
