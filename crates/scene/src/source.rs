//! What a scene is made from: a graph less what is hidden, or a bare shape, for which no graph need be built.

use std::hash::Hash;

use brepgraph::{Attribute, Color, Graph, Hidden, Item, Kind, Name, NodeId, Reference};
use toploc::Location;
use topods::{Orientation, PayloadId, Shape};

/// One use of a node of the model: a root, or a child in its parent.
pub(crate) trait NodeUse: Copy {
    /// It is the same for all the uses of one node.
    type Id: Copy + Eq + Hash;

    fn id(self) -> Self::Id;

    fn kind(self) -> Kind;

    /// Where it stands in its parent.
    fn location(&self) -> &Location;

    fn orientation(self) -> Orientation;

    fn children(self) -> Vec<Self>;

    /// The node's shape. Its location and orientation are of no account.
    fn shape(self) -> Option<Shape>;

    /// The bits of the UID of its occurrence or else of its reference, or 0.
    fn uid(self) -> u64 {
        0
    }

    /// That of the use, or else that of the node.
    fn name(self) -> Option<String> {
        None
    }

    /// That of the node alone.
    fn node_name(self) -> Option<String> {
        None
    }

    /// That of the use, or else that of the node.
    fn color(self) -> Option<Color> {
        None
    }
}

impl NodeUse for &Shape {
    type Id = PayloadId;

    fn id(self) -> PayloadId {
        self.payload_id()
    }

    fn kind(self) -> Kind {
        Shape::kind(self).into()
    }

    fn location(&self) -> &Location {
        Shape::location(self)
    }

    fn orientation(self) -> Orientation {
        Shape::orientation(self)
    }

    fn children(self) -> Vec<Self> {
        self.stored_children().iter().collect()
    }

    fn shape(self) -> Option<Shape> {
        Some(self.clone())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct GraphUse<'a> {
    graph: &'a Graph,
    reference: Reference<'a>,
}

impl<'a> GraphUse<'a> {
    pub(crate) fn roots(graph: &'a Graph) -> Vec<Self> {
        Self::visible(graph, graph.roots())
    }

    fn visible(graph: &'a Graph, references: impl Iterator<Item = Reference<'a>>) -> Vec<Self> {
        let uses = references.map(|reference| Self { graph, reference });
        uses.filter(|used| used.attribute::<Hidden>().is_none()).collect()
    }

    /// What the reference has itself, or else its coedge or occurrence, or else its node.
    fn attribute<A: Attribute>(self) -> Option<A> {
        let Self { graph, reference } = self;
        let of_node = |node: NodeId| graph.get(Item::from(graph.uid(node).ok()?));
        let own = graph.ref_uid(reference.id).ok().and_then(|uid| graph.get(Item::from(uid)));
        own.or_else(|| of_node(reference.node?)).or_else(|| of_node(reference.child))
    }
}

impl NodeUse for GraphUse<'_> {
    type Id = NodeId;

    fn id(self) -> NodeId {
        self.reference.child
    }

    fn kind(self) -> Kind {
        self.reference.child.kind()
    }

    fn location(&self) -> &Location {
        self.reference.location
    }

    fn orientation(self) -> Orientation {
        self.reference.orientation
    }

    fn children(self) -> Vec<Self> {
        Self::visible(self.graph, self.graph.children(self.reference.child).into_iter().flatten())
    }

    fn shape(self) -> Option<Shape> {
        self.graph.shape(self.reference.child).ok()
    }

    fn uid(self) -> u64 {
        let occurrence = self.reference.node.and_then(|node| self.graph.uid(node).ok()).map(Item::from);
        occurrence
            .or_else(|| self.graph.ref_uid(self.reference.id).ok().map(Item::from))
            .map_or(0, Item::to_bits)
    }

    fn name(self) -> Option<String> {
        self.attribute().map(|Name(name)| name)
    }

    fn node_name(self) -> Option<String> {
        let uid = self.graph.uid(self.reference.child).ok()?;
        self.graph.get(uid).map(|Name(name)| name)
    }

    fn color(self) -> Option<Color> {
        self.attribute()
    }
}
