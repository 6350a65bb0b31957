//! A lock by opening a file that nobody else may open. Windows deletes it when its holder closes it or dies.

use std::fs::File;
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::path::Path;

use super::POLL;
use crate::steps::{self, Call};

const FILE_FLAG_DELETE_ON_CLOSE: u32 = 0x0400_0000;
const FILE_FLAG_OPEN_REPARSE_POINT: u32 = 0x0020_0000;

#[derive(Debug)]
pub(crate) struct SystemLock {
    _file: File,
}

impl SystemLock {
    /// Waits until the lock file at `path` is free, and takes it. Every file system of Windows has such locks.
    pub(super) fn acquire(path: &Path) -> io::Result<Option<Self>> {
        let mut options = File::options();
        options.write(true).create(true).truncate(false).share_mode(0);
        options.custom_flags(FILE_FLAG_DELETE_ON_CLOSE | FILE_FLAG_OPEN_REPARSE_POINT);
        steps::step(path, Call::Ordinary)?;
        loop {
            // Access is denied for a moment while the last holder's file is being deleted.
            match steps::patiently(|| options.open(path)) {
                Ok(file) => return Ok(Some(Self { _file: file })),
                Err(error) if steps::is_sharing_violation(&error) => std::thread::sleep(POLL),
                Err(error) => return Err(error),
            }
        }
    }
}
