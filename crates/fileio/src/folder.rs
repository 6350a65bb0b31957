use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::{Error, Result, Transaction, steps};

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

    /// Swaps the folder in. Every entry of the old folder is carried over, unless `obsolete` accepts its name.
    ///
    /// It is an error if an entry to carry over has the name of a file that was written.
    pub fn commit(self, obsolete: impl Fn(&OsStr) -> bool) -> Result<()> {
        let Transaction { target, staging, backup, .. } = &self.0;
        let commit = || {
            if !target.exists() {
                return self.sync(staging).and_then(|()| steps::rename(staging, target));
            }
            self.carry_over(obsolete)?;
            match steps::exchange(staging, target) {
                Err(error) if steps::is_unsupported(&error) => {
                    steps::rename(target, backup).and_then(|()| steps::rename(staging, target))
                }
                other => other,
            }
        };
        commit().and_then(|()| self.0.sync_parent()).map_err(|error| self.0.failed(error))
    }

    fn carry_over(&self, obsolete: impl Fn(&OsStr) -> bool) -> io::Result<()> {
        let mut folders = vec![PathBuf::new()];
        while let Some(folder) = folders.pop() {
            let (old, new) = (self.0.target.join(&folder), self.0.staging.join(&folder));
            for entry in old.read_dir()? {
                let entry = entry?;
                let (name, is_folder) = (entry.file_name(), entry.file_type()?.is_dir());
                let (from, to) = (entry.path(), new.join(&name));
                if folder.as_os_str().is_empty() && !is_folder && obsolete(&name) {
                    continue;
                }
                if to.symlink_metadata().is_ok() {
                    let cause =
                        format!("{name:?} in it is someone else's and would be lost; move it away first");
                    return Err(io::Error::other(Error::new(crate::ErrorKind::WriteFailed, cause)));
                }
                if is_folder {
                    steps::create_folder(&to)?;
                    folders.push(folder.join(name));
                } else {
                    steps::link_or_copy(&from, &to, self.0.mode.sync)?;
                }
            }
            steps::copy_permissions(&old, &new)?;
            self.sync(&new)?;
        }
        Ok(())
    }

    fn sync(&self, folder: &Path) -> io::Result<()> {
        if self.0.mode.sync { steps::sync_folder(folder) } else { Ok(()) }
    }
}
