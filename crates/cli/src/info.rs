//! `ode info`.

use std::path::PathBuf;

use odecad::ode::{FileEntry, Manifest, Metadata};
use odecad::topods::ShapeKind;
use odecad::{Attribute, Content, Hidden, Model, toptools};
use serde::{Serialize, Serializer};

use crate::assembly;
use crate::console::{Bar, plain, size, table};
use crate::context::{Context, Failure, Report};
use crate::measure::Measurements;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A model in any known format, or - for standard input
    model: PathBuf,

    /// Add the bounding box, area, volume and centroid of the exact geometry
    #[arg(long)]
    measure: bool,
}

/// The distinct sub-shapes of each kind.
pub(crate) struct Counts(toptools::Counts);

impl Counts {
    pub(crate) fn text(&self) -> String {
        let present = ShapeKind::ALL.into_iter().filter(|&kind| self.0[kind] > 0).map(|kind| {
            match (self.0[kind], kind) {
                (1, _) => format!("1 {kind}"),
                (count, ShapeKind::Vertex) => format!("{count} vertices"),
                (count, _) => format!("{count} {kind}s"),
            }
        });
        present.reduce(|list, next| format!("{list}, {next}")).unwrap_or_else(|| "a null shape".into())
    }
}

impl Serialize for Counts {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(ShapeKind::ALL.map(|kind| (kind.name(), self.0[kind])))
    }
}

/// How often each repair was made while reading.
pub(crate) struct Repairs(pub(crate) odecad::de::Repairs);

impl Repairs {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A line, or nothing if there was no repair.
    pub(crate) fn text(&self) -> String {
        if self.is_empty() { String::new() } else { format!("repairs: {}\n", self.0) }
    }
}

impl Serialize for Repairs {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(repair, count)| (repair.name(), count)))
    }
}

/// The geometry and meshes of an archive, before and after deduplication.
#[derive(Serialize)]
pub(crate) struct Savings {
    before: u64,
    after: u64,
}

impl Savings {
    pub(crate) fn of(manifest: &Manifest) -> Self {
        let counted =
            || manifest.files.iter().filter_map(|entry| Some((entry.handle_count?, entry.object_count)));
        let total = |count: fn((u64, u64)) -> u64| counted().map(count).fold(0, u64::saturating_add);
        Self { before: total(|counts| counts.0), after: total(|counts| counts.1) }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct File<'a> {
    name: &'a str,
    #[serde(rename = "type")]
    kind: &'a str,
    encoding: String,
    codec: String,
    object_count: u64,
    handle_count: Option<u64>,
    chunk_count: usize,
    size: u64,
}

impl<'a> From<&'a FileEntry> for File<'a> {
    fn from(entry: &'a FileEntry) -> Self {
        Self {
            name: &entry.name,
            kind: &entry.kind,
            encoding: entry.encoding.to_string(),
            codec: entry.codec.to_string(),
            object_count: entry.object_count,
            handle_count: entry.handle_count,
            chunk_count: entry.chunks.len().max(1),
            size: entry.size,
        }
    }
}

#[derive(Serialize)]
struct Info<'a> {
    model: String,
    format: &'a str,
    size: u64,
    counts: Counts,
    #[serde(flatten)]
    measurements: Option<Measurements>,
    /// The same without the hidden parts, if there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    visible: Option<Measurements>,
    metadata: Option<&'a Metadata>,
    assembly: Vec<assembly::Line>,
    files: Vec<File<'a>>,
    deduplication: Option<Savings>,
    #[serde(skip_serializing_if = "Repairs::is_empty")]
    repairs: Repairs,
}

impl Report for Info<'_> {
    fn text(&self) -> String {
        let mut text =
            format!("{}: {}, {}\n{}\n", plain(&self.model), self.format, size(self.size), self.counts.text());
        text.extend(self.measurements.as_ref().map(Measurements::text));
        if let Some(visible) = &self.visible {
            text += "without the hidden parts:\n";
            text.extend(visible.text().lines().map(|line| format!("  {line}\n")));
        }
        text += &self.repairs.text();
        if let Some(metadata) = self.metadata {
            let made_by = metadata.application.iter().map(|name| format!("; made with {}", plain(name)));
            text += &format!("lengths in {}{}\n", plain(&metadata.units), made_by.collect::<String>());
        }
        if !self.assembly.is_empty() {
            text.push('\n');
            text.extend(self.assembly.iter().map(assembly::Line::text));
        }
        if !self.files.is_empty() {
            let head = ["file", "codec", "handles", "objects", "chunks", "size"].map(String::from).to_vec();
            let rows = self.files.iter().map(|file| {
                let (handles, objects) = (
                    file.handle_count.map(|count| count.to_string()).unwrap_or_default(),
                    file.object_count.to_string(),
                );
                vec![
                    file.name.into(),
                    plain(&file.codec),
                    handles,
                    objects,
                    file.chunk_count.to_string(),
                    size(file.size),
                ]
            });
            text += &format!("\n{}", table(&[head].into_iter().chain(rows).collect::<Vec<_>>(), 2));
        }
        if let Some(Savings { before: before @ 1.., after }) = self.deduplication {
            text += &format!("\ndeduplication: {before} handles are stored as {after} objects\n");
        }
        text
    }
}

pub(crate) fn run(arguments: &Arguments, context: &Context) -> Result<(), Failure> {
    let content = if arguments.measure { Content::WithoutMeshes } else { Content::TopologyOnly };
    // The process ends next, which frees a large model much more quickly than dropping it does.
    let model = std::mem::ManuallyDrop::new(context.read(&arguments.model, content)?);
    let manifest = model.manifest();
    let mut visible = None;
    if arguments.measure && model.layers().contains(&Hidden::LAYER) {
        let mut shown = Model::clone(&model);
        if shown.drop_hidden()? {
            visible = Some(Measurements::of(&shown, Bar::new().monitor()));
        }
    }
    Ok(context.print(&Info {
        model: arguments.model.display().to_string(),
        format: model.format().unwrap_or_default(),
        size: model.file_size().unwrap_or_default(),
        counts: Counts(model.counts()),
        assembly: model.parts_list().into_iter().map(assembly::Line::from).collect(),
        measurements: arguments.measure.then(|| Measurements::of(&model, Bar::new().monitor())),
        visible,
        metadata: manifest.map(|manifest| &manifest.metadata),
        files: manifest.iter().flat_map(|manifest| &manifest.files).map(File::from).collect(),
        deduplication: manifest.map(Savings::of),
        repairs: Repairs(model.repairs()),
    })?)
}
