//! The benchmark's models. They are other people's data, so they are made on demand and never committed.

use std::path::PathBuf;

use anyhow::Result;

use crate::process::output;
use crate::python;

/// The models that are made unless others are named.
const USUAL_MODELS: [&str; 5] = ["fasteners", "imported", "meshed", "plant", "samples"];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The folder that gets the models, such as target/models. A model that is there already is kept
    folder: PathBuf,

    /// The models to make. There is also plant10x, which takes 540 MB
    #[arg(default_values = USUAL_MODELS)]
    names: Vec<String>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    output(python::script("models.py")?.arg(&arguments.folder).args(&arguments.names))?;
    println!("measure them with: cargo xtask bench {}", arguments.folder.join("*").display());
    Ok(())
}
