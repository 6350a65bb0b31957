use std::fmt;
use std::path::Path;
use std::sync::Arc;

use fileio::{Error, ErrorKind, Result};

use crate::archive::ArchiveProvider;
use crate::brep::BrepProvider;
use crate::exchange::ExchangeProvider;
use crate::freecad::FreeCadProvider;
use crate::mesh::MeshProvider;
use crate::step::StepProvider;
use crate::{Document, Loaded, Provider, ReadOptions, Source, Target, WriteOptions, Written};

/// The known formats. The default has the built-in ones.
#[derive(Clone)]
#[doc(alias = "DE_Wrapper")]
pub struct Registry(Vec<Arc<dyn Provider>>);

impl Default for Registry {
    fn default() -> Self {
        Self(vec![
            Arc::new(ArchiveProvider::Folder),
            Arc::new(ArchiveProvider::Zip),
            Arc::new(BrepProvider(breptools::Format::TEXT)),
            Arc::new(BrepProvider(breptools::Format::BINARY)),
            Arc::new(StepProvider),
            Arc::new(ExchangeProvider::Iges),
            Arc::new(FreeCadProvider),
            Arc::new(MeshProvider::Gltf),
            Arc::new(MeshProvider::Stl),
            Arc::new(MeshProvider::Obj),
            Arc::new(MeshProvider::Ifc),
            Arc::new(MeshProvider::Usda),
            Arc::new(MeshProvider::Usdz),
        ])
    }
}

impl Registry {
    /// Adds a format. It goes before those already there, so it can stand in for one.
    pub fn register(&mut self, provider: impl Provider + 'static) {
        self.0.insert(0, Arc::new(provider));
    }

    /// The providers, in the order in which they are tried.
    pub fn providers(&self) -> impl Iterator<Item = &dyn Provider> {
        self.0.iter().map(|provider| &**provider)
    }

    /// The provider that has `name` as its format or as an extension, in any case.
    pub fn named(&self, name: &str) -> Result<&dyn Provider> {
        let name = name.to_ascii_lowercase();
        let found = self
            .providers()
            .find(|provider| provider.format() == name || provider.extensions().contains(&&*name));
        found.ok_or_else(|| {
            let known: Vec<&str> =
                self.providers().flat_map(|provider| provider.extensions()).copied().collect();
            Error::new(
                ErrorKind::UnknownFormat,
                format_args!("{name:?} is not a known format; these are: {}", known.join(", ")),
            )
        })
    }

    /// The provider for the extension of `path`.
    pub fn for_extension(&self, path: &Path) -> Result<&dyn Provider> {
        let unnamed = || Error::new(ErrorKind::UnknownFormat, "it has no extension to choose a format by");
        let found = path
            .extension()
            .ok_or_else(unnamed)
            .and_then(|extension| self.named(&extension.to_string_lossy()));
        found.map_err(|error| error.in_file(path))
    }

    /// The provider that recognises the content of `source`.
    pub fn detect(&self, source: &Source) -> Result<&dyn Provider> {
        let detect = || {
            let head = source.head()?;
            if let Some(provider) = self.providers().find(|provider| provider.detect(source, &head)) {
                return Ok(provider);
            }
            match fileio::Foreign::detect(&head) {
                Some(what) => {
                    Err(Error::new(ErrorKind::UnknownFormat, format_args!("it cannot be read: it is {what}")))
                }
                // A damaged file gets a better message from the reader that its name asks for.
                None => self.for_extension(source.name()).map_err(|_| {
                    let start = fileio::quote(head.trim_ascii_start());
                    Error::new(
                        ErrorKind::UnknownFormat,
                        format_args!("it is in no known format; it starts with {start}"),
                    )
                }),
            }
        };
        detect().map_err(|error| error.in_file(source.name()))
    }

    /// Reads `source`, whatever its format.
    pub fn read(&self, source: &Source, options: &ReadOptions) -> Result<Loaded> {
        // A pipe can be read only once, and recognising it would use up its start.
        if let Some(pipe) =
            source.path().filter(|path| path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir()))
        {
            return self.read(&Source::memory(pipe, source.bytes(&options.limits)?), options);
        }
        self.detect(source)?.read(source, options).map_err(|error| error.in_file(source.name()))
    }

    /// Writes `document` in the format that the extension of `path` stands for. One that was read without its geometry
    /// is refused.
    pub fn write_file(
        &self,
        document: &Document,
        path: impl AsRef<Path>,
        options: &WriteOptions,
    ) -> Result<Written> {
        let path = path.as_ref();
        let write = |_| self.for_extension(path)?.write(document, Target::Path(path), options);
        document.whole_model().and_then(write).map_err(|error| error.in_file(path))
    }
}

impl fmt::Debug for Registry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.providers().map(Provider::format)).finish()
    }
}
