//! `ode diff`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use brepgraph::{Attribute, Color, Graph, Item, Name};
use de::{Content, Document, Error, ErrorKind, Model, WriteOptions};
use elementmap::{Diff, Evidence, Revision, Status};
use scene::{Panel, Scene};
use serde::Serialize;
use toptools::{Element, Elements};

use crate::console;
use crate::context::{Context, Failure, Report, is_standard};
use crate::render::{Frame, meshed, png_path};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The earlier revision, in any known format
    old: PathBuf,
    /// The later one
    new: PathBuf,
    /// Write NEW as this archive, with the UIDs, names and colours of OLD on what they have in common
    #[arg(long, value_name = "ARCHIVE")]
    carry: Option<PathBuf>,
    /// Draw OLD beside NEW: red is removed, green added, yellow modified and violet ambiguous
    #[arg(long, value_name = "PICTURE", value_parser = png_path)]
    png: Option<PathBuf>,
    /// Replace an output that exists
    #[arg(long, short)]
    force: bool,
    #[command(flatten)]
    frame: Frame,
}

#[derive(Serialize)]
struct Pair {
    old: String,
    new: String,
    status: &'static str,
    by: &'static str,
}

#[derive(Serialize)]
struct Group {
    old: Vec<String>,
    new: Vec<String>,
}

#[derive(Serialize)]
struct Changes {
    same: bool,
    matches: Vec<Pair>,
    removed: Vec<String>,
    added: Vec<String>,
    ambiguous: Vec<Group>,
}

impl From<&Diff> for Changes {
    fn from(diff: &Diff) -> Self {
        let names = |elements: &[Element]| elements.iter().map(Element::to_string).collect();
        let matches = diff.matches.iter().map(|it| Pair {
            old: it.old.to_string(),
            new: it.new.to_string(),
            status: if it.status == Status::Unchanged { "unchanged" } else { "modified" },
            by: match it.evidence {
                Evidence::Uid => "uid",
                Evidence::ElementId => "id",
                _ => "geometry",
            },
        });
        let ambiguous =
            diff.ambiguous.iter().map(|it| Group { old: names(&it.old), new: names(&it.new) }).collect();
        let (removed, added) = (names(&diff.removed), names(&diff.added));
        Self { same: diff.is_same(), matches: matches.collect(), removed, added, ambiguous }
    }
}

impl Report for Changes {
    fn text(&self) -> String {
        let modified = Vec::from_iter(self.matches.iter().filter(|it| it.status == "modified"));
        let mut text =
            String::from_iter(modified.iter().map(|it| format!("modified   {} -> {}\n", it.old, it.new)));
        text.extend(self.removed.iter().map(|it| format!("removed    {it}\n")));
        text.extend(self.added.iter().map(|it| format!("added      {it}\n")));
        text.extend(
            self.ambiguous
                .iter()
                .map(|it| format!("ambiguous  {} -> {}\n", it.old.join(" "), it.new.join(" "))),
        );
        text + &format!(
            "{} unchanged, {} modified, {} removed, {} added, {} ambiguous\n",
            self.matches.len() - modified.len(),
            modified.len(),
            self.removed.len(),
            self.added.len(),
            self.ambiguous.iter().map(|it| it.old.len()).sum::<usize>()
        )
    }
}

/// A model's graph, and the rest of its document.
struct Side(Graph, Document);

impl Side {
    fn read(path: &Path, context: &Context) -> Result<Self, Error> {
        let mut document = context.read(path, Content::Full)?.document;
        Ok(Self(std::mem::take(&mut document.model).into_graph(), document))
    }

    fn revision(&self) -> Revision<'_> {
        Revision::new(&self.0, self.1.elements.as_ref())
    }
}

fn carried(diff: &Diff, old: Side, Side(mut graph, mut document): Side) -> Result<Document, Error> {
    let renamed =
        diff.carry_over(&old.0, &mut graph).map_err(|error| Error::new(ErrorKind::Internal, error))?;
    let marked = BTreeSet::from_iter(
        [Name::LAYER, Color::LAYER].into_iter().flat_map(|it| old.0.values(it)).map(|it| it.0),
    );
    let is_gone = |item: &Item| match *item {
        Item::Node(uid) => graph.node(uid).is_err(),
        Item::Use(uid) => graph.ref_id(uid).is_err(),
    };
    if let count @ 1.. = marked.into_iter().filter(is_gone).count() {
        console::message(format_args!(
            "warning: of what has a name or a colour in OLD, {count} found no match"
        ));
    }
    let (metadata, files) = (old.1.metadata, old.1.attachments);
    document.metadata.application = document.metadata.application.or(metadata.application);
    document.metadata.other = metadata.other.into_iter().chain(document.metadata.other).collect();
    let is_new = |file: &ode::EncodedFile| {
        document.attachments.iter().all(|own| own.entry().kind != file.entry().kind)
    };
    document.attachments.extend(Vec::from_iter(files.into_iter().filter(is_new)));
    document.elements.iter_mut().for_each(|map| map.renumber(&graph, &renamed));
    document.elements = document.elements.or(old.1.elements);
    document.model = Model::Graph(Box::new(graph));
    Ok(document)
}

fn draw(diff: &Diff, sides: [&Side; 2], path: &Path, arguments: &Arguments) -> Result<u64, Error> {
    let [red, green, yellow, violet] =
        [[0.9, 0.16, 0.14], [0.16, 0.72, 0.26], [1.0, 0.9, 0.3], [0.62, 0.36, 0.86]]
            .map(|[r, g, b]| Color([r, g, b, 1.0]));
    let mesh = |side: &Side, path| {
        let (graph, warnings) = meshed(&Model::Graph(Box::new(side.0.clone())), path, None)?;
        console::warnings(path, &warnings);
        Ok::<_, Error>(graph)
    };
    let graphs = [mesh(sides[0], &arguments.old)?, mesh(sides[1], &arguments.new)?];
    let scenes = graphs.each_ref().map(Scene::new);
    let panels = [(0, &diff.removed, red), (1, &diff.added, green)].map(|(side, own, color)| {
        let (mut panel, elements) =
            (Panel::plain(&scenes[side]), graphs[side].to_shape().map(|root| Elements::new(&root)));
        let shape = |element: &Element| elements.as_ref()?.get(*element);
        let modified = diff.matches.iter().filter(|it| it.status == Status::Modified);
        modified.filter_map(|it| shape([&it.old, &it.new][side])).for_each(|it| panel.tint(it, yellow));
        diff.ambiguous
            .iter()
            .flat_map(|it| [&it.old, &it.new][side])
            .filter_map(shape)
            .for_each(|it| panel.tint(it, violet));
        own.iter().filter_map(shape).for_each(|it| panel.highlight(it, color));
        panel
    });
    arguments.frame.write(&panels, path, arguments.force)
}

pub(crate) fn run(arguments: &Arguments, context: &Context) -> Result<(), Failure> {
    if is_standard(&arguments.old) && is_standard(&arguments.new) {
        return Err(Failure::Usage("only one of the models can come from standard input".into()));
    }
    if arguments.png.as_deref().is_some_and(is_standard) {
        return Err(Failure::Usage("--png needs a file, as the report goes to standard output".into()));
    }
    let is_archive =
        |path| context.registry.for_extension(path).is_ok_and(|it| it.format().starts_with("ode"));
    if arguments.carry.as_deref().is_some_and(|path| !is_archive(path)) {
        return Err(Failure::Usage("--carry needs a name that ends in .ode or .odez".into()));
    }
    let (old, new) = (Side::read(&arguments.old, context)?, Side::read(&arguments.new, context)?);
    if old.1.metadata.units != new.1.metadata.units {
        console::message(
            "warning: the models have different units, and their numbers are compared as they are",
        );
    }
    let diff = elementmap::diff(old.revision(), new.revision());
    if let Some(path) = &arguments.png {
        draw(&diff, [&old, &new], path, arguments)?;
    }
    let mut options = WriteOptions::default();
    options.mode.replace = arguments.force;
    if let Some(path) = &arguments.carry {
        let written = context.registry.write_file(&carried(&diff, old, new)?, path, &options)?;
        console::warnings(path, &written.warnings);
    }
    context.print(&Changes::from(&diff))?;
    if diff.is_same() { Ok(()) } else { Err(Failure::Reported) }
}
