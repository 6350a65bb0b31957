//! Writing one converted model, and the report on it.

use std::path::Path;

use odecad::de::{Provider, Target};
use odecad::{Content, Error, ErrorKind, MeshOptions, Model, Monitor, WriteOptions};
use serde::Serialize;

use crate::console::{STDOUT, Stdout, plain, size};
use crate::context::{Report, is_standard};
use crate::info::{Repairs, Savings};

/// The output's format and options.
pub(crate) struct Plan<'a> {
    pub(crate) provider: &'a dyn Provider,
    /// For the outputs of a folder.
    pub(crate) extension: &'a str,
    pub(crate) content: Content,
    pub(crate) options: WriteOptions,
    /// How to mesh before writing, if at all.
    pub(crate) meshing: Option<MeshOptions>,
    pub(crate) shows_hidden: bool,
    pub(crate) drops_hidden: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Conversion {
    input: String,
    output: String,
    pub(crate) input_size: u64,
    pub(crate) output_size: u64,
    deduplication: Option<Savings>,
    pub(crate) warnings: Vec<String>,
    #[serde(skip_serializing_if = "Repairs::is_empty")]
    repairs: Repairs,
}

pub(crate) fn comparison(before: u64, after: u64) -> String {
    let change = match after as f64 / before as f64 {
        ratio if ratio <= 1.0 => format!(", {:.0}% smaller", (100.0 * (1.0 - ratio)).floor()),
        ratio if ratio.is_finite() => format!(", {ratio:.1} times the size"),
        _ => String::new(),
    };
    format!("{} to {}{change}", size(before), size(after))
}

impl Report for Conversion {
    fn text(&self) -> String {
        format!(
            "{} -> {}: {}\n",
            plain(&self.input),
            plain(&self.output),
            comparison(self.input_size, self.output_size)
        )
    }
}

impl Plan<'_> {
    /// Fails before a long read if the write would be refused. The write checks again, under its lock.
    pub(crate) fn check_vacant(&self, output: &Path) -> Result<(), Error> {
        let taken = !self.options.mode.replace && !is_standard(output) && output.exists();
        if taken {
            Err(Error::new(ErrorKind::AlreadyExists, "it already exists").in_file(output))
        } else {
            Ok(())
        }
    }

    pub(crate) fn write(
        &self,
        model: &mut Model,
        input: &Path,
        output: &Path,
        monitor: Monitor,
    ) -> Result<Conversion, Error> {
        let mut warnings = model.warnings().to_vec();
        if self.shows_hidden {
            model.show_all()?;
        }
        if self.drops_hidden {
            model.drop_hidden()?;
        }
        if let Some(meshing) = &self.meshing {
            warnings.extend(model.store_meshes(meshing, &monitor)?);
        }
        let options = {
            let mut options = self.options.clone();
            options.monitor = monitor;
            options
        };
        let written = if is_standard(output) {
            model
                .write(self.provider, Target::Stream(&mut Stdout), &options)
                .map_err(|error| error.in_file(STDOUT))
        } else {
            model.write(self.provider, Target::Path(output), &options)
        }?;
        warnings.extend(written.warnings);
        Ok(Conversion {
            input: input.display().to_string(),
            output: output.display().to_string(),
            input_size: model.file_size().unwrap_or_default(),
            output_size: written.size,
            deduplication: written.manifest.as_ref().map(Savings::of),
            warnings,
            repairs: Repairs(model.repairs()),
        })
    }
}
