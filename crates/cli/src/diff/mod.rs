//! `ode diff`.

mod elements;
mod parts;
mod report;

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use odecad::{Content, DiffOptions, WriteOptions};

pub(crate) use self::report::Comparison;
use crate::console::{self, Bar};
use crate::context::{Context, Failure, is_standard};
use crate::render::{Frame, png_path, write_picture};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The earlier revision, in any known format
    old: PathBuf,
    /// The later one
    new: PathBuf,
    /// Write NEW as this archive, with the UIDs, names and colours of OLD on what they have in common
    #[arg(long, value_name = "ARCHIVE")]
    carry: Option<PathBuf>,
    /// Draw OLD and NEW, with a legend: red is removed, green added, yellow modified and violet ambiguous
    #[arg(long, value_name = "PICTURE", value_parser = png_path)]
    png: Option<PathBuf>,
    /// By what fraction of its size an element may differ and still be unchanged [default: 1e-6]
    #[arg(long, value_name = "FRACTION", allow_negative_numbers = true, value_parser = fraction)]
    tolerance: Option<f64>,
    /// Exit as diff(1) does: with 0 if nothing differs, with 1 if anything does, even a name or a colour, and with 2
    /// for an error
    #[arg(long)]
    pub(crate) exit_code: bool,
    /// Replace an output that exists
    #[arg(long, short)]
    force: bool,
    #[command(flatten)]
    frame: Frame,
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value > 0.0)
        .ok_or("expected a positive number, such as 1e-4")
}

pub(crate) fn run(arguments: &Arguments, context: &Context) -> Result<(), Failure> {
    if is_standard(&arguments.old) && is_standard(&arguments.new) {
        return Err(Failure::Usage("only one of the models can come from standard input".into()));
    }
    if arguments.png.as_deref().is_some_and(is_standard) {
        return Err(Failure::Usage("--png needs a file, as the report goes to standard output".into()));
    }
    let is_archive =
        |path| context.registry.for_extension(path).is_ok_and(|provider| provider.capabilities().is_archive);
    if arguments.carry.as_deref().is_some_and(|path| !is_archive(path)) {
        return Err(Failure::Usage("--carry needs a name that ends in .ode or .odez".into()));
    }
    // The process ends soon, which frees large models much more quickly than dropping them does.
    let old = ManuallyDrop::new(context.read(&arguments.old, Content::Full)?);
    let mut new = ManuallyDrop::new(context.read(&arguments.new, Content::Full)?);
    let is_same_unit =
        old.unit().is_some() && old.unit() == new.unit() || old.metadata().units == new.metadata().units;
    if !is_same_unit {
        console::message(
            "warning: the models have different units, and their numbers are compared as they are",
        );
    }
    let diff = {
        let mut options = DiffOptions::default();
        options.tolerance = arguments.tolerance.unwrap_or(options.tolerance);
        options.monitor = Bar::new().monitor();
        old.diff_with(&new, &options)?
    };
    let report = Comparison::new(&old, &new, &diff);
    let warn = |warning: &String| console::message(format_args!("warning: {warning}"));
    if let Some(path) = &arguments.png {
        let rendering = old.render_diff(&new, &diff, &arguments.frame.options())?;
        rendering.warnings.iter().for_each(warn);
        write_picture(&rendering.png, path, arguments.force)?;
    }
    if let Some(path) = &arguments.carry {
        new.carry_over(&old, &diff)?.iter().for_each(warn);
        let mut options = WriteOptions::default();
        options.mode.replace = arguments.force;
        console::warnings(path, &new.save_with(path, &options)?.warnings);
    }
    context.print(&report)?;
    let differs = !diff.is_same() || (arguments.exit_code && !diff.parts.is_empty());
    if differs { Err(Failure::Reported) } else { Ok(()) }
}
