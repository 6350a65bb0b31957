//! Periodic splines as clamped ones, for formats that have no others.
//!
//! The clamped spline has the same points at the same parameters. Each of its poles is the *blossom* of the periodic
//! one at that pole's knots (Ramshaw, "Blossoms are polar forms", 1989): de Boor's algorithm, with another of those
//! knots in place of the parameter at each level.

use gp::{GeometryError, Interval, Point, Vector};

use crate::basis::sealed::Spans;
use crate::{BSplineCurve, BSplineSurface, Basis, Knots, Weights};

/// A parameter is at a knot within this share of the period, which is the error of a fitted 2D curve.
const AT_KNOT: f64 = 1e-7;

/// [`Basis::breaks`] lists the knots of 16 periods, and a range may start anywhere in the first.
const MOST_PERIODS: f64 = 14.0;

/// A pole's coordinates times its weight, and the weight.
#[derive(Clone, Copy)]
struct Weighted<const D: usize> {
    scaled: Vector<D>,
    weight: f64,
}

fn weighted<const D: usize>(poles: &[Point<D>], weights: Option<&Weights>) -> Vec<Weighted<D>> {
    let weigh = |(index, pole): (usize, &Point<D>)| {
        let weight = weights.map_or(1.0, |weights| weights[index]);
        Weighted { scaled: pole.to_vector() * weight, weight }
    };
    poles.iter().enumerate().map(weigh).collect()
}

fn unweighted<const D: usize>(
    points: &[Weighted<D>],
    is_rational: bool,
) -> Result<(Vec<Point<D>>, Option<Weights>), GeometryError> {
    if !is_rational {
        return Ok((points.iter().map(|point| Point(point.scaled.0)).collect(), None));
    }
    let poles = points.iter().map(|point| Point((point.scaled / point.weight).0)).collect();
    Ok((poles, Some(Weights::new(Vec::from_iter(points.iter().map(|point| point.weight)))?)))
}

impl Knots {
    /// The clamped basis that covers `range` of this periodic one. It has the domain, if that holds the range.
    /// Otherwise it reaches out to the next knots, unless it would then overlap itself.
    fn clamped_over(&self, range: Interval) -> Result<Self, GeometryError> {
        let domain = self.domain();
        let (period, slack) = (domain.length(), AT_KNOT * domain.length());
        let is_short = range.length() <= MOST_PERIODS * period;
        GeometryError::check_range("a range", range.length(), is_short, "at most 14 periods long")?;
        let mut knots = Vec::new();
        self.breaks(Interval::new(range.first - period, range.last + period), &mut knots);
        let before = knots.iter().rfind(|&&knot| knot <= range.first + slack).unwrap_or(&range.first);
        let after = knots.iter().find(|&&knot| knot >= range.last - slack).unwrap_or(&range.last);
        let covered = if range.first >= domain.first - slack && range.last <= domain.last + slack {
            domain
        } else if before < after && after - before <= period + slack {
            Interval::new(*before, *after)
        } else {
            range
        };

        let (mut values, mut multiplicities) = (vec![covered.first], vec![self.degree() as u8 + 1]);
        let first_turn = ((covered.first - domain.first) / period).floor();
        for turn in (0..=MOST_PERIODS as u8).map(|turn| first_turn + f64::from(turn)) {
            for (knot, &times) in self.values().iter().zip(self.multiplicities()).skip(1) {
                let knot = knot + turn * period;
                // A knot that rounding alone parts from an end would make a span with no length.
                let margin = 4.0 * f64::EPSILON * (knot.abs() + period);
                if knot > covered.first + margin && knot < covered.last - margin {
                    values.push(knot);
                    multiplicities.push(times);
                }
            }
        }
        values.push(covered.last);
        multiplicities.push(self.degree() as u8 + 1);
        Self::new(self.degree(), false, values, multiplicities)
    }

    /// The pole at `index` over `clamped`, of the curve over this basis whose poles `pole` gives.
    fn blossom<const D: usize>(
        &self,
        clamped: &Self,
        index: usize,
        pole: impl Fn(usize) -> Weighted<D>,
    ) -> Weighted<D> {
        let degree = self.degree();
        let support = &clamped.flat()[index..=index + degree + 1];
        // Any piece on which the pole acts has the same blossom there, and the longest loses the fewest digits.
        let pieces = support.windows(2).map(|ends| Interval::new(ends[0], ends[1]));
        let middle = pieces.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default().at(0.5);
        let span = self.span(middle);
        let shift = middle - span.parameter;
        let mut points =
            Vec::from_iter((0..=degree).map(|step| pole((span.first_pole + step) % self.pole_count())));
        for (level, knot) in support[1..=degree].iter().enumerate() {
            for step in 0..degree - level {
                let (start, end) = (span.knots[step + level], span.knots[step + degree]);
                let share = (knot - shift - start) / (end - start);
                let (from, to) = (points[step], points[step + 1]);
                points[step] = Weighted {
                    scaled: from.scaled * (1.0 - share) + to.scaled * share,
                    weight: from.weight * (1.0 - share) + to.weight * share,
                };
            }
        }
        points[0]
    }
}

#[doc(hidden)]
impl<const D: usize> BSplineCurve<D> {
    /// A curve that is not periodic, and is the same as this one over `range`.
    pub fn unrolled(&self, range: Interval) -> Result<Self, GeometryError> {
        if !self.basis().is_periodic() {
            return Ok(self.clone());
        }
        let (clamped, old) = (self.basis().clamped_over(range)?, weighted(self.poles(), self.weights()));
        let blossom = |index| self.basis().blossom(&clamped, index, |pole| old[pole]);
        let new = Vec::from_iter((0..clamped.pole_count()).map(blossom));
        let (poles, weights) = unweighted(&new, self.weights().is_some())?;
        Self::new(clamped, poles, weights)
    }
}

#[doc(hidden)]
impl BSplineSurface {
    /// A surface that is not periodic, and is the same as this one over the `ranges` of u and v.
    pub fn unrolled(&self, ranges: [Interval; 2]) -> Result<Self, GeometryError> {
        let (mut u, mut v) = (self.u().clone(), self.v().clone());
        let mut points = weighted(self.poles(), self.weights());
        if u.is_periodic() {
            let (clamped, width) = (u.clamped_over(ranges[0])?, v.pole_count());
            let blossom =
                |index: usize| u.blossom(&clamped, index / width, |row| points[row * width + index % width]);
            points = (0..clamped.pole_count() * width).map(blossom).collect();
            u = clamped;
        }
        if v.is_periodic() {
            let clamped = v.clamped_over(ranges[1])?;
            let (old_width, width) = (v.pole_count(), clamped.pole_count());
            let blossom = |index: usize| {
                v.blossom(&clamped, index % width, |column| points[index / width * old_width + column])
            };
            points = (0..u.pole_count() * width).map(blossom).collect();
            v = clamped;
        }
        let (poles, weights) = unweighted(&points, self.weights().is_some())?;
        Self::new(u, v, poles, weights)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn knots() -> Knots {
        Knots::new(3, true, [1.0, 1.5, 3.0, 3.2, 5.0], [2, 1, 3, 1, 2]).unwrap()
    }

    fn poles(count: u32) -> (Vec<Point<3>>, Option<Weights>) {
        let pole = |index: f64| Point([index.cos(), (2.0 * index).sin(), index.sqrt()]);
        let weights = Vec::from_iter((0..count).map(|index| 1.0 + f64::from(index % 3)));
        ((0..count).map(f64::from).map(pole).collect(), Some(Weights::new(weights).unwrap()))
    }

    /// Inside the domain, across its end, a whole period from no knot, far off, and over two periods.
    const RANGES: [[f64; 2]; 5] = [[1.2, 4.0], [4.0, 5.7], [2.0, 6.0], [-30.0, -29.0], [0.0, 8.5]];

    #[test]
    fn an_unrolled_curve_has_the_same_points() {
        let (poles, weights) = poles(7);
        let curve = BSplineCurve::new(knots(), poles, weights).unwrap();
        for range in RANGES.map(Interval::from) {
            let unrolled = curve.unrolled(range).unwrap();
            assert!(!unrolled.basis().is_periodic());
            assert!(
                range.divide(50).all(|u| unrolled.point(u).distance(curve.point(u)) < 1e-12),
                "{range:?}"
            );
        }
        assert!(curve.unrolled(Interval::new(0.0, 1e9)).is_err());
    }

    #[test]
    fn an_unrolled_surface_has_the_same_points() {
        let (poles, weights) = poles(49);
        let surface = BSplineSurface::new(knots(), knots(), poles, weights).unwrap();
        let ranges = [RANGES[1], RANGES[2]].map(Interval::from);
        let unrolled = surface.unrolled(ranges).unwrap();
        for (u, v) in ranges[0].divide(9).flat_map(|u| ranges[1].divide(9).map(move |v| (u, v))) {
            let [mut old, mut new] = [[Vector::ZERO]; 2];
            surface.evaluate(u, v, &mut old);
            unrolled.evaluate(u, v, &mut new);
            assert!((old[0] - new[0]).length() < 1e-12);
        }
    }
}
