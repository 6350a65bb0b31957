//! Naming what history says nothing of: all of a primitive or a sketch, and what an operation left out.
//!
//! Topology comes first. An edge is named from the faces that it joins, a vertex from its edges, and a face that an
//! operation left out from its edges. What has no named relatives is named by its role. If that has no direction, as
//! for the slanted sides of a prism, its neighbours that have ids by then go into its context.

use brepgraph::{Graph, Kind, NodeId};

use super::{Draft, NewElement, Update, role};
use crate::Origin;
use crate::record::{Links, Record, sorted_links};

impl Update<'_> {
    pub(super) fn name_untracked(&mut self, kind: Kind) {
        let mut drafts = Vec::new();
        let mut slanted = Vec::new();
        for &element in &self.new_elements {
            if element.node.kind() != kind || self.representative(element.uid).is_some() {
                continue;
            }
            let record = self.record_from_topology(element).unwrap_or_else(|| self.record_from_role(element));
            let draft = Draft { node: element.node, record };
            if draft.record.origin == Origin::Role && role::is_slanted(draft.record.role) {
                slanted.push(draft);
            } else {
                drafts.push(draft);
            }
        }
        self.add(drafts);

        if kind != Kind::Solid {
            for draft in &mut slanted {
                let neighbours = self.graph.neighbours(draft.node).unwrap_or_default();
                draft.record.context = self.originals_of(self.representatives(neighbours));
            }
        }
        self.add(slanted);
    }

    fn record_from_topology(&self, NewElement { node, uid }: NewElement) -> Option<Record> {
        let graph = self.graph;
        let has_history = !self.changes.results.is_empty();
        let (origin, relatives) = match node.kind() {
            Kind::Face if has_history => (Origin::Boundary, graph.descendants(node, Kind::Edge)),
            Kind::Edge if joins_faces(graph, node) => (Origin::Parents, graph.ancestors(node, Kind::Face)),
            Kind::Vertex => (Origin::Parents, graph.ancestors(node, Kind::Edge)),
            _ => return None,
        };
        let sources = sorted_links(self.representatives(relatives.ok()?));
        if sources.is_empty() { None } else { Some(Record::new(uid, origin, sources)) }
    }

    fn record_from_role(&self, NewElement { node, uid }: NewElement) -> Record {
        Record {
            role: role::role(self.graph, node, &self.frame),
            ..Record::new(uid, Origin::Role, Links::new())
        }
    }
}

/// Whether an edge lies between two faces, or between a face and itself, as a seam or a pole does.
fn joins_faces(graph: &Graph, edge: NodeId) -> bool {
    graph.coedges(edge).is_ok_and(|uses| uses.count() > 1)
        || graph.shape(edge).is_ok_and(|shape| brepalgo::is_degenerate(&shape))
}
