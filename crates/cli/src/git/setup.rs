//! `ode git setup`.
//!
//! Git never takes a program's name from a repository's files, so each clone needs the settings anyway. The attributes
//! go beside them, into `info/attributes`, which leaves the work tree clean and prevails over `.gitattributes`.

use std::ffi::OsStr;
use std::path::Path;

use odecad::de::{Target, WriteMode};
use odecad::{Error, fileio};
use serde::Serialize;

use super::{create_folder_of, git, own_path};
use crate::console::plain;
use crate::context::{Context, Report};

const EXTENSIONS: [&str; 9] = ["step", "stp", "p21", "stpz", "fcstd", "brep", "brp", "bbrep", "odez"];

/// The lines of a listing that git repeats above a change: those that are not indented.
const HEADINGS: &str = "^[^ ].*$";

#[derive(Serialize)]
struct Setup {
    /// Whether the repository is set up now.
    active: bool,
    attributes: String,
    extensions: [&'static str; EXTENSIONS.len()],
}

impl Report for Setup {
    fn text(&self) -> String {
        if !self.active {
            return "git no longer uses ode in this repository\n".into();
        }
        format!(
            "git diff, git log -p and git difftool now use ode for .{}\nthe settings are in git's config and in {}\n",
            self.extensions.join(", ."),
            plain(&self.attributes)
        )
    }
}

/// Git's patterns heed case, and these extensions are written in any.
fn attribute_line(extension: &str) -> String {
    let either_case = |c: char| match c.is_ascii_alphabetic() {
        true => format!("[{c}{}]", c.to_ascii_uppercase()),
        false => c.to_string(),
    };
    format!("*.{} diff=ode", String::from_iter(extension.chars().map(either_case)))
}

/// How git's shell is to call this program. A bare name was found on the PATH, and will be again after an update.
fn shell_word(program: &OsStr) -> String {
    let path = Path::new(program);
    let is_bare = path.components().count() == 1;
    let full_path = fileio::in_canonical_folder(path).filter(|_| !is_bare);
    let path = full_path.as_deref().unwrap_or(path);
    format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"))
}

pub(super) fn run(program: &OsStr, undo: bool, context: &Context) -> Result<(), Error> {
    let attributes = own_path("info/attributes")?;
    if undo {
        // The section may be gone already.
        if git(&["config", "--local", "--get-regexp", r"^diff\.ode\."]).is_ok() {
            git(&["config", "--local", "--remove-section", "diff.ode"])?;
        }
    } else {
        let program = shell_word(program);
        git(&["config", "--local", "diff.ode.command", &format!("{program} git diff --")])?;
        git(&["config", "--local", "diff.ode.textconv", &format!("{program} git text --")])?;
        git(&["config", "--local", "diff.ode.xfuncname", HEADINGS])?;
    }
    write_attributes(&attributes, undo).map_err(|error| error.in_file(&attributes))?;
    context.print(&Setup {
        active: !undo,
        attributes: attributes.display().to_string(),
        extensions: EXTENSIONS,
    })
}

/// Keeps all the lines that are not ours.
fn write_attributes(path: &Path, undo: bool) -> Result<(), Error> {
    let ours = EXTENSIONS.map(attribute_line);
    let before = if path.exists() { std::fs::read(path).map_err(Error::reading)? } else { Vec::new() };
    let mut after = Vec::new();
    for line in before.split_inclusive(|&byte| byte == b'\n') {
        if !ours.iter().any(|own| own.as_bytes() == line.trim_ascii()) {
            after.extend(line);
        }
    }
    if !undo {
        if after.last().is_some_and(|&byte| byte != b'\n') {
            after.push(b'\n');
        }
        after.extend((ours.join("\n") + "\n").bytes());
    }
    if after == before {
        return Ok(());
    }
    create_folder_of(path)?;
    Target::Path(path)
        .write_file(WriteMode::REPLACE, |out| out.write_all(&after).map_err(Error::writing))
        .map(drop)
}
