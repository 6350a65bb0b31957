//! Points on a whole, and distances from one.

use brepalgo::{Boundary, Containment, EdgeCurve, FaceSurface};
use brepgraph::{Kind, NodeId};
use gp::{Point, Point3};
use indexmap::IndexSet;
use topods::{Shape, ShapeKind};

use super::Build;

/// A whole has about this many samples. More find smaller pieces, and make a selection longer.
const SAMPLE_COUNT: usize = 9;

/// The most corners that are kept of one whole, for the same reason.
const MAX_CORNERS: usize = 12;

/// The outer samples of an edge are this share from its ends: on a short piece at an end, but not on the next edge.
pub(crate) const END_INSET: f64 = 0.01;

/// Grids with this many lines each way are laid over the parameters of a face, until one has enough nodes inside it.
const GRID_LINES: [u16; 3] = [4, 12, 48];

/// Where in its cell a node of a grid lies. The odd shares keep it off lines of symmetry, where cuts tend to be.
const GRID_OFFSETS: [f64; 2] = [0.46, 0.53];

/// The shapes of a whole, where the model first places them.
pub(crate) struct Probe(Vec<Shape>);

impl Build<'_> {
    /// Where an edge ends, or some of the corners on the outline of a face. Seams make no corners.
    pub(crate) fn corners(self, whole: &[NodeId]) -> Vec<Point3> {
        let edges: Vec<NodeId> = match whole[0].kind() {
            Kind::Face => whole.iter().flat_map(|&face| self.outer_edges(face)).collect(),
            Kind::Edge => whole.to_vec(),
            _ => Vec::new(),
        };
        let mut vertices: IndexSet<NodeId> =
            edges.into_iter().flat_map(|edge| self.ends(edge)).flatten().collect();
        vertices.retain(|&vertex| self.is_corner(vertex));
        let step = vertices.len().div_ceil(MAX_CORNERS).max(1);
        let point = |vertex| brepalgo::vertex_point(&self.first_placement(vertex)?);
        vertices.into_iter().step_by(step).filter_map(point).collect()
    }

    pub(crate) fn probe(self, whole: &[NodeId]) -> Probe {
        Probe(whole.iter().filter_map(|&node| self.first_placement(node)).collect())
    }
}

impl Probe {
    /// Points that are spread over the inside of an edge or a face, or the point of a vertex. A solid has none.
    pub(crate) fn samples(&self) -> Vec<Point3> {
        let count = SAMPLE_COUNT.div_ceil(self.0.len().max(1)).max(2);
        let of_shape = |shape: &Shape| match shape.kind() {
            ShapeKind::Vertex => Vec::from_iter(brepalgo::vertex_point(shape)),
            ShapeKind::Edge => edge_samples(shape, count),
            _ => face_samples(shape, count),
        };
        self.0.iter().flat_map(of_shape).filter(|point| point.0.iter().all(|x| x.is_finite())).collect()
    }

    /// The distance of `point` from the nearest surface of some faces, whatever their boundaries.
    pub(crate) fn distance_from_surfaces(&self, point: Point3) -> f64 {
        let surfaces = self.0.iter().filter_map(FaceSurface::new);
        surfaces
            .map(|surface| surface.point(surface.project(point)).distance(point))
            .fold(f64::INFINITY, f64::min)
    }

    /// The distance of each of `points` from the whole, within its boundary. It is infinite if that is not known.
    pub(crate) fn distances(&self, points: &[Point3]) -> Vec<f64> {
        let mut least = vec![f64::INFINITY; points.len()];
        for shape in &self.0 {
            let face = FaceSurface::new(shape).zip(Boundary::new(shape).ok());
            for (distance, &point) in least.iter_mut().zip(points) {
                let to_shape = match (&face, shape.kind()) {
                    (Some((surface, boundary)), _) => face_distance(shape, surface, boundary, point),
                    (None, ShapeKind::Edge) => edge_distance(shape, point),
                    _ => brepalgo::vertex_point(shape).map_or(f64::INFINITY, |own| own.distance(point)),
                };
                *distance = distance.min(to_shape);
            }
        }
        least
    }
}

fn edge_samples(edge: &Shape, count: usize) -> Vec<Point3> {
    let Some(curve) = EdgeCurve::new(edge).filter(|curve| curve.range().is_bounded()) else {
        return Vec::new();
    };
    let share = |index: usize| (index as f64 / (count - 1) as f64).clamp(END_INSET, 1.0 - END_INSET);
    (0..count).map(|index| curve.point(curve.range().at(share(index)))).collect()
}

fn face_samples(face: &Shape, count: usize) -> Vec<Point3> {
    let (Some(surface), Ok(boundary)) = (FaceSurface::new(face), Boundary::new(face)) else {
        return Vec::new();
    };
    let (region, ranges) = (boundary.region(), boundary.ranges());
    let mut inside = Vec::new();
    for lines in GRID_LINES {
        let node =
            |cell: [u16; 2]| {
                Point([0, 1].map(|axis| {
                    ranges[axis].at((f64::from(cell[axis]) + GRID_OFFSETS[axis]) / f64::from(lines))
                }))
            };
        let nodes = (0..lines * lines).map(|cell| node([cell / lines, cell % lines]));
        inside = nodes.filter(|&uv| region.covers(uv, 0.0)).collect();
        if inside.len() >= count {
            break;
        }
    }
    let count = count.min(inside.len());
    (0..count).map(|index| surface.point(inside[(2 * index + 1) * inside.len() / (2 * count)])).collect()
}

fn face_distance(face: &Shape, surface: &FaceSurface, boundary: &Boundary, point: Point3) -> f64 {
    let foot = surface.project(point);
    if boundary.classify(foot, 0.0) != Containment::Outside {
        return surface.point(foot).distance(point);
    }
    face.explore(ShapeKind::Edge).map(|edge| edge_distance(&edge, point)).fold(f64::INFINITY, f64::min)
}

/// The distance from an edge, between its ends.
pub(crate) fn edge_distance(edge: &Shape, point: Point3) -> f64 {
    let Some(edge) = EdgeCurve::new(edge) else { return f64::INFINITY };
    let Some(curve) = edge.curve() else { return distance_by_search(&edge, point) };
    let foot = curve.project_within(edge.transform().inverse().apply(point), edge.range());
    edge.point(foot.parameter).distance(point)
}

/// The distance to an edge that has only a curve on a surface. It slides along the tangent from the nearest sample.
fn distance_by_search(edge: &EdgeCurve, point: Point3) -> f64 {
    /// Near the curve, each step doubles the number of right digits.
    const STEPS: usize = 6;

    let distance_at = |parameter: &f64| edge.point(*parameter).distance(point);
    let nearest = edge.samples().into_iter().min_by(|a, b| distance_at(a).total_cmp(&distance_at(b)));
    let Some(mut parameter) = nearest else { return f64::INFINITY };
    for _ in 0..STEPS {
        let [position, tangent] = edge.velocity(parameter);
        let step = tangent.dot(point.to_vector() - position) / tangent.length_squared();
        if step.is_finite() {
            parameter = edge.range().clamp(parameter + step);
        }
    }
    distance_at(&parameter)
}
