//! The constrained Delaunay triangulation of a face, in its [grid plane](super::grid).
//!
//! The `spade` crate triangulates the convex hull of the nodes, with the outline's segments as constraints. A triangle
//! belongs to the face if the way to it from outside crosses the outline an odd number of times.
//!
//! A *vertex* is spade's, and a *node* is the mesh's. Nodes at one place in the plane share the vertex of the first.

use ahash::AHashMap;
use gp::Point2;
use spade::handles::{DirectedEdgeHandle, FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, PositionInTriangulation, Triangulation};

use super::node::Node;
use super::outline::{CornerId, Outline};
use super::prepared::PreparedFace;
use crate::budget::{Budget, Interruption};

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    position: spade::Point2<f64>,
    node: u32,
}

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> spade::Point2<f64> {
        self.position
    }
}

/// A directed side, with its triangle on the left.
pub(super) type Side<'a> = DirectedEdgeHandle<'a, Vertex, (), CdtEdge<()>, ()>;

/// Two segments of the outline that cross, or that start at one place in the plane but at different points in space.
/// It has the same one twice if the other is not known.
pub(super) type Crossing = [CornerId; 2];

/// How many of the outline's segments have the face on their left, as they should, and how many do not.
pub(super) struct Winding {
    pub(super) correct: usize,
    pub(super) wrong: usize,
}

#[derive(Default)]
pub(super) struct FaceTriangulation {
    pub(super) delaunay: ConstrainedDelaunayTriangulation<Vertex>,
    pub(super) nodes: Vec<Node>,
    /// The segments of the loops, by their vertices in the direction of travel.
    segments: AHashMap<[FixedVertexHandle; 2], CornerId>,
    /// Thin triangles that join the edges to an outline that had to depart from them.
    pub(super) slivers: Vec<[u32; 3]>,
    /// Whether the whole outline runs the wrong way round, as that of a face thinner than its tolerance can.
    pub(super) is_inverted: bool,
}

fn position(face: &PreparedFace, uv: Point2) -> spade::Point2<f64> {
    spade::mitigate_underflow(face.grid.to_plane(uv).0.into())
}

/// The numbers below `count`, coarse to fine: 0, 4, 2, 6, 1, 3, 5, 7. Inserting a curve's points in their own order
/// takes quadratic time.
fn coarse_to_fine(count: usize) -> impl Iterator<Item = usize> {
    let levels = (0..usize::BITS - count.leading_zeros()).rev();
    (0..count.min(1)).chain(levels.flat_map(move |level| (1 << level..count).step_by(2 << level)))
}

impl FaceTriangulation {
    /// It has no triangles until the outline is inserted.
    pub(super) fn new(nodes: Vec<Node>) -> Self {
        Self { nodes, ..Self::default() }
    }

    fn node_index(&self, vertex: FixedVertexHandle) -> u32 {
        self.delaunay.vertex(vertex).data().node
    }

    pub(super) fn node(&self, vertex: FixedVertexHandle) -> &Node {
        &self.nodes[self.node_index(vertex) as usize]
    }

    /// Adds a vertex for a node, unless there is one in that place. Then that one is returned.
    fn insert_vertex(&mut self, face: &PreparedFace, node: u32) -> Option<FixedVertexHandle> {
        let position = position(face, self.nodes[node as usize].uv);
        match self.delaunay.locate(position) {
            PositionInTriangulation::OnVertex(known) => Some(known),
            _ => self.delaunay.insert(Vertex { position, node }).ok(),
        }
    }

    /// Adds a node at `uv`, if that is off the outline and in a triangle whose index `accept` takes.
    /// The search for the triangle starts at `near`.
    pub(super) fn insert_inner_node(
        &mut self,
        face: &PreparedFace,
        uv: Point2,
        near: FixedVertexHandle,
        accept: impl Fn(usize) -> bool,
    ) -> Option<FixedVertexHandle> {
        let is_allowed = match self.delaunay.locate_with_hint(position(face, uv), near) {
            PositionInTriangulation::OnFace(triangle) => accept(triangle.index()),
            PositionInTriangulation::OnEdge(side) => {
                let side = self.delaunay.directed_edge(side);
                !side.is_constraint_edge()
                    && (accept(side.face().index()) || accept(side.rev().face().index()))
            }
            _ => false,
        };
        if !is_allowed {
            return None;
        }
        let node = Node::new(&face.surface, uv);
        if !node.point.to_vector().length().is_finite() {
            return None;
        }
        self.nodes.push(node);
        self.insert_vertex(face, self.nodes.len() as u32 - 1)
    }

    /// Adds the outline, and returns where it crosses itself. If it does, the triangulation is of no use.
    pub(super) fn insert_outline(
        &mut self,
        face: &PreparedFace,
        outline: &Outline,
        budget: &Budget,
    ) -> Result<Vec<Crossing>, Interruption> {
        let corners = outline.corner_ids();
        let mut crossings = Vec::new();
        let mut vertex_of_node = vec![None; self.nodes.len()];
        let mut corner_of_node = vec![CornerId::default(); self.nodes.len()];
        for corner in coarse_to_fine(corners.len()).map(|index| corners[index]) {
            budget.check_cancelled()?;
            let node = outline.corner(corner).node as usize;
            corner_of_node[node] = corner;
            vertex_of_node[node] = self.insert_vertex(face, node as u32);
            // Two corners at one place in the plane must be one point in space too.
            let owner = vertex_of_node[node].map_or(node, |vertex| self.node_index(vertex) as usize);
            if self.nodes[owner].point != self.nodes[node].point {
                crossings.push([corner, corner_of_node[owner]]);
            }
        }
        for &node in outline.internal_segments.as_flattened() {
            vertex_of_node[node as usize] = self.insert_vertex(face, node);
        }

        let distinct_vertices = |[from, to]: [u32; 2]| {
            let ends = [vertex_of_node[from as usize]?, vertex_of_node[to as usize]?];
            (ends[0] != ends[1]).then_some(ends)
        };
        for corner in corners {
            budget.check_cancelled()?;
            if let Some(ends) = distinct_vertices(outline.segment_nodes(corner))
                && !self.try_add_segment(ends, corner)
            {
                crossings.push([corner, self.segment_across(ends).unwrap_or(corner)]);
            }
        }
        if crossings.is_empty() {
            // One that would cross another segment is left out.
            for [from, to] in outline.internal_segments.iter().copied().filter_map(distinct_vertices) {
                self.delaunay.try_add_constraint(from, to);
            }
        }
        Ok(crossings)
    }

    /// Says whether the segment that leaves `corner` could be added, which it cannot if it crosses another.
    fn try_add_segment(&mut self, [from, to]: [FixedVertexHandle; 2], corner: CornerId) -> bool {
        let parts = self.delaunay.try_add_constraint(from, to);
        for &part in &parts {
            let [start, end] = self.delaunay.directed_edge(part).vertices().map(|vertex| vertex.fix());
            self.segments.insert([start, end], corner);
            // The segment runs through another vertex, which the face across the edge does not have.
            if start != from {
                self.slivers.push([from, end, start].map(|vertex| self.node_index(vertex)));
            }
        }
        !parts.is_empty()
    }

    /// The first segment that the line between two vertices crosses.
    fn segment_across(&self, [from, to]: [FixedVertexHandle; 2]) -> Option<CornerId> {
        self.delaunay.get_conflicting_edges_between_vertices(from, to).find_map(|side| {
            let [a, b] = side.vertices().map(|vertex| vertex.fix());
            self.segments.get(&[a, b]).or(self.segments.get(&[b, a])).copied()
        })
    }

    /// For each triangle's index, whether it belongs to the face. It is found by a flood fill from the hull.
    fn inside_flags(&self) -> Vec<bool> {
        let mut flags = vec![None; self.delaunay.num_all_faces()];
        flags[self.delaunay.outer_face().index()] = Some(false);
        let mut pending: Vec<_> = self.delaunay.convex_hull().map(|side| (side, false)).collect();
        while let Some((side, was_inside)) = pending.pop() {
            let across = side.rev();
            if flags[across.face().index()].is_some() {
                continue;
            }
            // An internal edge, or a slit that the outline runs along both ways, has the face on both sides.
            let [a, b] = side.vertices().map(|vertex| vertex.fix());
            let is_border = side.is_constraint_edge()
                && self.segments.contains_key(&[a, b]) != self.segments.contains_key(&[b, a]);
            let is_inside = was_inside != is_border;
            flags[across.face().index()] = Some(is_inside);
            pending.extend([(across.next(), is_inside), (across.prev(), is_inside)]);
        }
        flags.into_iter().map(|flag| flag == Some(true)).collect()
    }

    pub(super) fn winding(&self) -> Winding {
        let is_inside = self.inside_flags();
        let sides =
            self.segments.keys().filter_map(|&[from, to]| self.delaunay.get_edge_from_neighbors(from, to));
        let correct = sides.filter(|side| is_inside[side.face().index()]).count();
        Winding { correct, wrong: self.segments.len() - correct }
    }

    /// The corners of the triangles that belong to the face, anticlockwise.
    pub(super) fn triangles(&self) -> impl Iterator<Item = [FixedVertexHandle; 3]> {
        let is_inside = self.inside_flags();
        let corners = |triangle: FixedFaceHandle<InnerTag>| {
            self.delaunay.face(triangle).vertices().map(|vertex| vertex.fix())
        };
        self.delaunay.fixed_inner_faces().filter(move |triangle| is_inside[triangle.index()]).map(corners)
    }

    pub(super) fn into_nodes_and_triangles(self) -> (Vec<Node>, Vec<[u32; 3]>) {
        let mut triangles = Vec::new();
        for corners in self.triangles() {
            let [a, b, c] = corners.map(|vertex| self.node_index(vertex));
            triangles.push(if self.is_inverted { [a, c, b] } else { [a, b, c] });
        }
        triangles.extend(self.slivers);
        (self.nodes, triangles)
    }
}
