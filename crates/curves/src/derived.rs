//! Curves made from another curve.

use gp::{GeometryError, Interval};

use crate::{Curve, Space};

/// How many trims and offsets may be wrapped around a curve or a surface. Real models have three at most.
/// The bound is what lets every algorithm, dropping included, recurse over them.
pub const MAX_NESTING: usize = 32;

fn check_nesting<const D: usize, S: Space<D>>(basis: &Curve<D, S>) -> Result<(), GeometryError> {
    let depth = std::iter::successors(Some(basis), |curve| curve.basis()).count();
    if depth > MAX_NESTING { Err(GeometryError::TooDeep(MAX_NESTING)) } else { Ok(()) }
}

/// A part of another curve, with the same parameters.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "Geom_TrimmedCurve", alias = "Geom2d_TrimmedCurve")]
pub struct TrimmedCurve<const D: usize, S: Space<D>> {
    basis: Curve<D, S>,
    range: Interval,
}

impl<const D: usize, S: Space<D>> TrimmedCurve<D, S> {
    /// The part of `basis` over `range`, which must run forwards.
    pub fn new(basis: Curve<D, S>, range: Interval) -> Result<Self, GeometryError> {
        check_nesting(&basis)?;
        GeometryError::check_trim(range)?;
        Ok(Self { basis, range })
    }

    /// The whole curve.
    pub fn basis(&self) -> &Curve<D, S> {
        &self.basis
    }

    /// The part that is kept.
    pub fn range(&self) -> Interval {
        self.range
    }
}

/// A curve at a constant distance from another, with the same parameters.
///
/// In space it lies towards `tangent × axis`. In the plane it lies to the right, and the axis is `()`.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "Geom_OffsetCurve", alias = "Geom2d_OffsetCurve")]
pub struct OffsetCurve<const D: usize, S: Space<D>> {
    basis: Curve<D, S>,
    distance: f64,
    axis: S::OffsetAxis,
}

impl<const D: usize, S: Space<D>> OffsetCurve<D, S> {
    /// The curve at the signed `distance` from `basis`.
    pub fn new(basis: Curve<D, S>, distance: f64, axis: S::OffsetAxis) -> Result<Self, GeometryError> {
        check_nesting(&basis)?;
        GeometryError::check_finite("an offset", &[distance])?;
        Ok(Self { basis, distance, axis })
    }

    /// The curve that the distance is measured from.
    pub fn basis(&self) -> &Curve<D, S> {
        &self.basis
    }

    /// The signed distance.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// The direction that the offset is perpendicular to.
    pub fn axis(&self) -> &S::OffsetAxis {
        &self.axis
    }
}
