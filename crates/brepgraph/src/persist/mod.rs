//! A graph in an archive: its shape in the usual files, and the rest in three optional ones.

mod foreign;
mod history;
mod identity;
mod layers;
mod origin;

use std::path::Path;

use ode::extension::{ELEMENT_MAP_TYPE, decode, encode};
use ode::{
    Archive, Encoded, EncodedFile, Encoding, Error, ErrorKind, Manifest, ReadOptions, Update, WriteOptions,
};
use topods::Shape;
use toptools::ShapeSet;

pub use self::foreign::Identities;
use self::history::HistoryFile;
use self::identity::GraphFile;
use self::layers::LayerFile;
pub use self::origin::Carried;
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
    /// A graph that was read keeps the rest of its archive: the element map, the extra files, unknown keys of the
    /// manifest, and the units and other metadata unless `options` has some. [`Manifest::losses`] names whatever
    /// could not be kept.
    pub fn write(&self, path: impl AsRef<Path>, options: &WriteOptions) -> ode::Result<Manifest> {
        let path = path.as_ref();
        let encoded = self.encode_for(Some(path), options).map_err(|error| error.in_file(path))?;
        encoded.save(path, options.mode, &options.monitor).map(|()| encoded.manifest().clone())
    }

    /// Encodes the graph in memory, with all that [`write`](Self::write) keeps.
    pub fn encode(&self, options: &WriteOptions) -> ode::Result<Encoded> {
        self.encode_for(None, options)
    }

    /// What the archive that the graph was read from holds besides.
    #[doc(hidden)]
    pub fn carried(&self) -> Option<&Carried> {
        self.origin.as_ref().map(|origin| &origin.carried)
    }

    fn encode_for(&self, target: Option<&Path>, options: &WriteOptions) -> ode::Result<Encoded> {
        let mut encoded = self.encode_alone(options)?;
        let Some(carried) = self.carried() else { return Ok(encoded) };
        for file in carried.files.clone()? {
            match carried.stale_element_map().filter(|_| file.entry().kind == ELEMENT_MAP_TYPE) {
                Some(loss) => encoded.note_loss(loss),
                None => encoded.insert(file)?,
            }
        }
        carried.heritage.pass_to(&mut encoded, target);
        Ok(encoded)
    }

    /// Encodes the graph without what it carries, for a caller that has taken charge of that.
    #[doc(hidden)]
    pub fn encode_alone(&self, options: &WriteOptions) -> ode::Result<Encoded> {
        let (shape, mut options) = (self.to_shape(), options.clone());
        if let Some(origin) = &self.origin {
            if !origin.carried.has_geometry {
                return Err(ode::extension::without_geometry());
            }
            options.metadata.get_or_insert_with(|| origin.carried.heritage.manifest().metadata.clone());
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
        let identity = encode(&GraphFile::of(self, &ShapeSet::of_topology(shape)), encoding, compress);
        let layers = self.layer_names().next().map(|_| encode(&LayerFile::of(self), encoding, compress));
        let history =
            self.history().operations().first().map(|_| encode(&HistoryFile::of(self), encoding, compress));
        [identity].into_iter().chain(layers).chain(history).collect()
    }
}
