//! The tree of parts.

use std::collections::{HashMap, HashSet};

use brepgraph::{Graph, Kind, Name, NodeId, PartTree, Reference, Uid, Usage};
use indexmap::IndexMap;
use toploc::Location;
use topods::Orientation;

use crate::element::{Element, sub_shape_kind};
use crate::key::Key;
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

    /// The [path](Element::path) of each element of `kind` by its key, far more quickly than by asking each.
    #[doc(hidden)]
    pub fn paths(&self, kind: Kind) -> HashMap<Key, String> {
        let mut paths = HashMap::new();
        let (Some(graph), Some(numbering)) = (self.document.model.as_graph(), self.numbering()) else {
            return paths;
        };
        let tree = PartTree::new(graph);
        for (index, part) in tree.parts.iter().enumerate() {
            let Some(shape_kind) = sub_shape_kind(kind) else {
                let nodes = part.step.reference.node.into_iter().chain([part.step.reference.child]);
                for uid in nodes.filter(|node| node.kind() == kind).filter_map(|node| graph.uid(node).ok()) {
                    paths.entry(Key::Uid(uid.into())).or_insert_with(|| tree.path(index));
                }
                continue;
            };
            if tree.own_shapes(index).is_empty() {
                continue;
            }
            // A part comes after the assemblies that hold it, and so has the last word.
            let path = tree.path(index);
            for (index, shape) in toptools::sub_shapes(&tree.shape(index), shape_kind).iter().enumerate() {
                let within = toptools::Element { kind: shape_kind, index };
                paths.extend(
                    numbering.name(shape).map(|number| (Key::Number(number), format!("{path}/{within}"))),
                );
            }
        }
        paths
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
        let uses = self.model.graph().children(usage.node).into_iter().flatten();
        uses.filter_map(|used| Self::of_usage(self.model, extended(&usage, &used, used.node?))).collect()
    }

    /// The occurrences or the products at every depth below it, each before what it holds.
    pub(crate) fn parts_below(&self, kind: Kind) -> Vec<Self> {
        let mut found = Vec::new();
        let mut pending = Vec::from_iter(self.components().into_iter().rev());
        while let Some(occurrence) = pending.pop() {
            pending.extend(occurrence.components().into_iter().rev());
            match kind {
                Kind::Occurrence => found.push(occurrence),
                Kind::Product => found.extend(occurrence.part()),
                _ => {}
            }
        }
        found
    }

    /// The occurrences or the products on the way to it, the innermost first.
    pub(crate) fn parts_above(&self, kind: Kind) -> Vec<Self> {
        let Some(own) = self.find_usage() else { return Vec::new() };
        let mut way = own.clone();
        way.path.clear();
        way.location = Location::IDENTITY;
        way.orientation = Orientation::Forward;
        let mut found = Vec::new();
        for used in own.path.iter().filter_map(|&id| self.model.graph().reference(id).ok()) {
            // A use of a product is first an occurrence, and then that product.
            for node in used.node.into_iter().chain([used.child]).take_while(|&node| node != own.node) {
                if node.kind() == kind {
                    found.extend(Self::of_usage(self.model, extended(&way, &used, node)));
                }
            }
            way = extended(&way, &used, used.child);
        }
        found.reverse();
        found
    }
}

/// The way to `node`, which is `used` or what that places, one step further than `way`.
fn extended(way: &Usage, used: &Reference, node: NodeId) -> Usage {
    let mut further = way.clone();
    further.node = node;
    further.path.push(used.id);
    further.location = &way.location * used.location;
    further.orientation = way.orientation.compose(used.orientation);
    further
}
