//! `ode set`.

use std::path::PathBuf;

use odecad::brepgraph::GraphError;
use odecad::{Color, Element, Error, ErrorKind, Key, Kind, Model};

use crate::console;
use crate::context::{Context, Failure};
use crate::list::Row;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("data").required(true).multiple(true))]
pub(crate) struct Arguments {
    /// An .ode folder or an .odez file
    archive: PathBuf,

    /// An element such as Face7 or Bracket/Face7, a part such as Bracket, a UID such as face:17, or an element id;
    /// `ode list` shows them
    element: String,

    /// The new name; an empty one removes it
    #[arg(long, group = "data", allow_hyphen_values = true)]
    name: Option<String>,

    /// The new colour, as #rrggbb, #rrggbbaa or a name such as red; none removes it
    #[arg(long, visible_alias = "colour", group = "data", value_parser = color)]
    color: Option<NewColor>,
}

#[derive(Clone, Copy)]
struct NewColor(Option<Color>);

fn color(text: &str) -> Result<NewColor, GraphError> {
    (!text.is_empty() && text != "none").then(|| text.parse()).transpose().map(NewColor)
}

/// A number or a path can mean one placement, so a user may not expect the others to change.
fn note_other_placements(model: &Model, element: &Element, given: &str) {
    let kind = element.kind();
    let count = match element.uid().filter(|_| kind == Kind::Occurrence) {
        Some(uid) => model.placements(uid).map_or(0, |placements| placements.len()),
        None => model.elements(kind).iter().filter(|other| other.shape().is_partner(element.shape())).count(),
    };
    if count > 1 {
        console::message(format_args!(
            "note: {given} is one of {count} placements of the same {kind}, and they all change"
        ));
    }
}

fn set(model: &mut Model, arguments: &Arguments) -> Result<Row, Error> {
    let given = arguments.element.as_str();
    let item = model.item(given)?;
    let mut number = None;
    if matches!(given.parse(), Ok(Key::Number(_)) | Err(_)) {
        let element = model.element(given)?;
        number = element.number();
        if model.placements(given)?.len() == 1 {
            note_other_placements(model, &element, given);
        }
    }
    if let Some(name) = &arguments.name {
        model.set_name(item, name)?;
    }
    if let Some(NewColor(color)) = arguments.color {
        model.set_color(item, color)?;
    }
    Ok(Row::new(model, number, item))
}

pub(crate) fn run(arguments: &Arguments, context: &Context) -> Result<(), Failure> {
    match odecad::update(&arguments.archive, &context.limits, |model| set(model, arguments)) {
        Ok(row) => Ok(context.print(&row)?),
        Err(error) if error.kind() == ErrorKind::InvalidArgument => Err(Failure::Usage(error.to_string())),
        Err(error) => Err(error.into()),
    }
}
