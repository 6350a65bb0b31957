use crate::{
    Axis, Direction, Direction2, Direction3, GeometryError, Point, Point2, Point3, Transform, Vector2,
    Vector3, precision,
};

/// On which side of a frame's X direction its Y direction lies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Handedness {
    /// Y is Z × X; in the plane, Y is a quarter turn counter-clockwise from X.
    #[default]
    #[doc(alias = "Direct")]
    Right,
    /// Y is the opposite.
    Left,
}

impl Handedness {
    /// [`Left`](Self::Left) if `left`, and otherwise [`Right`](Self::Right).
    pub fn left_if(left: bool) -> Self {
        if left { Self::Left } else { Self::Right }
    }

    /// Whether this is [`Left`](Self::Left).
    pub fn is_left(self) -> bool {
        self == Self::Left
    }

    /// 1 for right-handed, -1 for left-handed.
    pub fn sign(self) -> f64 {
        if self.is_left() { -1.0 } else { 1.0 }
    }
}

/// A coordinate system in space: an origin, a main (Z) axis, an X direction and a handedness.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "gp_Ax2", alias = "gp_Ax3")]
pub struct Frame3 {
    origin: Point3,
    axis: Direction3,
    x_direction: Direction3,
    handedness: Handedness,
}

impl Frame3 {
    /// The world's coordinate system.
    pub const WORLD: Self = Self {
        origin: Point::ORIGIN,
        axis: Direction::Z,
        x_direction: Direction::X,
        handedness: Handedness::Right,
    };

    /// A frame. `x_direction` is kept as given; if it leans towards `axis`, [`axes`](Self::axes) sets it upright.
    #[inline]
    pub fn new(
        origin: Point3,
        axis: Direction3,
        x_direction: Direction3,
        handedness: Handedness,
    ) -> Result<Self, GeometryError> {
        GeometryError::check_finite("a frame's origin", &origin.0)?;
        if axis.cross(*x_direction).length_squared() <= precision::ANGULAR * precision::ANGULAR {
            return Err(GeometryError::ParallelAxes);
        }
        Ok(Self { origin, axis, x_direction, handedness })
    }

    /// A right-handed frame around `axis`, with any X direction.
    pub fn around(axis: Axis<3>) -> Result<Self, GeometryError> {
        let z = *axis.direction;
        let hint = if z[0].abs() < 0.9 { *Direction3::X } else { *Direction3::Y };
        Self::new(axis.origin, axis.direction, Direction::new(hint - z * hint.dot(z))?, Handedness::Right)
    }

    /// The frame whose origin and three axes are the images of these. A mirror changes its handedness.
    pub fn transformed(&self, by: &Transform) -> Result<Self, GeometryError> {
        let handedness = Handedness::left_if(self.handedness.is_left() != by.is_mirror());
        Self::new(
            by.apply(self.origin),
            by.apply_to_direction(self.axis)?,
            by.apply_to_direction(self.x_direction)?,
            handedness,
        )
    }

    /// The right-handed frame onto which `transform` turns and moves the world's, after it has scaled about the origin
    /// and, if it is a mirror, has mirrored in X.
    #[doc(hidden)]
    pub fn of_motion(transform: &Transform) -> Result<Self, GeometryError> {
        let x_direction = if transform.is_mirror() { -Direction::X } else { Direction::X };
        let (axis, x_direction) =
            (transform.apply_to_direction(Direction::Z)?, transform.apply_to_direction(x_direction)?);
        Self::new(transform.apply(Point::ORIGIN), axis, x_direction, Handedness::Right)
    }

    /// The transform that carries the world's frame onto this one.
    #[doc(hidden)]
    pub fn to_transform(&self) -> Transform {
        let [x, y, z] = self.axes();
        Transform::from_columns([x, y, z, self.origin.to_vector()])
    }

    /// The coordinates of `point` along the frame's axes.
    pub fn coordinates(&self, point: Point3) -> [f64; 3] {
        self.axes().map(|axis| axis.dot(point - self.origin))
    }

    /// The origin.
    #[doc(alias = "Location")]
    pub fn origin(&self) -> Point3 {
        self.origin
    }

    /// The main axis, Z.
    pub fn axis(&self) -> Direction3 {
        self.axis
    }

    /// The X direction as it was given.
    pub fn x_direction(&self) -> Direction3 {
        self.x_direction
    }

    /// The handedness.
    pub fn handedness(&self) -> Handedness {
        self.handedness
    }

    /// The orthonormal X, Y and Z vectors.
    #[inline]
    pub fn axes(&self) -> [Vector3; 3] {
        let (z, mut x) = (*self.axis, *self.x_direction);
        if x.dot(z).abs() > 1e-14 {
            x = z.cross(x).cross(z);
            x = x / x.length();
        }
        [x, z.cross(x) * self.handedness.sign(), z]
    }
}

/// A coordinate system in the plane: an origin, an X direction and a handedness.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "gp_Ax22d")]
pub struct Frame2 {
    origin: Point2,
    x_direction: Direction2,
    handedness: Handedness,
}

impl Frame2 {
    /// The plane's own coordinate system.
    pub const WORLD: Self =
        Self { origin: Point::ORIGIN, x_direction: Direction::X, handedness: Handedness::Right };

    /// A frame.
    pub fn new(
        origin: Point2,
        x_direction: Direction2,
        handedness: Handedness,
    ) -> Result<Self, GeometryError> {
        GeometryError::check_finite("a frame's origin", &origin.0)?;
        Ok(Self { origin, x_direction, handedness })
    }

    /// The origin.
    #[doc(alias = "Location")]
    pub fn origin(&self) -> Point2 {
        self.origin
    }

    /// The X direction.
    pub fn x_direction(&self) -> Direction2 {
        self.x_direction
    }

    /// The handedness.
    pub fn handedness(&self) -> Handedness {
        self.handedness
    }

    /// The orthonormal X and Y vectors.
    #[inline]
    pub fn axes(&self) -> [Vector2; 2] {
        [*self.x_direction, self.x_direction.perpendicular() * self.handedness.sign()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Vector;

    #[test]
    fn a_leaning_x_direction_is_stored_as_given_and_used_upright() {
        let leaning = Direction::new(Vector([0.6, 0.0, 0.8])).unwrap();
        let frame = Frame3::new(Point::ORIGIN, Direction::Z, leaning, Handedness::Left).unwrap();
        assert_eq!(frame.x_direction(), leaning);
        assert_eq!(frame.axes(), [*Direction3::X, -*Direction3::Y, *Direction3::Z]);
    }

    #[test]
    fn parallel_axes_are_refused() {
        let frame = Frame3::new(Point::ORIGIN, Direction::Z, -Direction::Z, Handedness::Right);
        assert_eq!(frame, Err(GeometryError::ParallelAxes));
    }
}
