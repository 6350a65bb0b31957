//! When two descriptors count as equal.
//!
//! Everything follows from one distance, the tolerance: how far a point of the element may be off. If points move by
//! that much, the centroid and the size change by about as much, the measure by that fraction of the size, and the
//! covariance by about that times the size.

use brepgraph::Kind;
use geom::SurfaceKind;

use super::{Descriptor, Geometry};

/// The fraction of its size by which an element may differ and still count as the same.
pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-6;
/// The distance that any element may be off, however small it is: ten times OCCT's `Precision::Confusion`.
/// A relative tolerance that is a smaller number takes its place.
const ABSOLUTE_TOLERANCE: f64 = 1e-6;
/// Rounding errors grow with the distance from the origin. This fraction of it is some thousands of units in the last
/// place.
const ROUNDING_TOLERANCE: f64 = 1e-12;
/// How far the normal of a plane may tilt at the default tolerance, in radians. It is a choice: ten times the tilt
/// that moves one end of the face by the tolerance.
const MAX_PLANE_TILT: f64 = 1e-5;
/// The direction of anything but a plane can depend on where its parameters have their middle. So it may differ by
/// nearly a right angle, which still tells a normal that was turned round. A face with an axis shows that it was turned
/// inside out by the sign of its curvature instead. A sphere has neither a direction nor an axis, so nothing shows it.
const MAX_OTHER_TILT: f64 = 1.5;

impl Descriptor {
    /// How far a point of it may be off at the default tolerance.
    pub(crate) fn tolerance(&self) -> f64 {
        self.tolerance_for(DEFAULT_TOLERANCE)
    }

    /// How far a point of it may be off, given the fraction of its size that is allowed.
    pub(crate) fn tolerance_for(&self, relative: f64) -> f64 {
        relative.min(ABSOLUTE_TOLERANCE)
            + relative * self.size
            + ROUNDING_TOLERANCE * self.centre.to_vector().length()
    }

    /// Whether the two have the same type and proportions, wherever they stand.
    pub(crate) fn is_congruent(&self, other: &Self) -> bool {
        self.is_congruent_within(other, self.tolerance())
    }

    fn is_congruent_within(&self, other: &Self, distance: f64) -> bool {
        // A hole is not congruent to a pin that fits it.
        let bends_alike = self.curvature * other.curvature >= 0.0 || !self.geometry.has_axis();
        self.geometry == other.geometry
            && (self.size - other.size).abs() <= distance
            && (self.measure - other.measure).abs()
                <= self.measure * distance / self.size.max(ABSOLUTE_TOLERANCE)
            && bends_alike
    }

    /// Whether the two have the same shape in the same place, within the default tolerance.
    pub(crate) fn coincides(&self, other: &Self) -> bool {
        self.coincides_within(other, DEFAULT_TOLERANCE)
    }

    pub(crate) fn coincides_within(&self, other: &Self, relative: f64) -> bool {
        let distance = self.tolerance_for(relative);
        let max_tilt = if self.geometry == Geometry::Surface(SurfaceKind::Plane) {
            (MAX_PLANE_TILT * (relative / DEFAULT_TOLERANCE)).min(MAX_OTHER_TILT)
        } else {
            MAX_OTHER_TILT
        };
        let mut moments = self.covariance.as_flattened().iter().zip(other.covariance.as_flattened());
        self.centre.distance(other.centre) <= distance
            && self.is_congruent_within(other, distance)
            && moments.all(|(a, b)| (a - b).abs() <= distance * self.size)
            && self.angle_to(other) < max_tilt
    }

    /// The angle between the directions, or 0 if one has none. Only a normal has a sense.
    pub(crate) fn angle_to(&self, other: &Self) -> f64 {
        let (Some(a), Some(b)) = (self.direction, other.direction) else { return 0.0 };
        let are_normals = self.kind == Kind::Face && !self.geometry.has_axis() && !other.geometry.has_axis();
        let cosine = if are_normals { a.dot(*b) } else { a.dot(*b).abs() };
        a.cross(*b).length().atan2(cosine)
    }
}
