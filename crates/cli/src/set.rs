//! `ode set`.

use std::path::PathBuf;

use brepgraph::{Attribute, Color, Graph, Item, Name};
use de::{Content, Error, ErrorKind};
use ode::Update;
use toptools::{Element, Elements};

use crate::console;
use crate::context::{Context, Failure};
use crate::list::Row;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("data").required(true).multiple(true))]
pub(crate) struct Arguments {
    /// An .ode folder or an .odez file
    archive: PathBuf,

    /// An element such as Face7, or a UID such as face:17; `ode list` shows both
    #[arg(value_parser = target)]
    element: Target,

    /// The new name; an empty one removes it
    #[arg(long, group = "data", allow_hyphen_values = true)]
    name: Option<String>,

    /// The new colour, as #rrggbb, #rrggbbaa or a name such as red; none removes it
    #[arg(long, visible_alias = "colour", group = "data", value_parser = color)]
    color: Option<NewColor>,
}

#[derive(Clone, Copy)]
enum Target {
    Element(Element),
    Uid(Item),
}

#[derive(Clone, Copy)]
struct NewColor(Option<Color>);

fn target(text: &str) -> Result<Target, String> {
    let parsed = text.parse().map(Target::Element).ok().or_else(|| text.parse().map(Target::Uid).ok());
    parsed
        .ok_or_else(|| "expected an element such as Face7, numbered from 1, or a UID such as face:17".into())
}

fn color(text: &str) -> Result<NewColor, brepgraph::GraphError> {
    (!text.is_empty() && text != "none").then(|| text.parse()).transpose().map(NewColor)
}

fn invalid(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::InvalidReference, cause)
}

fn find(graph: &Graph, element: Element) -> Result<Item, Error> {
    let elements = graph.to_shape().map(|root| Elements::new(&root));
    let all = || elements.iter().flat_map(|elements| elements.of_kind(element.kind).iter());
    let shape = all().nth(element.index).ok_or_else(|| {
        invalid(format_args!("there is no {element}: the model has {} of that kind", all().count()))
    })?;
    if let count @ 2.. = all().filter(|other| other.is_partner(shape)).count() {
        console::message(format_args!(
            "note: {element} is one of {count} placements of the same {}, and they all change",
            element.kind
        ));
    }
    let node = graph
        .node_of(shape)
        .ok_or_else(|| invalid(format_args!("{element} only holds the model's roots together")))?;
    graph.uid(node).map(Item::from).map_err(invalid)
}

fn set(arguments: &Arguments, context: &Context) -> Result<Row, Error> {
    let mut options = context.archive_options();
    options.content = Content::TopologyOnly;
    let mut update = Update::begin(&arguments.archive, &options)?;
    let mut graph = Graph::from_archive(update.archive())?;
    let (element, item) = match arguments.element {
        Target::Element(element) => (Some(element), find(&graph, element)?),
        Target::Uid(item) => (None, item),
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
