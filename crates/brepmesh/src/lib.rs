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

// To read the crate, start at `mesher`, then `pass`, `edge` and `face`. A constant that is marked "tuned" has no known
// derivation: measure a change to it on real models, with the `audit` example.

mod bend;
mod budget;
mod closure;
mod divide;
mod domain;
mod edge;
mod face;
mod fineness;
mod mesher;
mod meshes;
mod options;
mod pass;
mod report;
mod reuse;
mod side_sum;
mod store;
mod topology;
mod update;
mod volume;

pub use mesher::{mesh, mesh_monitored, triangulate};
pub use meshes::{ShapeMeshes, polygon_on_mesh};
pub use options::{MeshOptions, Reuse};
pub use report::{Failure, FailureKind, MeshError, MeshReport};

// What is in this crate's interface, so that its users need not depend on other crates for it.
pub use fileio::Monitor;
pub use topods;
