//! The nearest point of a curve.

use gp::{Interval, Point};

use crate::solve::sign_changes;
use crate::{Curve, Space, subdivide};

/// The point of a curve or a surface that is nearest to another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Projection<P, const D: usize> {
    /// Its parameter, or its two parameters.
    pub parameter: P,
    /// The point itself.
    pub point: Point<D>,
    /// How far it is from the other.
    pub distance: f64,
}

impl<P, const D: usize> Projection<P, D> {
    /// The point at `parameter`, as seen `from` another.
    pub fn new(parameter: P, point: Point<D>, from: Point<D>) -> Self {
        Self { parameter, point, distance: point.distance(from) }
    }
}

impl<const D: usize, S: Space<D>> Curve<D, S> {
    /// The nearest point of the whole curve. Of several that are equally near, it is any one.
    #[doc(alias = "GeomAPI_ProjectPointOnCurve")]
    pub fn project(&self, point: Point<D>) -> Projection<f64, D> {
        self.project_within(point, self.domain())
    }

    /// The nearest point of the part over `range`, its ends included.
    pub fn project_within(&self, point: Point<D>, range: Interval) -> Projection<f64, D> {
        let at = |parameter: f64| Projection::new(parameter, self.point(parameter), point);
        if let Self::Line(line) = self.untrimmed() {
            return at(range.clamp(line.direction().dot(point - line.origin())));
        }
        let samples = subdivide(&self.samples(self.near(point, range)), 3);
        let approach = |parameter| {
            let [position, tangent] = self.derivatives(parameter);
            tangent.dot(position - point.to_vector())
        };
        let candidates =
            sign_changes(&samples, approach).into_iter().chain([samples[0], samples[samples.len() - 1]]);
        candidates.map(at).min_by(|a, b| a.distance.total_cmp(&b.distance)).expect("the ends are candidates")
    }

    /// A bounded part of `range` that holds the nearest point to `point`.
    #[doc(hidden)]
    pub fn near(&self, point: Point<D>, range: Interval) -> Interval {
        if range.is_bounded() {
            return range;
        }
        let middle = range.clamp(0.0);
        let reach = |sign: f64| {
            // The open curves only get further from where they start.
            let (start, enough) = (self.point(middle), 2.0 * self.point(middle).distance(point));
            let mut steps = (-20..200).map(|power| range.clamp(middle + sign * 2_f64.powi(power)));
            steps
                .find(|&at| self.point(at).distance(start) >= enough || range.ends().contains(&at))
                .unwrap_or(middle + sign)
        };
        match self.period() {
            Some(period) => Interval::new(range.clamp(middle - period), range.clamp(middle + period)),
            None => Interval::new(reach(-1.0), reach(1.0)),
        }
    }
}
