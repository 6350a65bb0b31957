//! The part of a surface's parameters that curves on it cover.

use brepalgo::{CurveOnFace, FaceSurface};
use geom::Parameter;
use gp::{BoundingBox, Interval};

/// A curve that is not straight is sampled in this many steps. Tuned.
const STEPS_PER_CURVE: usize = 16;

/// Sound curves leave a surface's domain only slightly. A range of this many times its width is damage.
const MAX_DOMAIN_WIDTHS: f64 = 100.0;

/// No thread or coil goes round its surface more often than this.
const MAX_PERIODS: f64 = 1e4;

/// The ranges of u and of v that `curves` cover. The exact ones take a search, and a few points give them well enough.
pub(crate) fn uv_ranges<'a>(curves: impl IntoIterator<Item = &'a CurveOnFace<'a>>) -> [Interval; 2] {
    let points = curves.into_iter().flat_map(|curve| {
        let steps = if curve.is_straight() { 1 } else { STEPS_PER_CURVE };
        curve.range().divide(steps).map(|parameter| curve.point(parameter))
    });
    let bounds = BoundingBox::<2>::from_iter(points);
    [0, 1].map(|axis| Interval::new(bounds.min[axis], bounds.max[axis]))
}

/// Whether `ranges` are far wider than `surface`, or go round it too often.
pub(crate) fn runs_far_beyond(surface: &FaceSurface, ranges: [Interval; 2]) -> bool {
    let surface = surface.surface().innermost();
    let domain = surface.domain();
    Parameter::BOTH.into_iter().any(|parameter| {
        let axis = parameter as usize;
        let limit = match surface.period(parameter) {
            Some(period) => MAX_PERIODS * period,
            None => MAX_DOMAIN_WIDTHS * domain[axis].length(),
        };
        ranges[axis].length() > limit
    })
}
