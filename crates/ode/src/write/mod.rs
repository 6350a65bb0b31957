//! Writing: collect, deduplicate, build records, serialise, commit.

mod chunks;
mod encoded;
mod records;
mod tables;
mod update;

use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use fileio::{Error, ErrorKind, Limits, Monitor, Result, WriteMode};

use topods::Shape;
use toptools::{Meshes, ShapeSet};

use self::chunks::Job;
pub use self::encoded::{Encoded, EncodedFile};
use self::tables::Tables;
pub use self::update::{Update, accept_edits};
use crate::threads::Threads;
use crate::{Encoding, Manifest, Metadata};

/// Which equal objects are stored once. Handles that were distinct stay distinct either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Deduplication {
    /// Those that agree bit for bit. Nothing is lost.
    #[default]
    Exact,
    /// Also those whose numbers all agree within 1e-12. No number moves further than that.
    Tolerant,
    /// None.
    Off,
}

/// How to write an archive.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Cap'n Proto or JSON.
    pub encoding: Encoding,
    /// Which equal objects are stored once.
    pub deduplication: Deduplication,
    /// Whether to compress each file. It is slower, and it loses nothing.
    pub compress: bool,
    /// Whether to store triangulations and polygons.
    pub meshes: Meshes,
    /// What the manifest says about the model. Default: millimetres, and nothing else.
    pub metadata: Option<Metadata>,
    /// A shape is refused if a reader with these limits would find it nested too deeply, or its locations too long.
    pub limits: Limits,
    /// The time in the manifest. Default: `SOURCE_DATE_EPOCH` if that is set, and otherwise now.
    pub created: Option<SystemTime>,
    /// Whether to replace an archive, and whether to sync.
    pub mode: WriteMode,
    /// Progress and cancellation.
    pub monitor: Monitor,
}

/// Writes `shape` to `path`, whole or not at all: as a zip file if the path ends in `.odez`, and otherwise as a
/// folder. `None` is a null shape. The manifest that comes back says what was stored and how large it is.
pub fn write(shape: Option<&Shape>, path: impl AsRef<Path>, options: &WriteOptions) -> Result<Manifest> {
    let path = path.as_ref();
    threads_for(shape).enter(|| {
        let encoded = encode(shape, options).map_err(|error| error.in_file(path))?;
        encoded.save(path, options.mode, &options.monitor)?;
        Ok(encoded.into_manifest())
    })
}

/// Encodes `shape` in memory. The same shape and options give the same bytes on any number of threads.
pub fn encode(shape: Option<&Shape>, options: &WriteOptions) -> Result<Encoded> {
    if let Encoding::Other(name) = &options.encoding {
        return Err(Error::new(ErrorKind::UnsupportedVersion, format_args!("there is no encoding {name:?}")));
    }
    let manifest = Manifest::new(created(options.created)?, options.metadata.clone().unwrap_or_default());
    manifest.check(&Limits::default())?;
    let files =
        shape.map_or(Ok(Vec::new()), |root| threads_for(shape).enter(|| encode_files(root, options)))?;
    Ok(Encoded::new(manifest, files))
}

/// Encodes an optional file.
pub fn encode_extra<T: crate::extension::Extra>(
    content: &T,
    encoding: &Encoding,
    compress: bool,
) -> Result<EncodedFile> {
    Job::extra(content, encoding, compress)
        .run(Threads::for_bytes(0), &Monitor::default().stage("encoding", 1))
}

/// A guess from the topology alone, before anything has been measured.
fn threads_for(shape: Option<&Shape>) -> Threads {
    Threads::for_bytes(shape.map_or(0, |shape| 100 * u64::from(shape.use_count())))
}

fn encode_files(root: &Shape, options: &WriteOptions) -> Result<Vec<EncodedFile>> {
    let set = ShapeSet::new(Some(root), options.meshes);
    set.check_readable(&options.limits)?;
    options.monitor.check()?;
    let tables = Tables::new(&set, options.deduplication, threads_for(Some(root)));
    let topology =
        records::Records { set: &set, root, references: &tables.references, meshes: options.meshes };
    let mut jobs = vec![Job::topology(&topology, options)];
    for job in tables.jobs(options) {
        jobs.extend(job?);
    }
    let stage = options.monitor.stage("encoding", jobs.iter().map(|job| job.chunk_count() as u64).sum());
    let threads = Threads::for_bytes(jobs.iter().map(Job::work).sum());
    threads.map(jobs, |job| job.run(threads, &stage))
}

fn created(time: Option<SystemTime>) -> Result<String> {
    const YEAR_10000: u64 = 253_402_300_800;
    let seconds = match (time, std::env::var_os("SOURCE_DATE_EPOCH").filter(|value| !value.is_empty())) {
        (None, Some(value)) => value.to_str().and_then(|value| value.trim().parse().ok()),
        (time, _) => {
            time.unwrap_or_else(SystemTime::now).duration_since(UNIX_EPOCH).ok().map(|since| since.as_secs())
        }
    };
    let seconds = seconds.filter(|&seconds| seconds < YEAR_10000).ok_or_else(|| {
        Error::new(
            ErrorKind::WriteFailed,
            "SOURCE_DATE_EPOCH or the time given is not a count of seconds from 1970 to 9999",
        )
    })?;
    Ok(humantime::format_rfc3339_seconds(UNIX_EPOCH + Duration::from_secs(seconds)).to_string())
}
