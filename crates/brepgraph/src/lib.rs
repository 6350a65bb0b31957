//! The model that applications work with: a shape's topology as a graph, with parents and neighbours, identities
//! that outlive the process, names and colours, assemblies and history.
//!
//! A *node* is a definition, such as a face. A *reference* is one use of a node by its parent, with a location and an
//! orientation. [`NodeId`] and [`RefId`] are quick and transient; [`Uid`] and [`RefUid`] last for good.
//!
//! ```
//! use brepgraph::{Graph, Kind, Name};
//!
//! let mut graph = Graph::from_shape(&brepprim::cuboid(&gp::Frame3::WORLD, [1.0, 2.0, 3.0])?);
//! let face = graph.nodes(Kind::Face).next().expect("a box has faces");
//! assert_eq!(graph.neighbours(face)?.len(), 4);
//!
//! let uid = graph.uid(face)?;
//! graph.set(uid, &Name("inlet".into()))?;
//!
//! let folder = tempfile::tempdir()?;
//! graph.write(folder.path().join("box.ode"), &Default::default())?;
//! let again = Graph::read(folder.path().join("box.ode"), &Default::default())?;
//! assert_eq!(again.get::<Name>(uid), Some(Name("inlet".into())));
//! assert_eq!(again.fingerprint(again.node(uid)?)?, graph.fingerprint(face)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adjacency;
mod batch;
mod cache;
mod compact;
mod edit;
mod error;
mod explore;
mod fingerprint;
mod generated;
mod geometry;
mod graph;
mod history;
mod id;
mod import;
mod layers;
mod make;
mod mesh;
mod numbering;
mod parts;
mod paths;
mod persist;
mod revise;
mod sew;
mod shapes;
mod store;
mod table;
mod validate;

pub use cache::Stamp;
pub use compact::Remap;
pub use error::{GraphError, Result};
pub use explore::Usage;
pub use graph::{Graph, Reference, Use};
pub use history::{History, Operation, Relation};
pub use id::{Item, Kind, NodeId, RefId, RefUid, RepId, RepKind, Uid};
pub use layers::{
    Attribute, CallbackResult, Color, DrawingLayers, Hidden, LayerAccess, LayerFailure, LayerObserver,
    Material, Name, Tags, Units, Value,
};
#[doc(hidden)]
pub use numbering::Numbering;
#[doc(hidden)]
pub use parts::{PartTree, PathStep, PlacedPart};
#[doc(hidden)]
pub use paths::AtPath;
pub use persist::FILE_TYPES;
#[doc(hidden)]
pub use persist::{Carried, Identities};
pub use revise::Counterpart;
pub use sew::Sewn;
pub use store::Representation;

// The crate whose types are in this one's interface, so that its users need not depend on it.
pub use topods;
