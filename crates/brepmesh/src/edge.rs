//! The points of an edge, which all its faces share.

use std::f64::consts::TAU;

use brepalgo::{CurveOnFace, EdgeCurve, FaceSurface};
use geom::{Curve, Parameter, SurfaceKind};
use gp::{BoundingBox, Interval, Point, Point2, Point3, Vector, Vector3};
use smallvec::SmallVec;
use topods::Shape;

use crate::divide::{Bend, Path, Survey, angle, distance_to_segment};
use crate::options::Fineness;

/// The share of the deflection that an edge may use. The triangles beside it need the rest.
const SHARE: f64 = 0.7;

/// In the edge's own coordinates, in the order of its parameter.
#[derive(Clone, Default)]
pub(crate) struct Polyline {
    pub(crate) parameters: Vec<f64>,
    pub(crate) points: Vec<Point3>,
    /// Whether more points would change nothing, or a mesh that is kept has these.
    pub(crate) is_final: bool,
}

/// The parameter on `to` that matches `parameter` on `from`. They differ only if an edge's ranges do.
pub(crate) fn transfer(parameter: f64, from: Interval, to: Interval) -> f64 {
    if from == to || from.length() == 0.0 {
        parameter
    } else {
        to.at((parameter - from.first) / from.length())
    }
}

/// The ranges of u and of v that `curves` cover. The exact ones take a search, and a few points give them well enough.
pub(crate) fn extent<'a>(curves: impl IntoIterator<Item = &'a CurveOnFace<'a>>) -> [Interval; 2] {
    let points = curves.into_iter().flat_map(|curve| {
        curve.range().divide(if curve.is_straight() { 1 } else { 16 }).map(|at| curve.point(at))
    });
    let bounds = BoundingBox::<2>::from_iter(points);
    [0, 1].map(|axis| Interval::new(bounds.min[axis], bounds.max[axis]))
}

/// Whether `ranges` are far wider than `surface`, or go round it more often than any thread or coil does.
pub(crate) fn overshoots(surface: &FaceSurface, ranges: [Interval; 2]) -> bool {
    let surface = surface.surface().innermost();
    Parameter::BOTH.into_iter().zip(ranges).zip(surface.domain()).any(|((which, range), domain)| {
        range.length() > surface.period(which).map_or(100.0 * domain.length(), |period| 1e4 * period)
    })
}

pub(crate) struct EdgePath<'a> {
    edge: &'a Shape,
    curve: EdgeCurve<'a>,
    breaks: Vec<f64>,
    /// The faces beside it that can twist where it is straight, or in whose parameters a chord can go another way.
    faces: Vec<(CurveOnFace<'a>, FaceSurface<'a>)>,
}

impl Path for EdgePath<'_> {
    /// The position and the derivative, and on each face the parameters, the point and the normal.
    type Sample = ([Vector3; 2], SmallVec<[(Point2, Point3, Vector3); 2]>);

    fn sample(&self, parameter: f64) -> Self::Sample {
        let normal = |(curve, surface): &(CurveOnFace, FaceSurface)| {
            let uv = curve.point(transfer(parameter, self.curve.range(), curve.range()));
            let [position, by_u, by_v] = surface.derivatives(uv);
            let is_regular =
                by_u.cross(by_v).length() > 1e-6 * by_u.length_squared().max(by_v.length_squared());
            (uv, Point(position.0), if is_regular { by_u.cross(by_v) } else { Vector::ZERO })
        };
        (self.curve.velocity(parameter), self.faces.iter().map(normal).collect())
    }

    fn bend(&self, range: Interval, [start, end]: [&Self::Sample; 2]) -> Bend {
        let own = Bend::of(start.0, self.curve.point(range.at(0.5)), end.0);
        let knots = self.breaks[self.breaks.partition_point(|&it| it <= range.first)..]
            .iter()
            .take_while(|&&it| it < range.last);
        let chord = [start.0[0], end.0[0]].map(|it| Point(it.0));
        let sag = knots.map(|&knot| distance_to_segment(self.curve.point(knot), chord)).fold(0.0, f64::max);
        let on_faces = self.faces.iter().zip(start.1.iter().zip(&end.1)).map(|((curve, surface), (a, b))| {
            let (twist, middle) = (angle(a.2, b.2), || surface.point(a.0 + (b.0 - a.0) / 2.0));
            let detour =
                if curve.is_straight() { 0.0 } else { 0.85 * distance_to_segment(middle(), [a.1, b.1]) };
            Bend { sag: detour.max(own.length * twist / 16.0), turn: twist / 1.5, length: 0.0 }
        });
        on_faces.fold(Bend { sag: own.sag.max(sag), ..own }, Bend::max)
    }
}

pub(crate) enum Plan {
    /// This many equal steps.
    Even(f64),
    Surveyed(Survey),
}

/// A valid edge goes round a circle once at most.
const MOST_TURNS: f64 = 16.0;

impl Plan {
    pub(crate) fn demand(&self, fineness: Fineness) -> f64 {
        match self {
            Self::Even(count) => *count,
            Self::Surveyed(survey) => survey.demand(fineness.times(SHARE)),
        }
    }
}

impl<'a> EdgePath<'a> {
    /// `uses` has each face of `edge`, and the edge as that face uses it.
    pub(crate) fn new(edge: &'a Shape, uses: impl Iterator<Item = (&'a Shape, &'a Shape)>) -> Option<Self> {
        use SurfaceKind::*;
        let curve = EdgeCurve::new(edge)?;
        let faces = uses.filter_map(|(face, used)| {
            let surface = FaceSurface::new(face)?;
            let kind = Some(surface.surface().innermost().kind())
                .filter(|kind| !matches!(kind, Plane | Cylinder | Extrusion))?;
            let curve = CurveOnFace::new(used, face)?;
            let matters = !matches!(kind, Cone | Sphere | Torus) || !curve.is_straight();
            (matters && !overshoots(&surface, extent([&curve]))).then_some((curve, surface))
        });
        let breaks = if curve.range().is_bounded() { curve.breaks() } else { Vec::new() };
        Some(Self { edge, curve, breaks, faces: faces.take(4).collect() })
    }

    pub(crate) fn is_bounded(&self) -> bool {
        self.curve.range().is_bounded()
    }

    fn is_straight(&self) -> bool {
        matches!(self.curve.curve().map(Curve::untrimmed), Some(Curve::Line(_)))
    }

    /// There is none if the edge is too long, or winds round too often.
    pub(crate) fn plan(&self, fineness: Fineness) -> Option<Plan> {
        let fineness = fineness.times(SHARE);
        match self.curve.curve().map(Curve::untrimmed) {
            Some(Curve::Circle(_)) if self.curve.range().length() > MOST_TURNS * TAU => None,
            Some(Curve::Line(_)) if self.faces.is_empty() => Some(Plan::Even(1.0)),
            Some(Curve::Circle(circle)) if self.faces.is_empty() => {
                let radius = circle.radius() * self.curve.transform().stretch();
                let step = (4.0 * (fineness.linear / (2.0 * radius)).sqrt().min(1.0).asin())
                    .min(fineness.angle_at(radius));
                Some(Plan::Even((self.curve.range().length() / step - 1e-9).ceil().max(1.0)))
            }
            _ => Some(Survey::new(self, &self.breaks, fineness))
                .filter(|it| !it.is_tangled)
                .map(Plan::Surveyed),
        }
    }

    pub(crate) fn polyline(&self, plan: &Plan, fineness: Fineness) -> Polyline {
        let mut parameters = match plan {
            Plan::Even(count) => self.curve.range().divide(*count as usize).collect(),
            Plan::Surveyed(survey) => survey.divide(self, fineness.times(SHARE)),
        };
        let ends = brepalgo::edge_vertices(self.edge).map(|end| brepalgo::vertex_point(&end?));
        if parameters.len() < 4 && ends[0].is_some() && ends[0] == ends[1] {
            parameters = self.curve.range().divide(3).collect();
        }
        let mut points = Vec::from_iter(parameters.iter().map(|&at| self.curve.point(at)));
        let last = points.len() - 1;
        // Edges meet at their vertices, from which their curves may be off by the tolerance.
        [0, last].into_iter().zip(ends).for_each(|(at, end)| points[at] = end.unwrap_or(points[at]));
        Polyline { parameters, points, is_final: self.is_straight() && self.faces.is_empty() }
    }

    /// How far the middle of a segment is from the curve.
    pub(crate) fn sag(&self, polyline: &Polyline, segment: usize) -> f64 {
        let middle =
            self.curve.point(polyline.parameters[segment].midpoint(polyline.parameters[segment + 1]));
        distance_to_segment(middle, [polyline.points[segment], polyline.points[segment + 1]])
    }

    /// Halves the segments with these numbers, which are in order.
    pub(crate) fn refine(&self, polyline: &mut Polyline, segments: &[usize]) {
        for &segment in segments.iter().rev() {
            let middle = polyline.parameters[segment].midpoint(polyline.parameters[segment + 1]);
            polyline.parameters.insert(segment + 1, middle);
            polyline.points.insert(segment + 1, self.curve.point(middle));
        }
    }
}
