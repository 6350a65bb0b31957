//! Finds OCCT, and compiles the C++ half of the bridge against it.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "occt")]
    if let Err(cause) = bridge::build() {
        println!("cargo::error={cause}");
    }
}

#[cfg(feature = "occt")]
mod bridge {
    use std::error::Error;
    use std::path::{Path, PathBuf};
    use std::{env, fs};

    const PREFIX: &str = "ODE_OCCT_PREFIX";
    const TOOLKITS: &str = "TKernel TKMath TKG2d TKG3d TKGeomBase TKBRep TKTopAlgo TKPrim TKBO TKBool TKFillet \
        TKOffset TKShHealing TKCDF TKLCAF TKXCAF TKXSBase";

    fn version(headers: &Path) -> Option<[u32; 2]> {
        let text = fs::read_to_string(headers.join("Standard_Version.hxx")).ok()?;
        let number = |name| text.lines().find_map(|line| line.strip_prefix(name)?.trim().parse().ok());
        Some([number("#define OCC_VERSION_MAJOR")?, number("#define OCC_VERSION_MINOR")?])
    }

    /// The shared library of a toolkit. PyPI's have only names that end in a version.
    fn library(prefix: &Path, toolkit: &str) -> Result<PathBuf, String> {
        let multiarch = format!("lib/{}-linux-gnu", env::var("CARGO_CFG_TARGET_ARCH").unwrap_or_default());
        let files = ["lib", "lib64", &multiarch]
            .into_iter()
            .flat_map(|folder| fs::read_dir(prefix.join(folder)))
            .flatten()
            .flatten();
        let names = [format!("lib{toolkit}.so"), format!("lib{toolkit}.dylib")];
        let found = files
            .filter(|file| names.iter().any(|name| file.file_name().to_string_lossy().starts_with(name)));
        found
            .map(|file| file.path())
            .min()
            .ok_or_else(|| format!("OCCT's library {toolkit} is not under {}", prefix.display()))
    }

    /// Makes `path` stand for the file `original`.
    fn link(original: &Path, path: &Path) -> std::io::Result<()> {
        #[cfg(unix)]
        return std::os::unix::fs::symlink(original, path);
        #[cfg(not(unix))]
        fs::copy(original, path).map(drop)
    }

    pub(crate) fn build() -> Result<(), Box<dyn Error>> {
        println!(
            "cargo::rerun-if-env-changed={PREFIX}\ncargo::rerun-if-changed=cpp\ncargo::rerun-if-changed=src/ffi.rs"
        );
        if env::var("CARGO_CFG_TARGET_FAMILY").as_deref() == Ok("windows") {
            return Err(
                "the bridge finds OCCT's libraries only on Linux and macOS; build without the feature `occt`"
                    .into(),
            );
        }
        let given = env::var_os(PREFIX).filter(|it| !it.is_empty()).map(PathBuf::from);
        let places = given
            .clone()
            .map_or_else(|| ["/usr", "/usr/local", "/opt/homebrew"].map(PathBuf::from).into(), |it| vec![it]);
        let found =
            places.iter().find_map(|prefix| Some((prefix, version(&prefix.join("include/opencascade"))?)));
        let (prefix, version) = found.filter(|&(_, version)| version >= [7, 6]).ok_or_else(|| {
            format!("there is no OCCT 7.6 or later under {places:?}; on Debian, install libocct-data-exchange-dev, or name a prefix in {PREFIX}")
        })?;

        let mut compiler = cxx_build::bridge("src/ffi.rs");
        compiler.files(["cpp/exchange.cpp", "cpp/modelling.cpp", "cpp/passage.cpp", "cpp/support.cpp"]);
        compiler
            .std("c++17")
            .debug(false)
            .include("cpp")
            .flag("-isystem")
            .flag(prefix.join("include/opencascade"));
        let kernel = fs::read(library(prefix, "TKernel")?)?;
        if !kernel.windows(7).any(|word| word == b"__cxx11") {
            compiler.define("_GLIBCXX_USE_CXX11_ABI", "0");
        }
        compiler.try_compile("ode-occt-bridge")?;

        // Cargo puts this folder on the loader's path for `cargo run` and `cargo test`.
        let links = PathBuf::from(env::var("OUT_DIR")?).join("toolkits");
        let _ = fs::remove_dir_all(&links);
        fs::create_dir(&links)?;
        println!("cargo::rustc-link-search=native={}", links.display());
        let exchange = if version >= [7, 8] {
            ["TKDESTEP", "TKDEIGES"].as_slice()
        } else {
            &["TKSTEPBase", "TKSTEP", "TKIGES", "TKXDESTEP", "TKXDEIGES"]
        };
        for toolkit in TOOLKITS.split_whitespace().chain(exchange.iter().copied()) {
            let suffix = if env::var("CARGO_CFG_TARGET_OS")? == "macos" { "dylib" } else { "so" };
            link(&library(prefix, toolkit)?, &links.join(format!("lib{toolkit}.{suffix}")))?;
            println!("cargo::rustc-link-lib=dylib={toolkit}");
        }
        if given.is_some() {
            for file in fs::read_dir(library(prefix, "TKernel")?.with_file_name(""))?.flatten() {
                let path = links.join(file.file_name());
                if file.file_name().to_string_lossy().starts_with("libTK") && !path.exists() {
                    link(&file.path(), &path)?;
                }
            }
        }
        Ok(())
    }
}
