//! The `ode` command. It is a library only so that the Python package can install it too.

mod assembly;
mod batch;
mod check;
mod console;
mod context;
mod convert;
mod diff;
mod figures;
mod git;
mod info;
mod list;
mod measure;
mod meshing;
mod plan;
mod render;
mod set;
mod step_input;
mod verify;

use std::ffi::{OsStr, OsString};
use std::num::NonZeroUsize;

use clap::{CommandFactory, Parser, Subcommand};
use odecad::Limits;

use crate::context::{Context, Failure};

const SUCCESS: u8 = 0;
const FAILURE: u8 = 1;
const WRONG_USAGE: u8 = 2;
/// What `diff` and `cmp` of POSIX give for an error.
const TROUBLE: u8 = 2;

/// Stores CAD boundary representations without loss, in half the space of Open CASCADE's BRep files, and converts STEP
/// and FreeCAD files
#[derive(Parser)]
#[command(
    name = "ode",
    version,
    after_help = "Exit status: 0 for success, 1 for a failure or a negative verdict, 2 for wrong usage."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,

    /// Print the result as JSON
    #[arg(long, global = true, help_heading = "Global options")]
    json: bool,

    /// Change the limits on input, as in nesting=200000,uses=none
    ///
    /// The limits are bytes, expansion, objects, nesting, uses and power. Their defaults are far above real models.
    #[arg(long, global = true, value_name = "NAME=VALUE,...", help_heading = "Global options")]
    limits: Option<Limits>,

    /// Use this many threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "Global options")]
    threads: Option<NonZeroUsize>,

    #[command(flatten)]
    step_input: step_input::StepInput,
}

#[derive(Subcommand)]
enum Command {
    /// Convert a model, or a folder of models, to another format
    Convert(convert::Arguments),
    /// Show what a model holds
    Info(info::Arguments),
    /// List a model's elements with their UIDs, names and colours
    List(list::Arguments),
    /// Name or colour an element of an archive, without rewriting its geometry
    Set(set::Arguments),
    /// Check every checksum and reference of an archive
    Verify(verify::Arguments),
    /// Check that a model's topology and geometry agree
    Check(check::Arguments),
    /// Show which parts and faces differ between two revisions, and carry names and UIDs over; exits with 1 if their
    /// geometry differs
    Diff(diff::Arguments),
    /// Make git show what changed in CAD files
    #[command(subcommand)]
    Git(git::Command),
    /// Draw a model as a PNG picture
    Render(render::Arguments),
    /// Print a script that completes the command in a shell
    ///
    /// For bash, put `source <(ode completions bash)` into ~/.bashrc.
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// `program` is the name that the command was called by.
fn run(arguments: Arguments, program: &OsStr) -> Result<(), Failure> {
    if let Some(threads) = arguments.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.get());
        // One thread is this one, which saves handing each piece of work to another and waiting for it.
        let pool = if threads.get() == 1 { pool.use_current_thread() } else { pool }.build_global();
        pool.map_err(|error| Failure::Usage(format!("cannot start {threads} threads: {error}")))?;
    }
    let context = Context::new(arguments.json, arguments.limits.unwrap_or_default(), arguments.step_input);
    match arguments.command {
        Command::Convert(arguments) => convert::run(&arguments, &context),
        Command::Check(arguments) => check::run(&arguments, &context),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "ode", &mut script);
            Ok(console::result(&String::from_utf8_lossy(&script))?)
        }
        Command::Diff(arguments) => diff::run(&arguments, &context),
        Command::Git(command) => git::run(&command, program, &context),
        Command::Info(arguments) => info::run(&arguments, &context),
        Command::List(arguments) => list::run(&arguments, &context),
        Command::Render(arguments) => render::run(&arguments, &context),
        Command::Set(arguments) => set::run(&arguments, &context),
        Command::Verify(arguments) => verify::run(&arguments, &context),
    }
}

/// Runs the command, and returns its exit status. The first argument is the name of the program.
#[doc(hidden)]
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let words = Vec::from_iter(arguments);
    let arguments = match Arguments::try_parse_from(&words) {
        Ok(arguments) => arguments,
        Err(help_or_error) => {
            // If the text cannot be printed, there is nowhere to say so.
            let _ = help_or_error.print();
            return if help_or_error.use_stderr() { WRONG_USAGE } else { SUCCESS };
        }
    };
    let error_status = match &arguments.command {
        Command::Diff(diff) if diff.exit_code => TROUBLE,
        _ => FAILURE,
    };
    match run(arguments, words.first().map_or("ode".as_ref(), OsString::as_os_str)) {
        Ok(()) => SUCCESS,
        Err(Failure::Reported) => FAILURE,
        Err(Failure::Error(error)) => {
            console::error(&error);
            error_status
        }
        Err(Failure::Usage(message)) => {
            console::message(format_args!("error: {message}"));
            WRONG_USAGE
        }
    }
}
