//! Builds shapes: from points and curves, as primitives, by sweeping a face, and as copies.
//!
//! ```
//! use gp::{Frame3, Point, Vector};
//!
//! let outline = brepprim::polygon([[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 3.0, 0.0]].map(Point))?;
//! let wedge = brepprim::prism(&brepprim::planar_face(&outline, &[])?, Vector([0.0, 0.0, 2.0]))?;
//! let ball = brepprim::sphere(&Frame3::WORLD, 1.0)?;
//!
//! assert!((brepalgo::measure(&wedge, 1e-9)?.volume.mass - 12.0).abs() < 1e-9);
//! assert!(brepalgo::check(&ball).is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod copy;
mod draft;
mod edges;
mod error;
mod faces;
mod primitives;
mod solids;
mod stretch;
mod sweep;
mod transform;

pub use copy::deep_copy;
#[doc(hidden)]
pub use edges::circle_through;
pub use edges::{arc, edge, edge_between, polygon, segment, vertex, wire};
pub use error::BuildError;
pub use faces::{planar_face, surface_face};
pub use primitives::{cone, cuboid, cylinder, sphere, torus};
pub use solids::{shell, solid};
#[doc(hidden)]
pub use stretch::stretched;
#[doc(hidden)]
pub use sweep::{Swept, traced_prism, traced_revolution};
pub use sweep::{prism, revolution};
pub use transform::transformed;

// The crate whose types are in this one's interface, so that its users need not depend on it.
pub use topods;
