//! A file of geometry or meshes, decoded chunk by chunk.

use std::sync::OnceLock;

use fileio::{Error, ErrorKind, Result};
use poly::{Triangulation, TriangulationView};

use super::file::{Extent, StoredFile, locate};
use crate::reference::Stored;
use crate::wire::mesh::MeshesInPlace;
use crate::wire::{self, Numbering};
use crate::{Object, Reference, Table};

/// A value for each chunk, made when it is first asked for. A failure is kept too.
pub(super) struct PerChunk<T>(Box<[OnceLock<Result<T>>]>);

impl<T> PerChunk<T> {
    pub(super) fn new(chunks: usize) -> Self {
        Self((0..chunks).map(|_| OnceLock::new()).collect())
    }

    /// `make` must not use rayon: a thread that waited in it could take on a task that wants the same chunk.
    #[inline]
    pub(super) fn get(&self, at: usize, make: impl FnOnce() -> Result<T>) -> Result<&T> {
        self.0[at].get_or_init(make).as_ref().map_err(Error::clone)
    }
}

pub(super) struct Objects {
    pub(super) table: Table,
    pub(super) file: StoredFile,
    extents: Vec<Extent>,
    decoded: PerChunk<Vec<Object>>,
    in_place: PerChunk<MeshesInPlace>,
}

pub(super) fn out_of_range(reference: Reference, count: u32) -> Error {
    Error::new(
        ErrorKind::InvalidReference,
        format_args!("{reference} is used, but that file has only {count} objects"),
    )
}

impl Objects {
    pub(super) fn new(table: Table, file: StoredFile) -> Self {
        let extents = file.extents(None);
        let in_place = PerChunk::new(if table == Table::Triangulation { extents.len() } else { 0 });
        Self { table, file, decoded: PerChunk::new(extents.len()), in_place, extents }
    }

    pub(super) fn chunk_count(&self) -> usize {
        self.extents.len()
    }

    pub(super) fn chunk(&self, at: usize) -> Result<&[Object]> {
        let decode = || {
            if self.file.is_json() {
                return self
                    .file
                    .document(Some(self.table))?
                    .into_objects(self.table)
                    .map_err(|error| self.file.named(error));
            }
            self.file.decode(&self.extents[at], |message| {
                wire::objects(self.table, &message, &self.extents[at].objects)
            })
        };
        self.decoded.get(at, decode).map(Vec::as_slice)
    }

    fn locate(&self, reference: Reference) -> Result<usize> {
        let count = || self.extents.last().map_or(0, |last| last.objects.end);
        locate(&self.extents, reference.index).ok_or_else(|| out_of_range(reference, count()))
    }

    /// The objects of the chunk that holds `reference`, and the index of the first.
    pub(super) fn around(&self, reference: Reference) -> Result<(u32, &[Object])> {
        let at = self.locate(reference)?;
        Ok((self.extents[at].objects.start, self.chunk(at)?))
    }

    pub(super) fn get(&self, reference: Reference) -> Result<&Object> {
        self.around(reference).map(|(first, objects)| &objects[(reference.index - first) as usize])
    }

    pub(super) fn view(&self, reference: Reference) -> Result<TriangulationView<'_>> {
        if self.file.is_json() {
            let mesh = Triangulation::handle(self.get(reference)?);
            return Ok(mesh.expect("the file holds nothing else").view());
        }
        let at = self.locate(reference)?;
        let extent = &self.extents[at];
        let decode = |message| Ok(MeshesInPlace::new(message, Numbering::of(self.table, &extent.objects))?);
        let meshes = self.in_place.get(at, || self.file.decode(extent, decode))?;
        Ok(meshes.get((reference.index - extent.objects.start) as usize))
    }
}
