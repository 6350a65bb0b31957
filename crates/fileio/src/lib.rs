//! What every file format in ODE shares: one [`Error`] type, one set of [`Limits`], a [`Monitor`] for progress
//! and cancellation, and output that is never left half written.
//!
//! ```
//! use fileio::{Transaction, WriteMode};
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("note.txt");
//! Transaction::begin(&path, WriteMode::default())?.commit_bytes(b"whole or not at all")?;
//! assert!(Transaction::begin(&path, WriteMode::default()).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod beside;
mod error;
#[cfg(feature = "fault-injection")]
#[doc(hidden)]
pub mod faults;
mod folder;
mod foreign;
mod input;
mod limits;
mod lock;
mod monitor;
mod steps;
mod transaction;

#[doc(hidden)]
pub use beside::{Absence, find_beside, in_canonical_folder};
pub use error::{Error, ErrorKind, Result};
#[doc(hidden)]
pub use error::{quote, some_of};
#[doc(hidden)]
pub use folder::{Contents, StagedFolder, leftovers};
#[doc(hidden)]
pub use foreign::Foreign;
#[doc(hidden)]
pub use input::{decode_text, gunzip, is_gzip, peek, read_bounded, read_file};
pub use limits::{Limits, ParseLimitsError};
pub use monitor::{Monitor, Progress, Stage};
pub use transaction::{Transaction, WriteMode};
