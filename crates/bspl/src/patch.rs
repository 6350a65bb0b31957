use gp::{GeometryError, Point3};

use crate::weights::check_poles;
use crate::{Basis, Bernstein, Knots, Weights};

/// A surface that blends a grid of control points (poles), with one basis along U and one along V.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch<B> {
    u: B,
    v: B,
    poles: Box<[Point3]>,
    weights: Option<Weights>,
}

/// A Bézier surface.
#[doc(alias = "Geom_BezierSurface")]
pub type BezierSurface = Patch<Bernstein>;

/// A B-spline surface.
#[doc(alias = "Geom_BSplineSurface")]
pub type BSplineSurface = Patch<Knots>;

impl<B: Basis> Patch<B> {
    /// A surface. Pole (i, j) is at `i * v.pole_count() + j`, and so is its weight.
    pub fn new(
        u: B,
        v: B,
        poles: impl Into<Box<[Point3]>>,
        weights: Option<Weights>,
    ) -> Result<Self, GeometryError> {
        let poles = poles.into();
        check_poles(&poles, weights.as_ref(), u.pole_count().saturating_mul(v.pole_count()))?;
        Ok(Self { u, v, poles, weights })
    }

    /// The basis along U.
    pub fn u(&self) -> &B {
        &self.u
    }

    /// The basis along V.
    pub fn v(&self) -> &B {
        &self.v
    }

    /// The control points, with the V index running fastest.
    pub fn poles(&self) -> &[Point3] {
        &self.poles
    }

    /// The weights, if the surface is rational.
    pub fn weights(&self) -> Option<&Weights> {
        self.weights.as_ref()
    }
}
