//! What the rules report, and the tolerances that they share.

use gp::Point3;
use topods::Shape;

/// A distance may pass a tolerance by this share of the coordinates, which is the noise of evaluating a curve. Programs
/// set a tolerance to exactly the distance that they measured, and their arithmetic rounds in other places than ours.
const ROUNDING_SHARE: f64 = 8.0 * f64::EPSILON;

/// A point near the origin is often the difference of larger numbers, so its noise is taken to be that of this size.
const LEAST_MAGNITUDE: f64 = 1e3;

/// A finding before its shapes have names.
pub(super) struct Fault {
    pub(super) shape: Shape,
    pub(super) other: Option<Shape>,
    pub(super) value: f64,
    pub(super) limit: f64,
}

impl Fault {
    /// `shape` has `value`, which is on the wrong side of `limit`.
    pub(super) fn new(shape: &Shape, value: f64, limit: f64) -> Self {
        Self { shape: shape.clone(), other: None, value, limit }
    }

    /// A fault if `found`, a point of `shape`, is further than `tolerance` from `expected`.
    pub(super) fn if_apart(shape: &Shape, found: Point3, expected: Point3, tolerance: f64) -> Option<Self> {
        let distance = found.distance(expected);
        let allowed = tolerance + ROUNDING_SHARE * expected.to_vector().length().max(LEAST_MAGNITUDE);
        (distance > allowed || distance.is_nan()).then(|| Self::new(shape, distance, tolerance))
    }

    /// Names the other shape that is involved.
    pub(super) fn with(self, other: &Shape) -> Self {
        Self { other: Some(other.clone()), ..self }
    }
}

/// The fault with the largest value.
pub(super) fn worst(faults: impl IntoIterator<Item = Fault>) -> Option<Fault> {
    faults.into_iter().max_by(|a, b| a.value.total_cmp(&b.value))
}

/// The tolerance of a vertex, an edge or a face. As in OCCT, one below the usual counts as the usual.
pub(super) fn tolerance(shape: &Shape) -> f64 {
    shape.data().tolerance().unwrap_or(0.0).max(gp::precision::LINEAR)
}
