//! Opening and saving.

use std::path::Path;
use std::sync::Arc;

use brepgraph::Graph;
use de::{
    Content, Document, Loaded, Provider, ReadOptions, Registry, Source, Target, WriteMode, WriteOptions,
    Written,
};
use elementmap::ElementMap;
use fileio::{Error, ErrorKind, Limits, Result};
use ode::{Archive, Update};

use crate::model::Model;

/// Opens a model in any format, which is told by its content.
///
/// # Errors
/// The error names the file, the place in it and the cause. Its kind tells a file that is missing from one that is in
/// no known format, is damaged, or is over the [`Limits`].
pub fn open(path: impl AsRef<Path>) -> Result<Model> {
    Model::open_with(path, &ReadOptions::default())
}

impl Model {
    /// Like [`open`], with limits, a monitor, or less than the whole content.
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::read(&Source::from(path.as_ref()), options)
    }

    /// Reads the content of a file in any format. An archive is given as `.odez`.
    pub fn from_bytes(bytes: impl Into<Arc<[u8]>>) -> Result<Self> {
        Self::read(&Source::memory("memory", bytes), &ReadOptions::default())
    }

    /// Reads a path or bytes in memory, with options.
    pub fn read(source: &Source, options: &ReadOptions) -> Result<Self> {
        Ok(Self::from_loaded(Registry::default().read(source, options)?, source.name()))
    }

    /// Saves the model in the format that the extension of `path` stands for, in place of any file there.
    ///
    /// The path holds the old file or the new one, whatever happens meanwhile. The result's warnings name what the
    /// format cannot hold; `.ode` and `.odez` hold everything.
    ///
    /// # Errors
    /// The extension is unknown, the model was read without its geometry, or the system refuses the write.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Written> {
        let mut options = WriteOptions::default();
        options.mode = WriteMode::REPLACE;
        self.save_with(path, &options)
    }

    /// Like [`save`](Self::save), with options. By default those refuse to replace a file.
    pub fn save_with(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<Written> {
        let path = path.as_ref();
        self.write(Registry::default().for_extension(path)?, Target::Path(path), options)
    }

    /// The content of a file in `format`, which is an extension such as `odez` or `glb`, and the warnings.
    pub fn to_bytes(&self, format: &str) -> Result<(Vec<u8>, Vec<String>)> {
        let mut bytes = Vec::new();
        let target = Target::Stream(&mut bytes);
        let written = self.write(
            Registry::default().named(format.trim_start_matches('.'))?,
            target,
            &WriteOptions::default(),
        )?;
        Ok((bytes, written.warnings))
    }

    /// Has any provider write the model to a path or a stream.
    pub fn write(&self, provider: &dyn Provider, target: Target, options: &WriteOptions) -> Result<Written> {
        let path = if let Target::Path(path) = target { Some(path) } else { None };
        provider.write(&self.document, target, options).map_err(|error| match (error.kind(), path) {
            (ErrorKind::InvalidShape, _) => self.blame(error),
            (_, Some(path)) => error.in_file(path),
            (_, None) => error,
        })
    }
}

fn archive_options(content: Content, limits: &Limits) -> ode::ReadOptions {
    let mut options = ode::ReadOptions::default();
    options.content = content;
    options.limits = *limits;
    options
}

/// Changes the names, colours, other layers or metadata of the archive at `path`, and neither reads nor writes its
/// geometry. Other writers wait until it is done.
///
/// The model that `edit` gets has elements but no curves or surfaces.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("part.ode");
/// # odecad::open(testkit::fixture("occt/box.brep"))?.save(&path)?;
/// odecad::update(&path, &Default::default(), |model| model.set_name("Face1", "inlet"))?;
/// assert_eq!(odecad::open(&path)?.element("Face1")?.name().as_deref(), Some("inlet"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The path is no archive, `edit` fails, or it changes the shape. Then the archive stays as it was.
pub fn update<T>(
    path: impl AsRef<Path>,
    limits: &Limits,
    edit: impl FnOnce(&mut Model) -> Result<T>,
) -> Result<T> {
    let (archive, mut model) = ArchiveEdit::begin(path.as_ref(), limits)?;
    let result = edit(&mut model)?;
    archive.commit(&model)?;
    Ok(result)
}

/// The two halves of [`update`], for languages in which the edit is no closure. If it is dropped, nothing changes.
#[derive(Debug)]
pub struct ArchiveEdit(Update);

impl ArchiveEdit {
    /// Locks the archive, and reads it without its geometry.
    pub fn begin(path: &Path, limits: &Limits) -> Result<(Self, Model)> {
        let registry = Registry::default();
        let provider = registry.detect(&path.into())?;
        if !provider.capabilities().is_archive {
            let cause = format!(
                "it is a {} file, and only an archive holds names; make one with `ode convert`",
                provider.format()
            );
            return Err(Error::new(ErrorKind::InvalidArchive, cause).in_file(path));
        }
        let update = Update::begin(path, &archive_options(Content::TopologyOnly, limits))?;
        let archive = update.archive();
        let mut document = Document::from(Graph::from_archive(archive)?);
        document.elements = ElementMap::from_archive(archive)?;
        let mut loaded = Loaded::new(document, format!("ODE {}", archive.manifest().version), archive.size());
        loaded.manifest = Some(archive.manifest().clone());
        loaded.warnings = archive.warnings();
        Ok((Self(update), Model::from_loaded(loaded, path)))
    }

    /// Writes the values and the metadata of the model that came with it.
    pub fn commit(self, model: &Model) -> Result<()> {
        let Self(mut update) = self;
        update.metadata_mut().clone_from(model.metadata());
        model.graph().update(&mut update).map_err(|error| model.blame(error))?;
        update.commit().map(drop)
    }
}

/// Makes the manifest of the archive at `path` agree with JSON files that were edited on purpose, and returns their
/// names.
///
/// # Errors
/// The edited archive does not read, with its graph and its element ids. Then nothing changes.
pub fn accept_edits(path: impl AsRef<Path>, limits: &Limits) -> Result<Vec<String>> {
    let check = |archive: &Archive| {
        Graph::from_archive(archive)?;
        ElementMap::from_archive(archive).map(drop)
    };
    ode::accept_edits(path, &archive_options(Content::Full, limits), check)
}
