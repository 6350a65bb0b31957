//! Triangulating shapes.
//!
//! Each edge is divided once, so neighbouring faces meet at the same points. Each face is then triangulated in its
//! surface's parameters, and refined until it is near enough to the surface. The result is stored as OCCT stores it.
//!
//! ```
//! use brepmesh::MeshOptions;
//! use topods::ShapeKind;
//!
//! let mut options = MeshOptions::default();
//! options.deflection = Some(0.01);
//! let (ball, report) = brepmesh::mesh(&brepprim::sphere(&gp::Frame3::WORLD, 5.0)?, &options)?;
//! assert!(report.failures.is_empty());
//!
//! let face = ball.explore(ShapeKind::Face).next().ok_or("no face")?;
//! let mesh = face.as_face().and_then(|face| face.triangulation.as_ref()).ok_or("no mesh")?.view();
//! assert!(mesh.nodes.iter().all(|node| (node.to_vector().length() - 5.0).abs() < 1e-9));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod closure;
mod divide;
mod edge;
mod face;
mod job;
mod mesher;
mod options;
mod report;
mod store;
mod stored;
mod volume;

pub use mesher::mesh;
pub use options::{MeshOptions, Reuse};
pub use report::{Failure, MeshError, MeshReport};
pub use stored::polygon_on_mesh;

// The crate whose types are in this one's interface, so that its users need not depend on it.
pub use topods;
