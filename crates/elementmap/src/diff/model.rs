//! One revision as a shape, with the names that a user knows its elements by, such as `Face7`.

use brepgraph::Graph;
use topods::{Shape, ShapeKind};
use toptools::{Elements, ShapeMap};

pub(super) struct Model<'a> {
    pub(super) graph: &'a Graph,
    pub(super) root: Shape,
    pub(super) elements: Elements,
}

impl<'a> Model<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        let root = graph.to_shape().unwrap_or_else(|| Shape::compound([]));
        Self { graph, elements: Elements::new(&root), root }
    }

    /// The shapes of `kind` that can be reached without going into a face or an edge.
    pub(super) fn free_shapes(&self, kind: ShapeKind) -> ShapeMap {
        let mut free = ShapeMap::new();
        let mut visited = ShapeMap::new();
        let mut pending = vec![self.root.clone()];
        while let Some(shape) = pending.pop() {
            if shape.kind() == kind {
                free.insert(shape);
            } else if !matches!(shape.kind(), ShapeKind::Face | ShapeKind::Edge) {
                let (_, is_first_visit) = visited.insert(shape.clone());
                if is_first_visit {
                    pending.extend(shape.children().rev());
                }
            }
        }
        free
    }
}
