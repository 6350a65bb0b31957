//! Running the scripts in xtask/python under OCCT.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::process::output;
use crate::root;

/// A Python with the packages that the file `requirements` lists, in the environment `name` under target/.
fn environment(name: &str, requirements: &str) -> Result<PathBuf> {
    let (environment, wanted) =
        (root().join("target").join(name), root().join("xtask/python").join(requirements));
    let (python, installed) = (environment.join("bin/python"), environment.join("requirements.txt"));
    if std::fs::read(&installed).ok() != Some(std::fs::read(&wanted)?) {
        eprintln!("installing {requirements} from PyPI into {}", environment.display());
        output(Command::new("python3").args(["-m", "venv"]).arg(&environment))?;
        output(
            Command::new(&python)
                .args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r"])
                .arg(&wanted),
        )?;
        std::fs::copy(wanted, installed)?;
    }
    Ok(python)
}

fn command(python: PathBuf, script: &str) -> Command {
    let mut command = Command::new(python);
    command.arg("-B").arg(root().join("xtask/python").join(script));
    command
}

/// Runs under `ODE_PYTHON`, or else in an environment with the packages of requirements.txt.
pub(crate) fn script(name: &str) -> Result<Command> {
    let python = match std::env::var_os("ODE_PYTHON") {
        Some(python) => python.into(),
        None => environment("python", "requirements.txt")?,
    };
    Ok(command(python, name))
}

/// For a script that needs nothing but Python's own library.
pub(crate) fn plain_script(name: &str) -> Command {
    command("python3".into(), name)
}

/// cascadio has an OCCT of its own, and so gets an environment of its own.
pub(crate) fn cascadio_script(name: &str) -> Result<Command> {
    Ok(command(environment("cascadio", "requirements-cascadio.txt")?, name))
}
