//! What a selection could mean in one build, and what tells those elements apart.

use std::collections::BTreeSet;

use brepgraph::{Graph, Kind, NodeId};
use gp::{Vector, Vector3};

use super::{Ids, Selection};
use crate::record::EntryIndex;
use crate::{Descriptor, ElementId, ElementMap, Resolution};

/// The least radius of a group. Elements that are nearer together have one centre, and their rounding errors must not
/// be scaled up into positions.
const MIN_GROUP_RADIUS: f64 = 1e-6;

/// One build of a model: a graph with its map.
pub(super) struct Build<'a> {
    pub(super) map: &'a ElementMap,
    pub(super) graph: &'a Graph,
}

impl Build<'_> {
    pub(super) fn originals(&self, node: NodeId) -> impl Iterator<Item = ElementId> {
        let entries = self.graph.uid(node).map(|uid| self.map.originals(uid)).unwrap_or_default();
        entries.into_iter().map(|index| self.map.row(index).first.id)
    }

    /// What those of `ids` that this build has lead to together.
    pub(super) fn resolve<'a>(&self, ids: impl IntoIterator<Item = &'a ElementId>) -> Resolution {
        let entries: Vec<EntryIndex> = ids.into_iter().filter_map(|&id| self.map.index_of(id)).collect();
        self.map.resolve_entries(self.graph, &entries)
    }

    /// The faces that an edge or a vertex lies on.
    pub(super) fn faces_of(&self, node: NodeId) -> Vec<NodeId> {
        self.graph.ancestors(node, Kind::Face).unwrap_or_default()
    }

    /// The originals of the faces around `node`. Those in the holes of a face do not count, as they easily change
    /// sides when it is split.
    pub(super) fn faces_around(&self, node: NodeId) -> Ids {
        let borders = match node.kind() {
            Kind::Face => self.graph.descendants(self.outer_wire(node).unwrap_or(node), Kind::Edge),
            Kind::Edge => self.graph.descendants(node, Kind::Vertex),
            Kind::Vertex => self.graph.neighbours(node),
            _ => self.graph.descendants(node, Kind::Edge),
        };
        let mut faces = BTreeSet::new();
        for border in borders.unwrap_or_default() {
            faces.extend(self.faces_of(border));
        }
        faces.remove(&node);
        faces.into_iter().flat_map(|face| self.originals(face)).collect()
    }

    fn outer_wire(&self, face: NodeId) -> Option<NodeId> {
        self.graph.node_of(&brepalgo::outer_wire(&self.graph.shape(face).ok()?)?)
    }

    /// Everything that `selection` could mean, in the order of the nodes: the members of its families with their
    /// pieces, and whatever lies between its faces.
    pub(super) fn candidates(&self, selection: &Selection) -> Vec<NodeId> {
        let mut members = Vec::new();
        for family in selection.families.iter().filter_map(|text| u64::from_str_radix(text, 16).ok()) {
            if let Some(entries) = self.map.by_family.get(&family) {
                members.extend_from_slice(entries);
            }
        }
        let mut candidates = self.between_faces(selection);
        candidates.extend(self.map.resolve_entries(self.graph, &members).nodes());
        candidates.into_iter().filter(|node| node.kind() == selection.id.kind()).collect()
    }

    /// The edges or the vertices that lie on the faces of `selection` and on no others, whichever step made them.
    fn between_faces(&self, selection: &Selection) -> BTreeSet<NodeId> {
        if selection.faces.len() < 2 {
            return BTreeSet::new();
        }
        let borders_of = |originals: &Ids| {
            let mut borders = BTreeSet::new();
            for &face in self.resolve(originals).nodes() {
                borders.extend(self.graph.descendants(face, selection.id.kind()).unwrap_or_default());
            }
            borders
        };
        let distinct_faces = BTreeSet::from_iter(&selection.faces);
        let mut common = distinct_faces
            .into_iter()
            .map(borders_of)
            .reduce(|common, next| &common & &next)
            .unwrap_or_default();
        // Where two pieces of one face meet, its edge is listed with that face twice. Being on it is then not enough.
        common.retain(|&node| {
            let faces = self.faces_of(node);
            let is_selected =
                |&face: &NodeId| self.originals(face).any(|original| selection.lies_on(&original));
            faces.len() == selection.faces.len() && faces.iter().all(is_selected)
        });
        common
    }

    /// Where each of `group` stands from the mean of their centres, in units of the group's radius. That stays the
    /// same when the group is moved or scaled.
    pub(super) fn relative_positions(&self, group: &[NodeId]) -> Vec<Vector3> {
        // This fills the graph's cache on all threads.
        let _ = Descriptor::of_all(self.graph, group);
        let centre = |&node: &NodeId| match Descriptor::of_first_placement(self.graph, node) {
            Some(descriptor) => descriptor.centre.to_vector(),
            None => Vector::ZERO,
        };
        let centres: Vec<Vector3> = group.iter().map(centre).collect();
        let mean = centres.iter().fold(Vector::ZERO, |sum, &centre| sum + centre) / group.len() as f64;
        let radius = centres.iter().map(|&centre| (centre - mean).length()).fold(MIN_GROUP_RADIUS, f64::max);
        centres.iter().map(|&centre| (centre - mean) / radius).collect()
    }
}
