//! Changing some files of an archive and leaving the others as they are.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fileio::{Error, ErrorKind, Result, Transaction, WriteMode};

use super::{Encoded, EncodedFile};
use crate::json::Document;
use crate::storage::{self, read_all};
use crate::{Archive, Blob, Codec, Content, Encoding, FileEntry, Metadata, ReadOptions, Storage, Table};

/// A change to an archive on disk. Other writers wait from [`begin`](Self::begin) until it is committed or dropped.
///
/// Files that are not replaced are not decoded, and in a folder not even copied. Files and keys that this version
/// does not know are kept.
#[derive(Debug)]
pub struct Update {
    transaction: Transaction,
    path: PathBuf,
    archive: Archive,
    options: ReadOptions,
    changes: Encoded,
}

/// New files over old ones.
struct Overlay(Encoded, Arc<dyn Storage>);

impl Storage for Overlay {
    fn open(&self, name: &str) -> Result<Option<Arc<dyn Blob>>> {
        self.0.open(name)?.map_or_else(|| self.1.open(name), |new| Ok(Some(new)))
    }
}

impl Update {
    /// Locks and opens the archive at `path`.
    pub fn begin(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = storage::archive_path(path.as_ref());
        let transaction = Transaction::begin(&path, WriteMode::REPLACE)?;
        let archive = Archive::open(&path, options)?;
        let changes = Encoded { manifest: archive.manifest().clone(), files: Vec::new() };
        Ok(Self { transaction, path, archive, options: options.clone(), changes })
    }

    /// The archive as it was before the update.
    pub fn archive(&self) -> &Archive {
        &self.archive
    }

    /// The metadata, for changing.
    pub fn metadata_mut(&mut self) -> &mut Metadata {
        &mut self.changes.manifest.metadata
    }

    /// Adds `file`, in place of any file of the same type.
    pub fn insert(&mut self, mut file: EncodedFile) -> Result<()> {
        if let Some(earlier) = self.archive.manifest().file(&file.entry.kind) {
            file.entry.inherit_unknown_keys(earlier);
        }
        self.changes.insert(file).map_err(|error| error.in_file(&self.path))
    }

    /// Removes the file whose type is `kind`, if there is one. The caller must also remove the optional files that
    /// refer to it, as a graph's `layers` do to its `graph`.
    pub fn remove(&mut self, kind: &str) {
        self.changes.manifest.files.retain(|entry| entry.kind != kind);
        self.changes.files.retain(|file| file.entry.kind != kind);
    }

    /// The archive as it will be after the update.
    fn preview(&self) -> Result<Archive> {
        self.changes.manifest.check(&self.options.limits)?;
        let options = ReadOptions { content: Content::Full, ..self.options.clone() };
        Archive::new(
            Arc::new(Overlay(self.changes.clone(), self.archive.storage().clone())),
            self.path.clone(),
            &options,
        )
    }

    /// Swaps the changed archive in. If a file of the shape changed, the shape must first read without an error.
    pub fn commit(self) -> Result<()> {
        let core =
            |files: &[FileEntry]| Vec::from_iter(files.iter().filter(|entry| entry.is_core()).cloned());
        if core(&self.changes.manifest.files) != core(&self.archive.manifest().files) {
            self.preview().and_then(|archive| archive.shape()).map_err(|error| error.in_file(&self.path))?;
        }
        let path = self.path.clone();
        self.save().map_err(|error| error.in_file(path))
    }

    /// The old archive is closed before anything is renamed, because Windows refuses that while its files are open.
    fn save(self) -> Result<()> {
        let Self { transaction, path, archive, options, changes } = self;
        changes.manifest.check(&options.limits)?;
        let names = changes.manifest.files.iter().map(|entry| entry.name.as_str());
        let unchanged: Vec<&str> =
            names.filter(|&name| changes.files.iter().all(|file| file.entry.name != name)).collect();
        let blobs = unchanged.iter().map(|name| open(&archive, &path, name)).collect::<Result<Vec<_>>>()?;
        drop(archive);
        if path.is_dir() {
            drop(blobs);
            return changes.with_files(|files| {
                storage::save_folder(
                    transaction,
                    &path,
                    &changes.manifest,
                    &files,
                    &unchanged,
                    &options.monitor,
                )
            });
        }
        let zip = changes.with_files(|files| {
            let kept = unchanged.iter().copied().zip(blobs.iter().map(|blob| &**blob));
            storage::zip_to_replace(&path, &Vec::from_iter(files.into_iter().chain(kept)), &options.monitor)
        })?;
        drop(blobs);
        transaction.commit_bytes(&zip)
    }
}

fn open(archive: &Archive, path: &Path, name: &str) -> Result<Arc<dyn Blob>> {
    let missing = || Error::new(ErrorKind::MissingFile, "the manifest lists this file, but it is not there");
    archive
        .storage()
        .open(name)
        .and_then(|blob| blob.ok_or_else(missing))
        .map_err(|error| error.in_file(path.join(name)))
}

/// Makes the manifest agree with JSON files that were edited on purpose, and returns their names.
///
/// Nothing changes unless the edited shape reads without an error, and `check` accepts the edited archive. That is
/// where the caller reads the files that this crate does not know. Binary files are never accepted.
pub fn accept_edits(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    check: impl FnOnce(&Archive) -> Result<()>,
) -> Result<Vec<String>> {
    let mut update = Update::begin(path, options)?;
    let mut accepted = Vec::new();
    for mut entry in update.archive.manifest().files.clone() {
        if (&entry.encoding, &entry.codec) != (&Encoding::Json, &Codec::Plain) {
            continue;
        }
        let in_file = |error: Error| error.in_file(update.path.join(&entry.name));
        let bytes = read_all(&*open(&update.archive, &update.path, &entry.name)?, &options.limits)
            .map_err(in_file)?;
        if crate::checksum::sha256(&bytes).eq_ignore_ascii_case(&entry.sha256) {
            continue;
        }
        if entry.is_core() {
            let count = Document::parse(Table::named(&entry.kind), &bytes).map_err(in_file)?.object_count();
            entry.object_count = count as u64;
        }
        accepted.push(entry.name.clone());
        update.insert(EncodedFile::from_parts(entry, vec![bytes]))?;
    }
    if !accepted.is_empty() {
        check(&update.preview().map_err(|error| error.in_file(&update.path))?)?;
        update.commit()?;
    }
    Ok(accepted)
}
