//! `ode git`: the setup, and the two programs that git then calls.
//!
//! Git has two ways to show a file that is no text. An *external diff* gets both revisions, and prints what it likes;
//! `git diff` and `git difftool` use that. A *text conversion* gets one revision at a time, and git compares the two
//! texts; `git log -p` and `git show` use that, unless they are given `--ext-diff`.

mod driver;
mod listing;
mod setup;

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::process::{self, Stdio};

use odecad::{Error, ErrorKind};

use crate::context::{Context, Failure};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Set up the repository that the current folder is in
    ///
    /// For STEP, FreeCAD, BRep and .odez files, `git diff` then prints the parts and faces that differ, `git log -p`
    /// prints them as lines that went and came, and `git difftool` draws a picture. Only files inside .git are changed.
    Setup {
        /// Take the settings out again
        #[arg(long)]
        undo: bool,
    },
    /// Compare two revisions of a file, with the arguments that git gives an external diff
    Diff {
        /// PATH OLD-FILE OLD-HASH OLD-MODE NEW-FILE NEW-HASH NEW-MODE, and for a file that was renamed also its new
        /// path and a header
        #[arg(required = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Print a model as lines that depend only on its content, for git's textconv
    Text {
        /// A model in any known format
        model: PathBuf,
    },
}

/// `program` is the name that this command was called by.
pub(crate) fn run(command: &Command, program: &OsStr, context: &Context) -> Result<(), Failure> {
    match command {
        Command::Setup { undo } => Ok(setup::run(program, *undo, context)?),
        Command::Diff { arguments } => driver::run(arguments, context),
        Command::Text { model } => Ok(listing::run(model, context)?),
    }
}

/// What git prints for `arguments`, without the end of the last line.
fn git(arguments: &[&str]) -> Result<String, Error> {
    let failed = |cause: &dyn std::fmt::Display| {
        Error::new(ErrorKind::ReadFailed, format_args!("`git {}` failed: {cause}", arguments[0]))
    };
    let output = process::Command::new("git").args(arguments).stdin(Stdio::null()).output();
    let output = output.map_err(|error| failed(&format_args!("git cannot be started: {error}")))?;
    if !output.status.success() {
        return Err(failed(&String::from_utf8_lossy(&output.stderr).trim()));
    }
    let text = String::from_utf8(output.stdout).map_err(|_| failed(&"its answer is not UTF-8"))?;
    Ok(text.trim_end_matches(['\r', '\n']).to_owned())
}

/// The path of `name` in the repository's own folder, which is mostly `.git`.
fn own_path(name: &str) -> Result<PathBuf, Error> {
    git(&["rev-parse", "--git-path", name]).map(PathBuf::from)
}

fn create_folder_of(file: &std::path::Path) -> Result<(), Error> {
    let Some(folder) = file.parent() else { return Ok(()) };
    std::fs::create_dir_all(folder).map_err(|error| Error::writing(error).in_file(folder))
}
