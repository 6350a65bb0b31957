use std::array::from_fn;
use std::ops::{Add, AddAssign, Div, Index, Mul, Neg, Sub, SubAssign};

/// A displacement in `D` dimensions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "gp_Vec", alias = "gp_Vec2d")]
pub struct Vector<const D: usize>(pub [f64; D]);

/// A displacement in the plane.
pub type Vector2 = Vector<2>;
/// A displacement in space.
pub type Vector3 = Vector<3>;

impl<const D: usize> Vector<D> {
    /// No displacement.
    pub const ZERO: Self = Self([0.0; D]);

    /// The scalar product.
    #[inline]
    pub fn dot(self, other: Self) -> f64 {
        (1..D).fold(self[0] * other[0], |sum, i| sum + self[i] * other[i])
    }

    /// The squared Euclidean length.
    #[inline]
    pub fn length_squared(self) -> f64 {
        self.dot(self)
    }

    /// The Euclidean length.
    #[inline]
    #[doc(alias = "Magnitude")]
    pub fn length(self) -> f64 {
        self.length_squared().sqrt()
    }
}

impl Vector3 {
    /// The vector product.
    #[inline]
    pub fn cross(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([b * z - c * y, c * x - a * z, a * y - b * x])
    }
}

impl Vector2 {
    /// The signed area spanned with `other`: positive when `other` lies counter-clockwise of `self`.
    #[inline]
    pub fn cross(self, other: Self) -> f64 {
        self[0] * other[1] - self[1] * other[0]
    }

    /// This vector after a quarter turn counter-clockwise.
    #[inline]
    pub fn perpendicular(self) -> Self {
        Self([-self[1], self[0]])
    }
}

impl<const D: usize> Default for Vector<D> {
    fn default() -> Self {
        Self::ZERO
    }
}

impl<const D: usize> Index<usize> for Vector<D> {
    type Output = f64;
    #[inline]
    fn index(&self, axis: usize) -> &f64 {
        &self.0[axis]
    }
}

impl<const D: usize> Add for Vector<D> {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(from_fn(|i| self[i] + other[i]))
    }
}

impl<const D: usize> Sub for Vector<D> {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|i| self[i] - other[i]))
    }
}

impl<const D: usize> AddAssign for Vector<D> {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<const D: usize> SubAssign for Vector<D> {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl<const D: usize> Neg for Vector<D> {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self(from_fn(|i| -self[i]))
    }
}

impl<const D: usize> Mul<f64> for Vector<D> {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self(from_fn(|i| self[i] * factor))
    }
}

impl<const D: usize> Div<f64> for Vector<D> {
    type Output = Self;
    #[inline]
    fn div(self, divisor: f64) -> Self {
        Self(from_fn(|i| self[i] / divisor))
    }
}
