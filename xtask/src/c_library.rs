//! The C library: its header, and its layout under a prefix.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::process::{cargo, output};
use crate::root;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The folder that gets include/ and lib/
    prefix: PathBuf,
    /// Add modelling, STEP and IGES, through an installed Open CASCADE
    #[arg(long)]
    occt: bool,
    /// Lay out the libraries that are in this folder already, and build nothing
    #[arg(long, value_name = "FOLDER")]
    from: Option<PathBuf>,
}

impl Arguments {
    /// For a build without OCCT.
    pub(crate) fn plain(prefix: PathBuf) -> Self {
        Self { prefix, occt: false, from: None }
    }
}

/// The declarations are in the crate's source, and one of its tests compares the header with them.
pub(crate) fn write_header() -> Result<()> {
    output(cargo().args(["test", "--package=ode-capi", "--lib", "header"]).env("ODE_WRITE_HEADER", "1"))
        .map(drop)
}

fn build(command: &mut Command) -> Result<PathBuf> {
    let messages = String::from_utf8(output(command.arg("--message-format=json-render-diagnostics"))?)?;
    let ours =
        messages.lines().flat_map(serde_json::from_str::<Value>).find(|it| it["target"]["name"] == "ode_c");
    ours.and_then(|it| Some(Path::new(it["filenames"][0].as_str()?).parent()?.to_owned()))
        .context("cargo made no library")
}

/// A file that a running program has mapped must be replaced, and not written over.
fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let _ = fs::remove_file(path);
    let written = fs::create_dir_all(path.parent().unwrap_or(path)).and_then(|()| fs::write(path, bytes));
    written.with_context(|| format!("cannot write {}", path.display()))
}

pub(crate) fn install(Arguments { prefix, occt, from }: &Arguments) -> Result<()> {
    ensure!(cfg!(unix), "only the layout of Linux and macOS is known");
    let mut command = cargo();
    command
        .args(["build", "--release", "--locked", "--package=ode-capi"])
        .args(occt.then_some("--features=occt"));
    let (built, source) = (from.clone().map_or_else(|| build(&mut command), Ok)?, root().join("crates/capi"));
    let (plain, versioned) = if cfg!(target_os = "macos") {
        ("libode_c.dylib", "libode_c.1.dylib")
    } else {
        ("libode_c.so", "libode_c.so.1")
    };
    for (from, to) in [(plain, versioned), ("libode_c.a", "libode_c.a")] {
        let bytes =
            fs::read(built.join(from)).with_context(|| format!("{} has no {from}", built.display()))?;
        replace(&prefix.join("lib").join(to), &bytes)?;
    }
    let _ = fs::remove_file(prefix.join("lib").join(plain));
    #[cfg(unix)]
    std::os::unix::fs::symlink(versioned, prefix.join("lib").join(plain))?;
    for header in source.join("include").read_dir()? {
        let header = header?;
        replace(&prefix.join("include").join(header.file_name()), &fs::read(header.path())?)?;
    }
    let system = if cfg!(target_os = "macos") { "-lm" } else { "-lpthread -ldl -lm" };
    let cmake = "lib/cmake/ode_c";
    for (folder, name) in
        [("lib/pkgconfig", "ode_c.pc"), (cmake, "ode_c-config.cmake"), (cmake, "ode_c-config-version.cmake")]
    {
        let text = fs::read_to_string(source.join("package").join(name))?
            .replace("@VERSION@", env!("CARGO_PKG_VERSION"));
        replace(
            &prefix.join(folder).join(name),
            text.replace("@SHARED@", versioned).replace("@STATIC_LIBRARIES@", system).as_bytes(),
        )?;
    }
    println!("installed the C library under {}", prefix.display());
    Ok(())
}
