//! Points, frames and placements.

use gp::{Direction, Frame3, GeometryError, Handedness, Interval, Point, Point3, Transform, Vector, Vector3};
use toploc::Location;
use topods::Orientation;

use crate::failure::Result;
use crate::ffi::Value;

choices! {
    /// Yes or no.
    OdeBool of bool {
        ODE_FALSE = 0 => false,
        ODE_TRUE = 1 => true,
    }
    /// Which way a use of a node faces.
    OdeOrientation of Orientation {
        ODE_FORWARD = 0 => Orientation::Forward,
        ODE_REVERSED = 1 => Orientation::Reversed,
        ODE_INTERNAL_USE = 2 => Orientation::Internal,
        ODE_EXTERNAL_USE = 3 => Orientation::External,
    }
}

structs! {
    /// A point or a vector. In the parameters of a surface, z is 0.
    struct OdeVec3 { x: f64, y: f64, z: f64 }
    /// A range of one parameter. An end of 2e100 or more in size stands for infinity.
    struct OdeRange { first: f64, last: f64 }
    /// An origin and its axes. On input, they need not be unit vectors or exactly at a right angle.
    struct OdeFrame { origin: OdeVec3, z_axis: OdeVec3, x_axis: OdeVec3, is_left_handed: OdeBool }
    /// Three rows of a matrix that turns, mirrors or scales evenly, each followed by a part of the translation.
    struct OdeTransform { rows: [[f64; 4]; 3] }
}

/// The frame that a caller gave, or else the world's.
pub(crate) fn or_world(frame: Option<Frame3>) -> Frame3 {
    frame.unwrap_or(Frame3::WORLD)
}

pub(crate) fn point(vector: Vector3) -> Point3 {
    Point(vector.0)
}

pub(crate) fn finite(value: f64) -> Result<f64> {
    Ok(GeometryError::check_finite("a parameter", &[value]).map(|()| value)?)
}

/// The identity stays the location that costs nothing.
pub(crate) fn location(transform: Option<Transform>) -> Location {
    transform.filter(|given| *given != Transform::IDENTITY).map(Location::from).unwrap_or_default()
}

impl<const D: usize> From<Vector<D>> for OdeVec3 {
    fn from(vector: Vector<D>) -> Self {
        let [x, y, z] = [0, 1, 2].map(|axis| vector.0.get(axis).copied().unwrap_or(0.0));
        Self { x, y, z }
    }
}

impl<const D: usize> From<Point<D>> for OdeVec3 {
    fn from(point: Point<D>) -> Self {
        point.to_vector().into()
    }
}

impl Value for OdeVec3 {
    type Rust = Vector3;

    fn to_rust(self) -> Result<Vector3> {
        let parts = [self.x, self.y, self.z];
        Ok(GeometryError::check_finite("a coordinate", &parts).map(|()| Vector(parts))?)
    }
}

impl From<Interval> for OdeRange {
    fn from(Interval { first, last }: Interval) -> Self {
        Self { first, last }
    }
}

impl Value for OdeRange {
    type Rust = Interval;

    fn to_rust(self) -> Result<Interval> {
        Ok(Interval::new(finite(self.first)?, finite(self.last)?))
    }
}

impl OdeFrame {
    /// The frame of a plane with these two axes.
    pub(crate) fn of_plane<const D: usize>((origin, [x, y]): (Point<D>, [Vector<D>; 2])) -> Self {
        let lift = |axis_vector: Vector<D>| {
            Vector([0, 1, 2].map(|axis| axis_vector.0.get(axis).copied().unwrap_or(0.0)))
        };
        Self {
            origin: origin.into(),
            z_axis: lift(x).cross(lift(y)).into(),
            x_axis: x.into(),
            is_left_handed: false.into(),
        }
    }
}

impl From<&Frame3> for OdeFrame {
    fn from(frame: &Frame3) -> Self {
        let [x_axis, _, z_axis] = frame.axes().map(OdeVec3::from);
        Self {
            origin: frame.origin().into(),
            z_axis,
            x_axis,
            is_left_handed: frame.handedness().is_left().into(),
        }
    }
}

impl Value for OdeFrame {
    type Rust = Frame3;

    fn to_rust(self) -> Result<Frame3> {
        let (z, x) = (Direction::new(self.z_axis.to_rust()?)?, Direction::new(self.x_axis.to_rust()?)?);
        Ok(Frame3::new(
            point(self.origin.to_rust()?),
            z,
            x,
            Handedness::left_if(self.is_left_handed.to_rust()?),
        )?)
    }
}

impl From<Transform> for OdeTransform {
    fn from(transform: Transform) -> Self {
        Self { rows: *transform.rows() }
    }
}

impl Value for OdeTransform {
    type Rust = Transform;

    fn to_rust(self) -> Result<Transform> {
        let transform = Transform::from_rows(self.rows)?;
        let rows = self.rows.map(|[x, y, z, _]| Vector([x, y, z]) / transform.stretch());
        let skew = (0..9)
            .map(|at| (rows[at / 3].dot(rows[at % 3]) - f64::from(at % 4 == 0)).abs())
            .fold(0.0, f64::max);
        Ok(GeometryError::check_range("the skew of a transform", skew, skew < 1e-6, "below 1e-6")
            .map(|()| transform)?)
    }
}
