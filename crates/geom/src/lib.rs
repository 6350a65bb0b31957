//! Curves and surfaces in space, with OCCT's parametrisation.
//!
//! Geometry is immutable, and its constructors refuse numbers that make no curve or surface.
//!
//! ```
//! use geom::{Cylinder, Surface, SurfaceKind};
//! use gp::Frame3;
//!
//! let pipe = Surface::from(Cylinder::new(Frame3::WORLD, 2.0)?);
//! assert_eq!(pipe.kind(), SurfaceKind::Cylinder);
//! assert!(Cylinder::new(Frame3::WORLD, -2.0).is_err());
//! # Ok::<(), gp::GeometryError>(())
//! ```

mod curve;
mod derived;
mod elementary;
mod evaluate;
mod local;
mod parameters;
mod project;
mod surface;
mod transform;

pub use curve::{Circle, Curve, Ellipse, Hyperbola, Line, OffsetCurve, Parabola, Space3, TrimmedCurve};
pub use curves::{CurveKind, Projection};
pub use derived::{Extrusion, OffsetSurface, Revolution, TrimmedSurface};
pub use elementary::{Cone, Cylinder, Plane, Sphere, Torus};
pub use local::Curvature;
pub use parameters::Parameter;
pub use surface::{Surface, SurfaceKind};
