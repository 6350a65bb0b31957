//! Where an archive's files lie: a folder, a zip file, memory, or a [`Storage`] of the caller's own.

mod blobs;
mod folder;
mod zipped;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fileio::{Error, ErrorKind, Limits, Result};

pub(crate) use self::blobs::{Access, Bytes, Parts};
pub(crate) use self::folder::save_folder;
pub(crate) use self::zipped::{Zipped, write_zip, zip_to_replace};
use crate::manifest::MANIFEST;

/// The named files of one archive.
pub trait Storage: Send + Sync {
    /// The file called `name`, or `None` if there is none. A name is never a path.
    fn open(&self, name: &str) -> Result<Option<Arc<dyn Blob>>>;

    /// Whether it is known that a writer has swapped the files since this value was made. Then a file that does not
    /// match the manifest is not called damaged.
    fn was_replaced(&self) -> bool {
        false
    }

    /// The names of the files, as far as they are known. It has at least those that a user has added.
    #[doc(hidden)]
    fn names(&self) -> Vec<String> {
        Vec::new()
    }

    /// Checks the bytes that belong to no file of the manifest.
    #[doc(hidden)]
    fn check_container(&self) -> Result<()> {
        Ok(())
    }
}

/// The bytes of one file, to be read at any offset from any thread.
pub trait Blob: Send + Sync {
    /// The number of bytes.
    fn size(&self) -> u64;

    /// Fills `buffer` with the bytes from `offset` on, or fails.
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()>;

    /// All the bytes, if they are in memory in one piece. They must be the same on every call.
    fn as_bytes(&self) -> Option<&[u8]> {
        None
    }

    /// The size before any unpacking that the storage did, which [`Limits::expansion`] is measured from.
    fn stored_size(&self) -> u64 {
        self.size()
    }

    /// Writes all the bytes to `out`.
    fn copy_to(&self, out: &mut dyn Write) -> io::Result<()> {
        if let Some(bytes) = self.as_bytes() {
            return out.write_all(bytes);
        }
        const STEP: u64 = 64 << 10;
        let mut buffer = vec![0; self.size().min(STEP) as usize];
        (0..self.size()).step_by(STEP as usize).try_for_each(|offset| {
            let part = &mut buffer[..(self.size() - offset).min(STEP) as usize];
            self.read_at(part, offset).and_then(|()| out.write_all(part))
        })
    }
}

pub(crate) fn read_all(blob: &dyn Blob, limits: &Limits) -> Result<Vec<u8>> {
    limits.check_bytes(blob.size())?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(blob.size() as usize).map_err(|error| Error::reading(error.into()))?;
    blob.copy_to(&mut bytes).map_err(Error::reading)?;
    Ok(bytes)
}

/// The archive's own path, given that path or the path of its manifest.
pub(crate) fn archive_path(path: &Path) -> PathBuf {
    match path.parent().filter(|_| {
        path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(MANIFEST)) && path.is_file()
    }) {
        Some(folder) if folder.as_os_str().is_empty() => ".".into(),
        Some(folder) => folder.into(),
        None => path.into(),
    }
}

/// The storage at an archive's own path.
pub(crate) fn open(path: &Path, access: Access, limits: &Limits) -> Result<Arc<dyn Storage>> {
    let found = path.metadata().map_err(Error::reading)?;
    if found.is_dir() {
        return Ok(Arc::new(folder::Folder::new(path, access)));
    }
    if !found.is_file() {
        return Err(Error::new(ErrorKind::InvalidArchive, "it is neither a folder nor a plain file"));
    }
    let blob = std::fs::File::open(path).and_then(|file| access.open(file)).map_err(Error::reading)?;
    Ok(Arc::new(Zipped::new(blob, limits)?))
}
