//! The nodes of a graph where they stand, with their labels.

use ahash::AHashMap;
use brepgraph::{Graph, Item, NodeId, Reference, Uid};
use topods::{Orientation, Shape};

use crate::labels::{LAYERS, Label};

/// A graph, with its labels at hand.
pub(super) struct Model<'a> {
    pub(super) graph: &'a Graph,
    labels: AHashMap<Item, Label>,
}

/// One use of a node.
#[derive(Clone)]
pub(super) struct Placed {
    pub(super) node: NodeId,
    /// With its location and orientation in the part.
    pub(super) shape: Shape,
    /// That of the use, over that of the node.
    pub(super) label: Label,
    /// That of the use alone.
    pub(super) use_label: Label,
    /// That of the nearest compound above it in the part.
    pub(super) group_name: Option<String>,
}

impl<'a> Model<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        let mut labels = AHashMap::new();
        for (item, _) in LAYERS.iter().flat_map(|layer| graph.values(layer)) {
            labels.entry(item).or_insert_with(|| Label::of_item(graph, item));
        }
        Self { graph, labels }
    }

    pub(super) fn uid(&self, node: NodeId) -> Option<Uid> {
        self.graph.uid(node).ok()
    }

    /// `None` for a shape that the writer made.
    pub(super) fn uid_of(&self, shape: &Shape) -> Option<Uid> {
        self.uid(self.graph.node_of(shape)?)
    }

    pub(super) fn label(&self, node: NodeId) -> Label {
        self.uid(node).and_then(|uid| self.labels.get(&uid.into())).cloned().unwrap_or_default()
    }

    /// The label of the node that has `shape`.
    pub(super) fn label_of(&self, shape: &Shape) -> Label {
        if self.labels.is_empty() {
            return Label::default();
        }
        self.graph.node_of(shape).map(|node| self.label(node)).unwrap_or_default()
    }

    /// That of the reference, over that of its occurrence.
    pub(super) fn use_label(&self, reference: Reference) -> Label {
        let mut label = reference.node.map(|node| self.label(node)).unwrap_or_default();
        if let Some(own) = self.graph.ref_uid(reference.id).ok().and_then(|uid| self.labels.get(&uid.into()))
        {
            label.overlay(own);
        }
        label
    }

    /// The use `reference`, in a parent that stands as `parent` does, or else in place.
    pub(super) fn place(&self, reference: Reference, parent: Option<&Shape>) -> Placed {
        let (mut location, mut orientation) = (reference.location.clone(), reference.orientation);
        if let Some(parent) = parent {
            (location, orientation) =
                (parent.location() * &location, parent.orientation().compose(orientation));
        }
        let shape = self.graph.shape(reference.child).expect("a reference leads to a node");
        let (mut label, use_label) = (self.label(reference.child), self.use_label(reference));
        label.overlay(&use_label);
        Placed {
            node: reference.child,
            shape: shape.used_at(location, orientation),
            label,
            use_label,
            group_name: None,
        }
    }

    pub(super) fn references(&self, node: NodeId) -> impl Iterator<Item = Reference<'a>> + use<'a> {
        self.graph.children(node).into_iter().flatten()
    }

    pub(super) fn children(&self, parent: &Placed) -> Vec<Placed> {
        self.references(parent.node).map(|reference| self.place(reference, Some(&parent.shape))).collect()
    }
}

impl Placed {
    /// Takes from `above` what an item inherits: the colour unless it has one, the drawing layers and the hidden mark.
    pub(super) fn inheriting(mut self, above: &Label) -> Self {
        self.label = self.label.under(above);
        self
    }
}

/// Whether a use is internal or external, and so bounds nothing.
pub(super) fn is_aside(shape: &Shape) -> bool {
    matches!(shape.orientation(), Orientation::Internal | Orientation::External)
}
