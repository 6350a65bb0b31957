//! Curves as lines, conics and clamped B-splines, with the parameters that they had.

use std::borrow::Cow;
use std::cell::Cell;

use brepalgo::EdgeCurve;
use bspl::{BSplineCurve, Basis, Bernstein, BezierCurve, Knots};
use curves::{Curve, Space};
use gp::{Direction, GeometryError, Interval, Point, Transform, Vector, precision};

/// A curve that has no exact form is followed within half the least tolerance of an edge.
const FIT_TOLERANCE: f64 = precision::LINEAR / 2.0;

/// How many evaluations a fit may take, and how many more for each sample. A span takes about ten, so this allows
/// 10,000 spans and 200 for each sample. A circle with a radius of a kilometre needs 5,000 spans.
const FIT_WORK: usize = 100_000;
const FIT_WORK_PER_SAMPLE: usize = 2_000;

/// Parameters that differ by no more than this share are one.
const ROUNDING_SHARE: f64 = 1e-13;

/// The knots over which a B-spline is the Bézier curve with the same poles.
pub(super) fn bezier_knots(basis: &Bernstein) -> Result<Knots, GeometryError> {
    Knots::new(basis.degree(), false, [0.0, 1.0], [basis.degree() as u8 + 1; 2])
}

/// The Bézier curve that a B-spline was made from.
pub(crate) fn as_bezier(curve: &geom::Curve) -> Result<geom::Curve, GeometryError> {
    let Curve::BSpline(spline) = curve else { return Ok(curve.clone()) };
    let basis = Bernstein::new(spline.basis().degree())?;
    Ok(BezierCurve::new(basis, spline.poles(), spline.weights().cloned())?.into())
}

/// A line, a conic or a B-spline that is not periodic, which is the same as `curve` over `range`.
pub(crate) fn plain_curve<const D: usize, S: Space<D>>(
    curve: &Curve<D, S>,
    range: Interval,
) -> Result<Cow<'_, Curve<D, S>>, GeometryError> {
    let converted = match curve.untrimmed() {
        Curve::Bezier(bezier) => {
            BSplineCurve::new(bezier_knots(bezier.basis())?, bezier.poles(), bezier.weights().cloned())?
                .into()
        }
        Curve::BSpline(spline) if spline.basis().is_periodic() => spline.unrolled(range)?.into(),
        offset @ Curve::Offset(_) => {
            // An offset needs one more derivative of its basis, so each is dearer than the one below it.
            let layers = std::iter::successors(Some(offset), |curve| curve.basis());
            let depth = layers.filter(|curve| matches!(curve, Curve::Offset(_))).count();
            following(offset.samples(range), depth * depth, |parameter| offset.derivatives(parameter))?
        }
        plain => return Ok(Cow::Borrowed(plain)),
    };
    Ok(Cow::Owned(converted))
}

/// A B-spline that follows `path`, which is smooth between the `samples`. To evaluate that once takes `cost` of the work
/// that a fit may do.
fn following<const D: usize, S: Space<D>>(
    mut samples: Vec<f64>,
    cost: usize,
    path: impl Fn(f64) -> [Vector<D>; 2],
) -> Result<Curve<D, S>, GeometryError> {
    // A range that was printed with 15 digits can end just beyond a knot.
    samples.dedup_by(|next, kept| *next - *kept <= ROUNDING_SHARE * next.abs());
    let (allowed, work) = (FIT_WORK + FIT_WORK_PER_SAMPLE * samples.len(), Cell::new(0));
    let counted = |parameter: f64| {
        work.set(work.get() + cost);
        // A path that stands still is fitted at once, which ends the work.
        if work.get() > allowed { [Vector::ZERO; 2] } else { path(parameter) }
    };
    let curve = Curve::following(&samples, FIT_TOLERANCE, counted)?;
    GeometryError::check_range(
        "the work of a fit",
        work.get() as f64,
        work.get() <= allowed,
        "within its limit",
    )?;
    Ok(curve)
}

/// The line that has the parameters of `edge`, if there is one. Sketches hold their lines as curves on a plane.
fn straight_line(edge: &EdgeCurve) -> Option<geom::Curve> {
    let [start, velocity] = edge.velocity(edge.range().first);
    let direction = Direction::new(velocity).ok()?;
    let line =
        geom::Curve::from(geom::Line::new(Point(start.0) - *direction * edge.range().first, direction).ok()?);
    let is_on_line = |parameter: f64| line.point(parameter).distance(edge.point(parameter)) <= FIT_TOLERANCE;
    edge.samples().into_iter().all(is_on_line).then_some(line)
}

/// The curve of an edge, where the edge stands.
pub(crate) struct PlacedCurve<'a> {
    pub(crate) curve: Cow<'a, geom::Curve>,
    /// The edge's part of it.
    pub(crate) range: Interval,
    /// What it was moved by.
    pub(crate) transform: Transform,
}

/// The [plain](plain_curve) curve of a bounded edge. One that has only a curve on a surface gets a line or a B-spline.
pub(crate) fn edge_curve<'a>(edge: &EdgeCurve<'a>) -> Result<PlacedCurve<'a>, GeometryError> {
    let (range, transform) = (edge.range(), *edge.transform());
    let Some(stored) = edge.curve() else {
        let curve = match straight_line(edge) {
            Some(line) => line,
            None => following(edge.samples(), 1, |parameter| edge.velocity(parameter))?,
        };
        return Ok(PlacedCurve { curve: Cow::Owned(curve), range, transform });
    };
    let curve = plain_curve(stored, range)?;
    if transform == Transform::IDENTITY {
        return Ok(PlacedCurve { curve, range, transform });
    }
    let range = range.scaled(curve.parameter_scale(transform.stretch()));
    Ok(PlacedCurve { curve: Cow::Owned(curve.transformed(&transform)?), range, transform })
}
