//! The last commit, installed and used outside the checkout. Nothing is optimised, to save time.

mod tutorial;

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::process::{cargo, output};
use crate::root;

const EXPLORING: &str = r#"
use topods::{Shape, ShapeKind, Vertex};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let dot = Shape::new(Vertex::new(topods::gp::Point([1.0, 2.0, 3.0])), [])?;
    println!("{} vertices", Shape::compound([dot.clone(), dot]).explore(ShapeKind::Vertex).count());
    Ok(())
}
"#;

const READING: &str = r#"
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let shape = ode::read("box.ode", &Default::default())?.ok_or("a null shape")?;
    ode::write(Some(&shape), "copy.odez", &Default::default())?;
    println!("{} faces", shape.explore(ode::topods::ShapeKind::Face).count());
    Ok(())
}
"#;

fn expect(command: &mut Command, words: &str) -> Result<String> {
    let printed = String::from_utf8(output(command)?)?;
    ensure!(printed.contains(words), "{command:?} did not print {words:?}, but {printed:?}");
    Ok(printed)
}

pub(crate) fn run() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let (home, url) = (scratch.path(), format!("file://{}", root().display()));
    let outside = |folder: &Path, arguments: &[&str]| {
        let mut command = cargo();
        command
            .current_dir(folder)
            .args(arguments)
            .arg("--quiet")
            .env("CARGO_TARGET_DIR", home.join("target"));
        command
            .env("CARGO_PROFILE_DEV_OPT_LEVEL", "0")
            .env("CARGO_PROFILE_DEV_DEBUG", "0")
            .env("CARGO_INCREMENTAL", "0");
        command
    };
    let try_command = |prefix: &str| {
        let ode = || Command::new(home.join(prefix).join("bin/ode"));
        expect(
            ode()
                .arg("convert")
                .arg(root().join("fixtures/occt/box.brep"))
                .arg(home.join("box.ode"))
                .arg("--force"),
            "box.ode",
        )?;
        expect(
            ode()
                .arg("render")
                .args(["box.ode", "box.png"].map(|it| home.join(it)))
                .args(["--size=64", "--force"]),
            "12 triangles",
        )
    };

    output(&mut outside(
        home,
        &["install", "--debug", "--locked", "--root=from-git", "--git", &url, "ode-cli"],
    ))?;
    try_command("from-git")?;
    println!("the command installs from git");
    tutorial::follow(&home.join("tutorial"), &home.join("from-git/bin"), &url, outside)?;
    println!("the tutorial's commands and programs print what it says");

    let clone = home.join("clone");
    output(Command::new("git").args(["clone", "--quiet", &url]).arg(&clone))?;
    output(&mut outside(&clone, &["package", "--workspace", "--locked", "--no-verify"]))?;
    fs::remove_dir_all(&clone)?;
    // The unpacked packages stand in for a registry.
    let (mut patches, ending) =
        (String::from("[patch.crates-io]\n"), concat!("-", env!("CARGO_PKG_VERSION")));
    for entry in home.join("target/package").read_dir()? {
        let path = entry?.path();
        if let Some(stem) = path
            .file_name()
            .and_then(|name| name.to_str()?.strip_suffix(".crate"))
            .filter(|it| !it.starts_with("xtask") && !it.contains("testkit"))
        {
            output(Command::new("tar").arg("-xzf").arg(&path).current_dir(home))?;
            ensure!(home.join(stem).join("LICENSE-MIT").is_file(), "{stem} has no licence");
            patches += &format!("{} = {{ path = {:?} }}\n", stem.trim_end_matches(ending), home.join(stem));
        }
    }
    fs::create_dir(home.join(".cargo")).and_then(|()| fs::write(home.join(".cargo/config.toml"), patches))?;
    output(&mut outside(
        home,
        &["install", "--debug", "--root=from-packages", &format!("--path=ode-cli{ending}")],
    ))?;
    try_command("from-packages")?;
    println!("the command installs from the packages");

    for (package, source, result) in
        [("ode-topods", EXPLORING, "2 vertices"), ("ode-format", READING, "6 faces")]
    {
        let project = home.join(format!("with-{package}"));
        fs::create_dir_all(project.join("src"))?;
        fs::write(project.join("src/main.rs"), source)?;
        let manifest = format!(
            "[package]\nname = \"with-{package}\"\nedition = \"2024\"\n\n[dependencies]\n{package} = \"1\"\n"
        );
        fs::write(project.join("Cargo.toml"), manifest)?;
        let option = format!("--manifest-path={}", project.join("Cargo.toml").display());
        expect(&mut outside(home, &["run", &option]), result)?;
        let tree = expect(&mut outside(home, &["tree", &option]), package)?;
        ensure!(
            tree.contains("capnp") == (package == "ode-format") && !tree.contains("cxx"),
            "{package} pulls in too much:\n{tree}"
        );
        println!("a project that depends on {package} alone runs");
    }
    Ok(())
}
