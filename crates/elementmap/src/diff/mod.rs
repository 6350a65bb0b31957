//! The difference of two revisions of a model.

mod align;
mod carry;
mod cost;
mod lineage;
mod options;
mod pairing;
mod progress;
mod side;

use brepgraph::Graph;
use topods::ShapeKind;
use toptools::Element;

pub use self::options::DiffOptions;
use self::pairing::Pairing;
use self::progress::Progress;
use self::side::{Model, Side};
use crate::{ElementMap, NamingError, Result};

/// One revision of a model. A `&Graph` converts into one that has no map.
#[derive(Clone, Copy, Debug)]
pub struct Revision<'a> {
    graph: &'a Graph,
    map: Option<&'a ElementMap>,
}

impl<'a> Revision<'a> {
    /// A graph, and its element map if it has one.
    pub fn new(graph: &'a Graph, map: Option<&'a ElementMap>) -> Self {
        Self { graph, map }
    }
}

impl<'a> From<&'a Graph> for Revision<'a> {
    fn from(graph: &'a Graph) -> Self {
        Self::new(graph, None)
    }
}

/// Whether the geometry of a matched element differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It is in the same place with the same shape, to about one part in a million.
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
        self.removed.len() + self.added.len() + self.ambiguous.len() == 0
            && self.matches.iter().all(|it| it.status == Status::Unchanged)
    }
}

/// Compares two revisions: by UID if one graph descends from the other, by element id if both have maps, and
/// otherwise by descriptors and adjacency, so they may come from any program.
pub fn diff<'a>(old: impl Into<Revision<'a>>, new: impl Into<Revision<'a>>) -> Diff {
    diff_with(old, new, &DiffOptions::default())
        .expect("the default options are valid, and nobody can cancel them")
}

/// Compares two revisions as [`diff()`] does, with a tolerance and a monitor of the caller's.
///
/// # Errors
///
/// [`NamingError::Tolerance`] if the tolerance is not finite and positive, and [`NamingError::Cancelled`] if the
/// monitor is cancelled.
pub fn diff_with<'a>(
    old: impl Into<Revision<'a>>,
    new: impl Into<Revision<'a>>,
    options: &DiffOptions,
) -> Result<Diff> {
    if !(options.tolerance.is_finite() && options.tolerance > 0.0) {
        return Err(NamingError::Tolerance(options.tolerance));
    }
    let (old, new) = (old.into(), new.into());
    let (models, mut diff) = ([Model::new(old.graph), Model::new(new.graph)], Diff::default());
    let free = [ShapeKind::Face, ShapeKind::Edge, ShapeKind::Vertex]
        .map(|kind| models.each_ref().map(|model| model.free(kind)));
    let progress = &Progress::new(&options.monitor, free.iter().flatten().map(|free| 2 * free.len()).sum());
    for [old_free, new_free] in &free {
        let (before, after) = rayon::join(
            || Side::free(&models[0], old_free, progress),
            || Side::free(&models[1], new_free, progress),
        );
        let (before, after) = (before?, after?);
        let mut pairing = Pairing::new([&before, &after], progress);
        lineage::pair(&mut pairing, old, new);
        pairing.pair_identical()?;
        let motions = pairing.moved_parts()?;
        let aligned;
        if !motions.is_empty() {
            aligned = before.moved(old.graph, motions);
            pairing = Pairing::new([&aligned, &after], progress);
            lineage::pair(&mut pairing, old, new);
            pairing.pair_identical()?;
        }
        let ambiguous = pairing.pair_similar()?;
        let elements =
            |side: &Side, items: &[usize]| Vec::from_iter(items.iter().map(|&at| side.items[at].element));
        diff.ambiguous.extend(
            ambiguous.iter().map(|[a, b]| Ambiguity { old: elements(&before, a), new: elements(&after, b) }),
        );
        diff.removed.extend(elements(&before, &pairing.unpaired(0)));
        diff.added.extend(elements(&after, &pairing.unpaired(1)));
        diff.matches.extend(pairing.matches(&before, options.tolerance));
        progress.advance(old_free.len() + new_free.len())?;
    }
    Ok(diff)
}
