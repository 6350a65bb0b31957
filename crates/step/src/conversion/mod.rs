//! Geometry in the forms that STEP has, and back.
//!
//! STEP's frames are right-handed, its cones open upwards, and its splines are not periodic. A face or an edge of an
//! advanced B-rep has no trimmed geometry and no offset curves. All but the last are converted exactly. A curve keeps
//! its parameters, and those of a surface change by a [`ParameterMap`].

mod curve;
mod surface;

use gp::{Point, Point2, Vector, Vector2};
use serde::{Deserialize, Serialize};

pub(crate) use self::curve::{PlacedCurve, as_bezier, edge_curve, plain_curve};
pub(crate) use self::surface::{ConvertedSurface, SurfaceChanges};

/// A change of a surface's parameters: each is multiplied by its scale, and then gets its offset. Its fields are in the
/// replica.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ParameterMap {
    #[serde(rename = "s")]
    pub(crate) scales: [f64; 2],
    #[serde(rename = "o")]
    pub(crate) offsets: [f64; 2],
}

impl Default for ParameterMap {
    fn default() -> Self {
        Self::scaling([1.0; 2])
    }
}

impl ParameterMap {
    pub(crate) fn scaling(scales: [f64; 2]) -> Self {
        Self { scales, offsets: [0.0; 2] }
    }

    pub(crate) fn apply(self, uv: Point2) -> Point2 {
        // Adding an offset of 0 would turn -0 into 0.
        if self == Self::default() {
            return uv;
        }
        Point([0, 1].map(|axis| uv[axis] * self.scales[axis] + self.offsets[axis]))
    }

    pub(crate) fn apply_to_vector(self, step: Vector2) -> Vector2 {
        Vector([0, 1].map(|axis| step[axis] * self.scales[axis]))
    }

    /// This map, and then `next`.
    pub(crate) fn then(self, next: Self) -> Self {
        Self {
            scales: next.apply_to_vector(Vector(self.scales)).0,
            offsets: next.apply(Point(self.offsets)).0,
        }
    }

    pub(crate) fn inverse(self) -> Self {
        Self {
            scales: self.scales.map(f64::recip),
            offsets: [0, 1].map(|axis| 0.0 - self.offsets[axis] / self.scales[axis]),
        }
    }

    /// Whether it turns the surface's normal round.
    pub(crate) fn is_mirror(self) -> bool {
        self.scales[0] * self.scales[1] < 0.0
    }
}
