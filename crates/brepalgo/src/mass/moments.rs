//! Integrals of 1, of a position and of its square, and how they move and add up.

use std::array::from_fn;
use std::ops::Add;

use gp::{Point, Point3, Transform, Vector, Vector3};

use super::MassProperties;

/// The moments about a point of their own, which stays near the mass so that nothing cancels.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moments {
    origin: Point3,
    mass: f64,
    first: Vector3,
    second: [Vector3; 3],
}

impl Default for Moments {
    fn default() -> Self {
        Self { origin: Point::ORIGIN, mass: 0.0, first: Vector::ZERO, second: [Vector::ZERO; 3] }
    }
}

/// 1, x, y, z, xx, yy, zz, xy, xz and yz, each times `weight`.
#[inline]
pub(super) fn powers(Vector([x, y, z]): Vector3, weight: f64) -> [f64; 10] {
    let [a, b, c] = [x * weight, y * weight, z * weight];
    [weight, a, b, c, a * x, b * y, c * z, a * y, a * z, b * z]
}

impl Moments {
    /// From the integrals of the [`powers`] of positions that were measured from `origin` in units of `size`.
    pub(super) fn from_powers(
        origin: Point3,
        size: f64,
        [mass, x, y, z, xx, yy, zz, xy, xz, yz]: [f64; 10],
    ) -> Self {
        let second = [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]].map(|row| Vector(row) * (size * size));
        Self { origin, mass, first: Vector([x, y, z]) * size, second }
    }

    /// The moments of the cone from the origin to a surface, given the surface's with the cone's height as weight.
    pub(super) fn into_cone(self) -> Self {
        Self {
            mass: self.mass / 3.0,
            first: self.first / 4.0,
            second: self.second.map(|row| row / 5.0),
            ..self
        }
    }

    pub(super) fn times(self, factor: f64) -> Self {
        if factor == 0.0 {
            return Self::default();
        }
        Self {
            mass: self.mass * factor,
            first: self.first * factor,
            second: self.second.map(|row| row * factor),
            ..self
        }
    }

    fn about(self, origin: Point3) -> Self {
        let shift = self.origin - origin;
        let first = self.first + shift * self.mass;
        Self {
            origin,
            first,
            second: from_fn(|row| self.second[row] + shift * first[row] + self.first * shift[row]),
            ..self
        }
    }

    /// The moments of the image of something with `dimensions`.
    pub(super) fn transformed(&self, by: &Transform, dimensions: i32) -> Self {
        let turned = self.second.map(|row| by.apply_to_vector(row));
        let second = from_fn(|row| by.apply_to_vector(Vector(turned.map(|vector| vector[row]))));
        Self { origin: by.apply(self.origin), first: by.apply_to_vector(self.first), second, ..*self }
            .times(by.stretch().powi(dimensions))
    }

    pub(super) fn properties(self) -> MassProperties {
        if self.mass == 0.0 {
            return MassProperties::default();
        }
        let centroid = self.origin + self.first / self.mass;
        let second = self.about(centroid).second;
        let trace = second[0][0] + second[1][1] + second[2][2];
        let inertia =
            from_fn(|row| from_fn(|column| if row == column { trace } else { 0.0 } - second[row][column]));
        MassProperties { mass: self.mass, centroid: Some(centroid), inertia }
    }
}

impl Add for Moments {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (large, small) = if self.mass.abs() >= other.mass.abs() { (self, other) } else { (other, self) };
        let small = small.about(large.origin);
        let second = from_fn(|row| large.second[row] + small.second[row]);
        Self { origin: large.origin, mass: large.mass + small.mass, first: large.first + small.first, second }
    }
}
