//! The border of a face, or a lone edge, as curves in space with their tolerances.
//!
//! Seams and degenerate edges are left out, because they belong to the parameters and not to the shape. It does not
//! matter either where the border is cut into edges.

use brepalgo::EdgeCurve;
use gp::{BoundingBox, Interval, Point3};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use topods::{Shape, ShapeKind};
use toptools::ShapeDataMap;

use crate::surroundings::edge_distance;

/// The most samples of one edge. Below that, there are some in each knot span.
const MAX_EDGE_SAMPLES: usize = 32;
/// Even a straight edge gets this many, since what it is compared with may bend.
const MIN_SAMPLES: usize = 4;

/// How far two points may be apart and still count as one.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// What is allowed everywhere.
    pub(super) distance: f64,
    /// How much of the tolerance of an edge or a vertex is allowed beside that, from 0 to 1.
    pub(super) share_of_tolerances: f64,
}

/// The tolerance of an edge or a vertex, where it stands.
pub(super) fn placed_tolerance(shape: &Shape) -> f64 {
    let stored = match (shape.as_edge(), shape.as_vertex()) {
        (Some(edge), _) => edge.tolerance,
        (_, Some(vertex)) => vertex.tolerance,
        _ => 0.0,
    };
    if shape.location().is_identity() { stored } else { stored * shape.location().transform().stretch() }
}

/// Up to `most` parameters that are spread as `breaks` are, and lie between them.
pub(super) fn spread_samples(breaks: &[f64], most: usize) -> Vec<f64> {
    let spans = breaks.len().saturating_sub(1);
    let count = if spans == 0 { 0 } else { spans.max(MIN_SAMPLES).min(most) };
    let mut samples = Vec::with_capacity(count);
    for index in 0..count {
        let position = (index as f64 + 0.5) * spans as f64 / count as f64;
        let span = position as usize;
        samples.push(Interval::new(breaks[span], breaks[span + 1]).at(position.fract()));
    }
    samples
}

/// The ball of a vertex. An edge may end anywhere in it.
struct Corner {
    centre: Point3,
    radius: f64,
}

struct Side {
    edge: Shape,
    tolerance: f64,
    corners: Vec<Corner>,
    samples: Vec<Point3>,
}

type SideBox = GeomWithData<Rectangle<[f64; 3]>, usize>;

pub(super) struct Outline {
    sides: Vec<Side>,
    boxes: RTree<SideBox>,
    distance: f64,
}

impl Outline {
    /// `None` if an edge has no curve, or no end.
    pub(super) fn new(shape: &Shape, allowance: Allowance) -> Option<Self> {
        let mut uses = ShapeDataMap::<usize>::new();
        for edge in shape.explore(ShapeKind::Edge) {
            *uses.or_default(edge) += 1;
        }
        let mut sides = Vec::new();
        let mut boxes = Vec::new();
        for (edge, &count) in uses.iter() {
            let is_seam = count > 1;
            if is_seam || brepalgo::is_degenerate(edge) {
                continue;
            }
            let side = Side::new(edge, allowance.share_of_tolerances)?;
            let bounds = side.bounds()?;
            boxes.push(SideBox::new(Rectangle::from_corners(bounds.min.0, bounds.max.0), sides.len()));
            sides.push(side);
        }
        Some(Self { sides, boxes: RTree::bulk_load(boxes), distance: allowance.distance })
    }

    /// The greatest tolerance of an edge.
    pub(super) fn widest_edge(&self) -> f64 {
        self.sides.iter().map(|side| side.tolerance).fold(0.0, f64::max)
    }

    pub(super) fn lies_on(&self, other: &Self) -> bool {
        self.sides.iter().all(|side| {
            side.samples.iter().all(|&point| other.passes(point, self.distance + side.tolerance_at(point)))
        })
    }

    /// Whether it comes within `distance` of `point`, beside its own tolerances.
    fn passes(&self, point: Point3, distance: f64) -> bool {
        self.boxes.locate_within_distance(point.0, distance * distance).any(|found| {
            let side = &self.sides[found.data];
            edge_distance(&side.edge, point) <= distance + side.tolerance_at(point)
        })
    }
}

impl Side {
    fn new(edge: &Shape, share_of_tolerances: f64) -> Option<Self> {
        let curve = EdgeCurve::new(edge).filter(|curve| curve.range().is_bounded())?;
        let mut parameters = spread_samples(&curve.samples(), MAX_EDGE_SAMPLES);
        parameters.extend(curve.range().ends());
        let mut corners = Vec::new();
        for vertex in edge.children() {
            let radius = share_of_tolerances * placed_tolerance(&vertex);
            corners.push(Corner { centre: brepalgo::vertex_point(&vertex)?, radius });
        }
        // A curve that misses all its vertices is known no better than that, and a reader may shift it onto them.
        let ends = curve.range().ends().map(|parameter| curve.point(parameter));
        let miss = |corner: &Corner| {
            ends.iter().map(|end| end.distance(corner.centre)).fold(corner.radius, f64::min)
        };
        let least_miss = corners.iter().map(miss).reduce(f64::min).unwrap_or(0.0);
        Some(Self {
            edge: edge.clone(),
            tolerance: (share_of_tolerances * placed_tolerance(edge)).max(least_miss),
            corners,
            samples: parameters.into_iter().map(|parameter| curve.point(parameter)).collect(),
        })
    }

    /// A box around the edge and its tolerances. `None` if that is not finite.
    fn bounds(&self) -> Option<BoundingBox<3>> {
        let margin = self.corners.iter().map(|corner| 2.0 * corner.radius).fold(self.tolerance, f64::max);
        let bounds = brepalgo::bounding_box(&self.edge).ok()?.enlarged(margin);
        (!bounds.is_empty() && bounds.diagonal().is_finite()).then_some(bounds)
    }

    /// The edge's own tolerance, or near a vertex, the width of that vertex's ball.
    fn tolerance_at(&self, point: Point3) -> f64 {
        let mut tolerance = self.tolerance;
        for corner in &self.corners {
            let width = 2.0 * corner.radius;
            if corner.centre.distance(point) <= width {
                tolerance = tolerance.max(width);
            }
        }
        tolerance
    }
}
