//! One file of an archive: from its entry in the manifest to checked, unpacked chunks.

use std::collections::BTreeSet;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fileio::{Error, ErrorKind, Limits, Result};

use crate::checksum::{sha256, sha256_of};
use crate::extension::Extra;
use crate::json::{self, Document};
use crate::manifest::MANIFEST;
use crate::storage::read_all;
use crate::wire::{Budget, Message, Words, check_count, columns, packing};
use crate::{Blob, Codec, Encoding, FileEntry, Storage, Table};

/// What the files of an archive have in common.
pub(super) struct Source {
    pub(super) storage: Arc<dyn Storage>,
    pub(super) path: PathBuf,
    pub(super) limits: Limits,
    pub(super) manifest_bytes: Vec<u8>,
    pub(super) warnings: Mutex<BTreeSet<String>>,
}

impl Source {
    pub(super) fn was_replaced(&self) -> bool {
        let now =
            self.storage.open(MANIFEST).ok().flatten().and_then(|blob| read_all(&*blob, &self.limits).ok());
        self.storage.was_replaced() || now.is_none_or(|bytes| bytes != self.manifest_bytes)
    }
}

/// Where a chunk lies, and which objects of its section it holds.
#[derive(Clone, Debug)]
pub(super) struct Extent {
    pub(super) objects: Range<u32>,
    /// The bytes and their CRC-32; `None` if the chunk is the whole file.
    part: Option<(Range<u64>, u32)>,
}

/// The chunk of `extents` that holds object `index`.
#[inline]
pub(super) fn locate(extents: &[Extent], index: u32) -> Option<usize> {
    Some(extents.partition_point(|extent| extent.objects.end <= index)).filter(|&at| at < extents.len())
}

pub(super) struct StoredFile {
    source: Arc<Source>,
    entry: FileEntry,
    opened: OnceLock<Result<Opened>>,
}

struct Opened {
    blob: Arc<dyn Blob>,
    budget: Arc<Budget>,
}

fn corrupt(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::CorruptedData, cause)
}

impl StoredFile {
    pub(super) fn new(source: &Arc<Source>, entry: &FileEntry) -> Self {
        Self { source: source.clone(), entry: entry.clone(), opened: OnceLock::new() }
    }

    pub(super) fn is_json(&self) -> bool {
        self.entry.encoding == Encoding::Json
    }

    pub(super) fn limits(&self) -> &Limits {
        &self.source.limits
    }

    pub(super) fn named(&self, error: Error) -> Error {
        error.in_file(self.source.path.join(&self.entry.name))
    }

    /// The chunks of one section, in order.
    pub(super) fn extents(&self, section: Option<&str>) -> Vec<Extent> {
        if self.entry.chunks.is_empty() {
            let whole = Extent { objects: 0..self.entry.object_count as u32, part: None };
            return section.is_none().then_some(whole).into_iter().collect();
        }
        let (mut extents, mut first, mut offset) = (Vec::new(), 0, 0);
        for chunk in &self.entry.chunks {
            if chunk.section.as_deref() == section {
                extents.push(Extent {
                    objects: first..first + chunk.objects,
                    part: Some((offset..offset + chunk.size, chunk.crc32)),
                });
                first += chunk.objects;
            }
            offset += chunk.size;
        }
        extents
    }

    fn opened(&self) -> Result<&Opened> {
        let open = || {
            let missing =
                || Error::new(ErrorKind::MissingFile, "the manifest lists this file, but it is not there");
            let blob = self.source.storage.open(&self.entry.name)?.ok_or_else(missing)?;
            self.limits().check_bytes(blob.size())?;
            // An editor may have changed the size of a JSON file, and not its content.
            if blob.size() != self.entry.size && !self.is_json() {
                return Err(self.mismatch(
                    &*blob,
                    format_args!("it has {} bytes, and the manifest says {}", blob.size(), self.entry.size),
                ));
            }
            Ok(Opened { budget: Arc::new(Budget::new(*self.limits(), blob.stored_size())), blob })
        };
        self.opened.get_or_init(open).as_ref().map_err(Error::clone)
    }

    #[cold]
    fn mismatch(&self, blob: &dyn Blob, how: impl std::fmt::Display) -> Error {
        let mut head = vec![0; blob.size().min(256) as usize];
        if let Some(what) = blob.read_at(&mut head, 0).ok().and_then(|()| fileio::Foreign::detect(&head)) {
            return corrupt(format_args!("the file fails its checksum: it is {what}"));
        }
        let advice = if self.is_json() && self.entry.codec == Codec::Plain {
            "If it was edited on purpose, accept the edit with `ode verify --accept-edits` (in Rust, `ode::accept_edits`)"
        } else {
            "It is damaged or cut off"
        };
        corrupt(format_args!("the file fails its checksum: {how}. {advice}"))
    }

    fn check_sha256(&self, blob: &dyn Blob, found: &str) -> Result<()> {
        if found.eq_ignore_ascii_case(&self.entry.sha256) {
            return Ok(());
        }
        Err(self.mismatch(blob, "its SHA-256 is not the one in the manifest"))
    }

    /// Checks the SHA-256 without keeping the bytes.
    pub(super) fn check_whole(&self) -> Result<()> {
        let check = || {
            let blob = &*self.opened()?.blob;
            self.check_sha256(blob, &sha256_of(blob).map_err(Error::reading)?)
        };
        check().map_err(|error| self.named(error))
    }

    /// Checks the SHA-256 of a file of several chunks. That of any other is checked as it is read.
    pub(super) fn check_chunked(&self) -> Result<()> {
        if self.entry.chunks.is_empty() { Ok(()) } else { self.check_whole() }
    }

    pub(super) fn checked_bytes(&self) -> Result<Vec<u8>> {
        let read = || {
            let blob = &*self.opened()?.blob;
            let bytes = read_all(blob, self.limits())?;
            self.check_sha256(blob, &sha256(&bytes)).map(|()| bytes)
        };
        read().map_err(|error| self.named(error))
    }

    /// Reads, checks and unpacks a chunk, and has `decode` make something of it.
    pub(super) fn decode<T>(&self, extent: &Extent, decode: impl FnOnce(Message) -> Result<T>) -> Result<T> {
        self.message(extent).and_then(decode).map_err(|error| match &extent.part {
            _ if error.file().is_some() => error,
            Some((bytes, _)) if self.opened().is_ok() => {
                self.named(error.at(format_args!("chunk at offset {}", bytes.start)))
            }
            _ => self.named(error),
        })
    }

    fn message(&self, extent: &Extent) -> Result<Message> {
        let Opened { blob, budget } = self.opened()?;
        let range = extent.part.as_ref().map_or(0..blob.size(), |(range, _)| range.clone());
        let range = range.start as usize..range.end as usize;
        let in_memory = blob
            .as_bytes()
            .and_then(|bytes| bytes.get(range.clone()))
            .filter(|bytes| bytes.as_ptr().cast::<u64>().is_aligned());
        let mut buffer: Vec<u64> = Vec::new();
        if in_memory.is_none() {
            buffer = bytemuck::try_zeroed_vec(range.len().div_ceil(8))
                .map_err(|()| Error::reading(std::io::ErrorKind::OutOfMemory.into()))?;
            blob.read_at(&mut bytemuck::cast_slice_mut(&mut buffer)[..range.len()], range.start as u64)
                .map_err(Error::reading)?;
        }
        let bytes = in_memory.unwrap_or_else(|| &bytemuck::cast_slice(&buffer)[..range.len()]);
        match extent.part {
            Some((_, crc32)) if crc32 != crc32fast::hash(bytes) => {
                return Err(self.mismatch(&**blob, "the chunk's CRC-32 differs"));
            }
            Some(_) => {}
            None => self.check_sha256(&**blob, &sha256(bytes))?,
        }
        let words = match self.entry.codec {
            Codec::Packed => Words::Owned(packing::unpack(bytes, budget)?),
            Codec::Columns => Words::Owned(columns::expand(bytes, budget)?),
            _ if in_memory.is_some() => Words::InPlace(blob.clone(), range),
            _ => Words::Owned(buffer),
        };
        Ok(Message::new(words, budget.clone()))
    }

    pub(super) fn document(&self, table: Option<Table>) -> Result<Document> {
        let document = self.json(|bytes| Document::parse(table, bytes), Document::print)?;
        check_count(self.entry.object_count as usize, document.object_count())
            .map_err(|error| self.named(error))?;
        Ok(document)
    }

    /// Reads an optional file of one chunk.
    pub(super) fn extra<T: Extra>(&self) -> Result<T> {
        self.entry.check_decodable(self.limits()).map_err(|error| self.named(error))?;
        match self.is_json() {
            true => self.json(|bytes| json::parse(&fileio::decode_text(bytes), ErrorKind::Json), T::print),
            false => self.decode(&Extent { objects: 0..0, part: None }, |message| Ok(T::read(&message)?)),
        }
    }

    /// Reads a JSON file. Its checksum may be that of its bytes, or that of its content in the writer's layout.
    fn json<T>(&self, parse: impl Fn(&[u8]) -> Result<T>, print: impl Fn(&T) -> Vec<u8>) -> Result<T> {
        let read = || {
            let Opened { blob, budget } = self.opened()?;
            let mut bytes = read_all(&**blob, self.limits())?;
            let checked = self.check_sha256(&**blob, &sha256(&bytes));
            if self.entry.codec == Codec::Zstd {
                checked.clone()?;
                bytes = columns::unzstd(&bytes, budget)?;
            }
            let document = parse(&bytes)?;
            if checked.is_err() {
                self.check_sha256(&**blob, &sha256(&print(&document)))?;
                let warning = format!(
                    "{} was saved again in another layout; its content is unchanged",
                    self.entry.name
                );
                self.source.warnings.lock().unwrap_or_else(PoisonError::into_inner).insert(warning);
            }
            Ok(document)
        };
        read().map_err(|error| self.named(error))
    }
}
