//! Every call that changes the file system, so that tests can make each one fail.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

#[cfg(feature = "fault-injection")]
use crate::faults::step;

#[cfg(not(feature = "fault-injection"))]
fn step(_: &Path, _advanced: bool) -> io::Result<()> {
    Ok(())
}

/// A new file. Nothing that is at its path already, a link least of all, is written through.
pub(crate) struct NewFile<'a> {
    file: File,
    path: &'a Path,
}

impl<'a> NewFile<'a> {
    pub(crate) fn create(path: &'a Path) -> io::Result<Self> {
        step(path, false)?;
        Ok(Self { file: File::create_new(path)?, path })
    }

    pub(crate) fn sync(&self) -> io::Result<()> {
        step(self.path, false)?;
        self.file.sync_all()
    }
}

impl Write for NewFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        step(self.path, false)?;
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) fn open_lock(path: &Path) -> io::Result<File> {
    step(path, false)?;
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, rustix::fs::OFlags::NOFOLLOW.bits() as i32);
    options.write(true).create(true).truncate(false).open(path)
}

pub(crate) fn create_folder(path: &Path) -> io::Result<()> {
    step(path, false)?;
    fs::create_dir(path)
}

/// Gives `to` the permissions of `from`, if that exists.
pub(crate) fn copy_permissions(from: &Path, to: &Path) -> io::Result<()> {
    let Ok(old) = fs::metadata(from) else { return Ok(()) };
    step(to, false)?;
    match fs::set_permissions(to, old.permissions()) {
        // FAT and some network file systems have no permissions to set.
        Err(error)
            if matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::PermissionDenied) =>
        {
            Ok(())
        }
        other => other,
    }
}

pub(crate) fn sync_folder(path: &Path) -> io::Result<()> {
    step(path, false)?;
    if !cfg!(unix) {
        return Ok(());
    }
    match File::open(path).and_then(|folder| folder.sync_all()) {
        Err(error) if is_unsupported(&error) => Ok(()),
        other => other,
    }
}

pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    step(to, false)?;
    fs::rename(from, to)
}

/// Swaps two names in one step. It fails as [`is_unsupported`] where the system cannot.
pub(crate) fn exchange(a: &Path, b: &Path) -> io::Result<()> {
    step(a, true)?;
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    return Ok(rustix::fs::renameat_with(
        rustix::fs::CWD,
        a,
        rustix::fs::CWD,
        b,
        rustix::fs::RenameFlags::EXCHANGE,
    )?);
    #[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
    Err(io::Error::new(io::ErrorKind::Unsupported, format!("cannot exchange with {}", b.display())))
}

pub(crate) fn is_unsupported(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
}

/// Makes `to` a hard link to the file `from`, or else a copy of it.
pub(crate) fn link_or_copy(from: &Path, to: &Path, sync: bool) -> io::Result<()> {
    if step(to, true).and_then(|()| fs::hard_link(from, to)).is_ok() {
        return Ok(());
    }
    let kind = fs::symlink_metadata(from)?.file_type();
    #[cfg(unix)]
    if kind.is_symlink() {
        step(to, false)?;
        return std::os::unix::fs::symlink(fs::read_link(from)?, to);
    }
    if !kind.is_file() {
        return Err(io::Error::other(format!("{} can be neither linked nor copied", from.display())));
    }
    let mut copy = NewFile::create(to)?;
    io::copy(&mut File::open(from)?, &mut copy)?;
    copy_permissions(from, to)?;
    if sync { copy.sync() } else { Ok(()) }
}

/// Removes a file, a link or a whole folder, if there is one.
pub(crate) fn remove(path: &Path) -> io::Result<()> {
    let Ok(found) = fs::symlink_metadata(path) else { return Ok(()) };
    step(path, false)?;
    if found.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) }
}
