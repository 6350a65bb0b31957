use std::ops::{Add, Index, Sub};

use crate::Vector;

/// A position in `D` dimensions. It is laid out as `[f64; D]`.
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
#[doc(alias = "gp_Pnt", alias = "gp_Pnt2d")]
pub struct Point<const D: usize>(pub [f64; D]);

/// A position in the plane, or a pair of surface parameters.
pub type Point2 = Point<2>;
/// A position in space.
pub type Point3 = Point<3>;

impl<const D: usize> Point<D> {
    /// The point whose coordinates are all zero.
    pub const ORIGIN: Self = Self([0.0; D]);

    /// The displacement from the origin.
    #[inline]
    pub fn to_vector(self) -> Vector<D> {
        Vector(self.0)
    }

    /// The Euclidean distance.
    #[inline]
    pub fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }

    /// The coordinates of `points`, one after another, without a copy.
    #[inline]
    pub fn flatten(points: &[Self]) -> &[f64] {
        bytemuck::cast_slice(points)
    }
}

impl<const D: usize> Index<usize> for Point<D> {
    type Output = f64;
    #[inline]
    fn index(&self, axis: usize) -> &f64 {
        &self.0[axis]
    }
}

impl<const D: usize> Add<Vector<D>> for Point<D> {
    type Output = Self;
    #[inline]
    fn add(self, by: Vector<D>) -> Self {
        Self((self.to_vector() + by).0)
    }
}

impl<const D: usize> Sub<Vector<D>> for Point<D> {
    type Output = Self;
    #[inline]
    fn sub(self, by: Vector<D>) -> Self {
        self + -by
    }
}

impl<const D: usize> Sub for Point<D> {
    type Output = Vector<D>;
    #[inline]
    fn sub(self, other: Self) -> Vector<D> {
        self.to_vector() - other.to_vector()
    }
}
