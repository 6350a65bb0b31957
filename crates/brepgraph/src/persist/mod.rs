//! A graph in an archive: its shape in the usual files, and the rest in three optional ones.

mod history;
mod identity;
mod layers;
mod origin;

use std::path::Path;

use ode::extension::{decode, encode};
use ode::{
    Archive, Encoded, EncodedFile, Encoding, Error, ErrorKind, Manifest, ReadOptions, Update, WriteOptions,
};
use topods::Shape;

use self::history::HistoryFile;
use self::identity::GraphFile;
use self::layers::LayerFile;
pub(crate) use self::origin::Origin;
use crate::Graph;

/// The types of the files that a graph adds to an archive.
pub const FILE_TYPES: [&str; 3] = ["graph", "layers", "history"];

fn corrupt(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::CorruptedData, cause)
}

impl Graph {
    /// Reads the graph in the archive at `path`.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> ode::Result<Self> {
        Self::from_archive(&Archive::open(path, options)?)
    }

    /// Reads the graph in `archive`. One that holds only a shape gets the same UIDs on every load.
    ///
    /// With `Content::TopologyOnly` the nodes have no geometry, so the graph can [`update`](Self::update) its
    /// archive but cannot be written.
    pub fn from_archive(archive: &Archive) -> ode::Result<Self> {
        let shape = archive.shape()?;
        let saved = decode(archive, |file: GraphFile| file.restore(shape.as_ref()))?;
        let mut graph = saved.unwrap_or_else(|| shape.as_ref().map(Self::from_shape).unwrap_or_default());
        decode(archive, |file: LayerFile| file.restore(&mut graph))?;
        decode(archive, |file: HistoryFile| file.restore(&mut graph))?;
        graph.origin = Some(Origin::new(&graph, archive).into());
        Ok(graph)
    }

    /// Writes the graph to `path`, as [`ode::write`] does a shape.
    ///
    /// Unless `options` has metadata, a graph that was read keeps the units and other metadata of its archive. The
    /// other files of that archive, such as an element map, are not written: a `de::Document` keeps them too.
    pub fn write(&self, path: impl AsRef<Path>, options: &WriteOptions) -> ode::Result<Manifest> {
        let encoded = self.encode(options).map_err(|error| error.in_file(&path))?;
        encoded.save(path, options.mode, &options.monitor).map(|()| encoded.manifest().clone())
    }

    /// Encodes the graph in memory.
    pub fn encode(&self, options: &WriteOptions) -> ode::Result<Encoded> {
        let (shape, mut options) = (self.to_shape(), options.clone());
        if let Some(origin) = &self.origin {
            if !origin.has_geometry {
                return Err(ode::extension::without_geometry());
            }
            options.metadata.get_or_insert_with(|| origin.metadata.clone());
        }
        let files = self.files(shape.as_ref(), &options.encoding, options.compress)?;
        let mut encoded = ode::encode(shape.as_ref(), &options)?;
        files.into_iter().try_for_each(|file| encoded.insert(file)).map(|()| encoded)
    }

    /// Puts this graph's UIDs, layers and history into the archive that it was read from, and rewrites no geometry.
    ///
    /// It fails if the graph's nodes or references, or the archive's, have changed since; then the whole graph must
    /// be written. Values that someone else has saved in the meantime are replaced. To rule that out, read the graph
    /// from [`Update::archive`].
    pub fn update(&self, update: &mut Update) -> ode::Result<()> {
        if !self.origin.as_ref().is_some_and(|origin| origin.ties(self, update.archive().manifest())) {
            return Err(Error::new(
                ErrorKind::WriteFailed,
                "the graph's shape is not the one in the archive",
            ));
        }
        let shape = self.to_shape();
        let topology = update.archive().manifest().file("topology");
        let compress =
            topology.is_some_and(|entry| matches!(entry.codec, ode::Codec::Columns | ode::Codec::Zstd));
        let files = self.files(
            shape.as_ref(),
            &topology.map(|entry| entry.encoding.clone()).unwrap_or_default(),
            compress,
        )?;
        FILE_TYPES.into_iter().for_each(|kind| update.remove(kind));
        files.into_iter().try_for_each(|file| update.insert(file))
    }

    fn files(
        &self,
        shape: Option<&Shape>,
        encoding: &Encoding,
        compress: bool,
    ) -> ode::Result<Vec<EncodedFile>> {
        if self.in_batch() {
            return Err(Error::new(ErrorKind::WriteFailed, "a graph cannot be saved while a batch is open"));
        }
        let identity = encode(&GraphFile::of(self, shape), encoding, compress);
        let layers = self.layer_names().next().map(|_| encode(&LayerFile::of(self), encoding, compress));
        let history =
            self.history().operations().first().map(|_| encode(&HistoryFile::of(self), encoding, compress));
        [identity].into_iter().chain(layers).chain(history).collect()
    }
}
