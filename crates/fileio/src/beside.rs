//! Finding a file that another one names, without being led out of its folder.

use std::fmt;
use std::path::{Component, Path, PathBuf};

/// Why a file that is named is not read. It prints as a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Absence {
    /// The file that names it came from memory.
    NoFolder,
    /// It is not there.
    Missing,
    /// It is outside the boundary.
    Outside,
}

impl fmt::Display for Absence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoFolder => "the top file was not read from a folder",
            Self::Missing => "there is no such file beside this one",
            Self::Outside => {
                "that is outside the folder of the top file; --allow-outside (in a program, allow_outside) permits it"
            }
        })
    }
}

/// `path` with its folder made canonical. Its last name stays, since a file's neighbours are beside the name that was
/// given, even if that is a link.
pub fn in_canonical_folder(path: &Path) -> Option<PathBuf> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(".".as_ref());
    Some(folder.canonicalize().ok()?.join(path.file_name()?))
}

/// The file that `name` means to a file in `folder`, as a canonical path. It must be inside `boundary`, if there is
/// one.
///
/// Names are often those of the machine that wrote them, so the bare name is tried too, in any case.
pub fn find_beside(name: &str, folder: Option<&Path>, boundary: Option<&Path>) -> Result<PathBuf, Absence> {
    let folder = folder.ok_or(Absence::NoFolder)?;
    let name = name.trim().replace('\\', "/");
    let bare = name.rsplit('/').next().unwrap_or(&name);
    let in_any_case = || {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        entries
            .filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == bare.to_lowercase())
            .map(|entry| entry.path())
            .min()
    };
    let is_allowed = |path: &Path| boundary.is_none_or(|boundary| path.starts_with(boundary));
    let mut absence = Absence::Missing;
    for candidate in
        [folder.join(&name), folder.join(bare)].into_iter().chain(std::iter::once_with(in_any_case).flatten())
    {
        // A path that leads outside by its letters is not even looked at, since it may be on another machine.
        let found = is_allowed(&without_dots(&candidate)).then(|| candidate.canonicalize());
        match found {
            Some(Ok(path)) if is_allowed(&path) && path.is_file() => return Ok(path),
            Some(Ok(path)) if is_allowed(&path) => {}
            Some(Err(_)) => {}
            _ => absence = Absence::Outside,
        }
    }
    Err(absence)
}

fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(plain.pop()),
            Component::CurDir => {}
            other => plain.push(other),
        }
    }
    plain
}
