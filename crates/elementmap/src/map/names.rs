//! Names: what an entry is in every build, such as "the wall of the bore".
//!
//! An id singles out one entry, so it must change when the pieces or the siblings of that entry do. A name leaves all
//! that out. The pieces of a face and the fillets on those pieces each share one name, in whichever order the features
//! came, and it is for `surroundings` to tell them apart.
//!
//! | an entry that | has |
//! |---|---|
//! | has a label | a name from its step and its label |
//! | has a role | a name from its step, role, context and key, since such siblings are different things |
//! | was swept, blended or copied from others | a name for each of those, so a loft's side outlasts a section |
//! | runs along a labelled guide | that guide in each of its names |
//! | runs along a guide with no label | the number of its siblings in each of its names |
//! | lies between others, as an edge does | a name from all of those together, whichever step made it |
//!
//! Saved selections and keys hold names, so this can never change.

use std::fmt;

use brepgraph::Kind;
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

use super::Row;
use crate::id::digest;
use crate::record::EntryIndex;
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
    pub(super) fn names_for(&self, row: &Row) -> Names {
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
            _ => self.names_derived(step, row),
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

    fn names_derived(&self, step: &str, row: &Row) -> Names {
        let record = &row.record;
        let mut words = vec![record.kind as u64];
        if !record.guides.is_empty() {
            let labelled: Vec<EntryIndex> = self.labelled_guides(record).collect();
            if labelled.is_empty() {
                words.push(record.order.siblings.into());
            }
            words.extend(self.lowest_names(&labelled));
        }
        let of_sources = record.sources.iter().flat_map(|&source| self.names_of_original(source));
        of_sources
            .map(|source| Name::of(&["from", step], words.iter().copied().chain([source.word()])))
            .collect()
    }
}
