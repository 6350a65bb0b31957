//! How densely a face needs nodes along each of its parameters.

use brepalgo::FaceSurface;
use geom::{Parameter, SurfaceKind};
use gp::{Interval, Point, Point2, Vector3};

use crate::divide::{Bend, Path, Survey, angle};
use crate::options::Fineness;

/// A few lines of the surface along one parameter. It bends as much as the worst of them.
struct Lines<'a> {
    surface: &'a FaceSurface<'a>,
    axis: usize,
    across: Vec<f64>,
}

impl Lines<'_> {
    fn uv(&self, along: f64, across: f64) -> Point2 {
        Point(if self.axis == 0 { [along, across] } else { [across, along] })
    }
}

impl Path for Lines<'_> {
    type Sample = smallvec::SmallVec<[[Vector3; 3]; 3]>;

    fn sample(&self, parameter: f64) -> Self::Sample {
        self.across.iter().map(|&across| self.surface.derivatives(self.uv(parameter, across))).collect()
    }

    /// Only bending out of the surface counts. A line may curve as it likes within it.
    fn bend(&self, range: Interval, [start, end]: [&Self::Sample; 2]) -> Bend {
        let each = self.across.iter().zip(start.iter().zip(end)).map(|(&across, (a, b))| {
            let middle = self.surface.point(self.uv(range.at(0.5), across));
            let own = Bend::of([a[0], a[1 + self.axis]], middle, [b[0], b[1 + self.axis]]);
            let turn = angle(a[1].cross(a[2]), b[1].cross(b[2]));
            match own.turn {
                0.7.. => own,
                _ => Bend { sag: own.sag.min(own.length * turn / 6.0), turn: turn.min(own.turn), ..own },
            }
        });
        each.fold(Bend::default(), Bend::max)
    }
}

pub(crate) struct Grid {
    ranges: [Interval; 2],
    /// A plane needs none.
    surveys: Option<[Survey; 2]>,
    fineness: Fineness,
    /// From parameters to the plane in which the triangles are Delaunay ones. One unit there is about one step.
    scale: [f64; 2],
    knots: [Vec<f64>; 2],
}

impl Grid {
    pub(crate) fn new(surface: &FaceSurface, ranges: [Interval; 2], fineness: Fineness) -> Self {
        let kind = surface.surface().innermost().kind();
        if kind == SurfaceKind::Plane || ranges.iter().any(|range| range.length() <= 0.0) {
            return Self { ranges, surveys: None, fineness, scale: [1.0; 2], knots: Default::default() };
        }
        let shares: &[f64] = if kind == SurfaceKind::Cylinder { &[0.5] } else { &[0.12, 0.5, 0.88] };
        let knots = Parameter::BOTH.map(|which| surface.surface().breaks(which, ranges[which as usize]));
        let surveys = [0, 1].map(|axis| {
            let across = shares.iter().map(|&share| ranges[1 - axis].at(share)).collect();
            Survey::new(&Lines { surface, axis, across }, &knots[axis], fineness)
        });
        // Across a cell, the sags along both parameters add up, and its diagonal may turn by twice the angle.
        let fineness = Fineness { angle: (1.3 * fineness.angle).min(1.0), ..fineness.times(0.42) };
        let (demands, lengths) =
            (surveys.each_ref().map(|it| it.demand(fineness)), surveys.each_ref().map(Survey::length));
        // Where it hardly bends, the triangles keep their proportions in space, up to a limit on how thin they get.
        let density = (0..2)
            .map(|axis| demands[axis] / lengths[axis].max(1e-100))
            .fold(1.0 / (lengths[0] + lengths[1]).max(1e-100), f64::max);
        let steps = |axis: usize| demands[axis].max((density * lengths[axis] / 8.0).min(1.0)).max(1e-9);
        Self {
            ranges,
            knots,
            surveys: Some(surveys),
            fineness,
            scale: [0, 1].map(|axis| steps(axis) / ranges[axis].length()),
        }
    }

    pub(crate) fn is_tangled(&self) -> bool {
        self.surveys.iter().flatten().any(|it| it.is_tangled)
    }

    pub(crate) fn is_flat(&self) -> bool {
        self.surveys.is_none()
    }

    /// Whether these points reach over a knot. Then the surface between them is no longer told by its middle.
    pub(super) fn is_bumpy(&self, points: &[Point2]) -> bool {
        (0..2).filter(|&axis| self.knots[axis].len() > 2).any(|axis| {
            let (inner, values) =
                (&self.knots[axis][1..self.knots[axis].len() - 1], points.iter().map(|it| it[axis]));
            let (low, high) =
                (values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max));
            inner.get(inner.partition_point(|&it| it <= low)).is_some_and(|&knot| knot < high)
        })
    }

    fn cells(&self) -> [f64; 2] {
        self.surveys.as_ref().map_or([1.0; 2], |both| {
            both.each_ref().map(|it| (it.demand(self.fineness) - 0.05).ceil().max(1.0))
        })
    }

    /// About how many nodes it has inside.
    pub(crate) fn demand(&self) -> f64 {
        self.cells().into_iter().map(|count| count - 1.0).product()
    }

    /// The values of u and of v that have lines, with the ends of both ranges.
    pub(super) fn lines(&self) -> Option<[Vec<f64>; 2]> {
        let surveys = self.surveys.as_ref().filter(|_| self.demand() > 0.0)?;
        Some([0, 1].map(|axis| surveys[axis].spread(self.fineness, self.cells()[axis] as usize)))
    }

    pub(super) fn length(&self) -> f64 {
        self.surveys.iter().flatten().map(Survey::length).sum()
    }

    pub(super) fn ranges(&self) -> [Interval; 2] {
        self.ranges
    }

    pub(super) fn flatten(&self, uv: Point2) -> Point2 {
        Point([0, 1].map(|axis| (uv[axis] - self.ranges[axis].first) * self.scale[axis]))
    }
}
