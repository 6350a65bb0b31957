//! Writing a folder whole or not at all.
//!
//! The new files are staged in a hidden folder beside the target. Where the system can exchange two names, the user's
//! own files are linked into that folder, and it is swapped in. Elsewhere the target stays where it is, and its files
//! are replaced as [`in_place`] describes.

mod contents;
mod in_place;

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub use self::contents::Contents;
pub use self::in_place::leftovers;
use crate::{Result, Transaction, steps};

/// A folder being built by a [`Transaction`]. Its files can be written from several threads.
#[derive(Debug)]
pub struct StagedFolder(Transaction);

impl StagedFolder {
    pub(crate) fn new(transaction: Transaction) -> Result<Self> {
        let Transaction { target, staging, .. } = &transaction;
        let create = || {
            if target.metadata().is_ok_and(|found| !found.is_dir()) {
                return Err(io::Error::other("it is a file, which is never replaced by a folder"));
            }
            steps::create_folder(staging).and_then(|()| steps::copy_permissions(target, staging))
        };
        create().map_err(|error| transaction.failed(error))?;
        Ok(Self(transaction))
    }

    /// Adds the file `name`, with whatever `write` writes.
    pub fn write<T>(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        if Path::new(name).file_name() != Some(OsStr::new(name)) {
            return Err(self.0.failed(io::Error::other(format!("{name:?} is not a plain file name"))));
        }
        self.0.write_file(&self.0.staging.join(name), &self.0.target.join(name), write)
    }

    /// Whether an earlier write was interrupted inside the target, which may therefore have files but no index.
    pub fn was_interrupted(&self) -> bool {
        in_place::leftovers(&self.0.target).is_ok_and(|names| !names.is_empty())
    }

    /// Makes the target hold the new version. The user's own files in it stay.
    ///
    /// It is an error if one of those has the name of a file that was written.
    pub fn commit(self, contents: &Contents) -> Result<()> {
        self.swap_in(contents).map_err(|error| self.0.failed(error))
    }

    fn swap_in(&self, contents: &Contents) -> io::Result<()> {
        let Transaction { target, staging, lock, .. } = &self.0;
        if !target.exists() {
            self.0.sync_folder(staging)?;
            lock.confirm()?;
            steps::rename(staging, target)?;
            return self.0.sync_parent();
        }
        let mut owned = in_place::leftovers(target)?;
        owned.extend(contents.old.iter().cloned());
        if steps::HAS_EXCHANGE {
            self.carry_over(contents, &owned)?;
            lock.confirm()?;
            match steps::exchange(staging, target) {
                Err(error) if cannot_be_exchanged(&error) => {}
                Err(error) => return Err(error),
                Ok(()) => return self.0.sync_parent(),
            }
        }
        in_place::replace(&self.0, contents, &owned)
    }

    /// Links the user's files, and those that are kept, into the staged folder.
    fn carry_over(&self, contents: &Contents, owned: &BTreeSet<String>) -> io::Result<()> {
        let is_obsolete = |name: &str| owned.contains(name) && !contents.kept.contains(&name);
        let mut folders = vec![PathBuf::new()];
        while let Some(folder) = folders.pop() {
            let (old, new) = (self.0.target.join(&folder), self.0.staging.join(&folder));
            for entry in old.read_dir()? {
                let entry = entry?;
                let (name, is_folder) = (entry.file_name(), entry.file_type()?.is_dir());
                let (from, to) = (entry.path(), new.join(&name));
                if folder.as_os_str().is_empty() && !is_folder && name.to_str().is_some_and(is_obsolete) {
                    continue;
                }
                if to.symlink_metadata().is_ok() {
                    return Err(contents::name_is_taken(&name));
                }
                if is_folder {
                    steps::create_folder(&to)?;
                    folders.push(folder.join(name));
                } else {
                    steps::link_or_copy(&from, &to, self.0.mode.sync)?;
                }
            }
            steps::copy_permissions(&old, &new)?;
            self.0.sync_folder(&new)?;
        }
        Ok(())
    }
}

/// Besides file systems that lack the call, overlayfs refuses it with `EXDEV` for a folder of a lower layer, and any
/// system with `EBUSY` for a mount point.
fn cannot_be_exchanged(error: &io::Error) -> bool {
    steps::is_unsupported(error)
        || matches!(error.kind(), io::ErrorKind::CrossesDevices | io::ErrorKind::ResourceBusy)
}
