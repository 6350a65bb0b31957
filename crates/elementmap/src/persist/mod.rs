//! The map in an archive, and as text.

mod binary;

use std::fmt;
use std::str::FromStr;

use ode::{Archive, EncodedFile, Encoding, Error, ErrorKind};
use serde::{Deserialize, Serialize};

use crate::record::{Fate, Record};
use crate::{ElementMap, Origin};

/// The type of the file that a map adds to an archive.
pub const FILE_TYPE: &str = ode::extension::ELEMENT_MAP_TYPE;

#[derive(Serialize, Deserialize)]
struct ElementFile {
    operations: u64,
    check: String,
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
        let mut steps =
            Vec::from_iter(map.steps.iter().map(|id| SavedStep { id: id.clone(), entries: Vec::new() }));
        map.rows.iter().for_each(|row| steps[row.step as usize].entries.push(row.record.clone()));
        Self { operations: map.followed.0, check: format!("{:016x}", map.followed.1), steps }
    }

    fn restore(self) -> ode::Result<ElementMap> {
        let (mut map, steps) = (ElementMap::new(), self.steps.len());
        let check =
            u64::from_str_radix(&self.check, 16).map_err(|_| corrupt("the check is not hexadecimal"))?;
        map.followed = (self.operations, check);
        for (step, SavedStep { id, entries }) in (0..).zip(self.steps) {
            if !crate::map::is_step_id(&id) || !map.steps.insert(id) {
                return Err(corrupt("its id is empty or too long, or is that of an earlier step")
                    .at(format_args!("step {step}")));
            }
            for record in entries {
                let at = map.rows.len();
                let fault = flaw(&map, &record, step as usize..steps).or_else(|| {
                    (!map.push(step, map.family(step, &record), record))
                        .then_some("an earlier entry has the same id")
                });
                fault.map_or(Ok(()), |cause| Err(corrupt(cause).at(format_args!("entry {at}"))))?;
            }
        }
        Ok(map)
    }
}

/// Why `record` cannot be the next entry of `map`, if it cannot. `later` is its own step and those that follow.
fn flaw(map: &ElementMap, record: &Record, later: std::ops::Range<usize>) -> Option<&'static str> {
    if record
        .sources
        .iter()
        .chain(&record.context)
        .chain(&record.ruler)
        .any(|&link| link as usize >= map.rows.len())
    {
        return Some("it refers to an entry that does not come before it");
    }
    let is_alike = |&source: &u32| map.row(source).record.kind == record.kind;
    match record.fate {
        _ if record.origin == Origin::Piece
            && (record.sources.is_empty() || !record.sources.iter().all(is_alike)) =>
        {
            Some("a piece needs sources of its own kind")
        }
        Fate::Node(uid) if uid.kind() != record.kind => Some("its node is of another kind"),
        Fate::Split(step) | Fate::Deleted(step) if !later.contains(&(step as usize)) => {
            Some("it ends in a step that does not follow its own")
        }
        _ => None,
    }
}

impl ElementMap {
    /// The map as a file, to be inserted into the archive of its graph.
    pub fn encode(&self, encoding: &Encoding, compress: bool) -> ode::Result<EncodedFile> {
        ode::extension::encode(&ElementFile::of(self), encoding, compress)
    }

    /// The map in `archive`, if it has one.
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
