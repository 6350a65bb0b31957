use std::array::from_fn;
use std::ops::Mul;

use crate::{Axis, Direction3, GeometryError, Point, Point3, Vector, Vector3};

/// An invertible map of space, held as a 3×4 matrix: a rotation, mirror or uniform scale, then a translation.
///
/// `a * b` applies `b` first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "gp_Trsf")]
pub struct Transform([[f64; 4]; 3]);

impl Transform {
    /// The transform that moves nothing.
    pub const IDENTITY: Self = Self([[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]]);

    /// The transform with these rows, kept bit for bit. The last column is the translation.
    #[doc(alias = "SetValues")]
    pub fn from_rows(rows: [[f64; 4]; 3]) -> Result<Self, GeometryError> {
        GeometryError::check_finite("an entry of a transform", rows.as_flattened())?;
        if Self(rows).determinant().is_normal() { Ok(Self(rows)) } else { Err(GeometryError::Singular) }
    }

    /// A move by `by`.
    pub fn translation(by: Vector3) -> Self {
        Self::from_columns([*Direction3::X, *Direction3::Y, *Direction3::Z, by])
    }

    /// A turn by `angle` radians, counter-clockwise when `axis` points at the viewer.
    pub fn rotation(axis: Axis<3>, angle: f64) -> Self {
        let (k, (sin, cos)) = (*axis.direction, angle.sin_cos());
        Self::about(axis.origin, |v| v * cos + k.cross(v) * sin + k * (k.dot(v) * (1.0 - cos)))
    }

    /// A reflection in the plane through `normal.origin` at right angles to `normal.direction`.
    pub fn mirror(normal: Axis<3>) -> Self {
        Self::about(normal.origin, |v| v - *normal.direction * (2.0 * normal.direction.dot(v)))
    }

    /// A uniform scale around `centre`. A negative factor also mirrors through that point.
    pub fn scaling(centre: Point3, factor: f64) -> Result<Self, GeometryError> {
        Self::from_rows(Self::about(centre, |v| v * factor).0)
    }

    fn about(fixed: Point3, linear: impl Fn(Vector3) -> Vector3) -> Self {
        let [x, y, z] = [Direction3::X, Direction3::Y, Direction3::Z].map(|axis| linear(*axis));
        Self::from_columns([x, y, z, fixed.to_vector() - linear(fixed.to_vector())])
    }

    pub(crate) fn from_columns(columns: [Vector3; 4]) -> Self {
        Self(from_fn(|row| from_fn(|column| columns[column][row])))
    }

    #[inline]
    fn column(&self, index: usize) -> Vector3 {
        Vector(from_fn(|row| self.0[row][index]))
    }

    /// The matrix, row by row.
    pub fn rows(&self) -> &[[f64; 4]; 3] {
        &self.0
    }

    /// The factor by which volumes change; negative for a mirror.
    pub fn determinant(&self) -> f64 {
        self.column(0).dot(self.column(1).cross(self.column(2)))
    }

    /// The factor by which lengths change; negative for a mirror.
    #[doc(alias = "ScaleFactor")]
    pub fn scale(&self) -> f64 {
        self.determinant().cbrt()
    }

    /// Whether it turns a right hand into a left.
    #[doc(alias = "IsNegative")]
    pub fn is_mirror(&self) -> bool {
        self.determinant() < 0.0
    }

    /// The factor by which lengths change, and exactly 1 if it differs from that by rounding only.
    pub fn stretch(&self) -> f64 {
        Some(self.scale().abs()).filter(|scale| (scale - 1.0).abs() > 1e-13).unwrap_or(1.0)
    }

    /// How far it is from keeping angles: 0 for a rotation, a mirror or a uniform scale, and otherwise about the
    /// shear in radians, or the relative difference between its scales.
    #[doc(hidden)]
    pub fn distortion(&self) -> f64 {
        let axes: [Vector3; 3] = from_fn(|index| self.column(index) / self.stretch());
        let mut worst: f64 = 0.0;
        for i in 0..3 {
            for j in i..3 {
                worst = worst.max((axes[i].dot(axes[j]) - f64::from(i == j)).abs());
            }
        }
        worst
    }

    /// Whether it is too [distorted](Self::distortion) to be taken for a rotation, a mirror or a uniform scale.
    #[doc(hidden)]
    pub fn is_sheared(&self) -> bool {
        /// Some matrices were printed with two digits.
        const MOST_DISTORTION: f64 = 1e-2;
        self.distortion() >= MOST_DISTORTION
    }

    /// What becomes of a direction. It fails only if the numbers overflow.
    pub fn apply_to_direction(&self, direction: Direction3) -> Result<Direction3, GeometryError> {
        Direction3::new(self.apply_to_vector(*direction))
    }

    /// Where `point` goes.
    #[inline]
    pub fn apply(&self, point: Point3) -> Point3 {
        Point((self.apply_to_vector(point.to_vector()) + self.column(3)).0)
    }

    /// What becomes of a displacement: the translation does not act on it.
    #[inline]
    pub fn apply_to_vector(&self, vector: Vector3) -> Vector3 {
        self.column(0) * vector[0] + self.column(1) * vector[1] + self.column(2) * vector[2]
    }

    /// The transform that undoes this one.
    #[doc(alias = "Inverted")]
    pub fn inverse(&self) -> Self {
        let ([x, y, z, shift], determinant) = (from_fn(|i| self.column(i)), self.determinant());
        Self([y.cross(z), z.cross(x), x.cross(y)].map(|row| {
            let row = row / determinant;
            [row[0], row[1], row[2], -row.dot(shift)]
        }))
    }

    /// This transform applied `power` times; its inverse for a negative power.
    pub fn powered(&self, power: i32) -> Self {
        let mut square = if power < 0 { self.inverse() } else { *self };
        let (mut left, mut result) = (power.unsigned_abs(), None);
        while left > 0 {
            if left & 1 == 1 {
                result = Some(result.map_or(square, |so_far| so_far * square));
            }
            left >>= 1;
            if left > 0 {
                square = square * square;
            }
        }
        result.unwrap_or(Self::IDENTITY)
    }
}

impl Default for Transform {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl Mul for Transform {
    type Output = Self;
    fn mul(self, first: Self) -> Self {
        let mut columns = from_fn(|i| self.apply_to_vector(first.column(i)));
        columns[3] = self.apply(Point(first.column(3).0)).to_vector();
        Self::from_columns(columns)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SOMEWHERE: Point3 = Point([1.0, 2.0, 3.0]);

    #[test]
    fn a_product_applies_its_right_factor_first() {
        let (double, shift) =
            (Transform::scaling(Point::ORIGIN, 2.0).unwrap(), Transform::translation(*Direction3::X));
        assert_eq!((double * shift).apply(SOMEWHERE), Point([4.0, 4.0, 6.0]));
        assert_eq!((shift * double).apply(SOMEWHERE), Point([3.0, 4.0, 6.0]));
    }

    #[test]
    fn powers_of_a_turn_add_their_angles() {
        let turn = |angle| Transform::rotation(Axis::new(Point([5.0, 0.0, 1.0]), Direction3::Y), angle);
        for power in -7..=7 {
            let expected = turn(0.3 * f64::from(power)).apply(SOMEWHERE);
            assert!(turn(0.3).powered(power).apply(SOMEWHERE).distance(expected) < 1e-13);
        }
    }

    #[test]
    fn a_mirror_has_a_negative_scale() {
        let mirror = Transform::mirror(Axis::new(Point([0.0, 0.0, 1.0]), Direction3::Z));
        assert_eq!((mirror.apply(SOMEWHERE), mirror.scale()), (Point([1.0, 2.0, -1.0]), -1.0));
        assert_eq!(Transform::scaling(SOMEWHERE, 0.0), Err(GeometryError::Singular));
    }
}
