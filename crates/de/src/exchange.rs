//! IGES, and a second reader of STEP, through OCCT.

use fileio::{Foreign, Result};

use crate::{Capabilities, Document, Loaded, Provider, ReadOptions, Source, Target, WriteOptions, Written};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ExchangeProvider {
    Step,
    Iges,
}

impl Provider for ExchangeProvider {
    fn format(&self) -> &str {
        self.extensions()[0]
    }

    fn vendor(&self) -> &str {
        "OCCT"
    }

    fn extensions(&self) -> &[&str] {
        if *self == Self::Step { &["step", "stp"] } else { &["iges", "igs"] }
    }

    fn capabilities(&self) -> Capabilities {
        let has_occt = cfg!(feature = "occt");
        Capabilities {
            can_read: has_occt,
            can_write: has_occt,
            holds_labels: true,
            ..Capabilities::default()
        }
    }

    fn detect(&self, _source: &Source, head: &[u8]) -> bool {
        Foreign::detect(head) == Some(if *self == Self::Step { Foreign::Step } else { Foreign::Iges })
    }

    fn read(&self, source: &Source, options: &ReadOptions) -> Result<Loaded> {
        self.import(source, options)
    }

    fn write(&self, document: &Document, target: Target, options: &WriteOptions) -> Result<Written> {
        self.export(document, target, options)
    }
}

#[cfg(feature = "occt")]
impl ExchangeProvider {
    fn kind(self) -> occt::Format {
        if self == Self::Step { occt::Format::Step } else { occt::Format::Iges }
    }

    fn import(self, source: &Source, options: &ReadOptions) -> Result<Loaded> {
        let stored = source.bytes(&options.limits)?;
        let bytes = fileio::gunzip(&stored, &options.limits)?;
        // With a relative path, OCCT would look for the parts in other files in the current folder.
        let path = source.path().filter(|_| bytes == stored).and_then(|path| std::path::absolute(path).ok());
        let occt::Imported { graph, warnings, .. } = occt::read(&bytes, path.as_deref(), self.kind())?;
        Ok(Loaded {
            warnings,
            ..Loaded::new(graph.into(), self.format().to_uppercase(), stored.len() as u64)
        })
    }

    fn export(self, document: &Document, target: Target, options: &WriteOptions) -> Result<Written> {
        let graph = document.whole_model()?.clone().into_graph();
        let (mut warnings, size) = target.write_file(options.mode, |out| {
            occt::write(&graph, &document.metadata.units, self.kind(), out)
        })?;
        warnings.extend(document.left_out_of(&self.format().to_uppercase()));
        Ok(Written { warnings, ..Written::new(size) })
    }
}

#[cfg(not(feature = "occt"))]
impl ExchangeProvider {
    fn absent(task: &str) -> fileio::Error {
        let cause = format!(
            "{task} needs Open CASCADE, and this build is without it. Install it (on Debian, libocct-data-exchange-dev) \
             and build with `--features occt`"
        );
        fileio::Error::new(fileio::ErrorKind::Unsupported, cause)
    }

    fn import(self, _: &Source, _: &ReadOptions) -> Result<Loaded> {
        Err(Self::absent(if self == Self::Step { "OCCT's reader of STEP" } else { "reading IGES" }))
    }

    fn export(self, _: &Document, _: Target, _: &WriteOptions) -> Result<Written> {
        Err(Self::absent(if self == Self::Step { "OCCT's writer of STEP" } else { "writing IGES" }))
    }
}
