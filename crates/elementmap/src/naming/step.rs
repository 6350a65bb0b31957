//! What a caller says about one step of a build.

use brepgraph::NodeId;
use gp::Frame3;

/// One step of a build, such as a feature. A `&str` converts into the step with that id.
#[derive(Clone, Debug)]
pub struct Step<'a> {
    pub(super) id: &'a str,
    pub(super) frame: Frame3,
    pub(super) labels: Vec<Label<'a>>,
}

#[derive(Clone, Debug)]
pub(super) struct Label<'a> {
    pub(super) node: NodeId,
    pub(super) text: &'a str,
}

impl<'a> Step<'a> {
    /// `id` must be the same in every rebuild, and must not be a position in a list of steps that can change.
    pub fn new(id: &'a str) -> Self {
        Self { id, frame: Frame3::WORLD, labels: Vec::new() }
    }

    /// The frame that a primitive or a sketch was built in. Its faces keep their roles when that frame turns.
    /// A shape that is placed by a location needs none.
    pub fn in_frame(self, frame: Frame3) -> Self {
        Self { frame, ..self }
    }

    /// Names an element by a key of the caller's, such as the id that a line has in a sketch.
    pub fn label(mut self, node: NodeId, label: &'a str) -> Self {
        self.labels.push(Label { node, text: label });
        self
    }
}

impl<'a> From<&'a str> for Step<'a> {
    fn from(id: &'a str) -> Self {
        Self::new(id)
    }
}
