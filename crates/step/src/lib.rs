//! Reads STEP files of AP203, AP214 and AP242 into a [`Graph`](brepgraph::Graph), and [writes](write()) a graph as
//! AP214 or AP242, with no OCCT.
//!
//! ```
//! use brepgraph::Kind;
//!
//! # let path = testkit::fixture("step/box.step");
//! let imported = step::read(&std::fs::read(&path)?, Some(&path), &Default::default())?;
//! assert_eq!(imported.graph.nodes(Kind::Face).count(), 6);
//! assert!(imported.warnings.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`part21`] finds the instances. Then `structure` follows the products down to the items of their shapes, `shapes`
//! builds each item once and in parallel, with [`shapefix`] for all that STEP leaves unsaid, and `labels` reads the
//! colours, layers and materials. `assembly` holds the result of one file or of several, and makes the graph.
//!
//! `write` goes the other way, with `conversion` for the geometry that STEP has no form for. `uids` and `replica` are
//! what the writer adds for the reader, each with both its sides in one place.

mod assembly;
mod container;
mod conversion;
mod external;
mod file;
mod geometry;
mod labels;
mod read;
mod replica;
mod schema;
mod shapes;
mod skipped;
mod structure;
mod translate;
mod uids;
mod units;
mod validation;
mod warnings;
mod write;

pub use container::is_zipped_step;
pub use external::may_refer_to_files;
pub use part21::{Encoding, ParseEncodingError};
pub use read::{Imported, ReadOptions, read};
pub use write::{Exported, Schema, WriteOptions, write};
