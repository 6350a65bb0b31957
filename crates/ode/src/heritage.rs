//! What an archive has that no model holds, on its way to the next archive.

use std::path::{Path, PathBuf};

use fileio::quote;

use crate::manifest::{LOCATIONS, MANIFEST};
use crate::{Archive, Encoded, Manifest};

/// What a model remembers of the archive that it was read from, so that saving it loses nothing without a word.
#[derive(Clone, Debug)]
pub struct Heritage {
    manifest: Manifest,
    /// Where the archive is, if it has unlisted files.
    path: Option<PathBuf>,
    /// The files that a user has put into the archive without listing them in its manifest.
    unlisted: Vec<String>,
}

/// Whether a file is one that operating systems and tools strew into folders.
fn is_litter(name: &str) -> bool {
    name.split('/')
        .any(|part| part.starts_with('.') || ["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&part))
}

impl Heritage {
    /// That of `archive`.
    pub fn of(archive: &Archive) -> Self {
        let manifest = archive.manifest().clone();
        let is_listed =
            |name: &str| name == MANIFEST || manifest.files.iter().any(|entry| entry.name == name);
        let mut unlisted = archive.storage().names();
        unlisted.retain(|name| !is_listed(name) && !is_litter(name));
        unlisted.sort();
        let path = if unlisted.is_empty() { None } else { archive.path().canonicalize().ok() };
        Self { manifest, path, unlisted }
    }

    /// The manifest of the archive.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// Whether the manifest has keys that this version does not know.
    pub fn has_unknown_keys(&self) -> bool {
        !self.manifest.unknown.is_empty() || self.manifest.files.iter().any(|entry| !entry.unknown.is_empty())
    }

    /// Gives `encoded` the manifest's unknown keys, and notes what cannot be given. `target` is where it will be saved.
    pub fn pass_to(&self, encoded: &mut Encoded, target: Option<&Path>) {
        let Manifest { files, unknown, losses, .. } = &mut encoded.manifest;
        unknown.extend(self.manifest.unknown.clone());
        for earlier in &self.manifest.files {
            let Some(entry) = files.iter_mut().find(|entry| entry.kind == earlier.kind) else { continue };
            let has_all_keys = entry.inherit_unknown_keys(earlier);
            let mut sections = earlier.chunks.iter().filter_map(|chunk| chunk.section.as_deref());
            if !has_all_keys || entry.is_core() && sections.any(|section| section != LOCATIONS) {
                losses.push(format!(
                    "{} is written anew, without the unknown keys and sections of its chunks",
                    earlier.name
                ));
            }
        }
        if self.manifest.is_newer() {
            let version = &self.manifest.version;
            losses.push(format!(
                "the archive was in format {version}; any fields that this adds to records are left out"
            ));
        }
        // Replacing an archive keeps whatever its user put in it.
        let is_replaced =
            self.path.is_some() && self.path == target.and_then(|path| path.canonicalize().ok());
        if !self.unlisted.is_empty() && !is_replaced {
            let names = Vec::from_iter(self.unlisted.iter().map(quote)).join(", ");
            losses.push(format!("files that the manifest does not list are not copied: {names}"));
        }
    }
}
