//! Triangulations of faces and polygons of edges.
//!
//! Node indices count from 0; OCCT's count from 1. A *deflection* is the largest distance from the exact
//! geometry, as the mesher reported it.
//!
//! ```
//! use gp::Point;
//! use poly::Triangulation;
//!
//! let corners = [Point([0.0, 0.0, 0.0]), Point([1.0, 0.0, 0.0]), Point([0.0, 1.0, 0.0])];
//! assert!(Triangulation::new(corners, &[[0, 1, 2]], 0.0).is_ok());
//! assert!(Triangulation::new(corners, &[[0, 1, 3]], 0.0).is_err());
//! ```

mod polygon;
mod triangles;
mod triangulation;

pub use polygon::{Polygon, Polygon2, Polygon3, PolygonOnTriangulation, Polyline};
pub use triangles::Triangles;
pub use triangulation::{Triangulation, TriangulationView};
