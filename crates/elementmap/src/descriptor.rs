//! What an element looks like.

use brepalgo::{EdgeCurve, FaceSurface, MassProperties};
use brepgraph::{Graph, Kind, NodeId};
use geom::{CurveKind, Surface, SurfaceKind};
use gp::{Direction, Direction3, Point, Point3, Vector};
use rayon::prelude::*;
use topods::{Orientation, Shape, ShapeKind};

use crate::Result;
use crate::id::digest;

/// Enough to tell a change of one part in a million.
const ACCURACY: f64 = 1e-8;

/// The fraction of its size by which an element may differ and still count as the same.
pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-6;

/// The type of an element's geometry, under any trims.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Geometry {
    /// A vertex, a solid, or an element that is only a mesh.
    None,
    /// An edge.
    Curve(CurveKind),
    /// A face.
    Surface(SurfaceKind),
}

impl Geometry {
    /// It goes into ids, so kinds must keep their order.
    pub(crate) fn number(self) -> u16 {
        match self {
            Self::None => 0,
            Self::Curve(kind) => 1 + kind as u16,
            Self::Surface(kind) => 32 + kind as u16,
        }
    }

    /// Whether its direction is an axis, which does not turn round with the face.
    pub(crate) fn has_axis(self) -> bool {
        use SurfaceKind::*;
        matches!(self, Self::Surface(Cylinder | Cone | Torus | Revolution))
    }
}

/// The geometry of an element, in a few numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Descriptor {
    /// The kind of node.
    pub kind: Kind,
    /// The type of curve or surface.
    pub geometry: Geometry,
    /// The centroid.
    pub centre: Point3,
    /// How far it reaches: the length of a segment, or the diagonal of a rectangle or a box.
    pub size: f64,
    /// The length, area or volume. It is 0 for a vertex, and for an element that is unbounded.
    pub measure: f64,
    /// The axis of a face that has one, the outward normal in the middle of another, or the tangent there of an edge.
    pub direction: Option<Direction3>,
    /// The curvature in the middle. For a face it is the mean one, and positive where the face is convex.
    pub curvature: f64,
    /// The covariance of its points.
    pub(crate) spread: [[f64; 3]; 3],
}

/// The type, the direction and the curvature of `shape`, which take no integration.
pub(crate) fn facing(shape: &Shape) -> (Geometry, Option<Direction3>, f64) {
    if let Some(edge) = EdgeCurve::new(shape).filter(|_| !brepalgo::is_degenerate(shape)) {
        let middle = if edge.range().is_bounded() { edge.range().at(0.5) } else { edge.range().clamp(0.0) };
        let curvature =
            edge.curve().and_then(|it| it.curvature(middle)).unwrap_or(0.0) / edge.transform().stretch();
        let geometry = edge.curve().map_or(Geometry::None, |it| Geometry::Curve(it.untrimmed().kind()));
        return (geometry, edge.tangent(middle), curvature);
    }
    let Some(face) = FaceSurface::new(shape) else { return (Geometry::None, None, 0.0) };
    let surface = face.surface().untrimmed();
    let ranges = (surface.kind() != SurfaceKind::Plane).then(|| brepalgo::uv_bounds(shape)).flatten();
    let middle = Point(
        ranges.map_or([0.0; 2], |it| it.map(|it| if it.is_bounded() { it.at(0.5) } else { it.clamp(0.0) })),
    );
    let turned = |axis| face.transform().apply_to_direction(axis).ok();
    let direction = match surface {
        Surface::Cylinder(it) => turned(it.frame().axis()),
        Surface::Cone(it) => turned(it.frame().axis()),
        Surface::Torus(it) => turned(it.frame().axis()),
        Surface::Revolution(it) => turned(it.axis().direction),
        Surface::Sphere(_) => None,
        _ => face.normal(middle),
    };
    let outwards = if face.is_flipped() == face.transform().is_mirror() { -1.0 } else { 1.0 };
    let curvature =
        surface.curvature(middle).map_or(0.0, |it| outwards * it.mean() / face.transform().stretch());
    (Geometry::Surface(surface.kind()), direction, if curvature.is_finite() { curvature } else { 0.0 })
}

fn mass(shape: &Shape) -> Option<MassProperties> {
    match shape.kind() {
        ShapeKind::Vertex => None,
        ShapeKind::Edge | ShapeKind::Wire => brepalgo::length(shape, ACCURACY).ok(),
        ShapeKind::Face | ShapeKind::Shell => brepalgo::measure(shape, ACCURACY).ok().map(|it| it.area),
        _ => brepalgo::measure(shape, ACCURACY).ok().map(|it| it.volume),
    }
}

/// A point of something that has no centroid.
fn any_point(shape: &Shape) -> Option<Point3> {
    let vertex = shape.explore(ShapeKind::Vertex).next().and_then(|it| brepalgo::vertex_point(&it));
    vertex
        .or_else(|| FaceSurface::new(shape).map(|it| it.point(it.project(Point::ORIGIN))))
        .or_else(|| EdgeCurve::new(shape).map(|it| it.point(it.range().clamp(0.0))))
}

impl Descriptor {
    /// Describes `node`, used forward and in its own coordinates. The result is kept until the node changes.
    pub fn of(graph: &Graph, node: NodeId) -> Result<Self> {
        Ok(graph.cached(node, |shape| Self::measured(node.kind(), shape))?)
    }

    /// Describes `nodes` in parallel.
    pub fn of_all(graph: &Graph, nodes: &[NodeId]) -> Result<Vec<Self>> {
        nodes.par_iter().map(|&node| Self::of(graph, node)).collect()
    }

    fn measured(kind: Kind, shape: &Shape) -> Self {
        let (geometry, direction, curvature) = facing(shape);
        let MassProperties { mass, centroid, inertia, .. } = mass(shape).unwrap_or_default();
        let total = (0..3).map(|axis| inertia[axis][axis]).sum::<f64>() / 2.0;
        let covariance = |i: usize, j: usize| (f64::from(i == j) * total - inertia[i][j]) / mass;
        let spread = [0, 1, 2].map(|i| [0, 1, 2].map(|j| if mass == 0.0 { 0.0 } else { covariance(i, j) }));
        let size = (12.0 * (0..3).map(|axis| spread[axis][axis]).sum::<f64>()).max(0.0).sqrt();
        let centre = centroid.or_else(|| any_point(shape)).unwrap_or(Point::ORIGIN);
        Self { kind, geometry, centre, size, measure: mass.abs(), direction, curvature, spread }
    }

    /// The same element with the location and the orientation of `shape`.
    pub fn used_as(mut self, shape: &Shape) -> Self {
        if shape.orientation() == Orientation::Reversed {
            self.direction = self.direction.map(|it| if self.geometry.has_axis() { it } else { -it });
            self.curvature *= if self.kind == Kind::Face { -1.0 } else { 1.0 };
        }
        if shape.location().is_identity() { self } else { self.transformed(&shape.location().transform()) }
    }

    pub(crate) fn transformed(self, by: &gp::Transform) -> Self {
        let dimensions =
            [Kind::Edge, Kind::Face, Kind::Solid].iter().filter(|&&kind| self.kind >= kind).count();
        let half = self.spread.map(|row| by.apply_to_vector(Vector(row)));
        Self {
            centre: by.apply(self.centre),
            size: self.size * by.stretch(),
            measure: self.measure * by.stretch().powi(dimensions as i32),
            direction: self.direction.and_then(|it| Direction::new(by.apply_to_vector(*it)).ok()),
            curvature: self.curvature / by.stretch(),
            spread: [0, 1, 2].map(|axis| by.apply_to_vector(Vector(half.map(|row| row[axis]))).0),
            ..self
        }
    }

    /// How far a point of it may be off, and it still count as unchanged.
    pub(crate) fn tolerance(&self) -> f64 {
        self.tolerance_for(DEFAULT_TOLERANCE)
    }

    pub(crate) fn tolerance_for(&self, relative: f64) -> f64 {
        relative.min(1e-6) + relative * self.size + 1e-12 * self.centre.to_vector().length()
    }

    /// Whether the two have the same type and proportions, wherever they stand.
    pub(crate) fn is_congruent(&self, other: &Self) -> bool {
        self.is_congruent_within(other, self.tolerance())
    }

    fn is_congruent_within(&self, other: &Self, tolerance: f64) -> bool {
        self.geometry == other.geometry
            && (self.size - other.size).abs() <= tolerance
            && (self.measure - other.measure).abs() <= self.measure * tolerance / self.size.max(1e-6)
            && (self.curvature * other.curvature >= 0.0 || !self.geometry.has_axis())
    }

    /// Whether the two agree within the tolerance.
    pub(crate) fn coincides(&self, other: &Self) -> bool {
        self.coincides_within(other, DEFAULT_TOLERANCE)
    }

    pub(crate) fn coincides_within(&self, other: &Self, relative: f64) -> bool {
        let tolerance = self.tolerance_for(relative);
        let tilt = (1e-5 * (relative / DEFAULT_TOLERANCE)).min(1.5);
        let mut moments = self.spread.as_flattened().iter().zip(other.spread.as_flattened());
        self.centre.distance(other.centre) <= tolerance
            && self.is_congruent_within(other, tolerance)
            && moments.all(|(a, b)| (a - b).abs() <= tolerance * self.size)
            && self.angle_to(other)
                < if self.geometry == Geometry::Surface(SurfaceKind::Plane) { tilt } else { 1.5 }
    }

    /// The angle between the directions. Only a normal has a sense.
    pub(crate) fn angle_to(&self, other: &Self) -> f64 {
        let is_signed = self.kind == Kind::Face && !self.geometry.has_axis() && !other.geometry.has_axis();
        self.direction.zip(other.direction).map_or(0.0, |(a, b)| {
            a.cross(*b).length().atan2(if is_signed { a.dot(*b) } else { a.dot(*b).abs() })
        })
    }
}

/// A digest of the types of geometry of the [neighbours](Graph::neighbours) of `node`, whatever their order and size.
///
/// It can change while the node does not, so it is no field of a [`Descriptor`].
pub fn adjacency_hash(graph: &Graph, node: NodeId) -> Result<u64> {
    let types = Descriptor::of_all(graph, &graph.neighbours(node)?)?;
    Ok(hash_of_types(types.iter().map(|it| it.geometry)))
}

pub(crate) fn hash_of_types(types: impl Iterator<Item = Geometry>) -> u64 {
    let mut numbers = Vec::from_iter(types.map(|it| u64::from(it.number())));
    numbers.sort_unstable();
    digest(numbers, &[])
}
