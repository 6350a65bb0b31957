//! Seeing through seams.
//!
//! OCCT cuts a closed surface open along a seam, and splits each edge and face that crosses it. Where the seam lies is
//! an accident, and a user sees one rim or one face. So such pieces are taken together, as a *whole*.

use brepalgo::{EdgeCurve, FaceSurface};
use brepgraph::{Kind, NodeId};

use super::Build;
use crate::Origin;
use crate::map::Names;
use crate::record::EntryIndex;

/// The sine of the angle, about 3°, up to which faces meet without a crease. OCCT approximates the parts of a blend one
/// by one, so they are not exactly tangent.
const MAX_SMOOTH_SINE: f64 = 0.05;

impl Build<'_> {
    /// `node` and the elements that only seams part it from, in the order of the nodes.
    pub(crate) fn whole(self, node: NodeId) -> Vec<NodeId> {
        let mut whole = vec![node];
        let mut expanded = 0;
        while let Some(&next) = whole.get(expanded) {
            for joined in self.joined_to(next) {
                if !whole.contains(&joined) {
                    whole.push(joined);
                }
            }
            expanded += 1;
        }
        whole.sort_unstable();
        whole
    }

    fn joined_to(self, node: NodeId) -> Vec<NodeId> {
        match node.kind() {
            Kind::Face if self.is_curved(node) => {
                let seams = self.below(node, Kind::Edge).into_iter().filter(|&edge| self.is_seam(edge));
                seams.flat_map(|seam| self.own_faces(seam)).collect()
            }
            Kind::Edge if !self.is_seam(node) => {
                self.ends(node).into_iter().flatten().filter_map(|end| self.continuation(node, end)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The edge that goes on from `edge` at `vertex` between the same faces, if nothing else but seams meets there.
    fn continuation(self, edge: NodeId, vertex: NodeId) -> Option<NodeId> {
        let mut others = self.above(vertex, Kind::Edge);
        others.retain(|&other| other != edge && !self.is_seam(other));
        let &[other] = &others[..] else { return None };
        let faces = self.names_beside(edge);
        (faces.len() > 1 && faces == self.names_beside(other)).then_some(other)
    }

    pub(crate) fn names_beside(self, edge: NodeId) -> Vec<Names> {
        let mut names: Vec<Names> = self.uses(edge).iter().map(|used| self.names(used.face)).collect();
        names.sort_unstable();
        names
    }

    /// Whether an edge has one curved face on both sides, or pieces of one, or is a pole.
    pub(crate) fn is_seam(self, edge: NodeId) -> bool {
        match self.uses(edge)[..] {
            [_] => self.graph.shape(edge).is_ok_and(|shape| brepalgo::is_degenerate(&shape)),
            [left, right] if left.face == right.face => true,
            [left, right] if self.is_curved(left.face) && self.is_curved(right.face) => {
                let originals = self.originals(left.face);
                let are_pieces = !originals.is_empty() && originals == self.originals(right.face);
                are_pieces || self.are_parts_of_a_blend(edge, [left.face, right.face])
            }
            _ => false,
        }
    }

    /// Whether a face is one of several *segments*. Such are the faces along one side of a ruled loft, and the fillets
    /// along one corner of a pipe. They have the same names, and yet a user sees several faces.
    pub(crate) fn is_segment(self, face: NodeId) -> bool {
        let originals = self.originals(face);
        let Some(&own) = originals.first() else { return false };
        let is_other_segment =
            |entry: &EntryIndex| !originals.contains(entry) && self.are_segments(own, *entry);
        self.entries_named(&self.map.row(own).names).iter().any(is_other_segment)
    }

    /// Segments have the same roots. So have the parts into which OCCT divides a blend, and the two ends of a sweep, but
    /// their root is one edge or one face.
    fn are_segments(self, one: EntryIndex, other: EntryIndex) -> bool {
        let roots = self.roots(one);
        let has_one_root = matches!(roots[..], [root] if self.map.row(root).record.kind != Kind::Vertex);
        !has_one_root && roots == self.roots(other)
    }

    /// The sources of an entry, or the roots of its only source if it is a copy of that, or that was swept from a vertex.
    fn roots(self, entry: EntryIndex) -> Vec<EntryIndex> {
        let mut record = &self.map.row(entry).record;
        while let &[source] = &record.sources[..] {
            let earlier = &self.map.row(source).record;
            let is_generated = matches!(earlier.origin, Origin::Generated | Origin::Copy);
            if !is_generated || (earlier.kind != record.kind && earlier.sources.len() > 1) {
                break;
            }
            record = earlier;
        }
        record.sources.to_vec()
    }

    /// Whether two faces have the same names and no crease between them, and are no segments.
    fn are_parts_of_a_blend(self, edge: NodeId, faces: [NodeId; 2]) -> bool {
        let [Some(left), Some(right)] = faces.map(|face| self.originals(face).first().copied()) else {
            return false;
        };
        if self.names(faces[0]) != self.names(faces[1]) || self.are_segments(left, right) {
            return false;
        }
        let shape = self.first_placement(edge);
        let Some(curve) = shape.as_ref().and_then(EdgeCurve::new) else { return false };
        let middle = curve.point(curve.range().at(0.5));
        let normal = |face: NodeId| {
            let shape = self.first_placement(face)?;
            let surface = FaceSurface::new(&shape)?;
            surface.normal(surface.project(middle))
        };
        match faces.map(normal) {
            [Some(left), Some(right)] => left.to_vector().cross(right.to_vector()).length() < MAX_SMOOTH_SINE,
            _ => false,
        }
    }
}
