//! `ode git diff`, the external diff.
//!
//! Git stops at a driver that fails, and shows none of the later files. So a file that cannot be read gives a line of
//! output and no failure.

use std::ffi::{OsStr, OsString};
use std::io::IsTerminal;
use std::path::Path;
use std::process::{Command, Stdio};

use odecad::de::Source;
use odecad::{Content, Diff, DiffOptions, Error, Model, fileio};

use super::{create_folder_of, git, own_path};
use crate::console::{self, Bar, plain};
use crate::context::{Context, Failure, Report};
use crate::diff::Comparison;
use crate::render::{Frame, write_picture};

/// What `git difftool` makes the external diff. A file's own driver prevails over it, and so is called in its place.
const DIFFTOOL_HELPER: &str = "git-difftool--helper";

/// Git's mode for one.
const SYMBOLIC_LINK: &str = "120000";

/// One revision of the file.
struct Revision<'a> {
    /// Its path in the repository, from the top.
    path: &'a Path,
    /// Where git has put its content.
    file: &'a Path,
    /// That of its content. For a file in the work tree it is all zeros.
    hash: &'a OsStr,
    mode: &'a OsStr,
}

impl Revision<'_> {
    fn exists(&self) -> bool {
        self.mode != "."
    }

    /// The files that it refers to are those of the work tree, for both revisions. Their changes show under their own
    /// names. If its folder is gone, they are looked for beside `other`.
    fn read(&self, prefix: &str, other: &Self, context: &Context) -> Result<Model, Error> {
        if !self.exists() {
            return Ok(Model::default());
        }
        let name = Path::new(prefix).join(self.path);
        let bytes = fileio::read_file(self.file, &context.limits)?;
        let mut options = context.read_options(Content::Full);
        options.monitor = Bar::new().monitor();
        let home = if fileio::in_canonical_folder(self.path).is_some() { self.path } else { other.path };
        Model::read(&Source::memory(name, bytes).at_home(home), &options)
    }
}

pub(super) fn run(arguments: &[OsString], context: &Context) -> Result<(), Failure> {
    let (old, new) = match arguments {
        [path] => return Ok(console::result(&format!("* Unmerged path {}\n", plain(path.display())))?),
        [path, old_file, old_hash, old_mode, new_file, new_hash, new_mode, renamed @ ..] => (
            Revision { path: path.as_ref(), file: old_file.as_ref(), hash: old_hash, mode: old_mode },
            Revision {
                path: renamed.first().unwrap_or(path).as_ref(),
                file: new_file.as_ref(),
                hash: new_hash,
                mode: new_mode,
            },
        ),
        _ => {
            return Err(Failure::Usage(
                "git gives an external diff 1, 7 or 9 arguments; for two files, use `ode diff`".into(),
            ));
        }
    };
    let is_difftool = std::env::var_os("GIT_EXTERNAL_DIFF").is_some_and(|program| program == DIFFTOOL_HELPER);
    let names_a_tool =
        ["GIT_DIFF_TOOL", "GIT_DIFFTOOL_EXTCMD"].iter().any(|name| std::env::var_os(name).is_some());
    if is_difftool && names_a_tool {
        let status = Command::new("git").arg("difftool--helper").args(arguments).status();
        return if status.is_ok_and(|status| status.success()) { Ok(()) } else { Err(Failure::Reported) };
    }

    let mut text = format!("diff --ode a/{} b/{}\n", plain(old.path.display()), plain(new.path.display()));
    if !old.exists() {
        text += "new file\n";
    } else if !new.exists() {
        text += "deleted file\n";
    } else if old.mode != new.mode {
        text += &format!("old mode {}\nnew mode {}\n", plain(old.mode.display()), plain(new.mode.display()));
    }
    match compare(&old, &new, is_difftool, context) {
        Ok(summary) => text += &summary,
        Err(error) => text += &format!("cannot be compared: {}\n", plain(error)),
    }
    Ok(console::result(&text)?)
}

fn compare(old: &Revision, new: &Revision, draws: bool, context: &Context) -> Result<String, Error> {
    if old.hash == new.hash && old.hash.as_encoded_bytes().iter().any(|&digit| digit != b'0') {
        return Ok("unchanged: the same bytes\n".into());
    }
    if old.mode == SYMBOLIC_LINK || new.mode == SYMBOLIC_LINK {
        return Ok("a symbolic link, which `git diff --no-ext-diff` shows\n".into());
    }
    let (before, after) = (old.read("a", new, context)?, new.read("b", old, context)?);
    let mut options = DiffOptions::default();
    options.monitor = Bar::new().monitor();
    let diff = before.diff_with(&after, &options)?;

    let mut text = String::new();
    let only_before = before.warnings().iter().filter(|warning| !after.warnings().contains(warning));
    text.extend(only_before.map(|warning| format!("warning: the old revision: {}\n", plain(warning))));
    text.extend(after.warnings().iter().map(|warning| format!("warning: {}\n", plain(warning))));
    if diff.is_same() && diff.parts.is_empty() {
        text += "unchanged: the same parts and faces\n";
    } else {
        text += &Comparison::new(&before, &after, &diff).with_parts().text();
    }
    if draws {
        text += &draw(&before, &after, &diff, new.path)?;
    }
    Ok(text)
}

/// Writes the picture into the repository's own folder, where it replaces the last one of that file, and shows it.
fn draw(old: &Model, new: &Model, diff: &Diff, path: &Path) -> Result<String, Error> {
    let name = path.to_string_lossy().replace(['/', '\\', ':'], "_");
    let picture = own_path(&format!("ode/{name}.png"))?;
    let picture = std::path::absolute(&picture).unwrap_or(picture);
    let rendering = old.render_diff(new, diff, &Frame::standard().options())?;
    create_folder_of(&picture)?;
    write_picture(&rendering.png, &picture, true)?;
    show(&picture);
    let warnings = rendering.warnings.iter().map(|warning| format!("warning: {}\n", plain(warning)));
    Ok(format!("{}picture: {}\n", String::from_iter(warnings), plain(picture.display())))
}

/// Opens `picture` in the viewer that `ode.viewer` names, or on a terminal in the system's. Its path is printed anyway,
/// so a viewer that is missing is no error.
fn show(picture: &Path) {
    let mut viewer = match git(&["config", "ode.viewer"]) {
        // Git runs its own tools through a shell, and brings one on Windows.
        Ok(line) => {
            let mut shell = Command::new("sh");
            shell.arg("-c").arg(format!("{line} \"$1\"")).arg("ode");
            shell
        }
        Err(_) if !std::io::stdout().is_terminal() => return,
        Err(_) if cfg!(windows) => Command::new("explorer"),
        Err(_) if cfg!(target_os = "macos") => Command::new("open"),
        Err(_) => Command::new("xdg-open"),
    };
    let _ = viewer.arg(picture).stdin(Stdio::null()).status();
}
