//! Lines and conics. In the formulas, O, X and Y belong to the frame.

use gp::{Axis, Direction, GeometryError, Point};

use crate::Space;

/// A straight line: `origin + u · direction`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "Geom_Line", alias = "Geom2d_Line")]
pub struct Line<const D: usize>(Axis<D>);

impl<const D: usize> Line<D> {
    /// The line through `origin` along `direction`.
    #[inline]
    pub fn new(origin: Point<D>, direction: Direction<D>) -> Result<Self, GeometryError> {
        GeometryError::check_finite("a line's origin", &origin.0)?;
        Ok(Self(Axis::new(origin, direction)))
    }

    /// The point at parameter 0.
    pub fn origin(&self) -> Point<D> {
        self.0.origin
    }

    /// The direction.
    pub fn direction(&self) -> Direction<D> {
        self.0.direction
    }
}

/// Defines a conic as a frame and some lengths, none of them negative.
macro_rules! conic {
    ($(#[$meta:meta])* $name:ident { $($length:ident: $what:literal),+ } $($rule:expr)?) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $name<const D: usize, S: Space<D>> {
            frame: S::Frame,
            $($length: f64),+
        }

        impl<const D: usize, S: Space<D>> $name<D, S> {
            /// The conic in the XY plane of `frame`. No length may be negative.
            pub fn new(frame: S::Frame, $($length: f64),+) -> Result<Self, GeometryError> {
                $(GeometryError::check_length(concat!("the ", $what), $length)?;)+
                $($rule?;)?
                Ok(Self { frame, $($length),+ })
            }

            /// The frame.
            pub fn frame(&self) -> &S::Frame {
                &self.frame
            }

            $(
                #[doc = concat!("The ", $what, ".")]
                pub fn $length(&self) -> f64 {
                    self.$length
                }
            )+
        }
    };
}

conic! {
    /// A circle: `O + r (cos u · X + sin u · Y)`.
    #[doc(alias = "Geom_Circle", alias = "Geom2d_Circle")]
    Circle { radius: "radius" }
}

conic! {
    /// An ellipse: `O + a cos u · X + b sin u · Y`, where the major radius a is at least the minor radius b.
    #[doc(alias = "Geom_Ellipse", alias = "Geom2d_Ellipse")]
    Ellipse { major_radius: "major radius", minor_radius: "minor radius" }
    GeometryError::check_range("the minor radius", minor_radius, minor_radius <= major_radius, "at most the major radius")
}

conic! {
    /// A parabola: `O + u² / (4 f) · X + u · Y`. With a focal length f of 0 it is the line `O + u · X`.
    #[doc(alias = "Geom_Parabola", alias = "Geom2d_Parabola")]
    Parabola { focal_length: "focal length" }
}

conic! {
    /// One branch of a hyperbola: `O + a cosh u · X + b sinh u · Y`, with major radius a and minor radius b.
    #[doc(alias = "Geom_Hyperbola", alias = "Geom2d_Hyperbola")]
    Hyperbola { major_radius: "major radius", minor_radius: "minor radius" }
}
