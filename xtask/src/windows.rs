//! The tests that touch the file system, built for Windows and run under Wine.
//!
//! The standard library for Windows comes from rustup. Where rustup cannot add a target, Debian's own Rust builds that
//! library from its source.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::process::{cargo, output};
use crate::root;

const TARGET: &str = "x86_64-pc-windows-gnu";
const PACKAGES: [&str; 3] = ["ode-fileio", "ode-format", "ode-cli"];
const C_COMPILER: &str = "x86_64-w64-mingw32-gcc";
const DEBIAN_CARGO: &str = "/usr/bin/cargo";
const DEBIAN_RUSTC: &str = "/usr/bin/rustc";
const DEBIAN_LIBRARY: &str = "/usr/lib/rustlib/src/rust/library";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Build with Debian's Rust, without trying rustup
    #[arg(long)]
    debian: bool,

    /// Arguments for the tests, such as a filter
    #[arg(last = true)]
    test_arguments: Vec<String>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    for tool in [C_COMPILER, "wine"] {
        ensure!(
            succeeds(Command::new(tool).arg("--version")),
            "{tool} is missing; on Debian, install gcc-mingw-w64-x86-64-win32, wine and wine64"
        );
    }
    let folder = root().join("target/windows");
    fs::create_dir_all(&folder)?;
    let has_target = !arguments.debian
        && succeeds(Command::new("rustup").current_dir(root()).args(["target", "add", TARGET]));
    let mut tests = if has_target { with_rustup() } else { with_debians_rust(&folder)? };
    tests
        .args(["--locked", "--no-fail-fast", "--tests", "--target", TARGET])
        .arg("--target-dir")
        .arg(&folder);
    // The tests mostly wait for Wine, so optimising them costs minutes and gains nothing.
    tests.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0");
    tests.args(PACKAGES.iter().flat_map(|package| ["--package", package]));
    tests.arg("--").args(&arguments.test_arguments);
    run_under_wine(&mut tests, &folder)
}

fn succeeds(command: &mut Command) -> bool {
    command.output().is_ok_and(|output| output.status.success())
}

fn with_rustup() -> Command {
    let mut command = cargo();
    command.arg("test");
    command
}

fn with_debians_rust(folder: &Path) -> Result<Command> {
    ensure!(
        Path::new(DEBIAN_LIBRARY).exists(),
        "rustup cannot add the target {TARGET}; on Debian, install rustc-web, cargo-web and rust-web-src instead"
    );
    // The linker looks for these two objects, which `-Zbuild-std` does not make.
    for name in ["rsbegin", "rsend"] {
        let mut compile = Command::new(DEBIAN_RUSTC);
        compile.env("RUSTC_BOOTSTRAP", "1").args(["--target", TARGET, "--emit=obj", "-o"]);
        output(
            compile
                .arg(folder.join(format!("{name}.o")))
                .arg(format!("{DEBIAN_LIBRARY}/rtstartup/{name}.rs")),
        )?;
    }
    let mut command = Command::new(DEBIAN_CARGO);
    command.current_dir(root()).args(["test", "-Zbuild-std"]);
    command.env("RUSTC", DEBIAN_RUSTC).env("RUSTC_BOOTSTRAP", "1");
    command.env("CARGO_ENCODED_RUSTFLAGS", format!("-Clink-arg=-B{}", folder.display()));
    Ok(command)
}

/// A folder with the libraries that this Wine may lack.
fn stand_in_libraries(folder: &Path) -> Result<PathBuf> {
    let libraries = folder.join("libraries");
    fs::create_dir_all(&libraries)?;
    let mut compile = Command::new(C_COMPILER);
    compile.arg("-shared").arg(root().join("xtask/windows/process_prng.c"));
    output(compile.args(["-ladvapi32", "-o"]).arg(libraries.join("bcryptprimitives.dll")))?;
    Ok(libraries)
}

fn run_under_wine(tests: &mut Command, folder: &Path) -> Result<()> {
    let prefix = folder.join("wine");
    tests.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine");
    tests.env("WINEPREFIX", &prefix).env("WINEPATH", stand_in_libraries(folder)?).env("WINEDEBUG", "-all");
    // A new prefix would otherwise offer to download .NET and a browser engine, and add entries to the user's menus.
    tests.env("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=");
    let status = tests.status().context("cannot start cargo");
    succeeds(Command::new("wineserver").env("WINEPREFIX", &prefix).arg("--kill"));
    ensure!(status?.success(), "the tests fail on Windows");
    Ok(())
}
