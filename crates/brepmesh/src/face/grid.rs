//! How densely a face needs nodes along each of its parameters.
//!
//! A few isoparametric curves are [surveyed](Survey) along u, and a few along v. That gives the lines of a grid whose
//! cells are about as large as the deflection allows. It also gives the *grid plane*: the parameters, scaled so that a
//! cell is about a unit square. Triangles are made Delaunay in that plane, so they come out long where the surface
//! hardly bends, as along a cylinder.

use brepalgo::FaceSurface;
use geom::{Parameter, SurfaceKind};
use gp::{Interval, Point, Point2, Vector3};
use smallvec::SmallVec;

use crate::bend::{Bend, GENTLE_TURN, PathPoint, angle};
use crate::divide::{Path, Survey};
use crate::fineness::{Fineness, MAX_ANGLE};

/// Where the surveyed curves lie, as shares of the other parameter's range. They keep off its ends, which can be poles.
/// Tuned.
const ISO_CURVE_SHARES: [f64; 3] = [0.12, 0.5, 0.88];

/// The share of the deflection for each parameter. Across a cell the two sags add up, and their sum must stay under the
/// share at which a triangle is refined.
const CELL_SAG_SHARE: f64 = 0.42;

/// By how many times the angle a cell may turn along each parameter. Its diagonal turns by √2 times that, which must
/// stay under twice the angle, the most that a triangle may turn by.
const CELL_TURN_PER_ANGLE: f64 = 1.3;

/// An arc of length l whose normal turns by θ sags by lθ/8. Dividing by this instead leaves a margin. Tuned.
const NORMAL_SAG_DIVISOR: f64 = 6.0;

/// Where a surface hardly bends one way, a unit of the grid plane is at most this many times longer that way, or
/// else as long as the whole face. Tuned.
const MAX_ASPECT_RATIO: f64 = 8.0;

/// A demand that is over a whole number by less than this gets no further line. Tuned.
const DEMAND_SLACK: f64 = 0.05;

/// Keeps a division by the length of a surface that is one point finite.
const MIN_LENGTH: f64 = 1e-100;

/// Keeps the grid plane from collapsing into a line.
const MIN_STEPS: f64 = 1e-9;

/// A few curves of the surface along one parameter. Together they bend as much as the worst of them.
struct IsoCurves<'a> {
    surface: &'a FaceSurface<'a>,
    /// 0 if they run along u, and 1 if along v.
    axis: usize,
    /// The value of the other parameter on each.
    levels: Vec<f64>,
}

struct IsoSample {
    on_curve: PathPoint,
    /// Of any length.
    normal: Vector3,
}

impl IsoCurves<'_> {
    fn uv(&self, parameter: f64, level: f64) -> Point2 {
        Point(if self.axis == 0 { [parameter, level] } else { [level, parameter] })
    }
}

impl Path for IsoCurves<'_> {
    type Sample = SmallVec<[IsoSample; ISO_CURVE_SHARES.len()]>;

    fn sample(&self, parameter: f64) -> Self::Sample {
        let sample = |&level: &f64| {
            let [position, by_u, by_v] = self.surface.derivatives(self.uv(parameter, level));
            let tangent = if self.axis == 0 { by_u } else { by_v };
            IsoSample { on_curve: PathPoint::new(position, tangent), normal: by_u.cross(by_v) }
        };
        self.levels.iter().map(sample).collect()
    }

    fn bend(&self, range: Interval, [starts, ends]: [&Self::Sample; 2]) -> Bend {
        let mut worst = Bend::default();
        for (&level, (start, end)) in self.levels.iter().zip(starts.iter().zip(ends)) {
            let middle = self.surface.point(self.uv(range.at(0.5), level));
            let mut bend = Bend::of(start.on_curve, middle, end.on_curve);
            // Only bending out of the surface counts: a curve may bend as it likes within it. But over a sharp piece,
            // the normal may have turned away and back.
            let is_sharp = bend.turn >= GENTLE_TURN;
            if !is_sharp {
                let normal_turn = angle(start.normal, end.normal);
                bend.sag = bend.sag.min(bend.length * normal_turn / NORMAL_SAG_DIVISOR);
                bend.turn = normal_turn.min(bend.turn);
            }
            worst = worst.max(bend);
        }
        worst
    }
}

/// Each array has an entry for u, and one for v.
pub(super) struct Grid {
    ranges: [Interval; 2],
    /// `None` if the grid is flat.
    surveys: Option<[Survey; 2]>,
    cell_fineness: Fineness,
    /// From the parameters to the grid plane.
    scale: [f64; 2],
    /// The ends of the range, and the knots between them.
    breaks: [Vec<f64>; 2],
}

impl Grid {
    pub(super) fn new(surface: &FaceSurface, ranges: [Interval; 2], fineness: Fineness) -> Self {
        let kind = surface.surface().innermost().kind();
        if kind == SurfaceKind::Plane || ranges.iter().any(|range| range.length() <= 0.0) {
            return Self {
                ranges,
                surveys: None,
                cell_fineness: fineness,
                scale: [1.0; 2],
                breaks: Default::default(),
            };
        }
        // On a cylinder they are all alike.
        let shares: &[f64] = if kind == SurfaceKind::Cylinder { &[0.5] } else { &ISO_CURVE_SHARES };
        let breaks =
            Parameter::BOTH.map(|parameter| surface.surface().breaks(parameter, ranges[parameter as usize]));
        let surveys = [0, 1].map(|axis| {
            let levels = shares.iter().map(|&share| ranges[1 - axis].at(share)).collect();
            Survey::new(&IsoCurves { surface, axis, levels }, &breaks[axis], fineness)
        });
        let cell_fineness = Fineness {
            linear: fineness.linear * CELL_SAG_SHARE,
            angle: (CELL_TURN_PER_ANGLE * fineness.angle).min(MAX_ANGLE),
        };
        let steps = steps_in_plane(&surveys, cell_fineness);
        let scale = [0, 1].map(|axis| steps[axis] / ranges[axis].length());
        Self { ranges, surveys: Some(surveys), cell_fineness, scale, breaks }
    }

    pub(super) fn is_too_long(&self) -> bool {
        self.surveys.iter().flatten().any(|survey| survey.is_too_long)
    }

    /// Whether the surface is a plane, or a range has no length. The grid plane is then the parameters, unscaled.
    pub(super) fn is_flat(&self) -> bool {
        self.surveys.is_none()
    }

    /// Whether a knot lies between some of these points. Then the surface between them is not told by its middle.
    pub(super) fn spans_knot(&self, points: &[Point2]) -> bool {
        (0..2).any(|axis| {
            let [_, knots @ .., _] = &self.breaks[axis][..] else { return false };
            if knots.is_empty() {
                return false;
            }
            let low = points.iter().map(|uv| uv[axis]).fold(f64::INFINITY, f64::min);
            let high = points.iter().map(|uv| uv[axis]).fold(f64::NEG_INFINITY, f64::max);
            knots.get(knots.partition_point(|&knot| knot <= low)).is_some_and(|&knot| knot < high)
        })
    }

    fn cell_counts(&self) -> [f64; 2] {
        let Some(surveys) = &self.surveys else { return [1.0; 2] };
        surveys.each_ref().map(|survey| (survey.demand(self.cell_fineness) - DEMAND_SLACK).ceil().max(1.0))
    }

    /// How many nodes it has inside its two ranges, including those that are outside the face's outline.
    pub(super) fn demand(&self) -> f64 {
        let [columns, rows] = self.cell_counts();
        (columns - 1.0) * (rows - 1.0)
    }

    /// The values of u and of v that have lines, with the ends of both ranges. `None` if it has no nodes inside.
    pub(super) fn lines(&self) -> Option<[Vec<f64>; 2]> {
        let surveys = self.surveys.as_ref().filter(|_| self.demand() > 0.0)?;
        let counts = self.cell_counts();
        Some([0, 1].map(|axis| surveys[axis].spread(self.cell_fineness, counts[axis] as usize)))
    }

    /// The size of a curved face in space: its length along u plus that along v. It is zero for a flat one.
    pub(super) fn size(&self) -> f64 {
        self.surveys.iter().flatten().map(Survey::length).sum()
    }

    pub(super) fn ranges(&self) -> [Interval; 2] {
        self.ranges
    }

    /// The point of the grid plane.
    pub(super) fn to_plane(&self, uv: Point2) -> Point2 {
        Point([0, 1].map(|axis| (uv[axis] - self.ranges[axis].first) * self.scale[axis]))
    }
}

/// The width and the height of the face in the grid plane.
fn steps_in_plane(surveys: &[Survey; 2], cell_fineness: Fineness) -> [f64; 2] {
    let demands = surveys.each_ref().map(|survey| survey.demand(cell_fineness));
    let lengths = surveys.each_ref().map(Survey::length);
    // The steps for each unit of length, along the parameter that needs more. The whole face takes at least one.
    let mut density = 1.0 / (lengths[0] + lengths[1]).max(MIN_LENGTH);
    for axis in 0..2 {
        density = density.max(demands[axis] / lengths[axis].max(MIN_LENGTH));
    }
    [0, 1].map(|axis| {
        let for_proportion = (density * lengths[axis] / MAX_ASPECT_RATIO).min(1.0);
        demands[axis].max(for_proportion).max(MIN_STEPS)
    })
}
