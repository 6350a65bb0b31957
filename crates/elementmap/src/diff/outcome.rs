//! What a comparison returns.

use toptools::Element;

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
}

impl Diff {
    /// Whether every element is matched and unchanged.
    pub fn is_same(&self) -> bool {
        self.removed.is_empty()
            && self.added.is_empty()
            && self.ambiguous.is_empty()
            && self.matches.iter().all(|matched| matched.status == Status::Unchanged)
    }
}
