use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use crate::steps;

/// The sole right to write one path. The system gives it up if the process dies.
#[derive(Debug)]
pub(crate) struct Lock {
    path: PathBuf,
    _file: File,
}

impl Lock {
    /// Waits until the lock file at `path` is free, and takes it.
    pub(crate) fn acquire(path: PathBuf) -> io::Result<Self> {
        loop {
            let file = steps::open_lock(&path)?;
            file.lock()?;
            // The holder removes the file before it lets go, so a waiter may wake up holding a dead one.
            if is_at(&file, &path)? {
                return Ok(Self { path, _file: file });
            }
        }
    }
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;
    let held = file.metadata()?;
    match path.symlink_metadata() {
        Ok(named) => Ok((named.dev(), named.ino()) == (held.dev(), held.ino())),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(error),
    }
}

#[cfg(not(unix))]
fn is_at(_: &File, _: &Path) -> io::Result<bool> {
    Ok(true)
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Without a way to tell a dead lock file from a live one, it has to stay. One that stays does no harm.
        if cfg!(unix) {
            let _ = steps::remove(&self.path);
        }
    }
}
