//! Reading and writing.

use std::path::PathBuf;
use std::sync::Arc;

use odecad::de::{
    Capabilities, Deduplication, Encoding, Geometry, Meshes, Provider, Registry, Source, StepSchema, Target,
};
use odecad::{Content, Limits, ReadOptions, WriteOptions};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::arrays::Meshing;
use crate::call::{Callback, long};
use crate::failure::{Result, invalid};
use crate::model::Model;

/// What `given` stands for among the `choices` of an option.
fn choose<T: Clone>(option: &str, given: &str, choices: &[(&str, T)]) -> odecad::Result<T> {
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(given));
    found.map(|(_, value)| value.clone()).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|(name, _)| format!("{name:?}"))).join(", ");
        invalid(format_args!("{option} is {given:?}, but must be one of {names}"))
    })
}

/// `text` is as the command's `--limits` takes it.
pub(crate) fn limits_of(text: &str) -> odecad::Result<Limits> {
    if text.is_empty() { Ok(Limits::default()) } else { text.parse().map_err(invalid) }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Reading {
    content: String,
    verify: bool,
    text_encoding: Option<String>,
    allow_outside: bool,
    limits: String,
}

impl Reading {
    fn options(&self) -> odecad::Result<ReadOptions> {
        let contents = [
            ("full", Content::Full),
            ("without_meshes", Content::WithoutMeshes),
            ("topology_only", Content::TopologyOnly),
        ];
        let mut options = ReadOptions::default();
        options.content = choose("content", &self.content, &contents)?;
        options.verify = self.verify;
        options.text_encoding = self.text_encoding.as_deref().map(str::parse).transpose().map_err(invalid)?;
        options.allow_outside = self.allow_outside;
        options.limits = limits_of(&self.limits)?;
        Ok(options)
    }
}

/// Reads `data` if there is any, which `name` then only labels, and otherwise the path `name`.
#[pyfunction]
pub(crate) fn read(
    py: Python<'_>,
    name: PathBuf,
    data: Option<PyBackedBytes>,
    reading: Reading,
    progress: Callback<'_>,
) -> Result<Model> {
    let source = match data {
        Some(data) => Source::memory(name, Arc::<[u8]>::from(&*data)),
        None => Source::from(&*name),
    };
    long(py, progress, move |monitor| {
        let mut options = reading.options()?;
        options.monitor = monitor;
        odecad::Model::read(&source, &options).map(Model::from)
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Writing {
    format: Option<String>,
    overwrite: bool,
    sync: bool,
    compress: bool,
    encoding: Option<String>,
    dedup: Option<String>,
    brep_version: Option<u32>,
    step_schema: Option<String>,
    meshes: bool,
    meshing: Meshing,
    limits: String,
}

impl Writing {
    fn options(&self) -> odecad::Result<WriteOptions> {
        let mut options = WriteOptions::default();
        if let Some(name) = &self.encoding {
            let choices = [("capnp", Encoding::Capnp), ("json", Encoding::Json)];
            options.encoding = choose("encoding", name, &choices)?;
        }
        if let Some(name) = &self.dedup {
            let choices = [
                ("exact", Deduplication::Exact),
                ("tolerant", Deduplication::Tolerant),
                ("off", Deduplication::Off),
            ];
            options.deduplication = choose("dedup", name, &choices)?;
        }
        if let Some(name) = &self.step_schema {
            let choices = [("ap214", StepSchema::Ap214), ("ap242", StepSchema::Ap242)];
            options.step_schema = choose("step_schema", name, &choices)?;
        }
        options.mode.replace = self.overwrite;
        options.mode.sync = self.sync;
        options.compress = self.compress;
        options.brep_version = self.brep_version;
        options.meshes = if self.meshes { Meshes::Keep } else { Meshes::Skip };
        options.meshing = self.meshing.is_given().then(|| self.meshing.options());
        options.limits = limits_of(&self.limits)?;
        Ok(options)
    }

    /// A warning for each option that was given, and that `provider` ignores.
    fn ignored_by(&self, provider: &dyn Provider) -> Vec<String> {
        let Capabilities { is_archive, brep_versions, has_step_schemas, geometry, .. } =
            provider.capabilities();
        let options = [
            ("compress", self.compress, is_archive),
            ("encoding", self.encoding.is_some(), is_archive),
            ("dedup", self.dedup.is_some(), is_archive),
            ("brep_version", self.brep_version.is_some(), brep_versions.is_some()),
            ("step_schema", self.step_schema.is_some(), has_step_schemas),
            ("the fineness of meshes", self.meshing.is_given(), geometry == Geometry::Meshes),
        ];
        let ignored = options.into_iter().filter(|&(_, is_given, applies)| is_given && !applies);
        ignored.map(|(name, ..)| format!("{name} has no effect on {} output", provider.format())).collect()
    }
}

/// Returns the bytes of the file if there is no `path`, and the warnings.
#[pyfunction]
pub(crate) fn write(
    py: Python<'_>,
    model: &Model,
    path: Option<PathBuf>,
    writing: Writing,
    progress: Callback<'_>,
) -> Result<(Vec<u8>, Vec<String>)> {
    model.study(py, progress, move |model, monitor| {
        let registry = Registry::default();
        let provider = match (&writing.format, &path) {
            (Some(format), _) => registry.named(format.trim_start_matches('.'))?,
            (None, Some(path)) => registry.for_extension(path)?,
            (None, None) => return Err(invalid("there is no extension to choose a format by; pass format=")),
        };
        let mut options = writing.options()?;
        options.monitor = monitor;
        let mut bytes = Vec::new();
        let target = path.as_deref().map_or(Target::Stream(&mut bytes), Target::Path);
        let written = model.write(provider, target, &options)?;
        Ok((bytes, [writing.ignored_by(provider), written.warnings].concat()))
    })
}

/// Reads bytes that this process has made, or that came in a pickle, which can run any code anyway. So no limits hold.
#[pyfunction]
pub(crate) fn from_own_bytes(py: Python<'_>, name: PathBuf, data: PyBackedBytes) -> Result<Model> {
    let source = Source::memory(name, Arc::<[u8]>::from(&*data));
    long(py, None, move |monitor| {
        let mut options = ReadOptions::default();
        options.limits = Limits::NONE;
        options.monitor = monitor;
        odecad::Model::read(&source, &options).map(Model::from)
    })
}

/// Writes with no limits, and with no warning of what `format` cannot hold.
#[pyfunction]
pub(crate) fn to_own_bytes(py: Python<'_>, model: &Model, format: String) -> Result<Vec<u8>> {
    model.study(py, None, move |model, monitor| {
        let mut options = WriteOptions::default();
        options.limits = Limits::NONE;
        options.monitor = monitor;
        let mut bytes = Vec::new();
        model.write(Registry::default().named(&format)?, Target::Stream(&mut bytes), &options)?;
        Ok(bytes)
    })
}

#[derive(IntoPyObject)]
pub(crate) struct Format {
    name: String,
    extensions: Vec<String>,
    can_read: bool,
    can_write: bool,
}

#[pyfunction]
pub(crate) fn formats() -> Vec<Format> {
    let describe = |provider: &dyn Provider| Format {
        name: provider.format().into(),
        extensions: provider.extensions().iter().map(|extension| format!(".{extension}")).collect(),
        can_read: provider.capabilities().can_read,
        can_write: provider.capabilities().can_write,
    };
    Registry::default()
        .providers()
        .map(describe)
        .filter(|format| format.can_read || format.can_write)
        .collect()
}

#[pyfunction]
pub(crate) fn accept_edits(py: Python<'_>, path: PathBuf, limits: String) -> Result<Vec<String>> {
    long(py, None, move |_| odecad::accept_edits(path, &limits_of(&limits)?))
}
