//! Keeping a folder of generated files up to date.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

/// Every file below `folder`, by its relative path.
fn read(folder: &Path) -> Result<BTreeMap<PathBuf, Vec<u8>>> {
    let (mut files, mut pending) =
        (BTreeMap::new(), Vec::from_iter(folder.exists().then(|| folder.to_owned())));
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            for entry in path.read_dir()? {
                pending.push(entry?.path());
            }
        } else {
            files.insert(path.strip_prefix(folder)?.to_owned(), fs::read(&path)?);
        }
    }
    Ok(files)
}

/// Makes `committed` the same as `fresh`. With `check`, fails instead if it is not.
pub(crate) fn sync(fresh: &Path, committed: &Path, check: bool, task: &str) -> Result<()> {
    let (new, old) = (read(fresh)?, read(committed)?);
    let mut stale: Vec<_> =
        new.keys().chain(old.keys()).filter(|name| new.get(*name) != old.get(*name)).collect();
    stale.sort();
    stale.dedup();
    let folder = committed.display();
    ensure!(
        !check || stale.is_empty(),
        "{folder} is out of date; run `cargo xtask {task}`. These differ: {stale:?}"
    );
    for name in &stale {
        let path = committed.join(name);
        match new.get(*name) {
            Some(bytes) => fs::create_dir_all(path.parent().unwrap_or(committed))
                .and_then(|()| fs::write(&path, bytes))?,
            None => fs::remove_file(path)?,
        }
    }
    println!("{folder}: {} files, {} changed", new.len(), stale.len());
    Ok(())
}
