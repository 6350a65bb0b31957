//! Surfaces made from a curve or from another surface.

use curves::MAX_NESTING;
use gp::{Axis, Direction3, GeometryError, Interval};

use crate::{Curve, Surface};

/// A curve swept along a straight line: `curve(u) + v · direction`.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "Geom_SurfaceOfLinearExtrusion")]
pub struct Extrusion {
    curve: Curve,
    direction: Direction3,
}

impl Extrusion {
    /// The sweep of `curve` along `direction`.
    pub fn new(curve: Curve, direction: Direction3) -> Self {
        Self { curve, direction }
    }

    /// The curve that is swept.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// The direction of the sweep.
    pub fn direction(&self) -> Direction3 {
        self.direction
    }
}

/// A curve swept around an axis: `curve(v)`, turned by the angle u.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "Geom_SurfaceOfRevolution")]
pub struct Revolution {
    curve: Curve,
    axis: Axis<3>,
}

impl Revolution {
    /// The sweep of `curve` around `axis`.
    pub fn new(curve: Curve, axis: Axis<3>) -> Result<Self, GeometryError> {
        GeometryError::check_finite("an axis's origin", &axis.origin.0)?;
        Ok(Self { curve, axis })
    }

    /// The curve that is swept.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// The axis.
    pub fn axis(&self) -> Axis<3> {
        self.axis
    }
}

fn check_nesting(basis: &Surface) -> Result<(), GeometryError> {
    let depth = std::iter::successors(Some(basis), |surface| surface.basis()).count();
    if depth > MAX_NESTING { Err(GeometryError::TooDeep(MAX_NESTING)) } else { Ok(()) }
}

/// A rectangle of another surface's parameters.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "Geom_RectangularTrimmedSurface")]
pub struct TrimmedSurface {
    basis: Surface,
    ranges: [Interval; 2],
}

impl TrimmedSurface {
    /// The part of `basis` over `u` and `v`, which must both run forwards.
    pub fn new(basis: Surface, u: Interval, v: Interval) -> Result<Self, GeometryError> {
        check_nesting(&basis)?;
        [u, v].into_iter().try_for_each(GeometryError::check_trim)?;
        Ok(Self { basis, ranges: [u, v] })
    }

    /// The whole surface.
    pub fn basis(&self) -> &Surface {
        &self.basis
    }

    /// The ranges of u and of v that are kept.
    pub fn ranges(&self) -> [Interval; 2] {
        self.ranges
    }
}

/// A surface at a constant distance from another, along its normal.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "Geom_OffsetSurface")]
pub struct OffsetSurface {
    basis: Surface,
    distance: f64,
}

impl OffsetSurface {
    /// The surface at the signed `distance` from `basis`.
    pub fn new(basis: Surface, distance: f64) -> Result<Self, GeometryError> {
        check_nesting(&basis)?;
        GeometryError::check_finite("an offset", &[distance])?;
        Ok(Self { basis, distance })
    }

    /// The surface that the distance is measured from.
    pub fn basis(&self) -> &Surface {
        &self.basis
    }

    /// The signed distance.
    pub fn distance(&self) -> f64 {
        self.distance
    }
}
