//! `ode set`.

use std::path::PathBuf;

use odecad::brepgraph::GraphError;
use odecad::{Color, Error, Key, Model};

use crate::console;
use crate::context::{Context, Failure};
use crate::list::Row;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("data").required(true).multiple(true))]
pub(crate) struct Arguments {
    /// An .ode folder or an .odez file
    archive: PathBuf,

    /// An element such as Face7, a UID such as face:17, or an element id; `ode list` shows them
    element: Key,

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

/// A number means one placement, so a user may not expect the others to change.
fn note_other_placements(model: &Model, key: Key) -> Result<(), Error> {
    let element = model.element(key)?;
    let kind = element.kind();
    let count = model.elements(kind).iter().filter(|other| other.shape().is_partner(element.shape())).count();
    if count > 1 {
        console::message(format_args!(
            "note: {key} is one of {count} placements of the same {kind}, and they all change"
        ));
    }
    Ok(())
}

fn set(model: &mut Model, arguments: &Arguments) -> Result<Row, Error> {
    let item = model.item(arguments.element)?;
    let mut number = None;
    if let Key::Number(given) = arguments.element {
        note_other_placements(model, arguments.element)?;
        number = Some(given);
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
    let row = odecad::update(&arguments.archive, &context.limits, |model| set(model, arguments))?;
    Ok(context.print(&row)?)
}
