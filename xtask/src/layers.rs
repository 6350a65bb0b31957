//! The direction of dependencies, against the table in docs/architecture.md.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::root;

/// The layer of each crate, from the rows that look like "| 3 | `geom`, `poly` | … |".
fn layers(page: &str) -> BTreeMap<&str, u32> {
    let rows = page.lines().filter_map(|line| {
        let mut cells = line.strip_prefix('|')?.split('|');
        Some((cells.next()?.trim().parse().ok()?, cells.next()?))
    });
    rows.flat_map(|(layer, names)| names.split('`').skip(1).step_by(2).map(move |name| (name, layer)))
        .collect()
}

fn violations(layers: &BTreeMap<&str, u32>, name: &str, dependencies: &[&str]) -> Vec<String> {
    let Some(own) = layers.get(name) else { return vec![format!("{name} is in no layer")] };
    let wrong = dependencies.iter().filter(|&&used| layers.get(used).is_none_or(|layer| layer >= own));
    wrong.map(|used| format!("{name} depends on {used}, which is not in a lower layer")).collect()
}

/// The name of the folder in crates/ that `path` lies in.
fn crate_name(path: &Value) -> Option<&str> {
    Path::new(path.as_str()?).strip_prefix(root().join("crates")).ok()?.iter().next()?.to_str()
}

pub(crate) fn run(check: bool) -> Result<()> {
    let page = std::fs::read_to_string(root().join("docs/architecture.md"))?;
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--no-deps", "--format-version=1"])
        .current_dir(root())
        .output()?;
    let metadata: Value = serde_json::from_slice(&output.stdout).context("cargo metadata failed")?;
    let (layers, mut found, mut crates) = (layers(&page), Vec::new(), 0);
    for package in metadata["packages"].as_array().context("cargo metadata lists no packages")? {
        let Some(name) = crate_name(&package["manifest_path"]) else { continue };
        let all = package["dependencies"].as_array().into_iter().flatten();
        let used: Vec<&str> =
            all.filter(|it| it["kind"] != "dev").filter_map(|it| crate_name(&it["path"])).collect();
        if !check {
            println!("{name}: {}", used.join(", "));
        }
        found.extend(violations(&layers, name, &used));
        crates += 1;
    }
    ensure!(found.is_empty(), "{}", found.join("\n"));
    ensure!(
        crates == layers.len(),
        "docs/architecture.md lists {} crates, but there are {crates}",
        layers.len()
    );
    println!("the dependencies of {crates} crates all point down");
    Ok(())
}

#[test]
fn sideways_upward_and_unlisted_dependencies_are_found() {
    let layers = layers("| layer | crates |\n| 1 | `low` | x |\n| 2 | `a`, `b` | uses `low` |");
    assert!(violations(&layers, "a", &["low"]).is_empty());
    assert_eq!(violations(&layers, "a", &["b", "other"]).len(), 2);
    assert_eq!(violations(&layers, "low", &["a"]).len(), 1);
    assert_eq!(violations(&layers, "other", &[]).len(), 1);
}
