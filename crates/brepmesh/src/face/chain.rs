//! The nodes along one curve of a face's boundary.
//!
//! Most curves belong to an edge, whose points are given. Two kinds have none, and are divided here: a *pole*, which
//! is a line in the parameters and one point in space, and a curve with no edge in space, such as the side of the
//! surface's domain in a face that has no wire.

use brepalgo::{CurveOnFace, FaceSurface};
use gp::{Interval, Point, Point2};
use topods::Shape;

use super::error::FaceError;
use super::node::Node;
use super::prepared::PreparedFace;
use crate::bend::{Bend, PathPoint};
use crate::budget::Budget;
use crate::divide::{Path, Survey};
use crate::edge::{EDGE_SHARE, Polyline, map_parameter, vertex_points};

/// Points that are nearer than this share of the face's size differ only by rounding, and are one point.
/// `is_gap` in `outline` takes it as a share of 1 plus the distance from the origin instead.
pub(super) const COINCIDENT_SHARE: f64 = 1e-9;

/// The survey of a curve on a surface starts from this many equal pieces, and ignores the knots of both. Tuned.
const SURVEY_PIECES: usize = 8;

/// Bounds the nodes along a pole whose parameters are damaged.
const MAX_POLE_STEPS: f64 = 1e5;

/// What a face needs to know of one of its edges.
pub(crate) struct SharedEdge<'a> {
    pub(crate) index: usize,
    /// An edge that is one point, or has no curve, has none.
    pub(crate) polyline: Option<&'a Polyline>,
    /// The face on its other side.
    pub(crate) neighbour: Option<usize>,
}

/// The nodes along one curve, in the order of its parameter.
pub(super) struct Chain {
    pub(super) parameters: Vec<f64>,
    pub(super) nodes: Vec<Node>,
    /// The index of its edge, if that can be divided further.
    pub(super) divisible_edge: Option<usize>,
}

impl Chain {
    /// `pcurve` is the curve of `edge` on `face`.
    pub(super) fn of_edge(
        face: &PreparedFace,
        pcurve: &CurveOnFace,
        edge: &Shape,
        shared: SharedEdge,
        budget: &Budget,
    ) -> Result<Self, FaceError> {
        let Some(polyline) = shared.polyline else { return Self::of_curve(face, pcurve, Some(edge), budget) };
        let parameters = polyline.parameters.clone();
        let edge_range = Interval::new(parameters[0], parameters[parameters.len() - 1]);
        let neighbours = [shared.neighbour.map(|face| face as u32); 2];
        let mut nodes = Vec::with_capacity(parameters.len());
        for (&parameter, &point) in parameters.iter().zip(&polyline.points) {
            let uv = pcurve.point(map_parameter(parameter, edge_range, pcurve.range()));
            nodes.push(Node { point, neighbours, ..Node::new(&face.surface, uv) });
        }
        if !edge.location().is_identity() {
            place_in_face(&mut nodes, edge);
        }
        let divisible_edge = if polyline.is_final { None } else { Some(shared.index) };
        Ok(Self { parameters, nodes, divisible_edge })
    }

    /// For a curve that has no edge, or whose edge has no points.
    pub(super) fn of_curve(
        face: &PreparedFace,
        pcurve: &CurveOnFace,
        edge: Option<&Shape>,
        budget: &Budget,
    ) -> Result<Self, FaceError> {
        let range = pcurve.range();
        let node_at = |parameter: f64| Node::new(&face.surface, pcurve.point(parameter));
        let path = CurveOnSurface { pcurve, surface: &face.surface };
        let fineness = face.fineness.times(EDGE_SHARE);
        let survey = Survey::new(&path, &Vec::from_iter(range.divide(SURVEY_PIECES)), fineness);

        let degenerate_edge = edge.filter(|edge| brepalgo::is_degenerate(edge));
        let mut pole = degenerate_edge.and_then(|edge| brepalgo::vertex_point(&edge.children().next()?));
        if pole.is_none() && survey.length() < COINCIDENT_SHARE * face.grid.size() {
            pole = Some(node_at(range.first).point);
        }
        if let Some(point) = pole {
            let steps = steps_along_pole(face, range.ends().map(|end| pcurve.point(end)));
            let parameters: Vec<f64> = range.divide(steps).collect();
            let nodes = parameters
                .iter()
                .map(|&parameter| Node { point, is_pole: true, ..node_at(parameter) })
                .collect();
            return Ok(Self { parameters, nodes, divisible_edge: None });
        }

        // No edge has paid for these nodes. The cap keeps the budget's counter from overflowing.
        budget.reserve(survey.demand(fineness).min(f64::from(i32::MAX)) as i64)?;
        let parameters = survey.divide(&path, fineness);
        let nodes = parameters.iter().map(|&parameter| node_at(parameter)).collect();
        Ok(Self { parameters, nodes, divisible_edge: None })
    }

    pub(super) fn last_node(&self) -> Node {
        self.nodes[self.nodes.len() - 1]
    }
}

/// One for each cell of the grid, so that the triangles fan out from the pole.
pub(super) fn steps_along_pole(face: &PreparedFace, ends: [Point2; 2]) -> usize {
    if face.grid.is_flat() {
        return 1;
    }
    let [start, end] = ends.map(|uv| face.grid.to_plane(uv));
    start.distance(end).ceil().clamp(1.0, MAX_POLE_STEPS) as usize
}

/// Takes the points of `nodes` from the coordinates of `edge` to those of its face.
fn place_in_face(nodes: &mut [Node], edge: &Shape) {
    let placement = edge.location().transform();
    for node in nodes.iter_mut() {
        node.point = placement.apply(node.point);
    }
    // The way through the edge's coordinates rounds otherwise than that of the next edge.
    for (index, vertex) in [0, nodes.len() - 1].into_iter().zip(vertex_points(edge)) {
        if let Some(vertex) = vertex
            && vertex.distance(nodes[index].point) < gp::precision::LINEAR
        {
            nodes[index].point = vertex;
        }
    }
}

/// The path in space of a curve in a surface's parameters.
struct CurveOnSurface<'a> {
    pcurve: &'a CurveOnFace<'a>,
    surface: &'a FaceSurface<'a>,
}

impl Path for CurveOnSurface<'_> {
    type Sample = PathPoint;

    fn sample(&self, parameter: f64) -> PathPoint {
        let [uv, uv_tangent] = self.pcurve.derivatives(parameter);
        let [position, by_u, by_v] = self.surface.derivatives(Point(uv.0));
        PathPoint::new(position, by_u * uv_tangent[0] + by_v * uv_tangent[1])
    }

    fn bend(&self, range: Interval, [start, end]: [&PathPoint; 2]) -> Bend {
        Bend::of(*start, self.surface.point(self.pcurve.point(range.at(0.5))), *end)
    }
}
