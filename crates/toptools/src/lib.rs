//! Collections of shapes, and the numbering of everything that a shape shares.
//!
//! Every map keeps its insertion order and numbers its entries from 0, so results never depend on addresses.
//!
//! ```
//! use gp::Point;
//! use topods::{Shape, Vertex};
//! use toptools::{OrientedShapeMap, ShapeMap};
//!
//! let vertex = Shape::new(Vertex::new(Point::ORIGIN), [])?;
//! let uses = [vertex.clone(), vertex.reversed()];
//! assert_eq!(ShapeMap::from_iter(uses.clone()).len(), 1);
//! assert_eq!(OrientedShapeMap::from_iter(uses).len(), 2);
//! # Ok::<(), topods::ShapeError>(())
//! ```

mod element;
mod handle_set;
mod location_set;
mod maps;
mod shape_set;
mod sub_shapes;

pub use element::{Element, Elements, ParseElementError};
pub use handle_set::HandleSet;
pub use location_set::LocationSet;
pub use maps::{DataMap, Map, OrientedShapeDataMap, OrientedShapeMap, ShapeDataMap, ShapeMap};
pub use shape_set::{Meshes, ShapeSet};
pub use sub_shapes::{AncestorMap, Counts, ancestors, sub_shapes};

/// A sequence of shapes.
#[doc(alias = "TopTools_ListOfShape")]
pub type ShapeList = Vec<topods::Shape>;

// The crate whose types are in this one's interface, so that its users need not depend on it.
pub use topods;
