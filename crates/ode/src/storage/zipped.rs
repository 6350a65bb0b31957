//! An archive as one zip file.
//!
//! The manifest's checksums cover the other files. The manifest itself is covered by its entry's CRC-32. What is left
//! is the zip file's own records, which have no checksum and which no model depends on. They follow from the files,
//! so [`Storage::check_container`] writes them again and compares.

use std::collections::BTreeMap;
use std::io::{BufReader, Read, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use fileio::{Error, ErrorKind, Limits, Monitor, Result, quote};
use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::blobs::{Stream, Window};
use super::{Access, Blob, Bytes, Storage, read_all};
use crate::Manifest;
use crate::checksum::crc32_of;
use crate::manifest::MANIFEST;
use crate::wire::Budget;

const DEFLATE: u16 = 8;

/// The length of the shortest header of an entry. Another zip program differs from ours in both headers of an entry
/// at least, and those lie further apart than this. So a difference that is no wider is damage.
const HEADER_LENGTH: usize = 30;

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
            fileio::Foreign::detect(&head)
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

    /// Checks the unpacked bytes of an entry against its CRC-32.
    fn check_crc(zip: &mut ZipArchive<BufReader<Stream>>, index: usize, blob: &dyn Blob) -> Result<()> {
        let expected = zip.by_index_raw(index).map_err(damaged)?.crc32();
        if crc32_of(blob).map_err(Error::reading)? == expected {
            return Ok(());
        }
        let cause = "the file fails its checksum: the zip entry's CRC-32 is wrong. It is damaged";
        Err(Error::new(ErrorKind::CorruptedData, cause))
    }

    /// Fails if this is what our writer makes of `files`, but for a few neighbouring bytes or with more at the end.
    fn check_records(&self, files: &[(&str, &dyn Blob)]) -> Result<()> {
        let Ok(expected) = write_zip(files, None, &Monitor::default()) else { return Ok(()) };
        let found = read_all(&*self.whole, &Limits::NONE)?;
        let differs = |&offset: &usize| expected[offset] != found[offset];
        let common = 0..expected.len().min(found.len());
        let offset = match common.clone().find(differs).zip(common.rev().find(differs)) {
            Some((first, last)) if last - first < HEADER_LENGTH && expected.len() == found.len() => first,
            None if expected.len() != found.len() => expected.len().min(found.len()),
            _ => return Ok(()),
        };
        let cause = "the zip file's own records are damaged, though the files in it are sound; converting it mends that";
        Err(Error::new(ErrorKind::CorruptedData, cause).at(format_args!("offset {offset}")))
    }

    /// Copies the entries that the manifest does not list, as they are, and the comment.
    fn copy_foreign_entries(
        &self,
        to: &mut ZipWriter<impl Write + std::io::Seek>,
        taken: &[&str],
    ) -> Result<()> {
        let zip = &mut self.state.lock().unwrap_or_else(PoisonError::into_inner).zip;
        // The manifest's CRC is not checked, so that a damaged archive can be replaced.
        let manifest = self.entry(zip, self.entries[&format!("{}{MANIFEST}", self.top)])?;
        let Some(owned) = Manifest::listed_names(&read_all(&*manifest, &Limits::default())?) else {
            return Ok(());
        };
        to.set_raw_comment(zip.comment().into()).map_err(not_written)?;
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
        if let Some(blob) = opened.get(&index) {
            return Ok(Some(blob.clone()));
        }
        let blob = self.entry(zip, index)?;
        // Cap'n Proto files are read by chunks, and the manifest's checksums leave them no freedom. JSON files may
        // differ from the manifest after an edit, so only the CRC tells that from damage.
        if !name.ends_with(".capnp") {
            Self::check_crc(zip, index, &*blob)?;
        }
        opened.insert(index, blob.clone());
        Ok(Some(blob))
    }

    fn names(&self) -> Vec<String> {
        let names = self.entries.keys().map(|name| name.strip_prefix(&self.top).unwrap_or(name));
        names.filter(|name| !name.is_empty() && !name.ends_with('/')).map(String::from).collect()
    }

    fn check_container(&self) -> Result<()> {
        let State { zip, opened } = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let mut files = BTreeMap::new();
        for (name, &index) in &self.entries {
            let blob = match opened.get(&index) {
                Some(blob) => blob.clone(),
                None if is_opaque(zip, index)? => continue,
                None => self.entry(zip, index).map_err(|error| error.at(quote(name)))?,
            };
            Self::check_crc(zip, index, &*blob).map_err(|error| error.at(quote(name)))?;
            files.insert(index, (name.as_str(), blob));
        }
        self.check_records(&Vec::from_iter(files.values().map(|(name, blob)| (*name, &**blob))))
    }
}

/// Whether an entry is of a kind that is never read here. A user may add such entries, and they are kept.
fn is_opaque(zip: &mut ZipArchive<BufReader<Stream>>, index: usize) -> Result<bool> {
    let entry = zip.by_index_raw(index).map_err(damaged)?;
    #[expect(deprecated, reason = "the crate names a method only if it is built to decode it")]
    let is_known =
        entry.compression() == CompressionMethod::Stored || entry.compression().to_u16() == DEFLATE;
    Ok(!is_known || entry.is_symlink() || entry.encrypted())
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

/// A zip file of `files`, and of the foreign entries of the archive at `path` if there is one.
///
/// That archive is closed again on return: Windows may refuse to replace a file that is open.
pub(crate) fn zip_to_replace(path: &Path, files: &[(&str, &dyn Blob)], monitor: &Monitor) -> Result<Vec<u8>> {
    let open = || {
        let blob = std::fs::File::open(path).and_then(|file| Access::Read.open(file)).ok()?;
        Zipped::new(blob, &Limits::default()).ok()
    };
    let old = if path.is_file() { open() } else { None };
    write_zip(files, old.as_ref(), monitor)
}
