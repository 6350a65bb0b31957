//! Reads and writes Open CASCADE's BRep files: text versions 1 to 3 and binary versions 1 to 4.
//!
//! The reader recognises the form by content. It takes gzip, UTF-16, any line ending, a title above the
//! header and bytes after the root shape. Numbers keep their bits in both directions.
//!
//! ```
//! use breptools::{Format, ReadOptions, WriteOptions};
//! use gp::Point;
//! use topods::{Shape, Vertex};
//!
//! let vertex = Shape::new(Vertex::new(Point([0.1, 0.2, 0.3])), [])?;
//! let mut bytes = Vec::new();
//! breptools::write(Some(&vertex), &mut bytes, &WriteOptions::new(Format::BINARY))?;
//!
//! let file = breptools::read(&bytes, &ReadOptions::default())?;
//! assert_eq!(file.format, Format::BINARY);
//! assert_eq!(file.shape.unwrap().data(), vertex.data());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod format;
mod read;
mod shear;
#[doc(hidden)]
pub mod tables;
mod write;

pub use format::Format;
pub use read::{BrepFile, ReadOptions, detect, read, read_file};
pub use write::{WriteOptions, write, write_file};

// The crate whose types are in this one's interface, so that its users need not depend on it.
pub use topods;
