//! Curves as lines, conics and clamped B-splines, with the parameters that they had.

use std::borrow::Cow;

use brepalgo::EdgeCurve;
use bspl::{BSplineCurve, Basis, Bernstein, BezierCurve, Knots};
use curves::{Curve, Space};
use gp::{GeometryError, Interval, Transform, precision};

/// A curve that has no exact form is followed within half the least tolerance of an edge.
const FIT_TOLERANCE: f64 = precision::LINEAR / 2.0;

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
        offset @ Curve::Offset(_) => Curve::following(&offset.samples(range), FIT_TOLERANCE, |parameter| {
            offset.derivatives(parameter)
        })?,
        plain => return Ok(Cow::Borrowed(plain)),
    };
    Ok(Cow::Owned(converted))
}

/// The curve of an edge, where the edge stands.
pub(crate) struct PlacedCurve<'a> {
    pub(crate) curve: Cow<'a, geom::Curve>,
    /// The edge's part of it.
    pub(crate) range: Interval,
    /// What it was moved by.
    pub(crate) transform: Transform,
}

/// The [plain](plain_curve) curve of a bounded edge. One that has only a curve on a surface gets a B-spline.
pub(crate) fn edge_curve<'a>(edge: &EdgeCurve<'a>) -> Result<PlacedCurve<'a>, GeometryError> {
    let (range, transform) = (edge.range(), *edge.transform());
    let Some(stored) = edge.curve() else {
        let curve = Curve::following(&edge.samples(), FIT_TOLERANCE, |parameter| edge.velocity(parameter))?;
        return Ok(PlacedCurve { curve: Cow::Owned(curve), range, transform });
    };
    let curve = plain_curve(stored, range)?;
    if transform == Transform::IDENTITY {
        return Ok(PlacedCurve { curve, range, transform });
    }
    let range = range.scaled(curve.parameter_scale(transform.stretch()));
    Ok(PlacedCurve { curve: Cow::Owned(curve.transformed(&transform)?), range, transform })
}
