//! An archive as a folder.

use std::collections::BTreeSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fileio::{Error, ErrorKind, Limits, Monitor, Result, Transaction};

use super::{Access, Blob, Storage, read_all};
use crate::Manifest;
use crate::manifest::MANIFEST;
use crate::threads::Threads;

pub(super) struct Folder {
    path: PathBuf,
    access: Access,
    /// While the folder is held open, no other can get its number.
    #[cfg(unix)]
    held: Option<File>,
}

impl Folder {
    pub(super) fn new(path: &Path, access: Access) -> Self {
        Self {
            path: path.into(),
            access,
            #[cfg(unix)]
            held: File::open(path).ok(),
        }
    }
}

impl Storage for Folder {
    /// The manifest cannot tell, since a second writer may have brought the first content back.
    #[cfg(unix)]
    fn was_replaced(&self) -> bool {
        use std::os::unix::fs::MetadataExt;
        let number = |found: io::Result<std::fs::Metadata>| found.ok().map(|it| (it.dev(), it.ino()));
        self.held.as_ref().is_some_and(|held| number(held.metadata()) != number(self.path.metadata()))
    }
    fn open(&self, name: &str) -> Result<Option<Arc<dyn Blob>>> {
        let path = self.path.join(name);
        let refused = |cause| Err(Error::new(ErrorKind::InvalidArchive, cause).in_file(&path));
        match open_directly(&path) {
            Ok(file) if file.metadata().is_ok_and(|found| found.is_file()) => {
                self.access.open(file).map(Some)
            }
            Ok(_) => return refused("it is not a plain file"),
            Err(_) if path.is_symlink() => {
                return refused("it is a symbolic link, which could lead out of the archive");
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => Err(error),
        }
        .map_err(|error| Error::reading(error).in_file(&path))
    }
}

/// Opens a file without following a link, and without waiting for the other end of a pipe.
#[cfg(unix)]
fn open_directly(path: &Path) -> io::Result<File> {
    use rustix::fs::OFlags;
    use std::os::unix::fs::OpenOptionsExt;
    File::options().read(true).custom_flags((OFlags::NOFOLLOW | OFlags::NONBLOCK).bits() as i32).open(path)
}

#[cfg(not(unix))]
fn open_directly(path: &Path) -> io::Result<File> {
    if path.is_symlink() { Err(io::ErrorKind::InvalidInput.into()) } else { File::open(path) }
}

/// The names in the folder at `path` that belong to its archive. A folder with other content only is refused.
fn owned_names(path: &Path) -> Result<BTreeSet<String>> {
    if !path.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
        return Ok(BTreeSet::new());
    }
    let manifest = Folder::new(path, Access::Read).open(MANIFEST)?;
    let bytes = manifest.map(|blob| read_all(&*blob, &Limits::default())).transpose()?;
    bytes.and_then(|bytes| Manifest::listed_names(&bytes)).ok_or_else(|| {
        Error::new(ErrorKind::WriteFailed, "it is a folder without an ODE manifest, so it is never replaced")
            .in_file(path)
    })
}

/// Commits `files` as the folder at `path`. The files named in `unchanged` stay as they are in the old folder.
pub(crate) fn save_folder(
    transaction: Transaction,
    path: &Path,
    files: &[(&str, &dyn Blob)],
    unchanged: &[&str],
    monitor: &Monitor,
) -> Result<()> {
    let (owned, folder) = (owned_names(path)?, transaction.folder()?);
    let total = files.iter().map(|(_, blob)| blob.size()).sum();
    let stage = monitor.stage("writing", total);
    Threads::for_bytes(total).map(files, |&(name, blob)| {
        folder.write(name, |out| blob.copy_to(out).map_err(Error::writing))?;
        stage.advance(blob.size())
    })?;
    folder.commit(|name| name.to_str().is_some_and(|name| owned.contains(name) && !unchanged.contains(&name)))
}
