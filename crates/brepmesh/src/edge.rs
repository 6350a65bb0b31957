//! The points of an edge, which all its faces share.
//!
//! The curve alone does not always tell how many points the faces need. A free-form face can *twist*: its normal can
//! turn even along a straight edge. And a face's triangles are straight in its parameters, where the chord between two
//! of the edge's points can take another way over the surface than the edge does, which is a *detour*. So the bend of
//! an edge is the worst of its own, and of those that it has on each such `CurvedFace`.
//!
//! A line or a circle with no such face is divided in closed form, and any other edge by a [`Survey`].

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use brepalgo::{CurveOnFace, EdgeCurve, FaceSurface};
use geom::{Curve, SurfaceKind};
use gp::{Interval, Point, Point2, Point3, Vector, Vector3};
use smallvec::SmallVec;
use topods::{Orientation, Shape};

use crate::bend::{Bend, PathPoint, angle, distance_to_segment};
use crate::divide::{Path, Survey};
use crate::domain::{runs_far_beyond, uv_ranges};
use crate::fineness::Fineness;

/// The share of the deflection that an edge may use. The triangles beside it need the rest. Tuned.
pub(crate) const EDGE_SHARE: f64 = 0.7;

/// A valid edge goes round a circle once at most. One that does so more often than this is given up on.
const MAX_CIRCLE_TURNS: f64 = 16.0;

/// Keeps a count of steps that is whole but for rounding from being rounded up.
const COUNT_ROUNDING: f64 = 1e-9;

/// A closed edge needs a triangle, to enclose anything.
const MIN_CLOSED_SEGMENTS: usize = 3;

/// An edge nearly always has two faces. This bounds the work on one that has many.
const MAX_CURVED_FACES: usize = 4;

/// A surface has no reliable normal where the cross product of its derivatives is under this share of the square of
/// the longer one, as near a pole. Tuned.
const SINGULAR_SHARE: f64 = 1e-6;

/// How much of a chord's detour over a face counts as sag. It lets the detour use a little more than [`EDGE_SHARE`] of
/// the deflection. Tuned.
const DETOUR_WEIGHT: f64 = 0.85;

/// A face that twists by θ along a segment of length l counts as a sag of lθ over this, which is half the sag of an arc
/// that turns as much. Tuned.
const TWIST_SAG_DIVISOR: f64 = 16.0;

/// A face may twist along a segment by this many times the angle. A triangle may turn by twice the angle. Tuned.
const TWIST_PER_ANGLE: f64 = 1.5;

/// A divided edge, in the edge's own coordinates and in the order of its parameter.
#[derive(Clone, Default)]
pub(crate) struct Polyline {
    pub(crate) parameters: Vec<f64>,
    pub(crate) points: Vec<Point3>,
    /// Whether its segments are never halved: more points would change nothing, or a mesh that is kept has these.
    pub(crate) is_final: bool,
}

impl Polyline {
    fn middle_parameter(&self, segment: usize) -> f64 {
        self.parameters[segment].midpoint(self.parameters[segment + 1])
    }
}

/// The parameter on `to` that matches `parameter` on `from`. They differ only if an edge's ranges do.
pub(crate) fn map_parameter(parameter: f64, from: Interval, to: Interval) -> f64 {
    if from == to || from.length() == 0.0 {
        parameter
    } else {
        to.at((parameter - from.first) / from.length())
    }
}

/// The points of the vertices at the start and at the end of the edge's parameter.
pub(crate) fn vertex_points(edge: &Shape) -> [Option<Point3>; 2] {
    brepalgo::edge_vertices(&edge.oriented(Orientation::Forward))
        .map(|vertex| brepalgo::vertex_point(&vertex?))
}

/// The largest tolerance of `edge` and its vertices.
pub(crate) fn largest_tolerance(edge: &Shape) -> f64 {
    let shapes = edge.stored_children().iter().chain([edge]);
    shapes.filter_map(|shape| shape.data().tolerance()).fold(0.0, f64::max)
}

/// A face that may need more points on an edge than the edge's curve does.
struct CurvedFace<'a> {
    pcurve: CurveOnFace<'a>,
    surface: FaceSurface<'a>,
}

pub(crate) struct FaceSample {
    uv: Point2,
    point: Point3,
    /// Of any length, and zero where there is none.
    normal: Vector3,
}

impl<'a> CurvedFace<'a> {
    /// `None` for a face that is content with the edge's own points.
    fn new(face: &'a Shape, edge: &'a Shape) -> Option<Self> {
        let surface = FaceSurface::new(face)?;
        let kind = surface.surface().innermost().kind();
        if matches!(kind, SurfaceKind::Plane | SurfaceKind::Cylinder | SurfaceKind::Extrusion) {
            return None;
        }
        let pcurve = CurveOnFace::new(edge, face)?;
        if matches!(kind, SurfaceKind::Cone | SurfaceKind::Sphere | SurfaceKind::Torus)
            && pcurve.is_straight()
        {
            return None;
        }
        // Such a face fails anyway, and must not spoil the edge for its neighbour.
        if runs_far_beyond(&surface, uv_ranges([&pcurve])) {
            return None;
        }
        Some(Self { pcurve, surface })
    }

    fn sample(&self, parameter: f64, edge_range: Interval) -> FaceSample {
        let uv = self.pcurve.point(map_parameter(parameter, edge_range, self.pcurve.range()));
        let [position, by_u, by_v] = self.surface.derivatives(uv);
        let normal = by_u.cross(by_v);
        let is_regular = normal.length() > SINGULAR_SHARE * by_u.length_squared().max(by_v.length_squared());
        FaceSample { uv, point: Point(position.0), normal: if is_regular { normal } else { Vector::ZERO } }
    }

    fn bend(&self, start: &FaceSample, end: &FaceSample, length: f64) -> Bend {
        let twist = angle(start.normal, end.normal);
        let detour = if self.pcurve.is_straight() {
            0.0
        } else {
            let middle = self.surface.point(start.uv + (end.uv - start.uv) / 2.0);
            DETOUR_WEIGHT * distance_to_segment(middle, [start.point, end.point])
        };
        Bend {
            sag: detour.max(length * twist / TWIST_SAG_DIVISOR),
            turn: twist / TWIST_PER_ANGLE,
            length: 0.0,
        }
    }
}

/// An edge as something to divide.
pub(crate) struct EdgePath<'a> {
    edge: &'a Shape,
    curve: EdgeCurve<'a>,
    /// The ends of the curve, and its knots.
    breaks: Vec<f64>,
    curved_faces: Vec<CurvedFace<'a>>,
}

pub(crate) struct EdgeSample {
    on_curve: PathPoint,
    on_faces: SmallVec<[FaceSample; 2]>,
}

impl Path for EdgePath<'_> {
    type Sample = EdgeSample;

    fn sample(&self, parameter: f64) -> EdgeSample {
        let [position, tangent] = self.curve.velocity(parameter);
        EdgeSample {
            on_curve: PathPoint::new(position, tangent),
            on_faces: self
                .curved_faces
                .iter()
                .map(|face| face.sample(parameter, self.curve.range()))
                .collect(),
        }
    }

    fn bend(&self, range: Interval, [start, end]: [&EdgeSample; 2]) -> Bend {
        let own = Bend::of(start.on_curve, self.curve.point(range.at(0.5)), end.on_curve);
        // A spline can have a bump that its middle does not show, so it is measured at its knots too.
        let chord = [start.on_curve.point, end.on_curve.point];
        let first_knot = self.breaks.partition_point(|&knot| knot <= range.first);
        let knots = self.breaks[first_knot..].iter().take_while(|&&knot| knot < range.last);
        let sag_at_knots =
            knots.map(|&knot| distance_to_segment(self.curve.point(knot), chord)).fold(0.0, f64::max);
        let mut worst = Bend { sag: own.sag.max(sag_at_knots), ..own };
        for (index, face) in self.curved_faces.iter().enumerate() {
            worst = worst.max(face.bend(&start.on_faces[index], &end.on_faces[index], own.length));
        }
        worst
    }
}

/// How an edge is to be divided.
pub(crate) enum Plan {
    /// Into this many equal steps of its parameter.
    Even(f64),
    Surveyed(Survey),
}

impl Plan {
    /// About how many segments it makes.
    pub(crate) fn demand(&self, fineness: Fineness) -> f64 {
        match self {
            Self::Even(count) => *count,
            Self::Surveyed(survey) => survey.demand(fineness.times(EDGE_SHARE)),
        }
    }
}

impl<'a> EdgePath<'a> {
    /// `uses` has each face of `edge`, and the edge as that face uses it.
    pub(crate) fn new(edge: &'a Shape, uses: impl Iterator<Item = (&'a Shape, &'a Shape)>) -> Option<Self> {
        let curve = EdgeCurve::new(edge)?;
        let breaks = if curve.range().is_bounded() { curve.breaks() } else { Vec::new() };
        let curved_faces =
            uses.filter_map(|(face, used)| CurvedFace::new(face, used)).take(MAX_CURVED_FACES).collect();
        Some(Self { edge, curve, breaks, curved_faces })
    }

    pub(crate) fn is_bounded(&self) -> bool {
        self.curve.range().is_bounded()
    }

    /// Whether its two ends are all the points that it can ever need.
    fn is_one_segment(&self) -> bool {
        matches!(self.curve.curve().map(Curve::untrimmed), Some(Curve::Line(_)))
            && self.curved_faces.is_empty()
    }

    /// There is none if the edge is too long, or winds round too often.
    pub(crate) fn plan(&self, fineness: Fineness) -> Option<Plan> {
        let fineness = fineness.times(EDGE_SHARE);
        if self.is_one_segment() {
            return Some(Plan::Even(1.0));
        }
        if let Some(Curve::Circle(circle)) = self.curve.curve().map(Curve::untrimmed) {
            let arc = self.curve.range().length();
            if arc > MAX_CIRCLE_TURNS * TAU {
                return None;
            }
            if self.curved_faces.is_empty() {
                let radius = circle.radius() * self.curve.transform().stretch();
                // A chord that spans θ sags by 2r·sin²(θ/4).
                let step_for_sag = 4.0 * (fineness.linear / (2.0 * radius)).sqrt().min(1.0).asin();
                let step = step_for_sag.min(fineness.angle_at(radius));
                return Some(Plan::Even((arc / step - COUNT_ROUNDING).ceil().max(1.0)));
            }
        }
        let survey = Survey::new(self, &self.breaks, fineness);
        if survey.is_too_long { None } else { Some(Plan::Surveyed(survey)) }
    }

    pub(crate) fn polyline(&self, plan: &Plan, fineness: Fineness) -> Polyline {
        let mut parameters = match plan {
            Plan::Even(count) => self.curve.range().divide(*count as usize).collect(),
            Plan::Surveyed(survey) => survey.divide(self, fineness.times(EDGE_SHARE)),
        };
        let [start, end] = vertex_points(self.edge);
        let is_closed = start.is_some() && start == end;
        if is_closed && parameters.len() <= MIN_CLOSED_SEGMENTS {
            parameters = self.curve.range().divide(MIN_CLOSED_SEGMENTS).collect();
        }
        let mut points: Vec<Point3> =
            parameters.iter().map(|&parameter| self.curve.point(parameter)).collect();
        // Edges meet at their vertices, from which their curves may be off by the tolerance.
        if let Some(start) = start {
            points[0] = start;
        }
        if let Some(end) = end {
            points[parameters.len() - 1] = end;
        }
        Polyline { parameters, points, is_final: self.is_one_segment() }
    }

    /// How far the curve is from the middle of a segment.
    pub(crate) fn sag(&self, polyline: &Polyline, segment: usize) -> f64 {
        let middle = self.curve.point(polyline.middle_parameter(segment));
        distance_to_segment(middle, [polyline.points[segment], polyline.points[segment + 1]])
    }

    pub(crate) fn halve(&self, polyline: &mut Polyline, segments: &BTreeSet<usize>) {
        // From the end, so that the indices that are still to come stay valid.
        for &segment in segments.iter().rev() {
            let middle = polyline.middle_parameter(segment);
            polyline.parameters.insert(segment + 1, middle);
            polyline.points.insert(segment + 1, self.curve.point(middle));
        }
    }
}
