//! An archive as a folder.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fileio::{Contents, Error, ErrorKind, Limits, Monitor, Result, StagedFolder, Transaction};

use super::{Access, Blob, Storage, read_all};
use crate::Manifest;
use crate::manifest::MANIFEST;
use crate::threads::Threads;

pub(super) struct Folder {
    path: PathBuf,
    access: Access,
    manifest: Option<Identity>,
}

/// Tells one file from another that has taken its name.
struct Identity {
    found: Metadata,
    /// While the file is held open, no other can get its number.
    #[cfg(unix)]
    _held: File,
}

impl Identity {
    fn of(path: &Path) -> Option<Self> {
        let file = open_directly(path).ok()?;
        Some(Self {
            found: file.metadata().ok()?,
            #[cfg(unix)]
            _held: file,
        })
    }

    #[cfg(unix)]
    fn is_same(&self, other: &Self) -> bool {
        use std::os::unix::fs::MetadataExt;
        (self.found.dev(), self.found.ino()) == (other.found.dev(), other.found.ino())
    }

    #[cfg(not(unix))]
    fn is_same(&self, other: &Self) -> bool {
        self.found.modified().ok() == other.found.modified().ok()
    }
}

impl Folder {
    pub(super) fn new(path: &Path, access: Access) -> Self {
        Self { path: path.into(), access, manifest: Identity::of(&path.join(MANIFEST)) }
    }
}

impl Storage for Folder {
    /// Every write makes a new manifest file. Its content cannot tell, since a second writer may have brought the
    /// first content back.
    fn was_replaced(&self) -> bool {
        let Some(before) = &self.manifest else { return false };
        Identity::of(&self.path.join(MANIFEST)).is_none_or(|now| !now.is_same(before))
    }

    fn names(&self) -> Vec<String> {
        let entries = self.path.read_dir().into_iter().flatten().flatten();
        let leftovers = fileio::leftovers(&self.path).unwrap_or_default();
        let names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
        names.filter(|name| !leftovers.contains(name)).collect()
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
fn owned_names(path: &Path, staged: &StagedFolder) -> Result<BTreeSet<String>> {
    if !path.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
        return Ok(BTreeSet::new());
    }
    let manifest = Folder::new(path, Access::Read).open(MANIFEST)?;
    if manifest.is_none() && staged.was_interrupted() {
        return Ok(BTreeSet::new());
    }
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
    manifest: &Manifest,
    files: &[(&str, &dyn Blob)],
    unchanged: &[&str],
    monitor: &Monitor,
) -> Result<()> {
    let folder = transaction.folder()?;
    let owned = owned_names(path, &folder)?;
    let total = files.iter().map(|(_, blob)| blob.size()).sum();
    let stage = monitor.stage("writing", total);
    Threads::for_bytes(total).map(files, |&(name, blob)| {
        folder.write(name, |out| blob.copy_to(out).map_err(Error::writing))?;
        stage.advance(blob.size())
    })?;
    let make_index = |interim_names: &BTreeMap<&str, String>| {
        let mut interim = manifest.clone();
        for entry in &mut interim.files {
            if let Some(name) = interim_names.get(entry.name.as_str()) {
                entry.name.clone_from(name);
            }
        }
        interim.to_bytes()
    };
    let staged: Vec<&str> = files.iter().map(|&(name, _)| name).collect();
    folder.commit(&Contents {
        index: MANIFEST,
        old: &owned,
        kept: unchanged,
        staged: &staged,
        make_index: &make_index,
    })
}
