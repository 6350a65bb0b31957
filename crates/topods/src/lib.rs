//! Shapes: the topology of a boundary representation, with OCCT's rules of identity.
//!
//! A [`Shape`] is one *use* of a shared, immutable *payload*: the payload, a [`Location`](toploc::Location)
//! and an [`Orientation`]. Shapes are cheap to clone, `Send` and `Sync`. OCCT's null shape is `None`.
//!
//! ```
//! use gp::{Point, Transform, Vector};
//! use topods::{Shape, ShapeKind, Vertex};
//!
//! let vertex = Shape::new(Vertex::new(Point::ORIGIN), [])?;
//! let moved = vertex.moved(&Transform::translation(Vector([1.0, 0.0, 0.0])).into());
//! assert!(vertex.is_partner(&moved) && !vertex.is_same(&moved));
//!
//! let both = Shape::compound([vertex, moved]);
//! assert_eq!(both.explore(ShapeKind::Vertex).count(), 2);
//! # Ok::<(), topods::ShapeError>(())
//! ```

mod builder;
mod data;
mod edge;
mod explorer;
mod flags;
mod handle;
mod kind;
mod orientation;
mod payload;
mod reference;
mod shape;
mod vertex;

pub use builder::{ShapeBuilder, ShapeError};
pub use data::{Face, ShapeData};
pub use edge::{Continuity, Edge, EdgeRepresentation, Seam};
pub use explorer::Explorer;
pub use flags::{Flag, Flags};
pub use handle::{Handle, HandleId};
pub use kind::ShapeKind;
pub use orientation::Orientation;
pub use payload::PayloadId;
pub use reference::{Reference, ReferenceMut};
pub use shape::Shape;
pub use vertex::{Vertex, VertexRepresentation};

// The crates whose types are in this one's interface, so that its users need not depend on them.
pub use {geom, geom2d, gp, poly, toploc};
