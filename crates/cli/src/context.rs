//! What every command shares.

use std::path::Path;

use de::{Content, Error, Limits, Loaded, Monitor, ReadOptions, Registry, Source};
use serde::Serialize;

use crate::console::{self, Bar};

pub(crate) enum Failure {
    Error(Error),
    Usage(String),
    /// A negative verdict, or errors that were printed already.
    Reported,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// The result of a command. Its JSON keys are promised.
pub(crate) trait Report: Serialize {
    /// The same for people, as whole lines.
    fn text(&self) -> String;
}

pub(crate) struct Context {
    pub(crate) registry: Registry,
    pub(crate) json: bool,
    pub(crate) limits: Limits,
}

/// Whether `path` stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Context {
    pub(crate) fn new(json: bool, limits: Limits) -> Self {
        Self { registry: Registry::default(), json, limits }
    }

    pub(crate) fn source(&self, path: &Path) -> Result<Source, Error> {
        const NAME: &str = "standard input";
        if !is_standard(path) {
            return Ok(path.into());
        }
        let bytes = fileio::read_bounded(std::io::stdin().lock(), &self.limits)
            .map_err(|error| error.in_file(NAME))?;
        Ok(Source::memory(NAME, bytes))
    }

    pub(crate) fn read_quietly(
        &self,
        source: &Source,
        content: Content,
        monitor: Monitor,
    ) -> Result<Loaded, Error> {
        let mut options = ReadOptions::default();
        (options.content, options.limits, options.monitor) = (content, self.limits, monitor);
        self.registry.read(source, &options)
    }

    /// Reads a model behind a progress bar, and prints its warnings.
    pub(crate) fn read(&self, path: &Path, content: Content) -> Result<Loaded, Error> {
        let source = self.source(path)?;
        let loaded = self.read_quietly(&source, content, Bar::new().monitor())?;
        console::warnings(source.name(), &loaded.warnings);
        Ok(loaded)
    }

    pub(crate) fn archive_options(&self) -> ode::ReadOptions {
        let mut options = ode::ReadOptions::default();
        options.limits = self.limits;
        options
    }

    pub(crate) fn render(&self, report: &impl Report) -> String {
        if self.json {
            serde_json::to_string_pretty(report).expect("reports have string keys") + "\n"
        } else {
            report.text()
        }
    }

    pub(crate) fn print(&self, report: &impl Report) -> Result<(), Error> {
        console::result(&self.render(report))
    }
}
