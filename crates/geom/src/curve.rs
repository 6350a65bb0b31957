use gp::{Direction3, Frame3, GeometryError, Point3, Transform, Vector3};

/// Space, as a [`curves::Space`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space3 {}

impl curves::Space<3> for Space3 {
    type Frame = Frame3;
    type OffsetAxis = Direction3;
    type Similarity = Transform;

    fn map_point(by: &Transform, point: Point3) -> Point3 {
        by.apply(point)
    }

    fn map_vector(by: &Transform, vector: Vector3) -> Vector3 {
        by.apply_to_vector(vector)
    }

    fn map_frame(by: &Transform, frame: &Frame3) -> Result<Frame3, GeometryError> {
        frame.transformed(by)
    }

    fn map_axis(by: &Transform, axis: &Direction3) -> Result<Direction3, GeometryError> {
        by.apply_to_direction(*axis)
    }

    fn stretch(by: &Transform) -> (f64, bool) {
        (by.stretch(), by.is_mirror())
    }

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
