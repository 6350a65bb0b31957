//! The zip file that a document is, and how much may be unpacked from it.

use std::io::{Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use fileio::{Error, ErrorKind, Limits, Result, quote};
use zip::ZipArchive;

/// What all the documents of one model have grown to, beside what they take on disk.
pub(crate) struct Budget {
    limits: Limits,
    stored: AtomicU64,
    spent: AtomicU64,
}

impl Budget {
    pub(crate) fn new(limits: Limits) -> Self {
        Self { limits, stored: AtomicU64::new(0), spent: AtomicU64::new(0) }
    }

    fn remaining(&self) -> u64 {
        self.limits.expanded_size(self.stored.load(Relaxed)).saturating_sub(self.spent.load(Relaxed))
    }

    /// Counts `bytes` that were unpacked, or that a copy of something unpacked stands for.
    pub(crate) fn spend(&self, bytes: u64) -> Result<()> {
        let spent = self.spent.fetch_add(bytes, Relaxed).saturating_add(bytes);
        self.limits.check_expansion(self.stored.load(Relaxed), spent)
    }
}

pub(crate) struct Container {
    archive: ZipArchive<Cursor<Arc<[u8]>>>,
    budget: Arc<Budget>,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::CorruptedData, format_args!("the zip file cannot be read: {cause}"))
}

impl Container {
    pub(crate) fn open(bytes: &[u8], budget: &Arc<Budget>) -> Result<Self> {
        let size = bytes.len() as u64;
        budget.limits.check_bytes(budget.stored.fetch_add(size, Relaxed).saturating_add(size))?;
        let archive = ZipArchive::new(Cursor::new(Arc::from(bytes))).map_err(damaged)?;
        budget.limits.check_objects(archive.len() as u64)?;
        Ok(Self { archive, budget: budget.clone() })
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.archive.index_for_name(name).is_some()
    }

    /// Whether there is a file of this name that is not empty. FreeCAD saves a null shape as an empty file.
    pub(crate) fn has_content(&self, name: &str) -> bool {
        let Some(index) = self.archive.index_for_name(name) else { return false };
        // An entry that cannot be looked at counts, so that reading it tells what is wrong.
        self.archive.clone().by_index_raw(index).map_or(true, |entry| entry.size() > 0)
    }

    /// The content of the file `name`, if there is one. Threads can call this side by side.
    pub(crate) fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let Some(index) = self.archive.index_for_name(name) else { return Ok(None) };
        self.unpack(index).map(Some).map_err(|error| error.at(quote(name)))
    }

    fn unpack(&self, index: usize) -> Result<Vec<u8>> {
        let mut archive = self.archive.clone();
        let entry = archive.by_index(index).map_err(damaged)?;
        let mut bytes = Vec::new();
        entry.take(self.budget.remaining().saturating_add(1)).read_to_end(&mut bytes).map_err(damaged)?;
        self.budget.spend(bytes.len() as u64)?;
        Ok(bytes)
    }
}
