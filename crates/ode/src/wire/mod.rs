//! The Cap'n Proto encoding: records to messages and back. Nothing here does I/O.

pub(crate) mod columns;
mod curve;
pub(crate) mod mesh;
mod message;
pub(crate) mod packing;
mod pools;
mod surface;
pub(crate) mod topology;

use std::ops::Range;

use fileio::{Error, ErrorKind};
use gp::GeometryError;

pub(crate) use self::message::{Budget, Words, build};
pub use self::message::{Built, Message, numbers};
use crate::{Object, Table};

/// An object that can be written as Cap'n Proto.
pub(crate) trait ToWire: Sized {
    /// Roughly how many bytes of numbers it has.
    fn size(&self) -> usize;
    /// Fills an empty message with one chunk.
    fn chunk(objects: &[Self], message: &mut Built);
}

/// Decodes a chunk of `table` that should hold the objects with these indices.
pub(crate) fn objects(table: Table, message: &Message, indices: &Range<u32>) -> fileio::Result<Vec<Object>> {
    let decode = match table {
        Table::Surfaces => surface::chunk,
        Table::Curves3d => curve::chunk3d,
        Table::Curves2d => curve::chunk2d,
        Table::Triangulation => mesh::triangulations,
        Table::Polygons => mesh::polygons,
    };
    Ok(decode(message, Numbering::of(table, indices))?)
}

/// An [`Error`] that `?` can make from the errors of Cap'n Proto and of geometry.
#[derive(Debug)]
pub struct Fault(Error);

pub(crate) type Result<T> = std::result::Result<T, Fault>;

impl Fault {
    fn corrupt(cause: impl std::fmt::Display) -> Self {
        Self(Error::new(ErrorKind::CorruptedData, cause))
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        fault.0
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl From<GeometryError> for Fault {
    fn from(error: GeometryError) -> Self {
        Self(Error::new(ErrorKind::InvalidShape, error))
    }
}

impl From<capnp::Error> for Fault {
    fn from(error: capnp::Error) -> Self {
        Self(match error.kind {
            capnp::ErrorKind::ReadLimitExceeded => {
                Error::new(ErrorKind::LimitExceeded, "the message's pointers lead to more data than it holds")
            }
            _ => Error::new(ErrorKind::CapnProto, format_args!("malformed Cap'n Proto: {error}")),
        })
    }
}

impl From<capnp::NotInSchema> for Fault {
    fn from(capnp::NotInSchema(tag): capnp::NotInSchema) -> Self {
        Self::corrupt(format_args!(
            "unknown kind of record or value: {tag}; the file is damaged, or needs a newer reader"
        ))
    }
}

pub(crate) fn check_count(listed: usize, found: usize) -> fileio::Result<()> {
    if listed == found {
        return Ok(());
    }
    Err(Error::new(
        ErrorKind::CorruptedData,
        format_args!("there are {found} objects, and the manifest says {listed}"),
    ))
}

/// How many objects a chunk should have, and how they are called in messages.
#[derive(Clone, Copy)]
pub(crate) struct Numbering {
    name: &'static str,
    first: u32,
    count: usize,
}

impl Numbering {
    pub(crate) fn of(table: Table, indices: &Range<u32>) -> Self {
        Self { name: table.name(), first: indices.start, count: indices.len() }
    }
    /// Decodes each record, and names the one that fails.
    #[inline]
    fn decode<R, T>(
        self,
        records: impl ExactSizeIterator<Item = R>,
        mut decode: impl FnMut(R, u32) -> Result<T>,
    ) -> Result<Vec<T>> {
        check_count(self.count, records.len())?;
        let mut decoded = Vec::with_capacity(records.len());
        for record in records {
            let index = self.first + decoded.len() as u32;
            decoded.push(
                decode(record, index).map_err(|fault| fault.0.at(format_args!("{}#{index}", self.name)))?,
            );
        }
        Ok(decoded)
    }
}
