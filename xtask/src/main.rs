//! Chores of the workspace. Run them with `cargo xtask`.

#[cfg(feature = "models")]
mod bench;
mod c_library;
mod codegen;
#[cfg(feature = "models")]
mod fixtures;
mod freecad;
mod layers;
mod models;
mod newcomer;
mod process;
mod python;
mod tree;
mod windows;

use std::path::Path;

use clap::Parser;

/// Chores of the ODE workspace
#[derive(Parser)]
enum Task {
    /// Compile schema/ into the committed Rust sources (needs the capnp compiler)
    Codegen {
        /// Change nothing, and fail if the sources are out of date
        #[arg(long)]
        check: bool,
    },
    /// Have OCCT write the models in fixtures/, and convert them to the golden archives (needs Python)
    #[cfg(feature = "models")]
    Fixtures {
        /// Change nothing, and fail if the fixtures are out of date
        #[arg(long)]
        check: bool,
    },
    /// Make the benchmark's models from Debian's packages (needs Python and apt-get, but not root)
    Models(models::Arguments),
    /// Measure ODE and OCCT side by side, and print the tables of docs/performance.md (needs Python and Linux)
    #[cfg(feature = "models")]
    Bench(bench::Arguments),
    #[cfg(feature = "models")]
    #[command(hide = true)]
    BenchWorker(bench::worker::Arguments),
    /// Add the archives that keep a new version of the format readable; a version that has them is refused
    Freeze,
    /// Have the first release write the selections and archives in fixtures/first-naming (needs Python and OCCT)
    FirstNaming,
    /// Have a FreeCAD write its version of the documents in fixtures/freecad
    FreecadFixtures {
        /// FreeCAD with its GUI, which needs no display
        program: std::path::PathBuf,
    },
    /// Install and use the last commit outside the checkout, from git and from packages, as a new user would
    Newcomer,
    /// Write crates/capi/include/ode.h from the crate's declarations; a test fails while it is out of date
    Header,
    /// Build the C library, and lay it out with its headers and its pkg-config and CMake files
    InstallC(c_library::Arguments),
    /// Build the tests of fileio, the archive and the command for Windows, and run them under Wine
    Windows(windows::Arguments),
    /// Show what each crate depends on, and fail if a dependency does not point to a lower layer
    Layers {
        /// Print violations only
        #[arg(long)]
        check: bool,
    },
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies in the workspace")
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Codegen { check } => codegen::run(check),
        #[cfg(feature = "models")]
        Task::Fixtures { check } => fixtures::run(check),
        Task::Models(arguments) => models::run(&arguments),
        #[cfg(feature = "models")]
        Task::Bench(arguments) => bench::run(&arguments),
        #[cfg(feature = "models")]
        Task::BenchWorker(arguments) => bench::worker::run(&arguments),
        Task::FirstNaming => {
            let folder = root().join("fixtures/first-naming");
            std::fs::create_dir_all(&folder)?;
            process::output(python::plain_script("first_naming.py").arg(folder)).map(drop)
        }
        Task::FreecadFixtures { program } => freecad::write_fixtures(&program),
        Task::Freeze => {
            process::output(process::cargo().args(["run", "--package=ode-testkit", "--example=freeze"]))
                .map(drop)
        }
        Task::Newcomer => newcomer::run(),
        Task::Header => c_library::write_header(),
        Task::InstallC(arguments) => c_library::install(&arguments),
        Task::Windows(arguments) => windows::run(&arguments),
        Task::Layers { check } => layers::run(check),
    }
}
