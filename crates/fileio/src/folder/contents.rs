//! Which files of a folder a write may touch.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::{fmt, io};

use crate::{Error, ErrorKind};

/// Makes the bytes of an index. It is given the files that go by another name, with that name.
type MakeIndex<'a> = dyn Fn(&BTreeMap<&str, String>) -> Vec<u8> + 'a;

/// The files of a folder before and after a write. One of them, the index, lists the others by name.
pub struct Contents<'a> {
    /// The name of the index.
    pub index: &'a str,
    /// The files of the old version, with its index. Whatever else is in the folder belongs to its user.
    pub old: &'a BTreeSet<String>,
    /// Those of them that the new version has too, unchanged.
    pub kept: &'a [&'a str],
    /// The files that were staged, with the new index.
    pub staged: &'a [&'a str],
    /// Makes the new index for files that are not yet under their own names.
    pub make_index: &'a MakeIndex<'a>,
}

impl Contents<'_> {
    pub(super) fn is_in_new_version(&self, name: &str) -> bool {
        self.kept.contains(&name) || self.staged.contains(&name)
    }
}

impl fmt::Debug for Contents<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Contents").field("staged", &self.staged).finish_non_exhaustive()
    }
}

/// The error for a user's file that has the name of a staged one.
pub(super) fn name_is_taken(name: &OsStr) -> io::Error {
    let cause = format!("{name:?} in it is someone else's and would be lost; move it away first");
    io::Error::other(Error::new(ErrorKind::WriteFailed, cause))
}
