//! Seeing through seams.
//!
//! OCCT cuts a closed surface open along a seam, and splits each edge and face that crosses it. Where the seam lies is
//! an accident, and a user sees one rim or one face. So such pieces are taken together, as a *whole*.

use brepalgo::{EdgeCurve, FaceSurface};
use brepgraph::{Kind, NodeId};

use super::Build;
use crate::map::Names;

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

    fn names_beside(self, edge: NodeId) -> Vec<Names> {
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
                are_pieces || self.meet_smoothly(edge, [left.face, right.face])
            }
            _ => false,
        }
    }

    /// Whether two faces have the same names and no crease between them, as the parts of a fillet on a split rim do.
    /// The segments of a ruled loft also share their names, but meet at an angle.
    fn meet_smoothly(self, edge: NodeId, faces: [NodeId; 2]) -> bool {
        let names = self.names(faces[0]);
        if names.is_empty() || names != self.names(faces[1]) {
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
