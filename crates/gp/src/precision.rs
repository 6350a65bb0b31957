//! The precision constants that OCCT models are built around.

/// Two points closer than this are the same point. It is also the smallest usual tolerance of a shape.
#[doc(alias = "Confusion")]
pub const LINEAR: f64 = 1e-7;

/// Two directions closer than this, in radians, are the same direction.
#[doc(alias = "Angular")]
pub const ANGULAR: f64 = 1e-12;

/// Two parameters closer than this are the same parameter.
#[doc(alias = "PConfusion")]
pub const PARAMETRIC: f64 = 1e-9;

/// The finite number that stands for "no bound" in a parameter range.
#[doc(alias = "Infinite")]
pub const INFINITE: f64 = 2e100;

/// Whether `value` stands for "no bound", with either sign.
#[doc(alias = "IsInfinite")]
pub fn is_infinite(value: f64) -> bool {
    value.abs() >= INFINITE / 2.0
}
