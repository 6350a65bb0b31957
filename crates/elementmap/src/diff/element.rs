//! One element, measured where it stands in its model.

use brepalgo::FaceSurface;
use brepgraph::{Graph, NodeId};
use geom::SurfaceKind;
use gp::{BoundingBox, Direction3, Point, Transform, Vector, Vector3};
use topods::{Shape, ShapeKind};
use toptools::Element;

use super::outline::placed_tolerance;
use crate::descriptor::DEFAULT_TOLERANCE;
use crate::{Descriptor, Geometry};

/// From the centroid to the point that vertices are measured from, in units of the element's size. The numbers are
/// arbitrary: they only keep that point off the usual axes and planes of symmetry.
const PROBE_OFFSET: Vector3 = Vector([0.31, 0.17, 0.11]);

pub(super) const FREE_FORM: Geometry = Geometry::Surface(SurfaceKind::BSpline);

/// One placement of a face, an edge or a vertex.
#[derive(Clone)]
pub(super) struct PlacedElement {
    pub(super) name: Element,
    /// Its definition, which other placements can share.
    pub(super) node: NodeId,
    pub(super) shape: Shape,
    /// In the coordinates of the model.
    pub(super) descriptor: Descriptor,
    /// The greatest tolerance of its vertices, which is no less than that of any of its edges.
    pub(super) looseness: f64,
    /// Whether `descriptor` is that of a free-form copy (see [`Self::as_free_form`]).
    pub(super) is_retyped: bool,
    /// Whether it was scaled to fit the other revision.
    pub(super) is_scaled: bool,
    vertex_count: usize,
    /// The mean distance of its vertices from a point beside its centroid. When a ring of holes is turned, the
    /// descriptor of the face that they are in stays the same, but this does not.
    vertex_distance: f64,
}

impl PlacedElement {
    /// `shape` is `node` where it stands. It is `None` if that is not in `graph`.
    pub(super) fn new(graph: &Graph, name: Element, node: NodeId, shape: &Shape) -> Option<Self> {
        let descriptor = Descriptor::of(graph, node).ok()?.used_as(shape);
        let probe = descriptor.centre + PROBE_OFFSET * descriptor.size;
        let mut vertex_count: usize = 0;
        let mut distance_sum = 0.0;
        let mut looseness: f64 = 0.0;
        for vertex in shape.explore(ShapeKind::Vertex) {
            let Some(point) = brepalgo::vertex_point(&vertex) else { continue };
            looseness = looseness.max(placed_tolerance(&vertex));
            vertex_count += 1;
            distance_sum += point.distance(probe);
        }
        let vertex_distance = distance_sum / vertex_count.max(1) as f64;
        Some(Self {
            name,
            node,
            shape: shape.clone(),
            descriptor,
            looseness,
            is_retyped: false,
            is_scaled: false,
            vertex_count,
            vertex_distance,
        })
    }

    /// The same element at another place.
    pub(super) fn moved(&self, graph: &Graph, motion: Transform) -> Self {
        let Some(mut moved) = Self::new(graph, self.name, self.node, &self.shape.moved(&motion.into()))
        else {
            return self.clone();
        };
        moved.is_scaled = self.is_scaled || (motion.stretch() - 1.0).abs() > DEFAULT_TOLERANCE;
        if self.is_retyped { moved.as_free_form() } else { moved }
    }

    /// A face as it would be described if its surface were a B-spline.
    pub(super) fn as_free_form(&self) -> Self {
        let mut copy = self.clone();
        copy.is_retyped = true;
        copy.descriptor.geometry = FREE_FORM;
        if self.descriptor.geometry.has_axis() || self.descriptor.direction.is_none() {
            copy.descriptor.direction = middle_normal(&self.shape);
        }
        copy
    }

    /// Whether the two have the same shape in the same place, within the default tolerance.
    pub(super) fn coincides(&self, other: &Self) -> bool {
        self.coincides_within(other, DEFAULT_TOLERANCE)
    }

    pub(super) fn coincides_within(&self, other: &Self, relative_tolerance: f64) -> bool {
        // Both ends of a distance may be off: the vertex and the probe.
        let distance_tolerance = 2.0 * self.descriptor.tolerance_for(relative_tolerance);
        self.descriptor.coincides_within(&other.descriptor, relative_tolerance)
            && self.vertex_count == other.vertex_count
            && (self.vertex_distance - other.vertex_distance).abs() <= distance_tolerance
    }
}

fn middle_normal(face: &Shape) -> Option<Direction3> {
    let ranges = brepalgo::uv_bounds(face)?;
    FaceSurface::new(face)?.normal(Point(ranges.map(|range| range.at(0.5))))
}

/// The box of the rectangle or the segment that has the same moments.
pub(super) fn extent(descriptor: &Descriptor) -> BoundingBox<3> {
    let Descriptor { centre, covariance, .. } = *descriptor;
    // Points that are spread evenly from -h to h have the variance h² / 3.
    let half = Vector([0, 1, 2].map(|axis| (3.0 * covariance[axis][axis]).max(0.0).sqrt()));
    BoundingBox { min: centre - half, max: centre + half }
}
