//! `ode verify`.

use std::path::PathBuf;

use odecad::{Content, Error, ErrorKind};
use serde::Serialize;

use crate::console::{self, plain, size};
use crate::context::{Context, Failure, Report, input_name, is_standard};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// An .ode folder, an .odez file, or - for standard input
    archive: PathBuf,

    /// First update the manifest for JSON files that were edited on purpose, if the edited archive is sound
    #[arg(long)]
    accept_edits: bool,
}

#[derive(Default, Serialize)]
struct Verdict {
    archive: String,
    valid: bool,
    files: usize,
    size: u64,
    accepted: Vec<String>,
    error: Option<Problem>,
}

#[derive(Serialize)]
struct Problem {
    kind: String,
    file: Option<String>,
    place: Option<String>,
    cause: String,
}

impl Report for Verdict {
    fn text(&self) -> String {
        let accepted = self.accepted.iter().map(|name| format!("accepted the edit of {name}\n"));
        let verdict = format!("{}: sound; {} files, {}\n", plain(&self.archive), self.files, size(self.size));
        accepted.chain(self.valid.then_some(verdict)).collect()
    }
}

fn verify(arguments: &Arguments, context: &Context, verdict: &mut Verdict) -> Result<(), Error> {
    let path = &arguments.archive;
    if arguments.accept_edits {
        verdict.accepted = odecad::accept_edits(path, &context.limits)?;
    }
    let mut options = context.read_options(Content::Full);
    options.verify = true;
    let model = context.read_quietly(path, options)?;
    console::warnings(input_name(path), model.warnings());
    let Some(manifest) = model.manifest() else {
        let cause = format!("it is {}, not an ODE archive", model.format().unwrap_or_default());
        return Err(Error::new(ErrorKind::InvalidArchive, cause).in_file(path));
    };
    verdict.valid = true;
    verdict.files = manifest.files.len();
    verdict.size = model.file_size().unwrap_or_default();
    Ok(())
}

pub(crate) fn run(arguments: &Arguments, context: &Context) -> Result<(), Failure> {
    if arguments.accept_edits && is_standard(&arguments.archive) {
        return Err(Failure::Usage("--accept-edits changes the archive, so it needs a path".into()));
    }
    let mut verdict = Verdict { archive: arguments.archive.display().to_string(), ..Verdict::default() };
    let result = verify(arguments, context, &mut verdict);
    verdict.error = result.as_ref().err().map(|error| Problem {
        kind: format!("{:?}", error.kind()),
        file: error.file().map(|file| file.display().to_string()),
        place: error.place().map(String::from),
        cause: error.cause().into(),
    });
    context.print(&verdict)?;
    Ok(result?)
}
