//! The ODE archive: a folder (`model.ode`) or a zip file (`model.odez`) that holds a shape without loss.
//!
//! [`write()`] and [`read`] do the whole job in one call. [`Archive`] reads only what is asked for, [`encode`]
//! works in memory, and [`Update`] changes one file of an archive.
//!
//! ```
//! use gp::Point;
//! use ode::{ReadOptions, WriteOptions};
//! use topods::{Shape, Vertex};
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("dot.ode");
//! let dot = Shape::new(Vertex::new(Point([0.1, 0.2, 0.3])), [])?;
//!
//! ode::write(Some(&dot), &path, &WriteOptions::default())?;
//! let back = ode::read(&path, &ReadOptions::default())?.expect("the shape is not null");
//! assert_eq!(back.data(), dot.data());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(target_endian = "big")]
compile_error!("ODE uses lists of little-endian numbers in place, so it needs a little-endian target");

mod checksum;
#[doc(hidden)]
pub mod extension;
mod generated;
mod heritage;
mod json;
mod manifest;
mod read;
mod records;
mod reference;
mod storage;
mod threads;
mod wire;
mod write;

pub use fileio::{Error, ErrorKind, Limits, Monitor, Progress, Result, WriteMode};
pub use manifest::{Chunk, Codec, Encoding, FileEntry, Manifest, Metadata};
pub use read::{Archive, Content, ReadOptions, read};
pub use reference::{Object, Reference, Table};
pub use storage::{Blob, Storage};
pub use toptools::Meshes;
pub use write::{Deduplication, Encoded, EncodedFile, Update, WriteOptions, accept_edits, encode, write};

// The crate whose types are in this one's interface, so that its users need not depend on it.
pub use topods;
