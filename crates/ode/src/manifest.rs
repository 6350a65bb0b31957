//! `manifest.json`: what an archive holds.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use fileio::{Error, ErrorKind, Limits, Result, quote};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use uuid::Uuid;

use crate::{Table, json};

pub(crate) const MANIFEST: &str = "manifest.json";
pub(crate) const TOPOLOGY: &str = "topology";
pub(crate) const LOCATIONS: &str = "locations";
const FORMAT: &str = "ODE";
const MAJOR: u32 = 1;
const VERSION: &str = "1.0";

/// The table of contents of an archive. Keys that this version does not know are kept.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    /// Always `ODE`.
    pub format: String,
    /// The format's version, as `major.minor`.
    pub version: String,
    /// The library that wrote the archive.
    pub generator: String,
    /// When it was written, in RFC 3339 form.
    pub created: String,
    /// The other files of the archive.
    pub files: Vec<FileEntry>,
    /// What the author says about the model.
    #[serde(default)]
    pub metadata: Metadata,
    #[serde(flatten)]
    pub(crate) unknown: Map<String, Value>,
    #[serde(skip)]
    pub(crate) losses: Vec<String>,
}

/// What the author of an archive says about the model. Nothing in it changes how the shape is read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Metadata {
    /// The unit of length. Default: `mm`, as is usual in OCCT.
    pub units: String,
    /// The modelling precision. Default: 1e-7. Each face, edge and vertex has its own tolerance besides.
    pub tolerance: f64,
    /// The program that made the model.
    pub application: Option<String>,
    /// Any other keys. They must differ from the three above.
    #[serde(flatten)]
    pub other: Map<String, Value>,
}

impl Default for Metadata {
    fn default() -> Self {
        Self { units: "mm".into(), tolerance: gp::precision::LINEAR, application: None, other: Map::new() }
    }
}

/// One file of an archive.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct FileEntry {
    /// An identifier made from the file's content.
    pub uuid: Uuid,
    /// The file's name in the archive.
    pub name: String,
    /// What the file holds, such as `surfaces`. An archive has at most one file of each type.
    #[serde(rename = "type")]
    pub kind: String,
    /// How the objects are written.
    pub encoding: Encoding,
    /// What was done to the bytes after that.
    #[serde(default)]
    pub codec: Codec,
    /// Whether a reader that does not know the type must refuse the archive.
    #[serde(default)]
    pub required: bool,
    /// The number of objects.
    pub object_count: u64,
    /// The number of distinct handles in the shape, which deduplication brought down to the number of objects.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub handle_count: Option<u64>,
    /// The file's size in bytes.
    #[serde(default)]
    pub size: u64,
    /// The SHA-256 of the file, in hexadecimal.
    pub sha256: String,
    /// The chunks, one after another. If there are none, the file is one chunk.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub chunks: Vec<Chunk>,
    #[serde(flatten)]
    pub(crate) unknown: Map<String, Value>,
}

/// A part of a file that can be checked and decoded alone.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chunk {
    /// If present, the chunk holds a side table of this name, which `objectCount` does not count.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub section: Option<String>,
    /// The number of objects.
    pub objects: u32,
    /// The size in bytes.
    pub size: u64,
    /// The CRC-32 of those bytes.
    pub crc32: u32,
    #[serde(flatten)]
    pub(crate) unknown: Map<String, Value>,
}

/// How the objects of a file are written.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Encoding {
    /// Cap'n Proto messages: small and fast.
    #[default]
    Capnp,
    /// JSON with one object on each line: readable and diffable.
    Json,
    /// Something else, in a file that this crate only carries.
    #[serde(untagged)]
    Other(String),
}

/// What was done to the bytes of each chunk after encoding.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Codec {
    /// Nothing.
    #[default]
    Plain,
    /// Cap'n Proto's packing.
    Packed,
    /// Like fields grouped and numbers recoded, then Zstandard. For Cap'n Proto.
    Columns,
    /// Zstandard. For JSON.
    Zstd,
    /// Something else, in a file that this crate only carries.
    #[serde(untagged)]
    Other(String),
}

impl Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl Display for Codec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

fn invalid(cause: impl Display) -> Error {
    Error::new(ErrorKind::InvalidManifest, cause)
}

/// The keys that every version of the manifest has.
#[derive(Deserialize)]
struct Head {
    format: Option<Value>,
    version: Option<Value>,
}

impl Head {
    fn check(&self) -> Result<()> {
        if self.format.as_ref().is_none_or(|format| format != FORMAT) {
            return Err(Error::new(
                ErrorKind::InvalidArchive,
                "this is not ODE's manifest: \"format\" is not \"ODE\"",
            ));
        }
        check_version(self.version.as_ref().and_then(Value::as_str).unwrap_or_default())
    }
}

fn check_version(version: &str) -> Result<()> {
    match version.split_once('.').map(|(major, minor)| (major.parse(), minor.parse::<u32>())) {
        Some((Ok(MAJOR), Ok(_))) => Ok(()),
        Some((Ok(_), Ok(_))) => {
            let cause = format_args!(
                "the archive is in format {version}, and this reader knows format {MAJOR}.x only"
            );
            Err(Error::new(ErrorKind::UnsupportedVersion, cause))
        }
        _ => Err(invalid("\"version\" must be a string such as \"1.0\"")),
    }
}

impl Manifest {
    pub(crate) fn new(created: String, metadata: Metadata) -> Self {
        let generator = concat!("ode-format ", env!("CARGO_PKG_VERSION")).into();
        Self {
            format: FORMAT.into(),
            version: VERSION.into(),
            generator,
            created,
            files: Vec::new(),
            metadata,
            unknown: Map::new(),
            losses: Vec::new(),
        }
    }

    /// For the manifest that a write returns: what the archive that the model came from had, and this one lacks.
    /// It is not stored.
    pub fn losses(&self) -> &[String] {
        &self.losses
    }

    /// Whether the archive is of a later minor version than this crate writes.
    pub(crate) fn is_newer(&self) -> bool {
        self.version != VERSION
    }

    /// The entry of the file whose type is `kind`.
    pub fn file(&self, kind: &str) -> Option<&FileEntry> {
        self.files.iter().find(|entry| entry.kind == kind)
    }

    pub(crate) fn parse(bytes: &[u8], limits: &Limits) -> Result<Self> {
        let text = fileio::decode_text(bytes);
        let manifest: Self = json::parse(&text, ErrorKind::InvalidManifest).or_else(|error| {
            // Another format or version explains the failure better than the first key that does not fit.
            serde_json::from_slice(&text).map_or(Ok(()), |head: Head| head.check())?;
            Err(error)
        })?;
        Head {
            format: Some(manifest.format.as_str().into()),
            version: Some(manifest.version.as_str().into()),
        }
        .check()?;
        manifest.check(limits)?;
        Ok(manifest)
    }

    /// The names that any version of an ODE manifest lists, or `None` if `bytes` are no such manifest.
    pub(crate) fn listed_names(bytes: &[u8]) -> Option<BTreeSet<String>> {
        let manifest: Value = serde_json::from_slice(&fileio::decode_text(bytes)).ok()?;
        let names = manifest["files"].as_array()?.iter().filter_map(|entry| entry["name"].as_str());
        (manifest["format"] == FORMAT).then(|| names.chain([MANIFEST]).map(String::from).collect())
    }

    pub(crate) fn check(&self, limits: &Limits) -> Result<()> {
        let (mut names, mut kinds) = (BTreeSet::from([MANIFEST.to_owned()]), BTreeSet::new());
        for (at, entry) in self.files.iter().enumerate() {
            let mut check = || {
                if !names.insert(entry.name.to_ascii_lowercase()) || !kinds.insert(&entry.kind) {
                    return Err(invalid(format_args!(
                        "the name {} or its type is listed twice",
                        quote(&entry.name)
                    )));
                }
                entry.check(limits)
            };
            check().map_err(|error| error.at(format_args!("files[{at}]")))?;
        }
        if self.file(TOPOLOGY).is_none() && self.files.iter().any(FileEntry::is_core) {
            return Err(invalid("geometry is listed, but no topology"));
        }
        let reserved =
            ["units", "tolerance", "application"].iter().any(|key| self.metadata.other.contains_key(*key));
        if reserved || !self.metadata.tolerance.is_finite() {
            return Err(invalid("the metadata repeats a built-in key, or its tolerance is not finite"));
        }
        limits.check_bytes(self.files.iter().fold(0, |total, entry| entry.size.saturating_add(total)))
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        json::print(self, 2)
    }
}

impl FileEntry {
    /// Whether the file is one of the six that hold the shape.
    pub fn is_core(&self) -> bool {
        self.kind == TOPOLOGY || Table::named(&self.kind).is_some()
    }

    /// Takes the keys that this version does not know from the entry that this one replaces. Those of chunks are
    /// taken only if the chunks are the same. It returns whether all were taken.
    pub(crate) fn inherit_unknown_keys(&mut self, earlier: &Self) -> bool {
        for (key, value) in &earlier.unknown {
            self.unknown.entry(key).or_insert_with(|| value.clone());
        }
        if self.sha256.eq_ignore_ascii_case(&earlier.sha256) && self.chunks.len() == earlier.chunks.len() {
            for (chunk, earlier_chunk) in self.chunks.iter_mut().zip(&earlier.chunks) {
                chunk.unknown.clone_from(&earlier_chunk.unknown);
            }
            return true;
        }
        earlier.chunks.iter().all(|chunk| chunk.unknown.is_empty())
    }

    fn check(&self, limits: &Limits) -> Result<()> {
        let allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"._-".contains(&byte);
        if !self.name.bytes().all(allowed)
            || self.name.is_empty()
            || self.name.starts_with('.')
            || self.name.len() > 200
        {
            let name = quote(&self.name);
            return Err(invalid(format_args!(
                "{name} is not a plain file name, so it could lead out of the archive"
            )));
        }
        if self.sha256.len() != 64 || !self.sha256.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return Err(invalid("\"sha256\" must be 64 hexadecimal digits"));
        }
        match (self.is_core(), self.required) {
            (true, _) => self.check_decodable(limits),
            (false, true) => {
                Err(self.needs_newer(format_args!("its type {} is required", quote(&self.kind))))
            }
            (false, false) => Ok(()),
        }
    }

    fn needs_newer(&self, why: impl Display) -> Error {
        Error::new(ErrorKind::UnsupportedVersion, format_args!("{} needs a newer reader: {why}", self.name))
    }

    pub(crate) fn check_decodable(&self, limits: &Limits) -> Result<()> {
        match (&self.encoding, &self.codec) {
            (Encoding::Capnp, Codec::Plain | Codec::Packed | Codec::Columns)
                if self.is_core() || self.chunks.is_empty() =>
            {
                self.check_chunks(limits)
            }
            (Encoding::Json, Codec::Plain | Codec::Zstd) if self.chunks.is_empty() => {
                self.check_chunks(limits)
            }
            (encoding, codec) => Err(self.needs_newer(format_args!(
                "it has encoding {}, codec {} and {} chunk(s)",
                quote(encoding.to_string()),
                quote(codec.to_string()),
                self.chunks.len().max(1)
            ))),
        }
    }

    pub(crate) fn check_chunks(&self, limits: &Limits) -> Result<()> {
        let total = |main: bool| {
            self.chunks
                .iter()
                .filter(|chunk| chunk.section.is_none() == main)
                .map(|chunk| u64::from(chunk.objects))
                .sum()
        };
        limits.check_objects(self.object_count.max(total(false)))?;
        let size = self.chunks.iter().try_fold(0_u64, |total, chunk| total.checked_add(chunk.size));
        if self.chunks.is_empty() || (total(true), size) == (self.object_count, Some(self.size)) {
            return Ok(());
        }
        Err(invalid("the chunks do not add up to \"objectCount\" and \"size\""))
    }
}
