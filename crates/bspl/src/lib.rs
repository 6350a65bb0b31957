//! Bézier and B-spline curves and surfaces, polynomial or rational.
//!
//! A [`Spline`] or a [`Patch`] is control points over a [`Basis`]: [`Bernstein`] makes it Bézier, and
//! [`Knots`] makes it a B-spline. The code is the same for every dimension.
//!
//! ```
//! use bspl::{BSplineCurve, Knots};
//! use gp::Point;
//!
//! let knots = Knots::new(1, false, [0.0, 1.0, 3.0], [2, 1, 2])?;
//! let zigzag = BSplineCurve::new(knots, [Point([0.0, 0.0]), Point([1.0, 1.0]), Point([2.0, 0.0])], None)?;
//! assert_eq!(zigzag.point(2.0), Point([1.5, 0.5]));
//! # Ok::<(), gp::GeometryError>(())
//! ```

mod basis;
#[doc(hidden)]
pub mod derivatives;
mod knots;
mod patch;
mod rebuild;
mod spline;
mod unroll;
mod weights;

pub use basis::{Basis, Bernstein, MAX_DEGREE};
pub use knots::Knots;
pub use patch::{BSplineSurface, BezierSurface, Patch};
pub use spline::{BSplineCurve, BezierCurve, Spline};
pub use weights::Weights;
