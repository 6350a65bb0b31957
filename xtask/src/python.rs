//! Running the scripts in xtask/python under OCCT.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::process::output;
use crate::root;

/// A Python that has the packages of requirements.txt: `ODE_PYTHON`, or else an environment made under target/.
fn interpreter() -> Result<PathBuf> {
    if let Some(python) = std::env::var_os("ODE_PYTHON") {
        return Ok(python.into());
    }
    let (environment, wanted) = (root().join("target/python"), root().join("xtask/python/requirements.txt"));
    let (python, installed) = (environment.join("bin/python"), environment.join("requirements.txt"));
    if std::fs::read(&installed).ok() != Some(std::fs::read(&wanted)?) {
        eprintln!("installing OCCT from PyPI into {}", environment.display());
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

pub(crate) fn script(name: &str) -> Result<Command> {
    let mut command = Command::new(interpreter()?);
    command.arg("-B").arg(root().join("xtask/python").join(name));
    Ok(command)
}
