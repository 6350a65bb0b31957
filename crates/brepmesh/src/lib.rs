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

// To read the crate, start at `mesher`, then `pass`, `edge` and `face`.
//
// - `mesher` turns the `options` into a `fineness` for each face and edge that `topology` has numbered. It asks `reuse`
//   which stored meshes stay, and runs a `pass` over the other faces.
// - A `pass` divides each `edge` and triangulates each `face`, within a `budget`. Both of these use `divide` and `bend`
//   to place points along a path, and `domain` to reject a boundary that runs far beyond its surface.
// - A pass returns an `update`, which is applied to the `meshes`. `store` puts those into a copy of the shape.
// - `volume` asks for finer passes, and `closure` finds leaks for the `report`. `closure` and `reuse` share `side_sum`.
//
// These terms are used throughout.
//
// - A *payload* is what all placements of a sub-shape share: OCCT's `TShape`. A *free* edge is on no face.
// - The *deflection* is how far the mesh may be from the shape, and "the angle" is `MeshOptions::angle`. They limit the
//   *sag* of a piece, which is its distance from its chord, and its *turn*, which is how much its direction changes.
// - An edge is divided into *segments*, and a triangle has *sides*. A *pcurve* is a curve in a surface's parameters.
// - A *demand* is an estimate of how many segments or nodes are needed, made before any of them is.
// - A *pass* meshes a set of faces once. Within it, each *round* after the first redoes those whose edges got finer.
//
// A constant that is marked "tuned" has no known derivation: measure a change to it on real models, with the `audit`
// example.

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
