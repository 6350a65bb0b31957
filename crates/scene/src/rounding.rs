//! What a body loses when its points are rounded to single precision.
//!
//! What matters is the rounding of a coordinate beside the size of the body that it belongs to. For that size, the
//! largest face is taken, since a body may also be a few small faces that lie far apart.

use gp::{BoundingBox, Point, Transform, Vector, Vector3};

use crate::body::Body;

/// The most that single precision moves a coordinate, as a share of the coordinate.
pub(crate) const SINGLE_ROUNDING: f64 = f32::EPSILON as f64 / 2.0;

/// Rounding below this share of a body's size is left alone. It is reached at 170 times that size from the origin.
pub(crate) const NEGLIGIBLE: f64 = 1e-5;

impl Body {
    /// The largest coordinate that the body's box has under `placement`.
    fn reach(&self, placement: &Transform) -> f64 {
        let mut reach: f64 = 0.0;
        for corner in 0..8 {
            let side = |axis: usize| if corner >> axis & 1 == 0 { self.bounds.min } else { self.bounds.max };
            let point = placement.apply(Point([0, 1, 2].map(|axis| side(axis)[axis])));
            reach = point.0.iter().fold(reach, |most, coordinate| most.max(coordinate.abs()));
        }
        reach
    }

    /// How far single precision moves the points under `placement`, as a share of the body's size.
    pub(crate) fn rounding_share(&self, placement: &Transform) -> f64 {
        if self.largest_patch == 0.0 {
            return 0.0;
        }
        SINGLE_ROUNDING * self.reach(placement) / (self.largest_patch * placement.stretch())
    }
}

/// The point about which `bodies`, which share their coordinates, are best stored: the origin unless they are far off.
pub(crate) fn origin_of(bodies: &[Body]) -> Vector3 {
    let bounds = bodies.iter().fold(BoundingBox::EMPTY, |all, body| all.union(&body.bounds));
    let size = bodies.iter().map(|body| body.largest_patch).fold(0.0, f64::max);
    let reach =
        bodies.iter().filter(|body| !body.bounds.is_empty()).map(|body| body.reach(&Transform::IDENTITY));
    if size > 0.0 && SINGLE_ROUNDING * reach.fold(0.0, f64::max) > NEGLIGIBLE * size {
        bounds.min.to_vector() + (bounds.max - bounds.min) / 2.0
    } else {
        Vector::ZERO
    }
}
