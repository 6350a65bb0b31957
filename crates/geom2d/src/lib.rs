//! Curves in the plane. On a face, they say where an edge runs in the surface's parameters.
//!
//! ```
//! use geom2d::{Circle, Curve, OffsetCurve};
//! use gp::{Frame2, Point};
//!
//! let circle = Curve::from(Circle::new(Frame2::WORLD, 2.0)?);
//! let wider = Curve::from(OffsetCurve::new(circle, 0.5, ())?);
//! assert_eq!(wider.point(0.0), Point([2.5, 0.0]));
//! # Ok::<(), gp::GeometryError>(())
//! ```

pub use curves::CurveKind;
use gp::{Frame2, Point2, Vector2};

/// The plane, as a [`curves::Space`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space2 {}

impl curves::Space<2> for Space2 {
    type Frame = Frame2;
    type OffsetAxis = ();

    #[inline]
    fn plane_of(frame: &Frame2) -> (Point2, [Vector2; 2]) {
        (frame.origin(), frame.axes())
    }

    fn sideways((): &(), tangent: Vector2) -> Vector2 {
        -tangent.perpendicular()
    }
}

/// A curve of any kind in the plane.
#[doc(alias = "Geom2d_Curve")]
pub type Curve = curves::Curve<2, Space2>;
/// A straight line in the plane.
pub type Line = curves::Line<2>;
/// A circle in the plane.
pub type Circle = curves::Circle<2, Space2>;
/// An ellipse in the plane.
pub type Ellipse = curves::Ellipse<2, Space2>;
/// A parabola in the plane.
pub type Parabola = curves::Parabola<2, Space2>;
/// A branch of a hyperbola in the plane.
pub type Hyperbola = curves::Hyperbola<2, Space2>;
/// A part of a curve in the plane.
pub type TrimmedCurve = curves::TrimmedCurve<2, Space2>;
/// A curve at a distance to the right of another.
pub type OffsetCurve = curves::OffsetCurve<2, Space2>;
