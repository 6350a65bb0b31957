//! Builds `xtask/cpp/callers.cpp` against the C library and an installed OCCT.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::process::output;
use crate::{c_library, root};

const TOOLKITS: [&str; 8] = ["TKernel", "TKMath", "TKG2d", "TKG3d", "TKBRep", "TKCDF", "TKLCAF", "TKXCAF"];

/// The shared library of a toolkit. PyPI's have only names that end in a version.
fn library(prefix: &Path, toolkit: &str) -> Result<PathBuf> {
    let folders = ["lib".to_owned(), format!("lib/{}-linux-gnu", env::consts::ARCH)];
    let files = folders.iter().flat_map(|folder| prefix.join(folder).read_dir()).flatten().flatten();
    let start = format!("lib{toolkit}.so");
    let found =
        files.filter(|file| file.file_name().to_string_lossy().starts_with(&start)).map(|file| file.path());
    found.min().with_context(|| {
        format!("{} has no {start}; name OCCT's prefix in ODE_OCCT_PREFIX", prefix.display())
    })
}

/// Returns the program.
pub(super) fn build() -> Result<PathBuf> {
    ensure!(cfg!(target_os = "linux"), "this suite runs only on Linux");
    let ours = root().join("target/callers");
    c_library::install(&c_library::Arguments::plain(ours.clone()))?;
    let occt =
        env::var_os("ODE_OCCT_PREFIX").filter(|given| !given.is_empty()).map_or("/usr".into(), PathBuf::from);
    let toolkits = TOOLKITS.iter().map(|toolkit| library(&occt, toolkit)).collect::<Result<Vec<_>>>()?;
    let has_new_strings = std::fs::read(&toolkits[0])?.windows(7).any(|word| word == b"__cxx11");

    let program = ours.join("callers");
    let mut compiler = Command::new("c++");
    compiler.args(["-std=c++17", "-O2", "-DNDEBUG"]);
    compiler.arg(format!("-D_GLIBCXX_USE_CXX11_ABI={}", u8::from(has_new_strings)));
    compiler.arg("-isystem").arg(occt.join("include/opencascade")).arg("-I").arg(ours.join("include"));
    compiler.arg(root().join("xtask/cpp/callers.cpp")).arg(ours.join("lib/libode_c.so")).args(&toolkits);
    // The older kind of search path also serves the libraries that the toolkits need.
    compiler.arg(format!("-Wl,--disable-new-dtags,-rpath,{}/lib:{}/lib", ours.display(), occt.display()));
    output(compiler.arg("-o").arg(&program))?;
    Ok(program)
}
