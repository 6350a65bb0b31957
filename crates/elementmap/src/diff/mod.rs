//! The difference of two revisions of a model.
//!
//! `parts` goes through the models part by part. It skips what is equal, and hands the rest to `compare`, in groups.
//!
//! There the faces are compared, then the edges that are on no face, then the vertices that are on no edge. For each
//! kind, the elements of both revisions are measured (`element_set`), and then matched in passes, the most certain
//! first. A pass only considers what the earlier ones left open.
//!
//! 1. `lineage` matches by UID if one graph descends from the other, or else by element id if both have maps.
//! 2. `identical` matches elements that have the same shape in the same place, however they are written.
//! 3. `align` looks for a motion of the whole model, and then of each part. It may include a change of scale. The old
//!    elements are moved likewise, and matching starts again from pass 2.
//! 4. `unsettled` takes the parts that were changed all over. If `orient` finds that they were turned or scaled too,
//!    it matches them in frames of their own.
//! 5. `similar` matches the rest by a cost, and groups what it cannot decide as ambiguous.
//!
//! Passes 3 and 4 are skipped if pass 1 matched anything. `passes` runs them all, and then takes back the matches that
//! rest on a guess: on one of several motions that fit a symmetric part, or on no established orientation at all.
//!
//! An element that is left over was removed or added. The status of a match is decided last, from where the two
//! elements really stand, so the faces of a part that was only moved are modified.
//!
//! The passes share their decisions in a `Matching`. `same_shape` and `outline` serve pass 2 and the status,
//! `proposals` pass 3, `scales` pass 4, and `symmetry` both of those. `candidates`, `cost`, `shift` and `stray` serve
//! `similar`, and `orient` borrows from them. `carry` is no pass: it uses a finished `Diff` to give the new graph the
//! UIDs of the old one.

mod align;
mod both;
mod candidates;
mod carry;
mod compare;
mod cost;
mod element;
mod element_set;
mod identical;
mod lineage;
mod matching;
mod model;
mod options;
mod orient;
mod outcome;
mod outline;
mod parts;
mod passes;
mod progress;
mod proposals;
mod same_shape;
mod scales;
mod shift;
mod similar;
mod stray;
mod symmetry;
mod unsettled;

use brepgraph::{Graph, Numbering};

use self::both::Both;
use self::compare::Comparer;
pub use self::options::DiffOptions;
pub use self::outcome::{Ambiguity, Diff, Evidence, Match, Status};
pub use self::parts::{Change, Motion, PartChange, PartState};
use self::progress::Progress;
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

/// Compares two revisions: by UID if one graph descends from the other, or else by element id if both have maps.
/// Whatever that leaves open is matched by descriptors and adjacency, so the revisions may come from any program.
/// [`diff_with`] takes options.
///
/// ```
/// use brepgraph::Graph;
/// use elementmap::Status;
///
/// let block = |height| brepprim::cuboid(&gp::Frame3::WORLD, [4.0, 3.0, height]);
/// let (old, new) = (Graph::from_shape(&block(1.0)?), Graph::from_shape(&block(2.0)?));
///
/// let diff = elementmap::diff(&old, &new);
/// let unchanged = diff.matches.iter().filter(|face| face.status == Status::Unchanged).count();
/// assert_eq!((diff.matches.len(), unchanged), (6, 1)); // Only the bottom stayed as it was.
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn diff<'a>(old: impl Into<Revision<'a>>, new: impl Into<Revision<'a>>) -> Diff {
    diff_with(old, new, &DiffOptions::default())
        .expect("the default options are valid, and nobody can cancel them")
}

/// Compares two revisions as [`diff()`] does, with a tolerance and a monitor of the caller's.
///
/// ```
/// use brepgraph::Graph;
/// use elementmap::{DiffOptions, NamingError, diff_with};
///
/// let block = |height| brepprim::cuboid(&gp::Frame3::WORLD, [4.0, 3.0, height]);
/// let (old, new) = (Graph::from_shape(&block(1.0)?), Graph::from_shape(&block(1.0001)?));
///
/// let mut options = DiffOptions::default();
/// options.tolerance = 1e-3;
/// assert!(diff_with(&old, &new, &options)?.is_same());
///
/// options.monitor.cancel();
/// assert_eq!(diff_with(&old, &new, &options), Err(NamingError::Cancelled));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
    let revisions = Both { old: old.into(), new: new.into() };
    let (old, new) =
        rayon::join(|| Numbering::new(revisions.old.graph), || Numbering::new(revisions.new.graph));
    let progress = Progress::new(&options.monitor);
    progress.check()?;
    let numberings = Both { old: &old, new: &new };
    let diff = parts::compare(&Comparer {
        revisions,
        numberings,
        tolerance: options.tolerance,
        progress: &progress,
    })?;
    progress.finish()?;
    Ok(diff)
}
