use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::lock::Lock;
use crate::steps::{self, NewFile};
use crate::{Error, ErrorKind, Result, StagedFolder};

/// How a write treats the disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WriteMode {
    /// Whether an existing output may be replaced. Default: no.
    pub replace: bool,
    /// Whether to wait until the data is on disk. Without it, a write survives a killed process but not a
    /// power cut. Default: yes.
    pub sync: bool,
}

impl Default for WriteMode {
    fn default() -> Self {
        Self { replace: false, sync: true }
    }
}

impl WriteMode {
    /// Replaces an existing output, and syncs.
    pub const REPLACE: Self = Self { replace: true, sync: true };
}

/// The replacement of one path, all at once or not at all.
///
/// The new content is built beside the target under a hidden name, synced, and then swapped in. Dropping the
/// transaction before that leaves the target as it was. Transactions on one path wait for each other, even
/// across processes, and each clears up after any that was killed.
#[derive(Debug)]
pub struct Transaction {
    /// The path as the caller gave it, for messages.
    pub(crate) name: PathBuf,
    pub(crate) target: PathBuf,
    pub(crate) staging: PathBuf,
    /// Where release 1.0.0 sets the old folder aside, and leaves it if it is killed.
    backup: PathBuf,
    pub(crate) mode: WriteMode,
    pub(crate) lock: Lock,
}

impl Transaction {
    /// Starts to write `path`. If that is a symbolic link, what it points to is written.
    pub fn begin(path: &Path, mode: WriteMode) -> Result<Self> {
        let transaction = Self::lock(path, mode).map_err(|error| Error::writing(error).in_file(path))?;
        if !mode.replace && transaction.target.symlink_metadata().is_ok() {
            return Err(Error::new(ErrorKind::AlreadyExists, "it already exists").in_file(path));
        }
        Ok(transaction)
    }

    fn lock(path: &Path, mode: WriteMode) -> io::Result<Self> {
        let target = std::path::absolute(path)?.components().collect::<PathBuf>();
        let target =
            if target.is_symlink() || target.file_name().is_none() { target.canonicalize()? } else { target };
        let name = target.file_name().ok_or_else(|| io::Error::other("the path has no file name"))?;
        // The checksum tells long names apart once they are cut to fit the system's limit.
        let short: String = name.to_string_lossy().chars().take(48).collect();
        let stem = format!(".{short}.{:08x}", crc32fast::hash(name.as_encoded_bytes()));
        let [lock, lease, staging, backup] =
            ["lock", "lease", "new", "old"].map(|role| target.with_file_name(format!("{stem}.ode-{role}")));
        let lock = Lock::acquire(&lock, &lease).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => io::Error::other("the folder that should hold it does not exist"),
            _ => error,
        })?;
        let transaction = Self { name: path.into(), target, staging, backup, mode, lock };
        transaction.clear_up()?;
        Ok(transaction)
    }

    /// Removes what is staged, and settles a swap that stopped half way.
    fn clear_up(&self) -> io::Result<()> {
        self.lock.confirm()?;
        if self.backup.exists() {
            if self.target.exists() {
                steps::remove(&self.backup)
            } else {
                steps::rename(&self.backup, &self.target)
            }?;
        }
        steps::remove(&self.staging)
    }

    pub(crate) fn failed(&self, error: io::Error) -> Error {
        Error::writing(error).in_file(&self.name)
    }

    /// Makes the target a file with whatever `write` writes.
    pub fn commit_file<T>(self, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        if self.target.metadata().is_ok_and(|found| !found.is_file()) {
            return Err(self
                .failed(io::Error::other("it is a folder or a device, which is never replaced by a file")));
        }
        let result = self.write_file(&self.staging, &self.target, write)?;
        self.lock
            .confirm()
            .and_then(|()| steps::rename(&self.staging, &self.target))
            .and_then(|()| self.sync_parent())
            .map_err(|error| self.failed(error))?;
        Ok(result)
    }

    /// Makes the target a file that holds `bytes`.
    pub fn commit_bytes(self, bytes: &[u8]) -> Result<()> {
        self.commit_file(|out| out.write_all(bytes).map_err(Error::writing))
    }

    /// Starts to make the target a folder.
    #[doc(hidden)]
    pub fn folder(self) -> Result<StagedFolder> {
        StagedFolder::new(self)
    }

    /// Writes a new file at `path` that is to take the place of `old`.
    pub(crate) fn write_file<T>(
        &self,
        path: &Path,
        old: &Path,
        write: impl FnOnce(&mut dyn Write) -> Result<T>,
    ) -> Result<T> {
        let mut out = BufWriter::new(NewFile::create(path).map_err(|error| self.failed(error))?);
        steps::copy_permissions(old, path).map_err(|error| self.failed(error))?;
        let result = write(&mut out).map_err(|error| error.in_file(&self.name))?;
        let synced = out.flush().and_then(|()| if self.mode.sync { out.get_ref().sync() } else { Ok(()) });
        synced.map(|()| result).map_err(|error| self.failed(error))
    }

    pub(crate) fn sync_folder(&self, folder: &Path) -> io::Result<()> {
        if self.mode.sync { steps::sync_folder(folder) } else { Ok(()) }
    }

    pub(crate) fn sync_parent(&self) -> io::Result<()> {
        self.target.parent().map_or(Ok(()), |parent| self.sync_folder(parent))
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        // Whatever cannot be cleared now is cleared by the next transaction on this path.
        let _ = self.clear_up();
    }
}

// Release 1.0.0 had these. A lease's thread handle takes them away, though a panic cannot leave it half changed.
impl std::panic::UnwindSafe for Transaction {}
impl std::panic::RefUnwindSafe for Transaction {}
