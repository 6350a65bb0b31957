//! Data exchange: one way to read and write every format, and a [`Registry`] that takes formats of your own.
//!
//! Input is recognised by its content, and output is chosen by its extension.
//!
//! ```
//! use de::{Document, ReadOptions, Registry, Source, WriteOptions};
//! use topods::Shape;
//!
//! let (registry, folder) = (Registry::default(), tempfile::tempdir()?);
//! let path = folder.path().join("empty.odez");
//! registry.write_file(&Document::from(Shape::compound([])), &path, &WriteOptions::default())?;
//!
//! let loaded = registry.read(&Source::from(&*path), &ReadOptions::default())?;
//! assert_eq!(loaded.format, "ODE 1.0");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod archive;
mod brep;
mod capabilities;
mod document;
mod endpoint;
mod exchange;
mod freecad;
mod mesh;
mod provider;
mod registry;
mod step;

pub use ::step::{Encoding as TextEncoding, Schema as StepSchema};
pub use brepmesh::MeshOptions;
pub use capabilities::{Capabilities, Geometry};
pub use document::{Document, Loaded, Model, Written};
pub use endpoint::{Source, Target};
pub use fileio::{Error, ErrorKind, Limits, Monitor, Result, WriteMode};
pub use ode::{Content, Deduplication, Encoding, Meshes};
pub use provider::{Provider, ReadOptions, Reader, WriteOptions};
pub use registry::Registry;
pub use shapefix::{Repair, Repairs};

// The crate whose types are in this one's interface, so that its users need not depend on it.
pub use topods;
