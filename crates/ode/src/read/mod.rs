//! Reading: the manifest first, and then only the chunks that are asked for.

mod file;
mod link;
mod locations;
mod objects;
mod shapes;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use fileio::{Error, ErrorKind, Limits, Monitor, Result};
use poly::TriangulationView;

use topods::Shape;

use self::file::{Source, StoredFile};
use self::objects::Objects;
use self::shapes::Topology;
use crate::manifest::{MANIFEST, TOPOLOGY};
use crate::storage::{self, Access, Bytes, Zipped};
use crate::threads::Threads;
use crate::{Codec, EncodedFile, FileEntry, Manifest, Object, Reference, Storage, Table};

/// How much of a shape is loaded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// Everything.
    #[default]
    Full,
    /// No triangulations or polygons, except the triangulation of a face that has no surface.
    WithoutMeshes,
    /// Shapes, locations, flags, tolerances and the points of vertices. No other file is touched.
    TopologyOnly,
}

/// How to read an archive.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// How much of a shape is loaded.
    pub content: Content,
    /// How much to accept.
    pub limits: Limits,
    /// Progress and cancellation.
    pub monitor: Monitor,
}

/// Reads the shape in the archive at `path`; `None` is a null shape.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Option<Shape>> {
    Archive::open(path, options)?.shape()
}

/// An open archive. It reads, checks and decodes each chunk when it is first needed, and then keeps it.
///
/// Everything loaded from one `Archive` shares its payloads, datums and handles, as in the shape that was
/// written. It all outlives the archive.
pub struct Archive {
    source: Arc<Source>,
    manifest: Manifest,
    options: ReadOptions,
    topology: Option<Topology>,
    tables: [Option<Objects>; 5],
}

impl Archive {
    /// Opens a folder, its `manifest.json`, or a zip file. Only the manifest is read.
    ///
    /// If the files change while the archive is open, reading gives what they held or an error.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::open_with(path.as_ref(), Access::Read, options)
    }

    /// Like [`open`](Self::open), but maps the files into memory, so that
    /// [`triangulation_view`](Self::triangulation_view) copies nothing at all.
    ///
    /// # Safety
    /// Nothing may write to or shorten the archive's files while this value lives: the checked bytes would change
    /// behind shared references, or the process would get `SIGBUS`. ODE's own writers never do that, since they
    /// swap in new files.
    #[expect(unsafe_code, reason = "a mapping is sound only while the file stays as it is")]
    pub unsafe fn open_mapped(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::open_with(path.as_ref(), Access::Map, options)
    }

    fn open_with(path: &Path, access: Access, options: &ReadOptions) -> Result<Self> {
        let path = storage::archive_path(path);
        let storage = storage::open(&path, access, &options.limits).map_err(|error| error.in_file(&path))?;
        Self::new(storage, path, options)
    }

    /// Opens the bytes of an `.odez` file.
    pub fn from_zip(bytes: impl AsRef<[u8]> + Send + Sync + 'static, options: &ReadOptions) -> Result<Self> {
        Self::from_storage(Zipped::new(Arc::new(Bytes(bytes)), &options.limits)?, options)
    }

    /// Opens an archive in any storage, such as an [`Encoded`](crate::Encoded) one.
    pub fn from_storage(storage: impl Storage + 'static, options: &ReadOptions) -> Result<Self> {
        Self::new(Arc::new(storage), PathBuf::new(), options)
    }

    pub(crate) fn new(storage: Arc<dyn Storage>, path: PathBuf, options: &ReadOptions) -> Result<Self> {
        let limits = options.limits;
        let in_manifest = |error: Error| error.in_file(path.join(MANIFEST));
        let blob = storage.open(MANIFEST).map_err(in_manifest)?.ok_or_else(|| {
            let empty = path.read_dir().is_ok_and(|mut entries| entries.next().is_none());
            let cause = if empty { "the folder is empty" } else { "it has no manifest.json" };
            Error::new(ErrorKind::InvalidArchive, format_args!("this is not an ODE archive: {cause}"))
                .in_file(&path)
        })?;
        let manifest_bytes = storage::read_all(&*blob, &limits).map_err(in_manifest)?;
        let manifest = Manifest::parse(&manifest_bytes, &limits).map_err(in_manifest)?;
        let source = Arc::new(Source { storage, path, limits, manifest_bytes, warnings: Mutex::default() });
        let file = |kind| manifest.file(kind).map(|entry| StoredFile::new(&source, entry));
        let topology = file(TOPOLOGY).map(Topology::new);
        let tables = Table::ALL.map(|table| file(table.name()).map(|file| Objects::new(table, file)));
        Ok(Self { source, manifest, options: options.clone(), topology, tables })
    }

    /// The manifest.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// How much of a shape it loads.
    pub fn content(&self) -> Content {
        self.options.content
    }

    /// The bytes of the manifest and of the files that it lists.
    pub fn size(&self) -> u64 {
        self.source.manifest_bytes.len() as u64
            + self.manifest.files.iter().map(|entry| entry.size).sum::<u64>()
    }

    /// What was odd about the files read so far, though they could be read.
    pub fn warnings(&self) -> Vec<String> {
        self.source.warnings.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }

    /// Loads the whole shape; `None` is a null shape. Each file that is read is checked against its SHA-256.
    pub fn shape(&self) -> Result<Option<Shape>> {
        let Some(topology) = &self.topology else { return Ok(None) };
        let wanted = |objects: &&Objects| match self.options.content {
            Content::Full => true,
            Content::WithoutMeshes => !objects.table.is_mesh(),
            Content::TopologyOnly => false,
        };
        let tables: Vec<&Objects> = self.tables.iter().flatten().filter(wanted).collect();
        let chunks: Vec<_> = tables
            .iter()
            .flat_map(|&objects| (0..objects.chunk_count()).map(move |at| (objects, at)))
            .collect();
        let stage = self.options.monitor.stage("reading", (chunks.len() + topology.chunk_count()) as u64);
        let threads = Threads::for_bytes(self.work());
        let load = || {
            threads.map(&chunks, |&(objects, at)| objects.chunk(at).and_then(|_| stage.advance(1)))?;
            topology.load_all(self, threads, &stage)
        };
        let files: Vec<&StoredFile> =
            tables.iter().map(|objects| &objects.file).chain([&topology.file]).collect();
        let (checked, shape) = threads.join(|| threads.map(&files, |file| file.check_chunked()), load);
        self.finish(checked.and(shape)).map(Some)
    }

    /// How much work a full read is, in bytes of an archive that is not compressed.
    fn work(&self) -> u64 {
        let work =
            |entry: &FileEntry| entry.size.saturating_mul(if entry.codec == Codec::Columns { 8 } else { 1 });
        self.manifest.files.iter().map(work).fold(0, u64::saturating_add)
    }

    /// The number of children of the root.
    pub fn child_count(&self) -> Result<usize> {
        self.finish(self.topology.as_ref().map_or(Ok(0), Topology::child_count))
    }

    /// Loads child `index` of the root, as [`Shape::children`] would give it, from only the chunks that it needs.
    pub fn child(&self, index: usize) -> Result<Shape> {
        let child = self.topology.as_ref().map_or(Ok(None), |topology| topology.load_child(self, index));
        let missing =
            || Error::new(ErrorKind::InvalidReference, format_args!("the root has no child {index}"));
        self.finish(child.and_then(|child| child.ok_or_else(missing)))
    }

    /// Loads one object, from the one chunk that holds it.
    pub fn object(&self, reference: Reference) -> Result<Object> {
        self.finish(
            self.table(reference).and_then(|objects| objects.get(reference)).map(|it| it.resolved(reference)),
        )
    }

    /// The arrays of triangulation `index`, where they lie in their chunk.
    pub fn triangulation_view(&self, index: u32) -> Result<TriangulationView<'_>> {
        let reference = Reference::new(Table::Triangulation, index, 0);
        self.finish(self.table(reference).and_then(|objects| objects.view(reference)))
    }

    /// The checked bytes of the file whose type is `kind`, to be read by the caller or put into another archive.
    pub fn file(&self, kind: &str) -> Result<Option<EncodedFile>> {
        let Some(entry) = self.manifest.file(kind) else { return Ok(None) };
        let bytes = self.finish(StoredFile::new(&self.source, entry).checked_bytes())?;
        Ok(Some(EncodedFile::from_parts(entry.clone(), vec![bytes])))
    }

    /// Loads the shape, and also checks the files that this reader only carries, and a zip file's own records.
    pub fn verify(&self) -> Result<Option<Shape>> {
        let mut others = self.manifest.files.iter().filter(|entry| !entry.is_core());
        self.finish(others.try_for_each(|entry| StoredFile::new(&self.source, entry).check_whole()))?;
        let shape = self.shape()?;
        self.verify_container().map(|()| shape)
    }

    /// Checks the bytes that belong to no file of the manifest.
    #[doc(hidden)]
    pub fn verify_container(&self) -> Result<()> {
        self.finish(self.source.storage.check_container())
    }

    pub(crate) fn path(&self) -> &Path {
        &self.source.path
    }

    pub(crate) fn extra<T: crate::extension::Extra, U>(
        &self,
        accept: impl FnOnce(T) -> Result<U>,
    ) -> Result<Option<U>> {
        let Some(entry) = self.manifest.file(T::KIND) else { return Ok(None) };
        let file = StoredFile::new(&self.source, entry);
        self.finish(file.extra().and_then(|content| accept(content).map_err(|error| file.named(error))))
            .map(Some)
    }

    pub(crate) fn storage(&self) -> &Arc<dyn Storage> {
        &self.source.storage
    }

    fn table(&self, reference: Reference) -> Result<&Objects> {
        self.tables[reference.table as usize].as_ref().ok_or_else(|| objects::out_of_range(reference, 0))
    }

    /// Names the archive in an error, and explains a mismatch that came from a writer swapping the archive.
    fn finish<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| {
            let mismatch = matches!(error.kind(), ErrorKind::CorruptedData | ErrorKind::MissingFile);
            let cause = "the archive was replaced while it was being read; open it again";
            let error = if mismatch && self.source.was_replaced() {
                Error::new(ErrorKind::ReadFailed, cause)
            } else {
                error
            };
            if self.source.path.as_os_str().is_empty() { error } else { error.in_file(&self.source.path) }
        })
    }
}

impl fmt::Debug for Archive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Archive").field("path", &self.source.path).finish_non_exhaustive()
    }
}
