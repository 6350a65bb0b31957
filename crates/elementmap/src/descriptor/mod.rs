//! What an element looks like.
//!
//! A descriptor has the moments of an element up to the second: its measure, its centroid and the covariance of its
//! points. They depend on the shape alone, and not on how a program happened to parametrise it. The type, the
//! direction and the curvature (`geometry`) tell apart what has the same moments. `compare` says when two are equal.

mod compare;
mod geometry;

use brepalgo::{EdgeCurve, FaceSurface, MassProperties};
use brepgraph::{Graph, Kind, NodeId};
use gp::{Direction, Direction3, Point, Point3, Transform, Vector};
use rayon::prelude::*;
use topods::{Orientation, Shape, ShapeKind};

pub(crate) use self::compare::DEFAULT_TOLERANCE;
pub use self::geometry::Geometry;
pub(crate) use self::geometry::LocalGeometry;
use crate::Result;
use crate::id::digest;

/// The relative accuracy of the integrals: a hundredth of [`DEFAULT_TOLERANCE`], so that their error is no change.
const ACCURACY: f64 = 1e-8;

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
    /// The length, area or volume. It is 0 for a vertex, and for an element that is unbounded or cannot be measured.
    pub measure: f64,
    /// The axis of a face that has one, the outward normal in the middle of another, or the tangent there of an edge.
    /// A spherical face, a vertex and a solid have none.
    pub direction: Option<Direction3>,
    /// The curvature in the middle. For a face it is the mean one, and positive where the face is convex.
    pub curvature: f64,
    /// The covariance of its points.
    pub(crate) covariance: [[f64; 3]; 3],
}

impl Descriptor {
    /// Describes `node`, used forward and in its own coordinates. The result is kept until the node changes.
    ///
    /// ```
    /// let mut graph = brepgraph::Graph::new();
    /// let block = graph.add_shape(&brepprim::cuboid(&gp::Frame3::WORLD, [4.0, 3.0, 2.0])?).node;
    /// let volume = elementmap::Descriptor::of(&graph, block)?.measure;
    /// assert!((volume - 24.0).abs() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`NamingError::Graph`](crate::NamingError::Graph) if `graph` has no shape for `node`, as when it was removed.
    pub fn of(graph: &Graph, node: NodeId) -> Result<Self> {
        Ok(graph.cached(node, |shape| Self::measured(node.kind(), shape))?)
    }

    /// Describes `nodes` in parallel.
    ///
    /// # Errors
    ///
    /// Those of [`Descriptor::of`], for any of the nodes.
    pub fn of_all(graph: &Graph, nodes: &[NodeId]) -> Result<Vec<Self>> {
        nodes.par_iter().map(|&node| Self::of(graph, node)).collect()
    }

    /// Describes `node` where the model first places it.
    pub(crate) fn of_first_placement(graph: &Graph, node: NodeId) -> Option<Self> {
        let usage = graph.usages(node, None).ok()?.next()?;
        let shape = graph.placed(&usage).ok()?;
        Some(Self::of(graph, node).ok()?.used_as(&shape))
    }

    fn measured(kind: Kind, shape: &Shape) -> Self {
        let LocalGeometry { geometry, direction, curvature } = LocalGeometry::of(shape);
        let properties = mass_properties(shape).unwrap_or_default();
        let covariance = covariance(&properties);
        // Points that are spread evenly over a length l have the variance l² / 12.
        let size = (12.0 * trace(&covariance)).max(0.0).sqrt();
        let centre = properties.centroid.or_else(|| any_point(shape)).unwrap_or(Point::ORIGIN);
        Self {
            kind,
            geometry,
            centre,
            size,
            measure: properties.mass.abs(),
            direction,
            curvature,
            covariance,
        }
    }

    /// The same element with the location and the orientation of `shape`.
    pub fn used_as(mut self, shape: &Shape) -> Self {
        if shape.orientation() == Orientation::Reversed {
            if !self.geometry.has_axis() {
                self.direction = self.direction.map(|direction| -direction);
            }
            if self.kind == Kind::Face {
                self.curvature *= -1.0;
            }
        }
        if shape.location().is_identity() { self } else { self.transformed(&shape.location().transform()) }
    }

    pub(crate) fn transformed(self, transform: &Transform) -> Self {
        let scale = transform.stretch();
        let dimensions = match self.kind {
            kind if kind >= Kind::Solid => 3,
            kind if kind >= Kind::Face => 2,
            kind if kind >= Kind::Edge => 1,
            _ => 0,
        };
        // A matrix M takes the covariance C to M C Mᵀ: it is applied to the rows, and then to the columns.
        let rows = self.covariance.map(|row| transform.apply_to_vector(Vector(row)));
        let covariance =
            [0, 1, 2].map(|column| transform.apply_to_vector(Vector(rows.map(|row| row[column]))).0);
        Self {
            centre: transform.apply(self.centre),
            size: self.size * scale,
            measure: self.measure * scale.powi(dimensions),
            direction: self
                .direction
                .and_then(|direction| Direction::new(transform.apply_to_vector(*direction)).ok()),
            curvature: self.curvature / scale,
            covariance,
            ..self
        }
    }
}

fn mass_properties(shape: &Shape) -> Option<MassProperties> {
    match shape.kind() {
        ShapeKind::Vertex => None,
        ShapeKind::Edge | ShapeKind::Wire => brepalgo::length(shape, ACCURACY).ok(),
        ShapeKind::Face | ShapeKind::Shell => Some(brepalgo::measure(shape, ACCURACY).ok()?.area),
        _ => Some(brepalgo::measure(shape, ACCURACY).ok()?.volume),
    }
}

/// The inertia is I = m (tr(C) 1 - C), so tr(I) = 2 m tr(C), and C = (tr(I) / 2 · 1 - I) / m.
fn covariance(properties: &MassProperties) -> [[f64; 3]; 3] {
    let MassProperties { mass, inertia, .. } = *properties;
    if mass == 0.0 {
        return [[0.0; 3]; 3];
    }
    let half_trace = trace(&inertia) / 2.0;
    let identity = |row: usize, column: usize| if row == column { 1.0 } else { 0.0 };
    [0, 1, 2]
        .map(|row| [0, 1, 2].map(|column| (identity(row, column) * half_trace - inertia[row][column]) / mass))
}

fn trace(matrix: &[[f64; 3]; 3]) -> f64 {
    (0..3).map(|axis| matrix[axis][axis]).sum()
}

/// A point of something that has no centroid.
fn any_point(shape: &Shape) -> Option<Point3> {
    if let Some(vertex) = shape.explore(ShapeKind::Vertex).next()
        && let Some(point) = brepalgo::vertex_point(&vertex)
    {
        return Some(point);
    }
    if let Some(face) = FaceSurface::new(shape) {
        return Some(face.point(face.project(Point::ORIGIN)));
    }
    let edge = EdgeCurve::new(shape)?;
    Some(edge.point(edge.range().clamp(0.0)))
}

/// A digest of the types of geometry of the [neighbours](Graph::neighbours) of `node`, whatever their order and size.
///
/// It can change while the node does not, so it is no field of a [`Descriptor`].
///
/// # Errors
///
/// [`NamingError::Graph`](crate::NamingError::Graph) if `graph` has no such node.
pub fn adjacency_hash(graph: &Graph, node: NodeId) -> Result<u64> {
    let neighbours = Descriptor::of_all(graph, &graph.neighbours(node)?)?;
    Ok(hash_of_types(neighbours.iter().map(|neighbour| neighbour.geometry)))
}

pub(crate) fn hash_of_types(types: impl Iterator<Item = Geometry>) -> u64 {
    let mut numbers: Vec<u64> = types.map(|geometry| u64::from(geometry.number())).collect();
    numbers.sort_unstable();
    digest(&[], numbers)
}
