//! The nine kinds of curve, written once for the plane and for space.
//!
//! Use them through `geom2d::Curve` and `geom::Curve`, which fix the [`Space`]. Name this crate only to
//! write code that serves both.
//!
//! ```
//! use curves::{Curve, Space};
//!
//! fn chord<const D: usize, S: Space<D>>(curve: &Curve<D, S>) -> f64 {
//!     let [start, end] = curve.domain().ends().map(|parameter| curve.point(parameter));
//!     start.distance(end)
//! }
//! ```

mod conic;
mod curve;
mod derived;
mod evaluate;
mod project;
#[doc(hidden)]
pub mod solve;
mod transform;

pub use conic::{Circle, Ellipse, Hyperbola, Line, Parabola};
#[doc(hidden)]
pub use curve::subdivide;
pub use curve::{Curve, CurveKind};
pub use derived::{MAX_NESTING, OffsetCurve, TrimmedCurve};
pub use project::Projection;

use std::fmt::Debug;

use gp::{GeometryError, Point, Vector};

/// What differs between curves in the plane and curves in space.
pub trait Space<const D: usize>: Copy + Debug + PartialEq + Send + Sync + 'static {
    /// What places a conic.
    type Frame: Copy + Debug + PartialEq + Send + Sync;
    /// What picks the side of an offset, beyond its sign.
    type OffsetAxis: Copy + Debug + PartialEq + Send + Sync;

    /// A move, turn, mirror or uniform scale of this space.
    type Similarity;

    /// Where `point` goes.
    fn map_point(by: &Self::Similarity, point: Point<D>) -> Point<D>;
    /// What becomes of `vector`.
    fn map_vector(by: &Self::Similarity, vector: Vector<D>) -> Vector<D>;
    /// The frame whose origin and axes are the images of those of `frame`.
    fn map_frame(by: &Self::Similarity, frame: &Self::Frame) -> Result<Self::Frame, GeometryError>;
    /// The image of an offset's axis.
    fn map_axis(by: &Self::Similarity, axis: &Self::OffsetAxis) -> Result<Self::OffsetAxis, GeometryError>;
    /// The factor by which lengths change, and whether it mirrors.
    fn stretch(by: &Self::Similarity) -> (f64, bool);

    /// The origin, X and Y vectors of `frame`.
    fn plane_of(frame: &Self::Frame) -> (Point<D>, [Vector<D>; 2]);
    /// The way that an offset goes from a curve with `tangent`. It is linear in `tangent`.
    fn sideways(axis: &Self::OffsetAxis, tangent: Vector<D>) -> Vector<D>;
}
