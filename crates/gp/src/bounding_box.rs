use std::array::from_fn;

use crate::{Point, Vector};

/// An axis-aligned box. It starts [`EMPTY`](Self::EMPTY) and grows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "Bnd_Box", alias = "Bnd_Box2d")]
pub struct BoundingBox<const D: usize> {
    /// The corner with the smallest coordinates.
    pub min: Point<D>,
    /// The corner with the largest coordinates.
    pub max: Point<D>,
}

impl<const D: usize> BoundingBox<D> {
    /// The box that holds nothing.
    pub const EMPTY: Self = Self { min: Point([f64::INFINITY; D]), max: Point([f64::NEG_INFINITY; D]) };

    /// Whether the box holds nothing.
    #[doc(alias = "IsVoid")]
    pub fn is_empty(&self) -> bool {
        (0..D).any(|i| self.min[i] > self.max[i])
    }

    /// Grows the box to hold `point`.
    #[inline]
    pub fn add(&mut self, point: Point<D>) {
        *self = self.union(&Self { min: point, max: point });
    }

    /// The smallest box that holds both.
    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        Self {
            min: Point(from_fn(|i| self.min[i].min(other.min[i]))),
            max: Point(from_fn(|i| self.max[i].max(other.max[i]))),
        }
    }

    /// The box with every side moved outwards by `margin`.
    pub fn enlarged(&self, margin: f64) -> Self {
        Self { min: self.min - Vector([margin; D]), max: self.max + Vector([margin; D]) }
    }

    /// Whether `point` is inside or on the border.
    pub fn contains(&self, point: Point<D>) -> bool {
        (0..D).all(|i| (self.min[i]..=self.max[i]).contains(&point[i]))
    }

    /// The length of the diagonal; 0 for an empty box.
    pub fn diagonal(&self) -> f64 {
        if self.is_empty() { 0.0 } else { self.min.distance(self.max) }
    }
}

impl<const D: usize> Default for BoundingBox<D> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<const D: usize> FromIterator<Point<D>> for BoundingBox<D> {
    fn from_iter<I: IntoIterator<Item = Point<D>>>(points: I) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, point| all.union(&Self { min: point, max: point }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_box_grows_around_its_points() {
        assert!(BoundingBox::<2>::EMPTY.enlarged(1.0).is_empty());
        let bounds: BoundingBox<2> = [Point([1.0, 5.0]), Point([4.0, 1.0])].into_iter().collect();
        assert_eq!(bounds.diagonal(), 5.0);
        assert!(!bounds.contains(Point([0.5, 2.0])) && bounds.enlarged(0.5).contains(Point([0.5, 2.0])));
    }
}
