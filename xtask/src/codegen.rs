//! Schemas to Rust. The output is committed, so that building ODE needs no Cap'n Proto compiler.

use std::fs;

use anyhow::{Context, Result};

use crate::{root, tree};

/// Each crate with generated code, and its schemas.
const SCHEMAS: [(&str, &[&str]); 3] = [
    ("ode", &["curves2d", "curves3d", "ode", "polygons", "surfaces", "topology", "triangulation"]),
    ("brepgraph", &["graph", "history", "layers"]),
    ("elementmap", &["elements"]),
];

pub(crate) fn run(check: bool) -> Result<()> {
    std::env::set_current_dir(root())?;
    for (owner, schemas) in SCHEMAS {
        let fresh = tempfile::tempdir()?;
        let mut compiler = capnpc::CompilerCommand::new();
        compiler
            .src_prefix("schema")
            .output_path(fresh.path())
            .default_parent_module(vec!["generated".into()]);
        let mut modules = String::from("//! Made from schema/ by `cargo xtask codegen`. Do not edit.\n\n");
        modules += "#![allow(unreachable_pub, unused, missing_debug_implementations, clippy::all)]\n\n";
        for schema in schemas {
            compiler.file(format!("schema/{schema}.capnp"));
            modules += &format!("#[rustfmt::skip]\npub(crate) mod {schema}_capnp;\n");
        }
        compiler.run().context("cannot run the schema compiler (on Debian, the package capnproto)")?;
        for schema in schemas {
            // The compilers' versions would make the output differ between machines.
            let path = fresh.path().join(format!("{schema}_capnp.rs"));
            let source = fs::read_to_string(&path)?;
            let is_version = |line: &str| line.starts_with("// capnp") && line.contains("version");
            fs::write(
                path,
                source.split_inclusive('\n').filter(|line| !is_version(line)).collect::<String>(),
            )?;
        }
        fs::write(fresh.path().join("mod.rs"), modules)?;
        tree::sync(fresh.path(), &root().join(format!("crates/{owner}/src/generated")), check, "codegen")?;
    }
    Ok(())
}
