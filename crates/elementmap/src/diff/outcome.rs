//! What a comparison returns.

use toptools::Element;

use super::PartChange;
use super::both::Side;

/// Whether the geometry of a matched element differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It is in the same place with the same shape, within the [tolerance](crate::DiffOptions::tolerance). By default
    /// that is about one part in a million, or the tolerance of its edges. The type of its geometry may differ.
    Unchanged,
    /// It was moved or reshaped.
    Modified,
}

/// What a match rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evidence {
    /// One graph descends from the other, and its history says so.
    Uid,
    /// Both have the same element id.
    ElementId,
    /// Their descriptors and their neighbours agree. For a modified element, that is a judgement.
    Geometry,
}

impl Status {
    /// Its name in the command's JSON and in the bindings.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Unchanged => "unchanged",
            Self::Modified => "modified",
        }
    }
}

impl Evidence {
    /// Its name in the command's JSON and in the bindings.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Uid => "uid",
            Self::ElementId => "id",
            Self::Geometry => "geometry",
        }
    }
}

/// An element of the old revision, and what it is in the new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// The element in the old revision. Where history or ids show a split, it has a match for each piece.
    pub old: Element,
    /// The element in the new revision. Where they show a merge, it is in several matches.
    pub new: Element,
    /// Whether it changed.
    pub status: Status,
    /// What the match rests on.
    pub evidence: Evidence,
}

/// Elements that resemble each other too evenly to be paired.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ambiguity {
    /// Those of the old revision.
    pub old: Vec<Element>,
    /// Those of the new revision.
    pub new: Vec<Element>,
}

/// What became of each face, of each edge that is on no face, and of each vertex that is on no edge.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diff {
    /// The elements that are in both revisions.
    pub matches: Vec<Match>,
    /// Those that are only in the old one.
    pub removed: Vec<Element>,
    /// Those that are only in the new one.
    pub added: Vec<Element>,
    /// Those that cannot be told.
    pub ambiguous: Vec<Ambiguity>,
    /// The parts that differ. In a model that is no assembly, each solid or shell is a part.
    pub parts: Vec<PartChange>,
    /// How many parts do not.
    pub unchanged_parts: usize,
}

impl Diff {
    /// Whether every element is matched and unchanged. Names and colours do not count; [`parts`](Self::parts) has those.
    pub fn is_same(&self) -> bool {
        self.removed.is_empty()
            && self.added.is_empty()
            && self.ambiguous.is_empty()
            && self.matches.iter().all(|matched| matched.status == Status::Unchanged)
    }

    /// How many matches are unchanged.
    #[doc(hidden)]
    pub fn unchanged_count(&self) -> usize {
        self.matches.iter().filter(|matched| matched.status == Status::Unchanged).count()
    }

    /// Adds what `other` says of elements.
    pub(super) fn append(&mut self, other: Self) {
        self.matches.extend(other.matches);
        self.removed.extend(other.removed);
        self.added.extend(other.added);
        self.ambiguous.extend(other.ambiguous);
    }

    /// Puts the elements in the order of their kinds and numbers.
    pub(super) fn sort(&mut self) {
        self.matches.sort_by_key(|matched| (matched.old, matched.new));
        self.removed.sort();
        self.added.sort();
    }

    /// The elements of one revision that it speaks of.
    pub(super) fn elements_of(&self, side: Side) -> Vec<Element> {
        let mut elements = Vec::new();
        match side {
            Side::Old => {
                elements.extend(self.matches.iter().map(|matched| matched.old));
                elements
                    .extend(self.removed.iter().chain(self.ambiguous.iter().flat_map(|group| &group.old)));
            }
            Side::New => {
                elements.extend(self.matches.iter().map(|matched| matched.new));
                elements.extend(self.added.iter().chain(self.ambiguous.iter().flat_map(|group| &group.new)));
            }
        }
        elements
    }

    /// The same, with other numbers for its elements.
    pub(super) fn renumbered(mut self, number: impl Fn(Side, Element) -> Element) -> Self {
        let renumber = |side, elements: &mut [Element]| {
            elements.iter_mut().for_each(|element| *element = number(side, *element));
        };
        for matched in &mut self.matches {
            matched.old = number(Side::Old, matched.old);
            matched.new = number(Side::New, matched.new);
        }
        renumber(Side::Old, &mut self.removed);
        renumber(Side::New, &mut self.added);
        for group in &mut self.ambiguous {
            renumber(Side::Old, &mut group.old);
            renumber(Side::New, &mut group.new);
        }
        self.sort();
        self
    }
}
