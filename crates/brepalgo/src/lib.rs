//! What a shape looks like in the world: its points, curves and surfaces, its bounds, its mass properties, and
//! whether it is valid.
//!
//! Every function applies the location and the orientation of the shape that it is given. A location that mirrors
//! keeps the material on the same side.
//!
//! ```
//! # let block = testkit::occt_shape("box.brep");
//! // `block` is a box of 1 by 2 by 3.
//! let measures = brepalgo::measure(&block, brepalgo::ACCURACY)?;
//! assert!((measures.volume.mass - 6.0).abs() < 1e-12 && (measures.area.mass - 22.0).abs() < 1e-12);
//! assert!(brepalgo::check(&block).is_empty());
//! # Ok::<(), brepalgo::MeasureError>(())
//! ```

mod bounds;
mod check;
mod error;
mod mass;
mod query;

pub use bounds::bounding_box;
pub use check::{Finding, Rule, check, check_monitored};
#[doc(hidden)]
pub use check::{contacts, enclosing_shells};
pub use error::MeasureError;
pub use mass::{ACCURACY, MassProperties, Measures, length, measure, measure_monitored};
#[doc(hidden)]
pub use query::Region;
pub use query::{
    Boundary, BoundaryLoop, Containment, CurveOnFace, EdgeCurve, FaceSurface, edge_vertices, is_closed,
    is_degenerate, is_seam, outer_wire, uv_bounds, vertex_point,
};

// The crate whose types are in this one's interface, so that its users need not depend on it.
pub use topods;
