use std::ops::{Deref, Neg};

use crate::{GeometryError, Point, Vector};

/// How far from 1 a squared length may be before a direction is rescaled. Directions printed with 15
/// digits are well inside it, so they keep their bits.
const UNIT_SLACK: f64 = 1e-12;

/// A vector of unit length, to within 1e-12.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "gp_Dir", alias = "gp_Dir2d")]
pub struct Direction<const D: usize>(Vector<D>);

/// A direction in the plane.
pub type Direction2 = Direction<2>;
/// A direction in space.
pub type Direction3 = Direction<3>;

impl<const D: usize> Direction<D> {
    /// The first coordinate axis.
    pub const X: Self = Self::along(0);
    /// The second coordinate axis.
    pub const Y: Self = Self::along(1);

    const fn along(axis: usize) -> Self {
        let mut coordinates = [0.0; D];
        coordinates[axis] = 1.0;
        Self(Vector(coordinates))
    }

    /// The direction of `vector`. A vector that already has unit length is kept bit for bit.
    #[inline]
    pub fn new(vector: Vector<D>) -> Result<Self, GeometryError> {
        if (vector.length_squared() - 1.0).abs() <= UNIT_SLACK {
            Ok(Self(vector))
        } else {
            Self::rescaled(vector)
        }
    }

    fn rescaled(mut vector: Vector<D>) -> Result<Self, GeometryError> {
        GeometryError::check_finite("a direction", &vector.0)?;
        if !vector.length_squared().is_normal() {
            let largest = vector.0.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
            if largest == 0.0 {
                return Err(GeometryError::ZeroDirection);
            }
            vector = vector / largest;
        }
        Ok(Self(vector / vector.length()))
    }

    /// The unit vector.
    #[inline]
    pub fn to_vector(self) -> Vector<D> {
        self.0
    }
}

impl Direction3 {
    /// The third coordinate axis.
    pub const Z: Self = Self::along(2);
}

impl<const D: usize> Deref for Direction<D> {
    type Target = Vector<D>;
    #[inline]
    fn deref(&self) -> &Vector<D> {
        &self.0
    }
}

impl<const D: usize> Neg for Direction<D> {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

/// A point and a direction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "gp_Ax1", alias = "gp_Ax2d")]
pub struct Axis<const D: usize> {
    /// Where the axis starts.
    pub origin: Point<D>,
    /// Where it points.
    pub direction: Direction<D>,
}

impl<const D: usize> Axis<D> {
    /// The axis through `origin` along `direction`.
    pub const fn new(origin: Point<D>, direction: Direction<D>) -> Self {
        Self { origin, direction }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_direction_printed_with_15_digits_keeps_its_bits() {
        let printed = Vector([0.267261241912424, 0.534522483824849, 0.801783725737273]);
        assert_ne!(printed.length_squared(), 1.0);
        assert_eq!(Direction::new(printed).unwrap().to_vector(), printed);
    }

    #[test]
    fn other_vectors_are_rescaled_at_any_magnitude() {
        for scale in [1e-200, 1.0, 1e200] {
            let unit = Direction::new(Vector([3.0, 4.0]) * scale).unwrap();
            assert!((*unit - Vector([0.6, 0.8])).length() < 1e-15);
        }
    }

    #[test]
    fn zero_and_nan_are_refused() {
        assert_eq!(Direction::new(Vector([0.0, -0.0])), Err(GeometryError::ZeroDirection));
        assert!(matches!(Direction::new(Vector([f64::NAN, 1.0])), Err(GeometryError::NotFinite(_))));
    }
}
