//! An archive in memory.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use fileio::{Limits, Monitor, Result, Transaction, WriteMode};

use crate::checksum::sha256_of;
use crate::manifest::MANIFEST;
use crate::storage::{self, Bytes, Parts};
use crate::{Blob, Codec, Encoding, FileEntry, Manifest, Storage};

/// One file of an archive, with its entry for the manifest. A clone shares the bytes.
#[derive(Clone)]
pub struct EncodedFile {
    pub(super) entry: FileEntry,
    pub(super) blob: Arc<dyn Blob>,
}

impl FileEntry {
    pub(super) fn new(kind: &str, name: String, encoding: Encoding, codec: Codec) -> Self {
        Self {
            uuid: uuid::Uuid::nil(),
            name,
            kind: kind.into(),
            encoding,
            codec,
            required: false,
            object_count: 0,
            handle_count: None,
            size: 0,
            sha256: String::new(),
            chunks: Vec::new(),
            unknown: serde_json::Map::new(),
        }
    }
}

impl EncodedFile {
    /// An optional file of the caller's own, which other readers skip and keep.
    ///
    /// `kind` is its type; start it with a name of your own, as in `acme.toolpaths`. `name` may have ASCII letters,
    /// digits, `.`, `_` and `-`.
    pub fn new(kind: &str, name: &str, encoding: Encoding, object_count: u64, bytes: Vec<u8>) -> Self {
        Self::from_parts(
            FileEntry { object_count, ..FileEntry::new(kind, name.into(), encoding, Codec::Plain) },
            vec![bytes],
        )
    }

    /// Sets the entry's size, checksum and UUID from the bytes.
    pub(crate) fn from_parts(mut entry: FileEntry, parts: Vec<Vec<u8>>) -> Self {
        let blob = Parts::new(parts);
        (entry.size, entry.sha256) = (blob.size(), sha256_of(&blob).expect("bytes in memory can be read"));
        let start = u128::from_str_radix(&entry.sha256[..32], 16).expect("a checksum is hexadecimal");
        entry.uuid = uuid::Builder::from_custom_bytes(start.to_be_bytes()).into_uuid();
        Self { entry, blob: Arc::new(blob) }
    }

    /// The entry for the manifest.
    pub fn entry(&self) -> &FileEntry {
        &self.entry
    }

    /// A copy of the bytes, as they are stored.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.entry.size as usize);
        self.blob.copy_to(&mut bytes).expect("bytes in memory can be read");
        bytes
    }
}

impl fmt::Debug for EncodedFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EncodedFile").field("name", &self.entry.name).finish_non_exhaustive()
    }
}

/// A whole archive in memory, from [`encode`](crate::encode). It is a [`Storage`], so it can be read as it is.
#[derive(Clone, Debug)]
pub struct Encoded {
    pub(crate) manifest: Manifest,
    /// During an update, only the files that are new.
    pub(super) files: Vec<EncodedFile>,
}

impl Encoded {
    pub(super) fn new(mut manifest: Manifest, files: Vec<EncodedFile>) -> Self {
        manifest.files.extend(files.iter().map(|file| file.entry.clone()));
        Self { manifest, files }
    }

    /// The manifest.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    pub(super) fn into_manifest(self) -> Manifest {
        self.manifest
    }

    /// Records something that could not be kept, for [`Manifest::losses`].
    #[doc(hidden)]
    pub fn note_loss(&mut self, loss: String) {
        self.manifest.losses.push(loss);
    }

    /// The bytes of the manifest and the files.
    pub fn size(&self) -> u64 {
        self.manifest.to_bytes().len() as u64 + self.files.iter().map(|file| file.entry.size).sum::<u64>()
    }

    /// Adds `file`, in place of any file of the same type. It fails if the name is taken or is not a plain name.
    pub fn insert(&mut self, file: EncodedFile) -> Result<()> {
        let mut manifest = self.manifest.clone();
        match manifest.files.iter_mut().find(|entry| entry.kind == file.entry.kind) {
            Some(entry) => *entry = file.entry.clone(),
            None => manifest.files.push(file.entry.clone()),
        }
        manifest.check(&Limits::NONE)?;
        self.files.retain(|held| held.entry.kind != file.entry.kind);
        self.files.push(file);
        self.manifest = manifest;
        Ok(())
    }

    /// Calls `with` on the manifest and the files, by name.
    pub(super) fn with_files<T>(&self, with: impl FnOnce(Vec<(&str, &dyn Blob)>) -> T) -> T {
        let manifest = Bytes(self.manifest.to_bytes());
        let files = self.files.iter().map(|file| (file.entry.name.as_str(), &*file.blob));
        with([(MANIFEST, &manifest as &dyn Blob)].into_iter().chain(files).collect())
    }

    /// The bytes of an `.odez` file.
    pub fn to_zip(&self) -> Result<Vec<u8>> {
        self.with_files(|files| storage::write_zip(&files, None, &Monitor::default()))
    }

    /// Writes the archive as a zip file if `path` ends in `.odez`, and otherwise as a folder.
    pub fn save(&self, path: impl AsRef<Path>, mode: WriteMode, monitor: &Monitor) -> Result<()> {
        match path.as_ref().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("odez")) {
            true => self.save_zip(path, mode, monitor).map(drop),
            false => self.save_folder(path, mode, monitor),
        }
    }

    /// Writes the archive as a folder, whole or not at all.
    ///
    /// Replacing an archive keeps whatever else its user put in it. A folder that is not an archive is never replaced.
    pub fn save_folder(&self, path: impl AsRef<Path>, mode: WriteMode, monitor: &Monitor) -> Result<()> {
        let path = &storage::archive_path(path.as_ref());
        let transaction = Transaction::begin(path, mode)?;
        self.with_files(|files| storage::save_folder(transaction, path, &self.manifest, &files, &[], monitor))
            .map_err(|error| error.in_file(path))
    }

    /// Writes the archive as a zip file, whole or not at all, and returns its size.
    ///
    /// Replacing an archive keeps whatever else its user put in it.
    pub fn save_zip(&self, path: impl AsRef<Path>, mode: WriteMode, monitor: &Monitor) -> Result<u64> {
        let path = path.as_ref();
        let transaction = Transaction::begin(path, mode)?;
        let zip = self.with_files(|files| storage::zip_to_replace(path, &files, monitor));
        let zip = zip.map_err(|error| error.in_file(path))?;
        transaction.commit_bytes(&zip)?;
        Ok(zip.len() as u64)
    }
}

impl Storage for Encoded {
    fn open(&self, name: &str) -> Result<Option<Arc<dyn Blob>>> {
        Ok(match name {
            MANIFEST => Some(Arc::new(Bytes(self.manifest.to_bytes()))),
            _ => self.files.iter().find(|file| file.entry.name == name).map(|file| file.blob.clone()),
        })
    }
}
