//! Names: what an entry is in every build, such as "the wall of the bore".
//!
//! An id singles out one entry, so it must change when the pieces or the siblings of that entry do. A name leaves all
//! that out. The pieces of a face and the fillets on those pieces each share one name, in whichever order the features
//! came, and it is for `surroundings` to tell them apart.
//!
//! | an entry that | has |
//! |---|---|
//! | has a label | a name from its step and its label |
//! | is the one face of its step, as that of a sketch is | a name from its step and its type of surface, however it is turned |
//! | has a role otherwise | a name from its step, role, context and key, since such siblings are different things |
//! | was swept, blended or copied from others | a name for each of those that gave rise to its family alone |
//! | comes from two such sources, or has no name otherwise | a name from all of them together |
//! | lies between others, as an edge does | a name from all of those together, whichever step made it |
//!
//! So the side of a loft outlasts any one of its sections, and the side of a pipe is known by its side of the profile
//! together with its part of the path. How a face came from another is part of its name: the first cap of a pad is a
//! copy of the sketch and the last is swept from it, and the rim of a shell replaces a face where a wall stands beside one.
//!
//! Saved selections and keys hold names, so this can never change.

use std::fmt;
use std::ops::Range;

use ahash::{AHashMap, AHashSet};
use brepgraph::Kind;
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

use super::Row;
use crate::id::digest;
use crate::record::{DIRECTION_CODES, EntryIndex, Fate};
use crate::{ElementMap, Origin};

/// An entry keeps its lowest this many names. Without a limit, their number could square with each step. A loft keeps
/// its sides as long as one of the sections that gave those names remains.
const MAX_NAMES: usize = 8;

/// A name has this many bits, which keeps a selection short and a clash among a million names below 1 in 500.
const NAME_BITS: u32 = 48;

/// A digest that stands for an element, or for something about its surroundings. It is saved as hexadecimal text.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Name(u64);

/// In rising order, and each once.
pub(crate) type Names = SmallVec<[Name; 2]>;

/// The sources from which one step made several families of a kind.
type SharedSources = AHashSet<(Kind, EntryIndex)>;

impl Name {
    pub(crate) fn of(texts: &[&str], words: impl IntoIterator<Item = u64>) -> Self {
        Self(digest(texts, words) >> (u64::BITS - NAME_BITS))
    }

    pub(crate) fn word(self) -> u64 {
        self.0
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:x}", self.0)
    }
}

impl From<Name> for String {
    fn from(name: Name) -> Self {
        format!("{name:?}")
    }
}

impl TryFrom<String> for Name {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        u64::from_str_radix(&text, 16).map(Self).map_err(|_| "a name is not hexadecimal")
    }
}

impl ElementMap {
    /// Gives the entries of one step their names, once those before them have theirs.
    pub(crate) fn give_names(&mut self, entries: Range<EntryIndex>) {
        let shared = self.shared_sources(entries.clone());
        let face_count = entries.clone().filter(|&index| self.row(index).record.kind == Kind::Face).count();
        for index in entries {
            let row = self.row(index);
            let names =
                if face_count == 1 && row.record.kind == Kind::Face && row.record.origin == Origin::Role {
                    let surface_type = row.record.role / DIRECTION_CODES;
                    smallvec![Name::of(&["only face", &self.steps[row.step as usize]], [surface_type.into()])]
                } else {
                    self.names_for(row, &shared)
                };
            for &name in &names {
                self.by_name.entry(name).or_default().push(index);
            }
            self.rows[index as usize].names = names;
        }
    }

    fn shared_sources(&self, entries: Range<EntryIndex>) -> SharedSources {
        let mut first_users = AHashMap::new();
        let mut shared = SharedSources::new();
        for row in entries.map(|index| self.row(index)) {
            if matches!(row.record.origin, Origin::Generated | Origin::Copy) {
                for &source in &row.record.sources {
                    let family = row.first.family;
                    if *first_users.entry((row.record.kind, source)).or_insert(family) != family {
                        shared.insert((row.record.kind, source));
                    }
                }
            }
        }
        shared
    }

    fn names_for(&self, row: &Row, shared: &SharedSources) -> Names {
        let record = &row.record;
        let step = self.steps[row.step as usize].as_str();
        let kind = record.kind as u64;
        let is_between = record.sources.len() > 1
            && record.kind < Kind::Face
            && record.sources.iter().all(|&source| self.row(source).record.kind > record.kind);
        let mut names = match record.origin {
            Origin::Piece => Names::new(),
            Origin::Label => smallvec![Name::of(&["label", step, &record.label], [kind])],
            Origin::Role => {
                let own = [kind, record.role.into(), record.key.into()];
                smallvec![Name::of(
                    &["role", step],
                    own.into_iter().chain(self.lowest_names(&record.context))
                )]
            }
            Origin::Boundary => smallvec![Name::of(&["boundary", step], self.lowest_names(&record.sources))],
            _ if is_between => self.names_between(kind, &record.sources),
            _ => self.names_derived(step, row, shared),
        };
        names.sort_unstable();
        names.dedup();
        names.truncate(MAX_NAMES);
        names
    }

    fn names_of_original(&self, entry: EntryIndex) -> &[Name] {
        &self.row(self.row(entry).original).names
    }

    /// The lowest name of each of `entries`, in rising order and each once.
    fn lowest_names(&self, entries: &[EntryIndex]) -> Vec<u64> {
        let lowest = entries.iter().filter_map(|&entry| self.names_of_original(entry).first());
        let mut words: Vec<u64> = lowest.map(|name| name.word()).collect();
        words.sort_unstable();
        words.dedup();
        words
    }

    fn names_between(&self, kind: u64, sources: &[EntryIndex]) -> Names {
        let &[left, right] = sources else {
            return smallvec![Name::of(&["between"], [kind].into_iter().chain(self.lowest_names(sources)))];
        };
        let mut names = Names::new();
        for &left in self.names_of_original(left) {
            for &right in self.names_of_original(right) {
                names.push(Name::of(&["between"], [kind, left.min(right).word(), left.max(right).word()]));
            }
        }
        names
    }

    fn names_derived(&self, step: &str, row: &Row, shared: &SharedSources) -> Names {
        let record = &row.record;
        let replaces = |&source: &EntryIndex| {
            let source = &self.row(source).record;
            source.kind == Kind::Face && source.fate == Fate::Deleted(row.step)
        };
        let manner = match record.origin {
            _ if record.kind != Kind::Face => "from",
            Origin::Copy => "copy of",
            _ if record.sources.iter().any(replaces) => "in place of",
            _ => "from",
        };
        let name =
            |sources: &[u64]| Name::of(&[manner, step], [record.kind as u64].iter().chain(sources).copied());
        let mut names = Names::new();
        for &source in &record.sources {
            if record.sources.len() == 1 || !shared.contains(&(record.kind, source)) {
                names.extend(self.names_of_original(source).iter().map(|own| name(&[own.word()])));
            }
        }
        if names.is_empty() || record.sources.len() == 2 {
            names.push(name(&self.lowest_names(&record.sources)));
        }
        names
    }
}
