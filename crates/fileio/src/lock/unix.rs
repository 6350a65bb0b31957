//! A lock by `flock`, on a file that exists only while someone holds it.

use std::fs::File;
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use rustix::fs::OFlags;
use rustix::io::Errno;

use crate::steps::{self, Call};

#[derive(Debug)]
pub(crate) struct SystemLock {
    path: PathBuf,
    file: File,
}

impl SystemLock {
    /// Waits until the lock file at `path` is free, and takes it. `None` means that the file system has no locks.
    pub(super) fn acquire(path: &Path) -> io::Result<Option<Self>> {
        let mut options = File::options();
        options.write(true).create(true).truncate(false).custom_flags(OFlags::NOFOLLOW.bits() as i32);
        loop {
            steps::step(path, Call::Ordinary)?;
            let file = options.open(path)?;
            match steps::step(path, Call::Lock).and_then(|()| file.lock()) {
                // The holder removes the file before it lets go, so a waiter may wake up holding a dead one.
                Ok(()) if is_at(&file, path)? => return Ok(Some(Self { path: path.into(), file })),
                Ok(()) => {}
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if has_no_locks(&error) => {
                    drop(file);
                    return steps::remove(path).map(|()| None);
                }
                Err(error) => return Err(error),
            }
        }
    }
}

fn has_no_locks(error: &io::Error) -> bool {
    steps::is_unsupported(error) || Errno::from_io_error(error) == Some(Errno::NOLCK)
}

fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    let held = file.metadata()?;
    match path.symlink_metadata() {
        Ok(named) => Ok((named.dev(), named.ino()) == (held.dev(), held.ino())),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(error),
    }
}

impl Drop for SystemLock {
    fn drop(&mut self) {
        // A lock file that stays does no harm, and the next writer removes it.
        let _ = steps::remove(&self.path);
        // Closing the file would not do: a child that was forked meanwhile has it open too.
        let _ = self.file.unlock();
    }
}
