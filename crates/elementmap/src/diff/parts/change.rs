//! What a comparison says of a part.

use brepgraph::Color;
use gp::Vector3;

use crate::Diff;

/// One way in which a part differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Change {
    /// It is only in the new revision.
    Added,
    /// It is only in the old one.
    Removed,
    /// Its shape differs.
    Changed,
    /// It stands elsewhere, or is turned.
    Moved,
    /// It has another name, or is in another assembly.
    Renamed,
    /// It has another colour, or some of its faces have.
    Recoloured,
    /// It was visible, and is hidden.
    Hidden,
    /// It was hidden, and is visible.
    Shown,
    /// Another value on it or on its elements differs, such as its material or the name of a face.
    Relabelled,
}

impl Change {
    /// Its name in the command's output and in the bindings.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Changed => "changed",
            Self::Moved => "moved",
            Self::Renamed => "renamed",
            Self::Recoloured => "recoloured",
            Self::Hidden => "hidden",
            Self::Shown => "shown",
            Self::Relabelled => "relabelled",
        }
    }
}

/// A part as one revision has it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PartState {
    /// Its path, such as `Gearbox/Bolt[2]`. In a model that is no assembly, it is a number such as `Solid2`, or a UID.
    pub path: String,
    /// The name of its product, which all its placements share.
    pub name: Option<String>,
    /// The colour of most of its faces.
    pub color: Option<Color>,
    /// Its volume. Only a part that was added, removed or changed is measured, and that can fail.
    pub volume: Option<f64>,
}

/// How a part was moved.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Motion {
    /// The way that its origin went. If the motion is in its geometry and not in its placement, it is the way of its
    /// middle.
    pub shift: Vector3,
    /// By how many radians it was turned.
    pub angle: f64,
}

/// One placement of a part that differs between two revisions. An assembly has one only if it was moved or renamed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PartChange {
    /// How it differs, in order. There is at least one.
    pub changes: Vec<Change>,
    /// The part as it was, unless it was added.
    pub old: Option<PartState>,
    /// The part as it is, unless it was removed.
    pub new: Option<PartState>,
    /// How it was moved, if it was.
    pub motion: Option<Motion>,
    /// How many of its faces, and of its edges that are on no face, have another colour.
    pub recoloured: usize,
    /// If it was relabelled, the layers in which a value differs.
    pub layers: Vec<String>,
    /// If it was changed, what became of its elements. They are numbered within the part, and one that has only moved
    /// with the part is unchanged.
    pub elements: Diff,
}

/// None of its numbers is NaN.
impl Eq for PartChange {}
