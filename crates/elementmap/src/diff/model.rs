//! One revision as a shape, with the names that a user knows its elements by, such as `Face7`.

use brepgraph::Graph;
use topods::Shape;
use toptools::Elements;

pub(super) struct Model<'a> {
    pub(super) graph: &'a Graph,
    pub(super) elements: Elements,
}

impl<'a> Model<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        let root = graph.to_shape().unwrap_or_else(|| Shape::compound([]));
        Self { graph, elements: Elements::new(&root) }
    }
}
