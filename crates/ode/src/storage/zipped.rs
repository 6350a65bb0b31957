//! An archive as one zip file.

use std::collections::BTreeMap;
use std::io::{BufReader, Read, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use fileio::{Error, ErrorKind, Limits, Monitor, Result, Transaction, quote};
use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::blobs::{Stream, Window};
use super::{Access, Blob, Bytes, Storage, read_all};
use crate::Manifest;
use crate::manifest::MANIFEST;
use crate::wire::Budget;

const DEFLATE: u16 = 8;

pub(crate) struct Zipped {
    whole: Arc<dyn Blob>,
    /// The index of each entry, by its name with `/` between folders.
    entries: BTreeMap<String, usize>,
    /// The folder that the manifest lies in, with its `/`.
    top: String,
    state: Mutex<State>,
    /// Entries can overlap, so a small file can hold any amount.
    budget: Budget,
}

struct State {
    zip: ZipArchive<BufReader<Stream>>,
    opened: BTreeMap<usize, Arc<dyn Blob>>,
}

fn invalid(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::InvalidArchive, cause)
}

fn damaged(error: impl std::fmt::Display) -> Error {
    invalid(format_args!("this is not a zip file, or it is damaged or cut off: {error}"))
}

impl Zipped {
    pub(crate) fn new(whole: Arc<dyn Blob>, limits: &Limits) -> Result<Self> {
        limits.check_bytes(whole.size())?;
        let head = fileio::peek(Stream::new(whole.clone()).take(4096)).unwrap_or_default();
        let foreign = || {
            fileio::describe_foreign(&head)
                .map(|what| invalid(format_args!("this is not an ODE archive: it is {what}")))
        };
        let zip = ZipArchive::new(Stream::new(whole.clone()))
            .map_err(|error| foreign().unwrap_or_else(|| damaged(error)))?;
        let mut entries = BTreeMap::new();
        for (index, name) in zip.file_names().enumerate() {
            // Some Windows tools put backslashes between folders.
            let name = name.map_err(damaged)?.replace('\\', "/");
            if name.starts_with('/')
                || name.get(1..3) == Some(":/")
                || name.split('/').any(|part| part == "..")
            {
                return Err(invalid(format_args!("the entry {} leads out of the archive", quote(name))));
            }
            entries.insert(name.trim_start_matches("./").to_owned(), index);
        }
        let folders = entries.keys().filter_map(|name| name.strip_suffix(MANIFEST));
        let mut tops: Vec<&str> = folders.filter(|top| top.is_empty() || top.ends_with('/')).collect();
        let depth = |top: &&str| top.matches('/').count();
        tops.sort_by_key(depth);
        let top = match tops[..] {
            [] => return Err(foreign().unwrap_or_else(|| invalid("the zip file holds no manifest.json"))),
            [a, b, ..] if depth(&a) == depth(&b) => {
                return Err(invalid(format_args!(
                    "the zip file holds several archives: {} and {}",
                    quote(a),
                    quote(b)
                )));
            }
            [top, ..] => top.to_owned(),
        };
        let (state, budget) =
            (Mutex::new(State { zip, opened: BTreeMap::new() }), Budget::new(*limits, whole.size()));
        Ok(Self { whole, entries, top, state, budget })
    }

    fn entry(&self, zip: &mut ZipArchive<BufReader<Stream>>, index: usize) -> Result<Arc<dyn Blob>> {
        let entry = zip.by_index_raw(index).map_err(damaged)?;
        if entry.is_symlink() || entry.encrypted() {
            return Err(invalid("the entry is a symbolic link or is encrypted"));
        }
        let (start, stored_size) = (entry.data_start().unwrap_or(u64::MAX), entry.compressed_size());
        if start.saturating_add(stored_size) > self.whole.size() {
            return Err(damaged("an entry reaches past the end"));
        }
        let stored = Arc::new(Window { whole: self.whole.clone(), start, size: stored_size, stored_size });
        #[expect(deprecated, reason = "the crate names a method only if it is built to decode it")]
        match entry.compression() {
            CompressionMethod::Stored => self.budget.spend(stored_size).map(|()| stored as _),
            method if method.to_u16() == DEFLATE => {
                let mut bytes = Vec::new();
                let inflating = flate2::bufread::DeflateDecoder::new(Stream::new(stored));
                inflating
                    .take(self.budget.left().saturating_add(1))
                    .read_to_end(&mut bytes)
                    .map_err(damaged)?;
                let size = bytes.len() as u64;
                self.budget.spend(size)?;
                Ok(Arc::new(Window { whole: Arc::new(Bytes(bytes)), start: 0, size, stored_size }))
            }
            method => Err(invalid(format_args!(
                "the entry uses zip method {}; only store and deflate are read",
                method.to_u16()
            ))),
        }
    }

    /// Copies the entries that the manifest does not list, as they are.
    fn copy_foreign_entries(
        &self,
        to: &mut ZipWriter<impl Write + std::io::Seek>,
        taken: &[&str],
    ) -> Result<()> {
        let manifest = self.open(MANIFEST)?.map(|blob| read_all(&*blob, &Limits::default())).transpose()?;
        let Some(owned) = manifest.and_then(|bytes| Manifest::listed_names(&bytes)) else { return Ok(()) };
        let zip = &mut self.state.lock().unwrap_or_else(PoisonError::into_inner).zip;
        for (name, &index) in &self.entries {
            let name = name.strip_prefix(&self.top).unwrap_or(name);
            if name.is_empty() || owned.contains(name) {
                continue;
            }
            if taken.contains(&name) {
                let cause = format_args!(
                    "{} in it is someone else's and would be lost; move it away first",
                    quote(name)
                );
                return Err(Error::new(ErrorKind::WriteFailed, cause));
            }
            let entry = zip.by_index_raw(index).map_err(damaged)?;
            self.budget.spend(entry.compressed_size())?;
            to.raw_copy_file_rename(entry, name).map_err(not_written)?;
        }
        Ok(())
    }
}

impl Storage for Zipped {
    fn open(&self, name: &str) -> Result<Option<Arc<dyn Blob>>> {
        let Some(&index) = self.entries.get(&format!("{}{name}", self.top)) else { return Ok(None) };
        let State { zip, opened } = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let blob = opened.get(&index).cloned().map_or_else(|| self.entry(zip, index), Ok)?;
        opened.insert(index, blob.clone());
        Ok(Some(blob))
    }
}

fn not_written(error: ZipError) -> Error {
    Error::writing(match error {
        ZipError::Io(error) => error,
        other => other.into(),
    })
}

/// A zip file of `files` and of the foreign entries of `old`. Entries are stored, so chunks can be read alone.
pub(crate) fn write_zip(
    files: &[(&str, &dyn Blob)],
    old: Option<&Zipped>,
    monitor: &Monitor,
) -> Result<Vec<u8>> {
    let total: u64 = files.iter().map(|(_, blob)| blob.size()).sum();
    let stage = monitor.stage("writing", total);
    let mut zip =
        ZipWriter::new(std::io::Cursor::new(Vec::with_capacity(total as usize + 256 * (files.len() + 1))));
    for &(name, blob) in files {
        let options = SimpleFileOptions::DEFAULT
            .compression_method(CompressionMethod::Stored)
            .system(zip::System::Unix);
        let options =
            options.unix_permissions(0o644).with_alignment(8).large_file(blob.size() >= u32::MAX.into());
        zip.start_file(name, options).map_err(not_written)?;
        blob.copy_to(&mut zip).map_err(Error::writing)?;
        stage.advance(blob.size())?;
    }
    if let Some(old) = old {
        old.copy_foreign_entries(&mut zip, &files.iter().map(|&(name, _)| name).collect::<Vec<_>>())?;
    }
    Ok(zip.finish().map_err(not_written)?.into_inner())
}

/// Commits `files` as the zip file at `path`, and returns its size.
pub(crate) fn save_zip(
    transaction: Transaction,
    path: &Path,
    files: &[(&str, &dyn Blob)],
    monitor: &Monitor,
) -> Result<u64> {
    let old = path
        .is_file()
        .then(|| std::fs::File::open(path).and_then(|file| Access::Read.open(file)).ok())
        .flatten();
    let old = old.and_then(|blob| Zipped::new(blob, &Limits::default()).ok());
    let bytes = write_zip(files, old.as_ref(), monitor)?;
    drop(old);
    transaction.commit_bytes(&bytes).map(|()| bytes.len() as u64)
}
