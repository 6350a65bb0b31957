//! Elements for languages that cannot borrow.

use std::hash::{Hash, Hasher};

use brepgraph::{Kind, NodeId, Usage};
use topods::Shape;

use crate::element::Element;
use crate::model::Model;

/// An element without its model. It holds while names and other values are set, and until the shape is edited or its
/// meshes are stored; the binding must keep track of that.
#[derive(Clone, Debug)]
pub struct Anchor {
    shape: Shape,
    usage: Option<Usage>,
}

impl Anchor {
    /// The element, in the model that it came from or a clone of that.
    pub fn in_model<'a>(&self, model: &'a Model) -> Element<'a> {
        Element { model, shape: self.shape.clone(), usage: self.usage.clone() }
    }

    /// An occurrence has the same shape as its part, and a coedge as its edge.
    fn use_node(&self) -> Option<NodeId> {
        let node = self.usage.as_ref()?.node;
        matches!(node.kind(), Kind::Occurrence | Kind::CoEdge).then_some(node)
    }
}

impl From<Element<'_>> for Anchor {
    fn from(element: Element<'_>) -> Self {
        Self { shape: element.shape, usage: element.usage }
    }
}

/// Two of one model are equal if their elements are.
impl PartialEq for Anchor {
    fn eq(&self, other: &Self) -> bool {
        self.shape.is_same(&other.shape) && self.use_node() == other.use_node()
    }
}

impl Eq for Anchor {}

impl Hash for Anchor {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.shape.payload_id(), self.shape.location()).hash(state);
    }
}
