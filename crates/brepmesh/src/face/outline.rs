//! The boundary of a face as closed polygons in its parameters.
//!
//! Each curve of a loop gives a [`Chain`] of nodes. Neighbouring chains meet only within the model's tolerance, so the
//! last node of one and the first of the next are merged into one corner. Where they are too far apart for that, the
//! gap is bridged: across a pole that has no edge, for example.
//!
//! Two repairs follow. In a loop that has a pole or no wire, nodes at which a closed surface meets itself get the same
//! point in space. And where the outline passes twice through one vertex, both nodes get the same parameters, unless
//! they are on the two sides of a seam.

use ahash::AHashMap;
use brepalgo::{BoundaryLoop, CurveOnFace};
use gp::{BoundingBox, Interval, Point2, Point3, Vector, Vector3};
use topods::{Orientation, Shape, ShapeKind};

use super::chain::{COINCIDENT_SHARE, Chain, SharedEdge, steps_along_pole};
use super::error::{FaceError, Segment};
use super::node::Node;
use super::prepared::PreparedFace;
use crate::budget::Budget;
use crate::edge::largest_tolerance;
use crate::report::FailureKind;
use crate::side_sum::point_key;

/// Ends of curves that are further apart than this share of a parameter's range are not one corner. Tuned.
const GAP_SHARE: f64 = 0.05;

/// Two passes through a vertex that are nearer than this share of each parameter's range are one place. Further apart,
/// they are on the two sides of a seam. Tuned.
const TOUCH_SHARE: f64 = 1e-4;

/// The test for a Delaunay triangle takes fourth powers of the coordinates, which must be far from overflowing.
const MAX_PLANE_COORDINATE: f64 = 1e50;

/// An edge may be off its surface by this many times the size of the outline before the face is given up on. Tuned.
const MAX_GAP_PER_SIZE: f64 = 10.0;

/// Halving every segment doubles the points, so it is asked for only in this many first rounds. Tuned.
const ROUNDS_THAT_HALVE_ALL: u32 = 3;

/// Points are sorted along this to find those that coincide. It is arbitrary, and skew to the axes of usual models.
const SORTING_DIRECTION: Vector3 = Vector([0.48, 0.57, 0.66]);

/// One use of an edge, with its nodes in the order of its parameter.
pub(crate) struct EdgeNodes {
    pub(crate) edge: Shape,
    pub(crate) nodes: Vec<u32>,
    pub(crate) parameters: Vec<f64>,
}

/// A corner of a loop.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub(super) node: u32,
    /// The segment that leaves it, if that can be halved.
    pub(super) segment: Option<Segment>,
}

/// Where a corner is in the outline. It also stands for the segment that leaves that corner.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct CornerId {
    pub(super) loop_index: usize,
    pub(super) position: usize,
}

#[derive(Default)]
pub(super) struct Outline {
    /// The triangulation takes these over.
    pub(super) nodes: Vec<Node>,
    /// Each has the face on its left.
    pub(super) loops: Vec<Vec<Corner>>,
    /// The segments of the edges that lie inside the face.
    pub(super) internal_segments: Vec<[u32; 2]>,
    pub(super) edges: Vec<EdgeNodes>,
    /// The largest of the edges and vertices.
    pub(super) tolerance: f64,
}

impl Outline {
    pub(super) fn new<'a>(
        face: &PreparedFace,
        shared_edge: impl Fn(&Shape) -> SharedEdge<'a>,
        budget: &Budget,
    ) -> Result<Self, FaceError> {
        let mut outline = Self::default();
        for boundary_loop in face.boundary().map_err(FaceError::Failed)?.loops() {
            let mut chains = Vec::with_capacity(boundary_loop.curves.len());
            for (pcurve, edge) in &boundary_loop.curves {
                let mut chain = match edge {
                    Some(edge) => Chain::of_edge(face, pcurve, edge, shared_edge(edge), budget)?,
                    None => Chain::of_curve(face, pcurve, None, budget)?,
                };
                if pcurve.is_reversed() {
                    chain.nodes.reverse();
                }
                chains.push(chain);
            }
            outline.add_loop(face, boundary_loop, chains);
        }
        outline.merge_touching_corners(face);
        for edge in face.shape.explore(ShapeKind::Edge) {
            outline.tolerance = outline.tolerance.max(largest_tolerance(&edge));
            if edge.orientation() == Orientation::Internal
                && let Some(pcurve) = CurveOnFace::new(&edge, face.shape)
                && pcurve.range().is_bounded()
            {
                let chain = Chain::of_edge(face, &pcurve, &edge, shared_edge(&edge), budget)?;
                outline.add_internal_edge(&edge, chain);
            }
        }
        let is_in_range = |node: &Node| {
            face.grid.to_plane(node.uv).0.iter().all(|coordinate| coordinate.abs() < MAX_PLANE_COORDINATE)
        };
        if !outline.nodes.iter().all(is_in_range) {
            return Err(FaceError::Failed(FailureKind::ParametersTooLarge));
        }
        if outline.is_far_off_surface(face) {
            return Err(FaceError::Failed(FailureKind::EdgesOffSurface));
        }
        Ok(outline)
    }

    pub(super) fn corner(&self, id: CornerId) -> Corner {
        self.loops[id.loop_index][id.position]
    }

    pub(super) fn next(&self, id: CornerId) -> CornerId {
        CornerId { position: (id.position + 1) % self.loops[id.loop_index].len(), ..id }
    }

    pub(super) fn previous(&self, id: CornerId) -> CornerId {
        let count = self.loops[id.loop_index].len();
        CornerId { position: (id.position + count - 1) % count, ..id }
    }

    /// The nodes at the ends of the segment that leaves a corner.
    pub(super) fn segment_nodes(&self, id: CornerId) -> [u32; 2] {
        [self.corner(id).node, self.corner(self.next(id)).node]
    }

    pub(super) fn corner_ids(&self) -> Vec<CornerId> {
        let mut ids = Vec::new();
        for (loop_index, corners) in self.loops.iter().enumerate() {
            ids.extend((0..corners.len()).map(|position| CornerId { loop_index, position }));
        }
        ids
    }

    /// The request for every segment to be halved, if any can be and `round` is early enough.
    pub(super) fn ask_to_halve_all(&self, round: u32) -> Option<FaceError> {
        let segments = self.loops.iter().flatten().filter_map(|corner| corner.segment);
        let pairs: Vec<_> = segments.map(|segment| [segment; 2]).collect();
        (round < ROUNDS_THAT_HALVE_ALL && !pairs.is_empty()).then_some(FaceError::NeedsFinerEdges(pairs))
    }

    /// The nodes of `chains` are in the order of the loop, and their parameters in that of each curve.
    fn add_loop(&mut self, face: &PreparedFace, boundary_loop: &BoundaryLoop, mut chains: Vec<Chain>) {
        let gap_ends = join_chains(face, boundary_loop, &mut chains);
        let loop_start = self.nodes.len();
        let mut corners = Vec::new();
        for (index, (chain, (pcurve, edge))) in chains.into_iter().zip(&boundary_loop.curves).enumerate() {
            // The chain's last node is not added here. It is the next one to be added, unless it closes the loop.
            let segment_count = chain.nodes.len() - 1;
            let mut nodes: Vec<u32> = (self.nodes.len() as u32..).take(segment_count + 1).collect();
            for (step, &node) in nodes[..segment_count].iter().enumerate() {
                let index = if pcurve.is_reversed() { segment_count - 1 - step } else { step };
                corners
                    .push(Corner { node, segment: chain.divisible_edge.map(|edge| Segment { edge, index }) });
            }
            self.nodes.extend(&chain.nodes[..segment_count]);
            if let Some(gap_end) = &gap_ends[index] {
                for node in bridge(face, &chain.last_node(), gap_end) {
                    corners.push(Corner { node: self.nodes.len() as u32, segment: None });
                    self.nodes.push(node);
                }
            } else if index + 1 == boundary_loop.curves.len() {
                nodes[segment_count] = loop_start as u32;
            }
            if let Some(edge) = edge {
                if pcurve.is_reversed() {
                    nodes.reverse();
                }
                self.edges.push(EdgeNodes { edge: edge.clone(), nodes, parameters: chain.parameters });
            }
        }
        self.loops.push(corners);

        // Edges with other locations reach a pole only up to rounding.
        let loop_nodes = &mut self.nodes[loop_start..];
        if boundary_loop.wire.is_none() || loop_nodes.iter().any(|node| node.is_pole) {
            weld(loop_nodes, COINCIDENT_SHARE * face.grid.size());
        }
    }

    fn add_internal_edge(&mut self, edge: &Shape, chain: Chain) {
        let nodes: Vec<u32> = (self.nodes.len() as u32..).take(chain.nodes.len()).collect();
        self.nodes.extend(chain.nodes);
        self.internal_segments.extend(nodes.windows(2).map(|pair| [pair[0], pair[1]]));
        self.edges.push(EdgeNodes { edge: edge.clone(), nodes, parameters: chain.parameters });
    }

    /// Where the outline passes twice through a vertex, as at a hole that touches it, both get the same parameters.
    fn merge_touching_corners(&mut self, face: &PreparedFace) {
        let ranges = face.grid.ranges();
        let mut first_passes = AHashMap::<_, Point2>::new();
        for edge in &self.edges {
            for end in [edge.nodes[0], edge.nodes[edge.nodes.len() - 1]] {
                let node = &mut self.nodes[end as usize];
                let first_uv = *first_passes.entry(point_key(node.point)).or_insert(node.uv);
                if (0..2)
                    .all(|axis| (first_uv[axis] - node.uv[axis]).abs() <= TOUCH_SHARE * ranges[axis].length())
                {
                    node.uv = first_uv;
                }
            }
        }
    }

    /// Whether an edge is off the surface by many times the size of the whole outline.
    ///
    /// A smaller distance is accepted, and the nodes keep the edge's points.
    fn is_far_off_surface(&self, face: &PreparedFace) -> bool {
        let size =
            |point: fn(&Node) -> Point3| BoundingBox::from_iter(self.nodes.iter().map(point)).diagonal();
        let gap = self.nodes.iter().map(|node| node.point.distance(node.on_surface)).fold(0.0, f64::max);
        let unexplained = gap - self.tolerance - face.fineness.linear;
        unexplained > 0.0
            && unexplained > MAX_GAP_PER_SIZE * size(|node| node.point).min(size(|node| node.on_surface))
    }
}

/// Merges the last node of each chain into the first of the next.
///
/// Returns an entry for each chain: the first node of the next one if there is a gap before it, and otherwise `None`.
fn join_chains(face: &PreparedFace, boundary_loop: &BoundaryLoop, chains: &mut [Chain]) -> Vec<Option<Node>> {
    let is_straight = |index: usize| boundary_loop.curves[index].0.is_straight();
    let mut gap_ends = Vec::with_capacity(chains.len());
    for index in 0..chains.len() {
        let following = (index + 1) % chains.len();
        let end = chains[index].last_node();
        let start = chains[following].nodes[0];
        if is_gap(face, &end, &start) {
            gap_ends.push(Some(start));
            continue;
        }
        gap_ends.push(None);
        // A straight side stays straight if the corner's parameters are taken from it.
        let on_surface = if is_straight(index) && !is_straight(following) { end } else { start };
        chains[following].nodes[0] = Node {
            point: if start.is_pole { end.point } else { start.point },
            neighbours: [end.neighbours[0], start.neighbours[0]],
            is_pole: end.is_pole || start.is_pole,
            ..on_surface
        };
    }
    gap_ends
}

/// Whether two ends of curves are apart in space by more than rounding or, on a curved face, apart in a parameter by
/// more than `GAP_SHARE` of its range.
fn is_gap(face: &PreparedFace, a: &Node, b: &Node) -> bool {
    let is_apart_in_space =
        a.point.distance(b.point) > COINCIDENT_SHARE * (1.0 + a.point.to_vector().length());
    let is_apart_along =
        |axis: usize| (a.uv[axis] - b.uv[axis]).abs() > GAP_SHARE * face.grid.ranges()[axis].length();
    is_apart_in_space || (!face.grid.is_flat() && (0..2).any(is_apart_along))
}

/// The nodes from `from` up to `to`, without the latter. If both are one point in space, the gap is a pole.
fn bridge(face: &PreparedFace, from: &Node, to: &Node) -> Vec<Node> {
    let steps = if from.point == to.point { steps_along_pole(face, [from.uv, to.uv]) } else { 1 };
    let node_at = |share: f64| Node {
        point: from.point,
        neighbours: from.neighbours,
        is_pole: steps > 1,
        ..Node::new(&face.surface, from.uv + (to.uv - from.uv) * share)
    };
    Interval::UNIT.divide(steps).take(steps).map(node_at).collect()
}

/// Gives the same point to nodes at which a closed surface meets itself.
fn weld(nodes: &mut [Node], tolerance: f64) {
    let height = |index: usize| nodes[index].point.to_vector().dot(SORTING_DIRECTION);
    let mut order: Vec<usize> = (0..nodes.len()).collect();
    order.sort_by(|&a, &b| height(a).total_cmp(&height(b)));
    let groups: Vec<&[usize]> =
        order.chunk_by(|&a, &b| nodes[a].point.distance(nodes[b].point) <= tolerance).collect();
    for group in groups {
        // A point that other faces have too must stay as it is.
        let representative =
            group.iter().copied().find(|&index| nodes[index].is_shared()).unwrap_or(group[0]);
        let point = nodes[representative].point;
        for &index in group {
            if !nodes[index].is_shared() {
                nodes[index].point = point;
            }
        }
    }
}
