//! `ode set`.

use std::path::PathBuf;

use brepgraph::{Attribute, Color, Graph, Item, Name};
use de::{Content, Error};
use ode::Update;
use toptools::Element;

use crate::console;
use crate::context::{Context, Failure};
use crate::list::Row;
use crate::pick::{Pick, among_its_kind, invalid};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("data").required(true).multiple(true))]
pub(crate) struct Arguments {
    /// An .ode folder or an .odez file
    archive: PathBuf,

    /// An element such as Face7, or a UID such as face:17; `ode list` shows both
    element: Pick,

    /// The new name; an empty one removes it
    #[arg(long, group = "data", allow_hyphen_values = true)]
    name: Option<String>,

    /// The new colour, as #rrggbb, #rrggbbaa or a name such as red; none removes it
    #[arg(long, visible_alias = "colour", group = "data", value_parser = color)]
    color: Option<NewColor>,
}

#[derive(Clone, Copy)]
struct NewColor(Option<Color>);

fn color(text: &str) -> Result<NewColor, brepgraph::GraphError> {
    (!text.is_empty() && text != "none").then(|| text.parse()).transpose().map(NewColor)
}

fn find(graph: &Graph, element: Element) -> Result<Item, Error> {
    let (shape, all) = among_its_kind(graph, element)?;
    if let count @ 2.. = all.iter().filter(|other| other.is_partner(&shape)).count() {
        console::message(format_args!(
            "note: {element} is one of {count} placements of the same {}, and they all change",
            element.kind
        ));
    }
    let node = graph
        .node_of(&shape)
        .ok_or_else(|| invalid(format_args!("{element} only holds the model's roots together")))?;
    graph.uid(node).map(Item::from).map_err(invalid)
}

fn set(arguments: &Arguments, context: &Context) -> Result<Row, Error> {
    let format = context.registry.detect(&arguments.archive.as_path().into())?.format();
    if !format.starts_with("ode") {
        let cause = format_args!(
            "it is a {format} file, and only an archive holds names; make one with `ode convert`"
        );
        return Err(Error::new(de::ErrorKind::InvalidArchive, cause));
    }
    let mut options = context.archive_options();
    options.content = Content::TopologyOnly;
    let mut update = Update::begin(&arguments.archive, &options)?;
    let mut graph = Graph::from_archive(update.archive())?;
    let (element, item) = match arguments.element {
        Pick::Element(element) => (Some(element), find(&graph, element)?),
        Pick::Uid(item) => (None, item),
    };
    if let Some(name) = &arguments.name {
        graph
            .set_value(Name::LAYER, item, (!name.is_empty()).then(|| Name(name.clone()).to_value()))
            .map_err(invalid)?;
    }
    if let Some(NewColor(color)) = arguments.color {
        graph.set_value(Color::LAYER, item, color.map(|color| color.to_value())).map_err(invalid)?;
    }
    graph.update(&mut update).and_then(|()| update.commit()).map(|()| Row::new(&graph, element, item))
}

pub(crate) fn run(arguments: &Arguments, context: &Context) -> Result<(), Failure> {
    Ok(context.print(&set(arguments, context).map_err(|error| error.in_file(&arguments.archive))?)?)
}
