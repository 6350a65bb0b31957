//! The table of entries, and its indices.
//!
//! An *entry* is one id, with how it came to be and what has become of its element. Entries are only ever added, and
//! are named only from earlier ones. A node has one entry, or several if it was merged or was given a label beside
//! another id. These words are used throughout:
//!
//! | word | means |
//! |---|---|
//! | element | a solid, face, edge or vertex |
//! | step | one call of `update`, under an id that the caller chose |
//! | operation | one record in the graph's history; a step covers all of those since the step before |
//! | UID | the graph's name for a node, which its history uses; unlike an id, it need not survive a rebuild |
//! | piece | one of the elements that another was split into |
//! | original | for a piece, the entry that it was cut from, through any number of splits; otherwise the entry itself |
//! | family | the entries that one step made in the same way from the same sources |
//! | siblings | the members of a family that have the same context too, such as the entry and the exit of a cross hole |
//! | name | what an entry is in any build, whichever piece or sibling of it is meant; see `names` |

mod digests;
mod entry;
mod names;
mod resolve;

use std::collections::HashMap;
use std::fmt;

use ahash::{AHashMap, AHashSet};
use brepgraph::{Graph, Uid};
use indexmap::IndexSet;

use self::digests::Digests;
pub use self::entry::Entry;
pub(crate) use self::names::{Name, Names};
pub use self::resolve::Resolution;
use crate::bookmark::Bookmark;
use crate::record::{EntryIndex, Fate, Links, Record, StepIndex, Version};
use crate::{ElementId, Origin};

/// Each entry of a step hashes the step's id, so that must be short. The format fixes the limit.
const MAX_STEP_ID_BYTES: usize = 1024;

pub(crate) fn is_valid_step_id(id: &str) -> bool {
    (1..=MAX_STEP_ID_BYTES).contains(&id.len())
}

/// An entry: its saved record, and what is derived from that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Row {
    pub(crate) record: Record,
    pub(crate) step: StepIndex,
    /// By the first version of the naming.
    pub(crate) first: Digests,
    /// By the map's own version. Until its step is sealed, they are those of the first.
    pub(crate) current: Digests,
    /// None for a piece, and until its step is sealed.
    pub(crate) names: Names,
    pub(crate) original: EntryIndex,
    /// What it was split into.
    pieces: Links,
}

impl Row {
    pub(crate) fn is_piece(&self) -> bool {
        self.record.origin == Origin::Piece
    }
}

/// The ids of the elements of one graph, and where each came from.
///
/// An id names a node, which is a definition. A face that is placed several times has the same ids in each place.
#[derive(Clone, Default, PartialEq, Eq)]
#[doc(alias = "TNaming")]
pub struct ElementMap {
    pub(crate) version: Version,
    /// The ids of the steps, the oldest first.
    pub(crate) steps: IndexSet<String>,
    pub(crate) rows: Vec<Row>,
    /// It has the ids of every version.
    by_id: AHashMap<ElementId, EntryIndex>,
    by_name: AHashMap<Name, Links>,
    /// By the first version's digest. It leaves out pieces, which are reached from their originals.
    pub(crate) by_family: AHashMap<u64, Links>,
    /// The entries of each node, in the order of their originals.
    pub(crate) by_node: AHashMap<Uid, Links>,
    /// How much of the graph's history has been followed.
    pub(crate) bookmark: Bookmark,
}

impl fmt::Debug for ElementMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ElementMap").field("steps", &self.steps).finish_non_exhaustive()
    }
}

impl ElementMap {
    /// A map with nothing in it. Each rebuild starts with one.
    pub fn new() -> Self {
        Self::default()
    }

    /// Every entry, the oldest first. Those of elements that were split or deleted stay.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Entry<'_>> {
        self.rows.iter().map(|row| Entry { map: self, row })
    }

    /// The entry of `id`.
    pub fn entry(&self, id: ElementId) -> Option<Entry<'_>> {
        self.index_of(id).map(|index| self.entry_at(index))
    }

    /// The ids of the node that has `uid`. A merge or a label can give it several.
    ///
    /// The oldest comes first, where the id of a piece counts as being as old as what it was cut from.
    pub fn ids(&self, uid: Uid) -> impl Iterator<Item = ElementId> {
        self.entries_of(uid).iter().map(|&index| self.row(index).current.id)
    }

    /// Follows a graph whose UIDs were changed by [`Graph::revise`].
    ///
    /// `renamed` is what that returned, from former UIDs to new ones. A node that it lacks counts as deleted by the
    /// last step. All of the graph's history counts as followed afterwards.
    pub fn renumber(&mut self, graph: &Graph, renamed: &HashMap<Uid, Uid>) {
        let last_step = self.steps.len().saturating_sub(1) as StepIndex;
        for (uid, entries) in std::mem::take(&mut self.by_node) {
            let fate = renamed.get(&uid).map_or(Fate::Deleted(last_step), |&new| Fate::Node(new));
            for index in entries {
                self.set_fate(index, fate);
            }
        }
        self.bookmark = Bookmark::after(graph.history().operations());
    }

    pub(crate) fn row(&self, index: EntryIndex) -> &Row {
        &self.rows[index as usize]
    }

    fn entry_at(&self, index: EntryIndex) -> Entry<'_> {
        Entry { map: self, row: self.row(index) }
    }

    pub(crate) fn index_of(&self, id: ElementId) -> Option<EntryIndex> {
        self.by_id.get(&id).copied()
    }

    pub(crate) fn entries_of(&self, uid: Uid) -> &[EntryIndex] {
        self.by_node.get(&uid).map_or(&[], |entries| entries)
    }

    /// The entries that a node is, or is a piece of, and that are no pieces themselves.
    pub(crate) fn originals(&self, uid: Uid) -> Vec<EntryIndex> {
        let mut found = self
            .reachable(self.entries_of(uid), |row| if row.is_piece() { &row.record.sources } else { &[] });
        found.retain(|&index| !self.row(index).is_piece());
        found
    }

    /// `start`, and all that `links` leads to from there, breadth first and each once.
    fn reachable<'a>(
        &'a self,
        start: &[EntryIndex],
        links: impl Fn(&'a Row) -> &'a [EntryIndex],
    ) -> Vec<EntryIndex> {
        // The common case needs no set.
        if let &[only] = start
            && links(self.row(only)).is_empty()
        {
            return vec![only];
        }
        let mut seen = AHashSet::new();
        let mut found: Vec<EntryIndex> = start.iter().copied().filter(|&index| seen.insert(index)).collect();
        let mut expanded = 0;
        while let Some(&next) = found.get(expanded) {
            found.extend(links(self.row(next)).iter().copied().filter(|&index| seen.insert(index)));
            expanded += 1;
        }
        found
    }

    /// Adds an entry, whose links must lead to earlier ones. It returns whether its first id was still free.
    pub(crate) fn push(&mut self, step: StepIndex, family: u64, record: Record) -> bool {
        let index = self.rows.len() as EntryIndex;
        let first = self.first_digests(family, &record);
        let original = if record.origin == Origin::Piece {
            for &source in &record.sources {
                self.rows[source as usize].pieces.push(index);
            }
            self.row(record.sources[0]).original
        } else {
            self.by_family.entry(family).or_default().push(index);
            index
        };
        let fate = record.fate;
        let (names, pieces) = (Names::new(), Links::new());
        self.rows.push(Row { record, step, first, current: first, names, original, pieces });
        self.set_fate(index, fate);
        let owner = *self.by_id.entry(first.id).or_insert(index);
        owner == index
    }

    /// Gives an entry its current id, once it has its key and those before it are sealed. It returns whether that id
    /// was still free.
    pub(crate) fn seal(&mut self, index: EntryIndex) -> bool {
        let current = self.second_digests(self.row(index));
        self.rows[index as usize].current = current;
        let owner = *self.by_id.entry(current.id).or_insert(index);
        owner == index
    }

    /// The entries that have this name. None of them is a piece.
    pub(crate) fn entries_named(&self, name: Name) -> &[EntryIndex] {
        self.by_name.get(&name).map_or(&[], |entries| entries)
    }

    /// The entry must not be listed under a node in `by_node`. If `fate` is a node, it is listed under that one.
    pub(crate) fn set_fate(&mut self, index: EntryIndex, fate: Fate) {
        self.rows[index as usize].record.fate = fate;
        if let Fate::Node(uid) = fate {
            let sort_key = |entry: EntryIndex| (self.rows[entry as usize].original, entry);
            let entries = self.by_node.entry(uid).or_default();
            let position = entries.partition_point(|&other| sort_key(other) < sort_key(index));
            entries.insert(position, index);
        }
    }
}
