//! The tree of parts.

use std::collections::HashSet;

use brepgraph::{Graph, Kind, Name, NodeId, Reference, Uid};
use indexmap::IndexMap;

use crate::element::Element;
use crate::model::Model;

/// One line of a [list of parts](Model::parts_list).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PartLine {
    /// How far it is indented: 0 at the top.
    pub depth: usize,
    /// The product.
    pub uid: Uid,
    /// Its name.
    pub name: Option<String>,
    /// How often the assembly above it uses it.
    pub count: usize,
}

impl Model {
    /// The products at the top of the assembly tree. A bare shape has none.
    pub fn assembly(&self) -> Vec<Element<'_>> {
        let Some(graph) = self.document.model.as_graph() else { return Vec::new() };
        let products = graph.roots().filter(|root| root.child.kind() == Kind::Product);
        let at_root =
            |root: Reference| graph.usages(root.child, None).ok()?.find(|usage| usage.path == [root.id]);
        products.filter_map(|root| Element::of_usage(self, at_root(root)?)).collect()
    }

    /// The tree as an indented list, in which equal components are counted. What a product holds is listed only where
    /// the product first appears, so the list stays short however often parts are placed.
    pub fn parts_list(&self) -> Vec<PartLine> {
        let Some(graph) = self.document.model.as_graph() else { return Vec::new() };
        let mut lines = Vec::new();
        let mut expanded = HashSet::new();
        let mut pending = counted_products(graph, graph.roots(), 0);
        while let Some((product, line)) = pending.pop() {
            if expanded.insert(product) {
                pending.extend(counted_products(
                    graph,
                    graph.children(product).into_iter().flatten(),
                    line.depth + 1,
                ));
            }
            lines.push(line);
        }
        lines
    }
}

/// A line for each distinct product among `uses`, the first last.
fn counted_products<'a>(
    graph: &Graph,
    uses: impl Iterator<Item = Reference<'a>>,
    depth: usize,
) -> Vec<(NodeId, PartLine)> {
    let mut counts: IndexMap<NodeId, usize> = IndexMap::new();
    for used in uses.filter(|used| used.child.kind() == Kind::Product) {
        *counts.entry(used.child).or_default() += 1;
    }
    let line = |(product, count)| {
        let uid = graph.uid(product).ok()?;
        Some((product, PartLine { depth, uid, name: graph.get(uid).map(|Name(name)| name), count }))
    };
    counts.into_iter().rev().filter_map(line).collect()
}

impl Element<'_> {
    /// The occurrences in an assembly, or in the assembly that an occurrence places. A part has none.
    pub fn components(&self) -> Vec<Self> {
        let product = self.part().unwrap_or_else(|| self.clone());
        let Some(usage) = product.find_usage().filter(|usage| usage.node.kind() == Kind::Product) else {
            return Vec::new();
        };
        let component = |used: Reference| {
            let mut below = usage.clone();
            below.node = used.node?;
            below.path.push(used.id);
            below.location = &usage.location * used.location;
            below.orientation = usage.orientation.compose(used.orientation);
            Self::of_usage(self.model, below)
        };
        self.model.graph().children(usage.node).into_iter().flatten().filter_map(component).collect()
    }
}
