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
use gp::{Direction, Frame2, GeometryError, Handedness, Point2, Vector2};

/// A map of the plane that scales by `scale` around the origin, and then carries the plane's own axes onto `frame`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "gp_Trsf2d")]
pub struct Similarity {
    /// Where the origin and the axes go. A left-handed frame mirrors.
    pub frame: Frame2,
    /// The factor by which lengths change; it must be positive.
    pub scale: f64,
}

/// The plane, as a [`curves::Space`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space2 {}

impl curves::Space<2> for Space2 {
    type Frame = Frame2;
    type OffsetAxis = ();
    type Similarity = Similarity;

    fn map_point(by: &Similarity, point: Point2) -> Point2 {
        by.frame.origin() + Self::map_vector(by, point.to_vector())
    }

    fn map_vector(by: &Similarity, vector: Vector2) -> Vector2 {
        let [x, y] = by.frame.axes();
        (x * vector[0] + y * vector[1]) * by.scale
    }

    fn map_frame(by: &Similarity, frame: &Frame2) -> Result<Frame2, GeometryError> {
        let x_direction = Direction::new(Self::map_vector(by, *frame.x_direction()))?;
        Frame2::new(
            Self::map_point(by, frame.origin()),
            x_direction,
            Handedness::left_if(frame.handedness() != by.frame.handedness()),
        )
    }

    fn map_axis(_: &Similarity, (): &()) -> Result<(), GeometryError> {
        Ok(())
    }

    fn stretch(by: &Similarity) -> (f64, bool) {
        (by.scale, by.frame.handedness().is_left())
    }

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
