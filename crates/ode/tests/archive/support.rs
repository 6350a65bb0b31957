use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use ode::{Archive, Blob, Encoding, Error, Result, Storage, WriteOptions};
use serde_json::Value;
use sha2::Digest;
use topods::Shape;

pub(crate) fn options(encoding: Encoding, compress: bool) -> WriteOptions {
    let mut options = WriteOptions::default();
    (options.encoding, options.compress, options.created) = (encoding, compress, Some(std::time::UNIX_EPOCH));
    (options.mode.replace, options.mode.sync) = (true, false);
    options
}

pub(crate) fn plain() -> WriteOptions {
    options(Encoding::Capnp, false)
}

pub(crate) fn json() -> WriteOptions {
    options(Encoding::Json, false)
}

pub(crate) fn every_form() -> [WriteOptions; 4] {
    [plain(), json(), options(Encoding::Capnp, true), options(Encoding::Json, true)]
}

pub(crate) fn read(path: impl AsRef<Path>) -> Result<Shape> {
    Archive::open(path, &Default::default())?.verify().map(Option::unwrap)
}

/// A folder that goes away with the guard, and the path of an archive of `shape` in it.
pub(crate) fn saved(shape: &Shape, name: &str, options: &WriteOptions) -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    ode::write(Some(shape), &path, options).unwrap();
    (folder, path)
}

pub(crate) fn names(folder: &Path) -> Vec<String> {
    let mut names = Vec::from_iter(
        folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()),
    );
    names.sort();
    names
}

/// A zip file as a desktop tool would make it.
pub(crate) fn zipped<'a>(entries: impl IntoIterator<Item = (String, &'a [u8])>) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        zip.start_file(
            name,
            zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Deflated),
        )
        .unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[track_caller]
pub(crate) fn assert_fails<T: std::fmt::Debug>(
    result: Result<T>,
    kind: ode::ErrorKind,
    words: &str,
) -> Error {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(words), "{:?}: {error}", error.kind());
    error
}

/// An archive's files, to be tampered with. As a storage, it counts the bytes that are read.
#[derive(Clone, Default)]
pub(crate) struct Files {
    pub(crate) bytes: BTreeMap<String, Vec<u8>>,
    pub(crate) bytes_read: Arc<AtomicU64>,
}

struct Counted(Vec<u8>, Arc<AtomicU64>);

impl Blob for Counted {
    fn size(&self) -> u64 {
        self.0.len() as u64
    }

    fn read_at(&self, buffer: &mut [u8], offset: u64) -> std::io::Result<()> {
        self.1.fetch_add(buffer.len() as u64, Ordering::Relaxed);
        std::io::Read::read_exact(&mut &self.0[offset as usize..], buffer)
    }
}

impl Storage for Files {
    fn open(&self, name: &str) -> Result<Option<Arc<dyn Blob>>> {
        Ok(self.bytes.get(name).map(|bytes| Arc::new(Counted(bytes.clone(), self.bytes_read.clone())) as _))
    }
}

impl Files {
    pub(crate) fn of(shape: &Shape, options: &WriteOptions) -> Self {
        let encoded = ode::encode(Some(shape), options).unwrap();
        let names =
            encoded.manifest().files.iter().map(|entry| entry.name.clone()).chain(["manifest.json".into()]);
        let content = |name: String| {
            let mut bytes = Vec::new();
            encoded.open(&name).unwrap().unwrap().copy_to(&mut bytes).unwrap();
            (name, bytes)
        };
        Self { bytes: names.map(content).collect(), ..Self::default() }
    }

    pub(crate) fn open(&self) -> Result<Archive> {
        Archive::from_storage(self.clone(), &Default::default())
    }

    pub(crate) fn read(&self) -> Result<Shape> {
        self.open()?.verify().map(Option::unwrap)
    }

    /// The bytes read since the last call.
    pub(crate) fn take_bytes_read(&self) -> u64 {
        self.bytes_read.swap(0, Ordering::Relaxed)
    }

    pub(crate) fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.bytes[name]).unwrap()
    }

    pub(crate) fn with(&self, name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        let mut files = self.clone();
        files.bytes.insert(name.into(), bytes.into());
        files
    }

    pub(crate) fn with_manifest(&self, edit: impl FnOnce(&mut Value)) -> Self {
        let mut manifest = self.json("manifest.json");
        edit(&mut manifest);
        self.with("manifest.json", manifest.to_string())
    }

    /// With `bytes` as the file `name`, and with every size and checksum made to fit.
    pub(crate) fn resealed(&self, name: &str, bytes: Vec<u8>) -> Self {
        let files = self.with_manifest(|manifest| {
            let entry = manifest["files"]
                .as_array_mut()
                .unwrap()
                .iter_mut()
                .find(|entry| entry["name"] == name)
                .unwrap();
            entry["size"] = bytes.len().into();
            entry["sha256"] = sha2::Sha256::digest(&bytes)
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect::<String>()
                .into();
            let mut rest = &bytes[..];
            for chunk in entry.get_mut("chunks").and_then(Value::as_array_mut).into_iter().flatten() {
                let own = rest.split_off(..rest.len().min(chunk["size"].as_u64().unwrap() as usize)).unwrap();
                (chunk["size"], chunk["crc32"]) = (own.len().into(), crc32fast::hash(own).into());
            }
        });
        files.with(name, bytes)
    }

    pub(crate) fn with_json(&self, name: &str, edit: impl FnOnce(&mut Value)) -> Self {
        let mut value = self.json(name);
        edit(&mut value);
        self.resealed(name, value.to_string().into())
    }
}
