//! Every call that changes the file system, so that tests can make each one fail.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

#[cfg(feature = "fault-injection")]
pub(crate) use crate::faults::{lease_silence, step};

/// Whether the system has a call that exchanges two names. A file system may still refuse it.
pub(crate) const HAS_EXCHANGE: bool = cfg!(any(target_os = "linux", target_vendor = "apple"));

/// How long Windows may refuse a file as being in use. Virus scanners and indexers open each new file for a moment.
const BUSY_PATIENCE: Duration = Duration::from_secs(2);

/// The pause between two attempts at a file that is in use.
const BUSY_PAUSE: Duration = Duration::from_millis(2);

/// The kinds of call that file systems differ in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Call {
    Ordinary,
    /// A name goes away, or comes to mean another file.
    Unlink,
    Exchange,
    HardLink,
    #[cfg_attr(windows, allow(dead_code, reason = "Windows locks a file by opening it"))]
    Lock,
    FullSync,
}

#[cfg(not(feature = "fault-injection"))]
pub(crate) fn step(_: &Path, _: Call) -> io::Result<()> {
    Ok(())
}

#[cfg(not(feature = "fault-injection"))]
pub(crate) fn lease_silence(_: &Path) -> Option<Duration> {
    None
}

/// A new file. Nothing that is at its path already, a link least of all, is written through.
pub(crate) struct NewFile<'a> {
    file: File,
    path: &'a Path,
}

impl<'a> NewFile<'a> {
    pub(crate) fn create(path: &'a Path) -> io::Result<Self> {
        step(path, Call::Ordinary)?;
        Ok(Self { file: File::create_new(path)?, path })
    }

    pub(crate) fn sync(&self) -> io::Result<()> {
        sync_step(self.path, &self.file)
    }
}

impl Write for NewFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        step(self.path, Call::Ordinary)?;
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Waits until `file` is on the disk, as far as its file system can tell.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| sync_plainly(file, error))
}

fn sync_step(path: &Path, file: &File) -> io::Result<()> {
    match step(path, Call::FullSync) {
        Ok(()) => sync(file),
        Err(error) => sync_plainly(file, error),
    }
}

/// What is left to try once a full sync has failed with `error`.
///
/// On macOS a full sync is `F_FULLFSYNC`, which SMB shares refuse though they honour `fsync`. A file system that
/// refuses both has no way to sync, and that must not stop a write.
#[cfg_attr(not(unix), expect(unused_variables))]
fn sync_plainly(file: &File, error: io::Error) -> io::Result<()> {
    if !is_unsupported(&error) {
        return Err(error);
    }
    #[cfg(unix)]
    if let Err(error) = rustix::fs::fsync(file).map_err(io::Error::from)
        && !is_unsupported(&error)
    {
        return Err(error);
    }
    Ok(())
}

pub(crate) fn create_folder(path: &Path) -> io::Result<()> {
    step(path, Call::Ordinary)?;
    fs::create_dir(path)
}

/// Gives `to` the permissions of `from`, if that exists.
pub(crate) fn copy_permissions(from: &Path, to: &Path) -> io::Result<()> {
    let Ok(old) = fs::metadata(from) else { return Ok(()) };
    step(to, Call::Ordinary)?;
    match fs::set_permissions(to, old.permissions()) {
        // FAT and some network file systems have no permissions to set.
        Err(error) if is_unsupported(&error) || error.kind() == io::ErrorKind::PermissionDenied => Ok(()),
        other => other,
    }
}

/// Waits until the names in a folder are on the disk. Windows has no call for that, and keeps names in a journal.
pub(crate) fn sync_folder(path: &Path) -> io::Result<()> {
    if cfg!(unix) { sync_step(path, &File::open(path)?) } else { step(path, Call::Ordinary) }
}

pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    step(from, Call::Unlink)?;
    step(to, Call::Unlink)?;
    patiently(|| fs::rename(from, to))?;
    // On a network share, the answer to a rename that succeeded can be lost.
    step(to, Call::Ordinary)
}

/// Makes `call` again for a while if Windows says that a file is in use.
pub(crate) fn patiently<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    if !cfg!(windows) {
        return call();
    }
    let is_busy =
        |error: &io::Error| is_sharing_violation(error) || error.kind() == io::ErrorKind::PermissionDenied;
    let start = Instant::now();
    loop {
        match call() {
            Err(error) if is_busy(&error) && start.elapsed() < BUSY_PATIENCE => {
                std::thread::sleep(BUSY_PAUSE)
            }
            result => return result,
        }
    }
}

pub(crate) fn is_sharing_violation(error: &io::Error) -> bool {
    const ERROR_SHARING_VIOLATION: i32 = 32;
    cfg!(windows) && error.raw_os_error() == Some(ERROR_SHARING_VIOLATION)
}

/// Swaps two names in one step. It fails as [`is_unsupported`] where the system cannot.
pub(crate) fn exchange(a: &Path, b: &Path) -> io::Result<()> {
    step(b, Call::Exchange)?;
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    return Ok(rustix::fs::renameat_with(
        rustix::fs::CWD,
        a,
        rustix::fs::CWD,
        b,
        rustix::fs::RenameFlags::EXCHANGE,
    )?);
    #[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
    Err(io::Error::new(
        io::ErrorKind::Unsupported,
        format!("cannot exchange {} and {}", a.display(), b.display()),
    ))
}

/// Whether a call failed because the system or the file system does not have it.
pub(crate) fn is_unsupported(error: &io::Error) -> bool {
    // On macOS, `ENOTSUP` differs from `EOPNOTSUPP`, and an unknown `fcntl` gives `ENOTTY`.
    #[cfg(unix)]
    if let Some(rustix::io::Errno::NOTSUP | rustix::io::Errno::NOTTY) =
        rustix::io::Errno::from_io_error(error)
    {
        return true;
    }
    matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
}

/// Makes `to` a hard link to the file `from`, or else a copy of it.
pub(crate) fn link_or_copy(from: &Path, to: &Path, sync: bool) -> io::Result<()> {
    if step(to, Call::HardLink).and_then(|()| fs::hard_link(from, to)).is_ok() {
        return Ok(());
    }
    let kind = fs::symlink_metadata(from)?.file_type();
    #[cfg(unix)]
    if kind.is_symlink() {
        step(to, Call::Ordinary)?;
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
    step(path, Call::Unlink)?;
    match patiently(|| if found.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) }) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        other => other,
    }
}
