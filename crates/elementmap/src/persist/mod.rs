//! The map in an archive, and as text.
//!
//! Only the records are saved. Ids are digests of those, so they would not compress, and reading derives them again
//! by adding the entries in their order. Each record is checked first, since everything else trusts the links.

mod binary;

use std::fmt;
use std::str::FromStr;

use ode::{Archive, EncodedFile, Encoding, Error, ErrorKind};
use serde::{Deserialize, Serialize};

use crate::bookmark::Bookmark;
use crate::map::is_valid_step_id;
use crate::record::{EntryIndex, Fate, Record, StepIndex, Version, is_default};
use crate::{ElementMap, Origin};

/// The type of the file that a map adds to an archive.
pub const FILE_TYPE: &str = ode::extension::ELEMENT_MAP_TYPE;

/// The content of the file, in either encoding.
#[derive(Serialize, Deserialize)]
struct ElementFile {
    /// With `check`, which is in hexadecimal, this is the map's [`Bookmark`].
    operations: u64,
    check: String,
    /// The number of the map's [`Version`], where 0 stands for the first.
    #[serde(default, skip_serializing_if = "is_default")]
    naming: u32,
    steps: Vec<SavedStep>,
}

#[derive(Serialize, Deserialize)]
struct SavedStep {
    id: String,
    entries: Vec<Record>,
}

fn corrupt(cause: impl fmt::Display) -> Error {
    Error::new(ErrorKind::CorruptedData, cause)
}

impl ElementFile {
    fn of(map: &ElementMap) -> Self {
        let mut steps: Vec<SavedStep> =
            map.steps.iter().map(|id| SavedStep { id: id.clone(), entries: Vec::new() }).collect();
        for row in &map.rows {
            steps[row.step as usize].entries.push(row.record.clone());
        }
        let naming = if map.version == Version::First { 0 } else { map.version as u32 };
        let check = format!("{:016x}", map.bookmark.check);
        Self { operations: map.bookmark.operations, check, naming, steps }
    }

    fn restore(self) -> ode::Result<ElementMap> {
        let mut map = ElementMap::new();
        let check =
            u64::from_str_radix(&self.check, 16).map_err(|_| corrupt("the check is not hexadecimal"))?;
        map.bookmark = Bookmark { operations: self.operations, check };
        // A later version only adds to what the earlier ones save.
        map.version = if self.naming < Version::Second as u32 { Version::First } else { Version::Second };
        let step_count = self.steps.len();
        for (step, SavedStep { id, entries }) in (0..).zip(self.steps) {
            if !is_valid_step_id(&id) || !map.steps.insert(id) {
                return Err(corrupt("its id is empty or too long, or is that of an earlier step")
                    .at(format_args!("step {step}")));
            }
            let first_entry = map.rows.len() as EntryIndex;
            for record in entries {
                let index = map.rows.len();
                restore_entry(&mut map, record, step, step_count)
                    .map_err(|cause| corrupt(cause).at(format_args!("entry {index}")))?;
            }
            map.give_names(first_entry..map.rows.len() as EntryIndex);
        }
        Ok(map)
    }
}

/// Adds `record` as the next entry of `map`, or says why it cannot be that.
fn restore_entry(
    map: &mut ElementMap,
    record: Record,
    step: StepIndex,
    step_count: usize,
) -> Result<(), &'static str> {
    let mut links = record.sources.iter().chain(&record.context).chain(&record.reference_face);
    if links.any(|&link| link as usize >= map.rows.len()) {
        return Err("it refers to an entry that does not come before it");
    }
    let has_its_kind = |&source: &EntryIndex| map.row(source).record.kind == record.kind;
    if record.origin == Origin::Piece
        && (record.sources.is_empty() || !record.sources.iter().all(has_its_kind))
    {
        return Err("a piece needs sources of its own kind");
    }
    match record.fate {
        Fate::Node(uid) if uid.kind() != record.kind => return Err("its node is of another kind"),
        Fate::Split(end) | Fate::Deleted(end) if end < step || end as usize >= step_count => {
            return Err("it ends in a step that does not follow its own");
        }
        _ if record.key != 0 && (map.version == Version::First || !record.has_siblings()) => {
            return Err("it has a key, which only siblings of the second version have");
        }
        _ => {}
    }
    let family = map.family_of(step, &record);
    let index = map.rows.len() as EntryIndex;
    if map.push(step, family, record) && map.seal(index) {
        Ok(())
    } else {
        Err("an earlier entry has the same id")
    }
}

impl ElementMap {
    /// The map as a file, to be inserted into the archive of its graph.
    ///
    /// # Errors
    ///
    /// If the map cannot be written in `encoding`.
    pub fn encode(&self, encoding: &Encoding, compress: bool) -> ode::Result<EncodedFile> {
        ode::extension::encode(&ElementFile::of(self), encoding, compress)
    }

    /// The map in `archive`, if it has one.
    ///
    /// # Errors
    ///
    /// If its file cannot be read, or its entries contradict each other.
    pub fn from_archive(archive: &Archive) -> ode::Result<Option<Self>> {
        ode::extension::decode(archive, ElementFile::restore)
    }
}

/// The JSON that an archive holds, on one line.
impl fmt::Display for ElementMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(&ElementFile::of(self)).map_err(|_| fmt::Error)?)
    }
}

impl FromStr for ElementMap {
    type Err = Error;

    fn from_str(text: &str) -> ode::Result<Self> {
        serde_json::from_str::<ElementFile>(text)
            .map_err(|error| Error::new(ErrorKind::Json, error))?
            .restore()
    }
}
