//! The boundary of a face as polygons in its parameters.

use std::sync::atomic::{AtomicI64, Ordering};

use brepalgo::{CurveOnFace, FaceSurface};
use gp::{BoundingBox, Interval, Point, Point2, Point3, Vector3};
use topods::{Orientation, Shape, ShapeKind};

use super::{Face, Fault, NOWHERE, Node};
use crate::divide::{Bend, Path, Survey};
use crate::edge::{Polyline, transfer};

/// The number of an edge, and that of one of its segments.
pub(crate) type Segment = (usize, usize);

/// What a face needs to know of one of its edges.
pub(crate) struct Border<'a> {
    pub(crate) number: usize,
    /// An edge that is one point, or has no curve, has none.
    pub(crate) polyline: Option<&'a Polyline>,
    /// The number of the face on its other side.
    pub(crate) beyond: Option<usize>,
}

/// One use of an edge, with its nodes in the order of its parameter.
pub(crate) struct Side {
    pub(crate) edge: Shape,
    pub(crate) nodes: Vec<u32>,
    pub(crate) parameters: Vec<f64>,
}

/// A node, and the segment that leaves it if that can be halved.
pub(super) type Step = (u32, Option<Segment>);

#[derive(Default)]
pub(super) struct Outline {
    pub(super) nodes: Vec<Node>,
    /// Each has the face on its left.
    pub(super) loops: Vec<Vec<Step>>,
    /// Segments of edges that lie inside the face.
    pub(super) inner: Vec<[u32; 2]>,
    pub(super) sides: Vec<Side>,
    /// The largest of the edges and vertices.
    pub(super) tolerance: f64,
}

/// A side of a surface's domain, where a face has no wire.
struct Rim<'a>(&'a CurveOnFace<'a>, &'a FaceSurface<'a>);

impl Path for Rim<'_> {
    type Sample = [Vector3; 2];

    fn sample(&self, parameter: f64) -> Self::Sample {
        let [uv, step] = self.0.derivatives(parameter);
        let [position, by_u, by_v] = self.1.derivatives(Point(uv.0));
        [position, by_u * step[0] + by_v * step[1]]
    }

    fn bend(&self, range: Interval, [start, end]: [&Self::Sample; 2]) -> Bend {
        Bend::of(*start, self.1.point(self.0.point(range.at(0.5))), *end)
    }
}

/// The points of one curve of the boundary, in the order of its parameter.
struct Run {
    parameters: Vec<f64>,
    nodes: Vec<Node>,
    /// The edge's number, if it can be refined.
    number: Option<usize>,
}

impl Face<'_> {
    fn steps_between(&self, ends: [Point2; 2]) -> usize {
        let [a, b] = ends.map(|uv| self.grid.flatten(uv));
        if self.grid.is_flat() { 1 } else { a.distance(b).ceil().clamp(1.0, 1e5) as usize }
    }

    fn run(
        &self,
        curve: &CurveOnFace,
        edge: Option<(&Shape, Border)>,
        budget: &AtomicI64,
    ) -> Result<Run, Fault> {
        let (range, node) = (curve.range(), |at: f64| Node::new(&self.surface, curve.point(at)));
        if let Some((edge, Border { number, polyline: Some(polyline), beyond })) = edge {
            let (place, parameters) = (edge.location(), polyline.parameters.clone());
            let (by, own) =
                (place.transform(), Interval::new(parameters[0], parameters[parameters.len() - 1]));
            let beside = [beyond.map_or(NOWHERE, |face| face as u32); 2];
            let nodes = parameters.iter().zip(&polyline.points).map(|(&at, &point)| Node {
                point: if place.is_identity() { point } else { by.apply(point) },
                beside,
                ..node(transfer(at, own, range))
            });
            let mut nodes = Vec::from_iter(nodes);
            if !place.is_identity() {
                // The way through the edge's coordinates rounds otherwise than that of the next edge.
                let ends = brepalgo::edge_vertices(&edge.oriented(Orientation::Forward))
                    .map(|it| brepalgo::vertex_point(&it?));
                for (at, end) in [0, nodes.len() - 1].into_iter().zip(ends) {
                    nodes[at].point = end
                        .filter(|it| it.distance(nodes[at].point) < gp::precision::LINEAR)
                        .unwrap_or(nodes[at].point);
                }
            }
            return Ok(Run { nodes, parameters, number: (!polyline.is_final).then_some(number) });
        }
        let (rim, fineness) = (Rim(curve, &self.surface), self.fineness.times(0.7));
        let survey = Survey::new(&rim, &Vec::from_iter(range.divide(8)), fineness);
        let vertex = edge
            .filter(|it| brepalgo::is_degenerate(it.0))
            .and_then(|it| brepalgo::vertex_point(&it.0.children().next()?));
        let pole = vertex.or((survey.length() < 1e-9 * self.grid.length()).then(|| node(range.first).point));
        let parameters = match pole {
            Some(_) => range.divide(self.steps_between(range.ends().map(|end| curve.point(end)))).collect(),
            None => {
                // No edge has paid for these nodes.
                let demand = survey.demand(fineness).min(f64::from(i32::MAX)) as i64;
                if budget.fetch_sub(demand, Ordering::Relaxed) < demand {
                    return Err(Fault::OverBudget);
                }
                survey.divide(&rim, fineness)
            }
        };
        let nodes = parameters.iter().map(|&at| node(at)).map(|node| Node {
            point: pole.unwrap_or(node.point),
            is_pole: pole.is_some(),
            ..node
        });
        Ok(Run { nodes: nodes.collect(), parameters, number: None })
    }

    /// Whether two ends of curves are further apart in the parameters than a tolerance explains, as across a pole.
    fn is_gap(&self, a: &Node, b: &Node) -> bool {
        let is_wide =
            |axis: usize| (a.uv[axis] - b.uv[axis]).abs() > 0.05 * self.grid.ranges()[axis].length();
        a.point.distance(b.point) > 1e-9 * (1.0 + a.point.to_vector().length())
            || !self.grid.is_flat() && (0..2).any(is_wide)
    }
}

impl Outline {
    pub(super) fn new<'a>(
        face: &Face,
        borders: impl Fn(&Shape) -> Border<'a>,
        budget: &AtomicI64,
    ) -> Result<Self, Fault> {
        let mut outline = Self::default();
        for walk in face.boundary.loops() {
            let runs = walk.curves.iter().map(|(curve, edge)| {
                let mut run = face.run(curve, edge.as_ref().map(|edge| (edge, borders(edge))), budget)?;
                if curve.is_reversed() {
                    run.nodes.reverse();
                }
                Ok(run)
            });
            let first = outline.nodes.len();
            outline.add_loop(face, &walk.curves, runs.collect::<Result<_, _>>()?);
            // Edges with other locations reach a pole only up to rounding.
            if walk.wire.is_none() || outline.nodes[first..].iter().any(|node| node.is_pole) {
                weld(&mut outline.nodes[first..], 1e-9 * face.grid.length());
            }
        }
        outline.pinch(face);
        for edge in face.shape.explore(ShapeKind::Edge) {
            let tolerances =
                edge.stored_children().iter().chain([&edge]).filter_map(|it| it.data().tolerance());
            outline.tolerance = tolerances.fold(outline.tolerance, f64::max);
            let inner =
                (edge.orientation() == Orientation::Internal).then(|| CurveOnFace::new(&edge, face.shape));
            if let Some(curve) = inner.flatten().filter(|curve| curve.range().is_bounded()) {
                let Run { parameters, nodes, .. } =
                    face.run(&curve, Some((&edge, borders(&edge))), budget)?;
                let numbers = Vec::from_iter((outline.nodes.len() as u32..).take(nodes.len()));
                outline.nodes.extend(nodes);
                outline.inner.extend(numbers.windows(2).map(|pair| [pair[0], pair[1]]));
                outline.sides.push(Side { edge: edge.clone(), nodes: numbers, parameters });
            }
        }
        let is_finite = |node: &Node| face.grid.flatten(node.uv).0.iter().all(|it| it.abs() < 1e50);
        if !outline.nodes.iter().all(is_finite) {
            Err(Fault::Failed("its parameters are too large"))
        } else if outline.is_adrift(face) {
            Err(Fault::Failed("its edges are far off its surface"))
        } else {
            Ok(outline)
        }
    }

    /// Whether an edge is off the surface by many times the size of the whole outline. A smaller gap is bridged.
    fn is_adrift(&self, face: &Face) -> bool {
        let size = |of: fn(&Node) -> Point3| BoundingBox::from_iter(self.nodes.iter().map(of)).diagonal();
        let gap = self.nodes.iter().map(|node| node.point.distance(node.on_surface)).fold(0.0, f64::max);
        let beyond = gap - self.tolerance - face.fineness.linear;
        beyond > 0.0 && beyond > 10.0 * size(|node| node.point).min(size(|node| node.on_surface))
    }

    fn add_loop(&mut self, face: &Face, curves: &[(CurveOnFace, Option<Shape>)], mut runs: Vec<Run>) {
        let (start, mut steps) = (self.nodes.len() as u32, Vec::new());
        let mut gaps = Vec::new();
        for at in 0..runs.len() {
            let (end, following) = (runs[at].nodes[runs[at].nodes.len() - 1], (at + 1) % runs.len());
            let next = &mut runs[following].nodes[0];
            gaps.push(face.is_gap(&end, next).then_some(*next));
            if gaps[at].is_none() {
                // A straight side stays straight if the corner is taken from it.
                let own = if curves[at].0.is_straight() && !curves[following].0.is_straight() {
                    end
                } else {
                    *next
                };
                let (beside, is_pole) = ([end.beside[0], next.beside[0]], end.is_pole || next.is_pole);
                *next =
                    Node { beside, is_pole, point: if next.is_pole { end.point } else { next.point }, ..own };
            }
        }
        for (at, (run, (curve, edge))) in runs.into_iter().zip(curves).enumerate() {
            let (count, first) = (run.nodes.len(), self.nodes.len() as u32);
            let mut numbers = Vec::from_iter((first..).take(count));
            let segment =
                |step: usize| Some((run.number?, if curve.is_reversed() { count - 2 - step } else { step }));
            steps.extend((0..count - 1).map(|step| (numbers[step], segment(step))));
            self.nodes.extend(&run.nodes[..count - 1]);
            match (gaps[at], run.nodes[count - 1]) {
                (Some(next), end) => {
                    let parts =
                        if end.point == next.point { face.steps_between([end.uv, next.uv]) } else { 1 };
                    for share in Interval::UNIT.divide(parts).take(parts) {
                        steps.push((self.nodes.len() as u32, None));
                        let between = Node::new(&face.surface, end.uv + (next.uv - end.uv) * share);
                        self.nodes.push(Node {
                            point: end.point,
                            beside: end.beside,
                            is_pole: parts > 1,
                            ..between
                        });
                    }
                }
                (None, _) if at + 1 == curves.len() => numbers[count - 1] = start,
                (None, _) => {}
            }
            if curve.is_reversed() {
                numbers.reverse();
            }
            self.sides.extend(edge.clone().map(|edge| Side {
                edge,
                nodes: numbers,
                parameters: run.parameters,
            }));
        }
        self.loops.push(steps);
    }

    /// Where the outline passes twice through a vertex, as at a hole that touches it, both passes get the same parameters.
    fn pinch(&mut self, face: &Face) {
        let mut firsts = ahash::AHashMap::<_, Node>::new();
        for corner in self.sides.iter().flat_map(|side| [side.nodes[0], side.nodes[side.nodes.len() - 1]]) {
            let node = &mut self.nodes[corner as usize];
            let first = firsts.entry(node.point.0.map(|it| (it + 0.0).to_bits())).or_insert(*node);
            if (0..2).all(|axis| {
                (first.uv[axis] - node.uv[axis]).abs() <= 1e-4 * face.grid.ranges()[axis].length()
            }) {
                node.uv = first.uv;
            }
        }
    }

    /// Asks for every segment to be halved, if any can be. That doubles the points, so it is done only early on.
    pub(super) fn too_coarse(&self, patience: u32) -> Option<Fault> {
        let all = Vec::from_iter(self.loops.iter().flatten().filter_map(|step| step.1).map(|it| [it; 2]));
        (patience + 3 > crate::job::ROUNDS && !all.is_empty()).then_some(Fault::Coarse(all))
    }
}

/// Gives the same point to nodes at which a closed surface meets itself.
fn weld(nodes: &mut [Node], tolerance: f64) {
    let key = |point: Point3| point.to_vector().dot(gp::Vector([0.48, 0.57, 0.66]));
    let mut order = Vec::from_iter(0..nodes.len());
    order.sort_by(|&a, &b| key(nodes[a].point).total_cmp(&key(nodes[b].point)));
    let is_near = |&a: &usize, &b: &usize| nodes[a].point.distance(nodes[b].point) <= tolerance;
    for group in Vec::from_iter(order.chunk_by(is_near)) {
        // A point that other faces have too must stay as it is.
        let is_shared = |node: &Node| node.beside != [NOWHERE; 2];
        let point = nodes[group.iter().copied().find(|&at| is_shared(&nodes[at])).unwrap_or(group[0])].point;
        for &at in group {
            nodes[at].point = if is_shared(&nodes[at]) { nodes[at].point } else { point };
        }
    }
}
