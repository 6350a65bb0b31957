//! `ode verify`.

use std::path::PathBuf;

use brepgraph::Graph;
use de::{Content, Error, ErrorKind};
use elementmap::ElementMap;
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
        let check = |archive: &ode::Archive| {
            Graph::from_archive(archive).and_then(|_| ElementMap::from_archive(archive)).map(drop)
        };
        verdict.accepted = ode::accept_edits(path, &context.archive_options(), check)?;
    }
    let mut options = context.read_options(Content::Full);
    options.verify = true;
    let loaded = context.read_quietly(path, options)?;
    console::warnings(input_name(path), &loaded.warnings);
    let manifest = loaded.manifest.ok_or_else(|| {
        Error::new(ErrorKind::InvalidArchive, format_args!("it is {}, not an ODE archive", loaded.format))
            .in_file(path)
    })?;
    (verdict.valid, verdict.files, verdict.size) = (true, manifest.files.len(), loaded.size);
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
