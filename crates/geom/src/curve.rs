use gp::{Direction3, Frame3, Point3, Vector3};

/// Space, as a [`curves::Space`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space3 {}

impl curves::Space<3> for Space3 {
    type Frame = Frame3;
    type OffsetAxis = Direction3;

    #[inline]
    fn plane_of(frame: &Frame3) -> (Point3, [Vector3; 2]) {
        let [x, y, _] = frame.axes();
        (frame.origin(), [x, y])
    }

    fn sideways(axis: &Direction3, tangent: Vector3) -> Vector3 {
        tangent.cross(**axis)
    }
}

/// A curve of any kind in space.
#[doc(alias = "Geom_Curve")]
pub type Curve = curves::Curve<3, Space3>;
/// A straight line in space.
pub type Line = curves::Line<3>;
/// A circle in space.
pub type Circle = curves::Circle<3, Space3>;
/// An ellipse in space.
pub type Ellipse = curves::Ellipse<3, Space3>;
/// A parabola in space.
pub type Parabola = curves::Parabola<3, Space3>;
/// A branch of a hyperbola in space.
pub type Hyperbola = curves::Hyperbola<3, Space3>;
/// A part of a curve in space.
pub type TrimmedCurve = curves::TrimmedCurve<3, Space3>;
/// A curve at a distance from another, towards `tangent × axis`.
pub type OffsetCurve = curves::OffsetCurve<3, Space3>;
