//! The parameters of surfaces: their ranges, periods and knots.

use std::f64::consts::FRAC_PI_2;

use bspl::{Basis, Patch};
use curves::subdivide;
use gp::Interval;

use crate::{Curve, Surface};

/// One of the two parameters of a surface. As a number, it is its index in a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Parameter {
    /// The first.
    U,
    /// The second.
    V,
}

impl Parameter {
    /// Both, in order.
    pub const BOTH: [Self; 2] = [Self::U, Self::V];

    fn of<B: Basis>(self, patch: &Patch<B>) -> &B {
        if self == Self::U { patch.u() } else { patch.v() }
    }
}

/// What a parameter measures, under all trims and offsets.
enum Role<'a> {
    Length,
    Angle,
    Latitude,
    Along(&'a Curve),
    Bezier(&'a bspl::Bernstein),
    BSpline(&'a bspl::Knots),
}

impl Surface {
    fn role(&self, which: Parameter) -> Role<'_> {
        use Parameter::{U, V};
        match (self.innermost(), which) {
            (Self::Extrusion(swept), U) => Role::Along(swept.curve()),
            (Self::Revolution(swept), V) => Role::Along(swept.curve()),
            (Self::Bezier(patch), _) => Role::Bezier(which.of(patch)),
            (Self::BSpline(patch), _) => Role::BSpline(which.of(patch)),
            (Self::Plane(_), _) | (Self::Cylinder(_) | Self::Cone(_) | Self::Extrusion(_), V) => Role::Length,
            (Self::Sphere(_), V) => Role::Latitude,
            _ => Role::Angle,
        }
    }

    /// The ranges of u and of v.
    #[doc(alias = "Bounds")]
    pub fn domain(&self) -> [Interval; 2] {
        match self {
            Self::Trimmed(trimmed) => trimmed.ranges(),
            Self::Offset(offset) => offset.basis().domain(),
            _ => Parameter::BOTH.map(|which| match self.role(which) {
                Role::Length => Interval::UNBOUNDED,
                Role::Angle => Interval::TURN,
                Role::Latitude => Interval::new(-FRAC_PI_2, FRAC_PI_2),
                Role::Along(curve) => curve.domain(),
                Role::Bezier(basis) => basis.domain(),
                Role::BSpline(basis) => basis.domain(),
            }),
        }
    }

    /// The step in a parameter after which the surface, or the one that it is trimmed from, repeats.
    pub fn period(&self, which: Parameter) -> Option<f64> {
        match self.role(which) {
            Role::Angle => Some(Interval::TURN.length()),
            Role::Along(curve) => curve.period(),
            Role::BSpline(knots) => knots.is_periodic().then(|| knots.domain().length()),
            _ => None,
        }
    }

    /// The ends of `range` and the knots between them, in order. Between two of them the surface is smooth.
    #[doc(alias = "UIntervals", alias = "VIntervals")]
    pub fn breaks(&self, which: Parameter, range: Interval) -> Vec<f64> {
        let mut breaks = vec![range.first];
        match self.role(which) {
            Role::Along(curve) => return curve.breaks(range),
            Role::BSpline(knots) => knots.breaks(range, &mut breaks),
            _ => {}
        }
        breaks.push(range.last);
        breaks
    }

    /// Values of a parameter across a bounded `range`, close enough that the surface turns little between two.
    pub fn samples(&self, which: Parameter, range: Interval) -> Vec<f64> {
        let breaks = self.breaks(which, range);
        let parts = match self.role(which) {
            Role::Along(curve) => return curve.samples(range),
            Role::Length => 1,
            Role::Angle | Role::Latitude => (range.length() * 3.0).ceil().clamp(2.0, 64.0) as usize,
            Role::Bezier(basis) => 2 * basis.degree() + 1,
            // Many pieces are each nearly flat.
            Role::BSpline(knots) if breaks.len() > 16 => knots.degree().div_ceil(2),
            Role::BSpline(knots) => knots.degree() + 2,
        };
        subdivide(&breaks, parts)
    }

    /// The factors by which u and v change when lengths change by `stretch`.
    #[doc(alias = "ParametricTransformation")]
    pub fn parameter_scale(&self, stretch: f64) -> [f64; 2] {
        Parameter::BOTH.map(|which| match self.role(which) {
            Role::Length => stretch,
            Role::Along(curve) => curve.parameter_scale(stretch),
            _ => 1.0,
        })
    }
}
