//! The nearest point of a surface, and other minima over it.

use std::f64::consts::{PI, TAU};

use curves::{Projection, subdivide};
use gp::{Interval, Point, Point2, Point3, Vector, Vector3};

use crate::{Parameter, Surface};

/// How many of the best samples are refined.
const STARTS: usize = 8;

impl Surface {
    /// The nearest point of the whole surface. Of several that are equally near, it is any one.
    #[doc(alias = "GeomAPI_ProjectPointOnSurf")]
    pub fn project(&self, point: Point3) -> Projection<Point2, 3> {
        self.project_within(point, self.domain())
    }

    /// The nearest point of the part over `ranges`, its border included.
    pub fn project_within(&self, point: Point3, ranges: [Interval; 2]) -> Projection<Point2, 3> {
        let at = |uv: Point2| Projection::new(uv, self.point(uv), point);
        if let Some(uv) =
            self.foot(point, ranges).filter(|uv| (0..2).all(|axis| ranges[axis].clamp(uv[axis]) == uv[axis]))
        {
            return at(uv);
        }
        let ranges = Parameter::BOTH.map(|which| self.near(point, which, ranges));
        let [us, vs] =
            Parameter::BOTH.map(|which| subdivide(&self.samples(which, ranges[which as usize]), 2));
        let distances: Vec<f64> =
            us.iter().flat_map(|&u| vs.iter().map(move |&v| at(Point([u, v])).distance)).collect();
        let around = |index: usize, count: usize| index.saturating_sub(1)..(index + 2).min(count);
        let is_dip = |&cell: &usize| {
            around(cell / vs.len(), us.len()).all(|i| {
                around(cell % vs.len(), vs.len()).all(|j| distances[i * vs.len() + j] >= distances[cell])
            })
        };
        let mut dips: Vec<usize> = (0..distances.len()).filter(is_dip).collect();
        dips.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
        // All the samples along a pole are one point, and from there each leads down its own way.
        let tied =
            dips.iter().take_while(|&&cell| distances[cell] <= distances[dips[0]] * (1.0 + 1e-9)).count();
        let starts = dips
            .into_iter()
            .take(STARTS + tied.min(64))
            .map(|cell| Point([us[cell / vs.len()], vs[cell % vs.len()]]));
        let half_square = |position: Vector3| {
            Some(position - point.to_vector())
                .map(|away| (away.length_squared() / 2.0, away, 1.0))
                .unwrap_or_default()
        };
        let found = starts.map(|start| at(self.descend(start, ranges, half_square)));
        found.min_by(|a, b| a.distance.total_cmp(&b.distance)).unwrap_or_else(|| at(Point([us[0], vs[0]])))
    }

    /// The parameters, near `start` and within `ranges`, at which the surface reaches furthest along `direction`.
    #[doc(hidden)]
    pub fn summit(&self, direction: Vector3, start: Point2, ranges: [Interval; 2]) -> Point2 {
        self.descend(start, ranges, |position| (-position.dot(direction), -direction, 0.0))
    }

    /// The nearest point of a whole elementary surface, with angles from the start of `ranges`.
    fn foot(&self, point: Point3, ranges: [Interval; 2]) -> Option<Point2> {
        let turn = |angle: f64, axis: usize| {
            Some(ranges[axis])
                .filter(|range| range.is_bounded())
                .map_or(angle, |range| range.first + (angle - range.first).rem_euclid(TAU))
        };
        let polar = |frame: &gp::Frame3| {
            let [x, y, z] = frame.coordinates(point);
            (y.atan2(x), x.hypot(y), z)
        };
        let (u, v) = match self.untrimmed() {
            Self::Plane(s) => {
                return Some(s.frame().coordinates(point))
                    .map(|[x, y, _]| Point([ranges[0].clamp(x), ranges[1].clamp(y)]));
            }
            Self::Cylinder(s) => {
                let (u, _, z) = polar(s.frame());
                (u, z)
            }
            Self::Sphere(s) => {
                let (u, r, z) = polar(s.frame());
                (u, z.atan2(r))
            }
            Self::Torus(s) if s.minor_radius() <= s.major_radius() => {
                let (u, r, z) = polar(s.frame());
                (u, turn(z.atan2(r - s.major_radius()), 1))
            }
            Self::Cone(s) => {
                // Past the apex, the nearest line of the cone is the one on the far side of the axis.
                let ((u, r, z), (sin, cos)) = (polar(s.frame()), s.half_angle().sin_cos());
                let (u, r) = if s.radius() * cos + z * sin < 0.0 { (u + PI, -r) } else { (u, r) };
                (u, (r - s.radius()) * sin + z * cos)
            }
            _ => return None,
        };
        Some(Point([turn(u, 0), v]))
    }

    /// A bounded part of the range of `which` that holds the nearest point to `point`.
    fn near(&self, point: Point3, which: Parameter, ranges: [Interval; 2]) -> Interval {
        let (axis, middle) = (which as usize, Point(ranges.map(|range| range.clamp(0.0))));
        let (range, start) = (ranges[axis], self.point(middle));
        if range.is_bounded() {
            return range;
        }
        // A swept curve can reach far along the sweep, so its own size counts too.
        let other = Some(ranges[1 - axis])
            .filter(|other| other.is_bounded())
            .unwrap_or(Interval::new(middle[1 - axis], middle[1 - axis]));
        let moved = |along: usize, to: f64| {
            self.point(Point(std::array::from_fn(|at| if at == along { to } else { middle[at] })))
                .distance(start)
        };
        let enough =
            4.0 * other.divide(16).map(|to| moved(1 - axis, to)).fold(start.distance(point), f64::max);
        let reach = |sign: f64| {
            let mut steps = (-20..200).map(|power| range.clamp(middle[axis] + sign * 2_f64.powi(power)));
            steps
                .find(|&to| moved(axis, to) >= enough || range.ends().contains(&to))
                .unwrap_or(middle[axis] + sign)
        };
        Interval::new(reach(-1.0), reach(1.0))
    }

    /// Goes downhill by damped Newton steps. For a position, `cost` gives a value, its gradient, and the multiple
    /// of the identity that its second derivative is.
    fn descend(
        &self,
        mut uv: Point2,
        ranges: [Interval; 2],
        cost: impl Fn(Vector3) -> (f64, Vector3, f64),
    ) -> Point2 {
        let sizes = ranges.map(Interval::length);
        let mut damping = 1e-9;
        for _ in 0..60 {
            let [position, u, v, uu, uv_, vv] = self.derivatives(uv);
            let (value, pull, stiffness) = cost(position);
            // In units of the ranges, so that one damping suits both parameters.
            let (u, v) = (u * sizes[0], v * sizes[1]);
            let mut slope = [pull.dot(u), pull.dot(v)];
            let mut diagonal = [
                pull.dot(uu) * sizes[0] * sizes[0] + stiffness * u.dot(u),
                pull.dot(vv) * sizes[1] * sizes[1] + stiffness * v.dot(v),
            ];
            let mut mixed = pull.dot(uv_) * sizes[0] * sizes[1] + stiffness * u.dot(v);
            for axis in 0..2 {
                if uv[axis] <= ranges[axis].first && slope[axis] > 0.0
                    || uv[axis] >= ranges[axis].last && slope[axis] < 0.0
                {
                    (slope[axis], diagonal[axis], mixed) = (0.0, 0.0, 0.0);
                }
            }
            let scale = diagonal[0].abs() + diagonal[1].abs() + mixed.abs() + slope[0].abs() + slope[1].abs();
            let better = loop {
                let [a, c] = diagonal.map(|entry| entry + damping * scale);
                let determinant = a * c - mixed * mixed;
                let step =
                    Vector([mixed * slope[1] - c * slope[0], mixed * slope[0] - a * slope[1]]) / determinant;
                if a > 0.0 && determinant > 0.0 {
                    let next =
                        Point([0, 1].map(|axis| ranges[axis].clamp(uv[axis] + step[axis] * sizes[axis])));
                    if step.length() < 1e-15 {
                        return uv;
                    }
                    // Close to the minimum the value no longer resolves a step, but Newton's method still gains.
                    let gain = value - cost(self.point(next).to_vector()).0;
                    if gain > 0.0 || step.length() < 1e-7 && damping < 1e-6 {
                        if gain <= 0.0 {
                            return next;
                        }
                        break next;
                    }
                }
                damping *= 8.0;
                if damping > 1e9 {
                    return uv;
                }
            };
            (uv, damping) = (better, (damping / 16.0).max(1e-12));
        }
        uv
    }
}
