//! Replacing the content of a folder that cannot be exchanged with another.
//!
//! Readers find every file through the index, and one file can always be replaced in one step. So the index is
//! switched twice, and at every moment it lists a whole version:
//!
//! 1. The new files are put beside the old ones, under interim names.
//! 2. An index of the interim names replaces the old index. From here on, the folder holds the new version.
//! 3. The new files are put under their own names too, which the index no longer uses.
//! 4. The final index replaces the interim one.
//! 5. The interim files, and the old ones that have no successor, are removed.
//!
//! A writer that is killed leaves files that no index lists, and the next one must tell those from the user's. So
//! before step 1, every name that is ours goes into a journal in the folder, which is removed last.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use super::contents::{Contents, name_is_taken};
use crate::{Error, Transaction, steps};

/// The list of our files, one name to a line.
const JOURNAL: &str = ".ode-journal";

/// Where a file is built before it takes the place of another.
const SCRATCH: &str = ".ode-next";

/// No more of a journal is read. It has room for thousands of names.
const LONGEST_JOURNAL: u64 = 1 << 20;

/// Interim names are cut to the longest name that an archive's manifest may have.
const LONGEST_NAME: usize = 200;

/// The files that an interrupted write may have left in `folder`; none if no write was interrupted.
pub fn leftovers(folder: &Path) -> io::Result<BTreeSet<String>> {
    let journal = folder.join(JOURNAL);
    let mut names = BTreeSet::new();
    if journal.symlink_metadata().is_ok_and(|found| found.is_file()) {
        let mut bytes = Vec::new();
        File::open(journal)?.take(LONGEST_JOURNAL).read_to_end(&mut bytes)?;
        names.extend(String::from_utf8_lossy(&bytes).lines().chain([JOURNAL]).map(String::from));
    }
    if folder.join(SCRATCH).symlink_metadata().is_ok() {
        names.insert(SCRATCH.into());
    }
    Ok(names)
}

struct Replacement<'a> {
    transaction: &'a Transaction,
    contents: &'a Contents<'a>,
    /// The interim name of each staged file but the index.
    interim_names: BTreeMap<&'a str, String>,
    /// Every name in the folder that is not the user's, now or later.
    ours: BTreeSet<String>,
}

/// Makes the transaction's target hold the staged files. `owned` are the names in it that are not the user's.
pub(super) fn replace(
    transaction: &Transaction,
    contents: &Contents,
    owned: &BTreeSet<String>,
) -> io::Result<()> {
    for &name in contents.staged {
        if let Ok(found) = transaction.target.join(name).symlink_metadata()
            && (found.is_dir() || !owned.contains(name))
        {
            return Err(name_is_taken(name.as_ref()));
        }
    }
    let interim_names = interim_names(&transaction.target, contents);
    let mut ours = owned.clone();
    ours.extend(contents.staged.iter().map(|&name| name.to_owned()));
    ours.extend(interim_names.values().cloned());
    let replacement = Replacement { transaction, contents, interim_names, ours };

    replacement.switch_to_interim()?;
    replacement.switch_to_final().map_err(|error| {
        io::Error::other(format!(
            "the new version is in place, but some of its files still have interim names, until the next write: {error}"
        ))
    })
}

/// Names that nothing in `folder` has. An interrupted write may have left its own in use.
fn interim_names<'a>(folder: &Path, contents: &Contents<'a>) -> BTreeMap<&'a str, String> {
    let mut names = BTreeMap::new();
    let mut serial = 0;
    for &name in contents.staged.iter().filter(|&&name| name != contents.index) {
        let interim = loop {
            serial += 1;
            let candidate: String = format!("interim{serial}-{name}").chars().take(LONGEST_NAME).collect();
            if folder.join(&candidate).symlink_metadata().is_err() && !contents.is_in_new_version(&candidate)
            {
                break candidate;
            }
        };
        names.insert(name, interim);
    }
    names
}

impl Replacement<'_> {
    /// Steps 1 and 2. After a failure, whatever is not removed stays in the journal, for the next writer.
    fn switch_to_interim(&self) -> io::Result<()> {
        let undo = || drop(self.sweep(|name| self.contents.old.contains(name)));
        self.prepare_interim().inspect_err(|_| undo())?;
        self.rename_scratch(self.contents.index).inspect_err(|_| {
            // A network share can carry out a rename and still report a timeout. Only the removal of its source proves
            // that the interim index is not in use, and never will be.
            if self.transaction.lock.confirm().is_ok()
                && std::fs::remove_file(self.transaction.target.join(SCRATCH)).is_ok()
            {
                undo();
            }
        })
    }

    /// Step 1. It leaves the interim index in the scratch file.
    fn prepare_interim(&self) -> io::Result<()> {
        let Transaction { staging, target, mode, lock, .. } = self.transaction;
        let journal: String = self.ours.iter().flat_map(|name| [name, "\n"]).collect();
        self.write_scratch(JOURNAL, journal.as_bytes())?;
        self.rename_scratch(JOURNAL)?;
        self.transaction.sync_folder(target)?;
        for (name, interim) in &self.interim_names {
            lock.confirm()?;
            steps::link_or_copy(&staging.join(name), &target.join(interim), mode.sync)?;
        }
        self.transaction.sync_folder(target)?;
        self.write_scratch(self.contents.index, &(self.contents.make_index)(&self.interim_names))
    }

    /// Steps 3 to 5.
    fn switch_to_final(&self) -> io::Result<()> {
        let target = &self.transaction.target;
        self.transaction.sync_folder(target)?;
        for name in self.interim_names.keys() {
            self.put_staged(name)?;
        }
        self.transaction.sync_folder(target)?;
        self.put_staged(self.contents.index)?;
        self.transaction.sync_folder(target)?;
        self.sweep(|name| self.contents.is_in_new_version(name))
    }

    /// Writes `bytes` to the scratch file, which is to take the place of `name`.
    fn write_scratch(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        let Transaction { target, lock, .. } = self.transaction;
        let scratch = target.join(SCRATCH);
        lock.confirm()?;
        steps::remove(&scratch)?;
        let write = |out: &mut dyn Write| out.write_all(bytes).map_err(Error::writing);
        self.transaction.write_file(&scratch, &target.join(name), write).map_err(io::Error::other)
    }

    fn rename_scratch(&self, name: &str) -> io::Result<()> {
        let Transaction { target, lock, .. } = self.transaction;
        lock.confirm()?;
        steps::rename(&target.join(SCRATCH), &target.join(name))
    }

    /// Makes the file `name` the staged one, in one step.
    fn put_staged(&self, name: &str) -> io::Result<()> {
        let Transaction { staging, target, mode, lock, .. } = self.transaction;
        let staged = staging.join(name);
        let path = target.join(name);
        lock.confirm()?;
        match steps::rename(&staged, &path) {
            // The folder is a mount point, such as a container's volume.
            Err(error) if error.kind() == io::ErrorKind::CrossesDevices => {
                let scratch = target.join(SCRATCH);
                steps::link_or_copy(&staged, &scratch, mode.sync)?;
                steps::rename(&scratch, &path)
            }
            other => other,
        }
    }

    /// Removes those of our files that are not in use, and then the journal.
    fn sweep(&self, is_in_use: impl Fn(&str) -> bool) -> io::Result<()> {
        let target = &self.transaction.target;
        self.transaction.lock.confirm()?;
        // Going through the folder, and not through the names, keeps a forged journal from reaching outside it.
        for entry in target.read_dir()?.collect::<io::Result<Vec<_>>>()? {
            let is_spare = |name: &str| name != JOURNAL && self.ours.contains(name) && !is_in_use(name);
            if entry.file_name().to_str().is_some_and(is_spare) && !entry.file_type()?.is_dir() {
                steps::remove(&entry.path())?;
            }
        }
        steps::remove(&target.join(SCRATCH))?;
        self.transaction.sync_folder(target)?;
        steps::remove(&target.join(JOURNAL))
    }
}
