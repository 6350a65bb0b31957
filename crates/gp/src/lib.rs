//! Points, vectors, directions, frames, transforms, boxes and units.
//!
//! These are plain `Copy` values. The ones that exist in the plane and in space take the dimension as a
//! const parameter. Constructors keep the numbers they are given bit for bit wherever the invariant
//! allows, because a file must survive a round trip unchanged.
//!
//! ```
//! use gp::{Axis, Direction3, Point, Transform};
//!
//! let turn = Transform::rotation(Axis::new(Point::ORIGIN, Direction3::Z), std::f64::consts::FRAC_PI_2);
//! let moved = turn.apply(Point([1.0, 0.0, 0.0]));
//! assert!(moved.distance(Point([0.0, 1.0, 0.0])) < 1e-15);
//! ```

mod bounding_box;
mod direction;
mod error;
mod frame;
mod interval;
mod point;
pub mod precision;
mod transform;
mod unit;
mod vector;

pub use bounding_box::BoundingBox;
pub use direction::{Axis, Direction, Direction2, Direction3};
pub use error::GeometryError;
pub use frame::{Frame2, Frame3, Handedness};
pub use interval::Interval;
pub use point::{Point, Point2, Point3};
pub use transform::Transform;
pub use unit::{ParseUnitError, Unit};
pub use vector::{Vector, Vector2, Vector3};
