//! Why a face has no mesh, or none yet.

use crate::budget::Interruption;
use crate::report::FailureKind;

/// The first round is 0, so this is how often a segment can be halved. That divides its sag by 4¹², or 17 million.
pub(crate) const LAST_ROUND: u32 = 12;

/// One segment of a divided edge.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Segment {
    pub(crate) edge: usize,
    /// In the order of the edge's parameter.
    pub(crate) index: usize,
}

pub(crate) enum FaceError {
    /// The outline crosses itself, runs the wrong way or encloses nothing. Halving a segment of each pair may mend it.
    /// A pair has the same segment twice if there is no choice.
    NeedsFinerEdges(Vec<[Segment; 2]>),
    Failed(FailureKind),
    Interrupted(Interruption),
}

impl From<Interruption> for FaceError {
    fn from(interruption: Interruption) -> Self {
        Self::Interrupted(interruption)
    }
}
