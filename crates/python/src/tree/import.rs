//! From tables to a graph.
//!
//! Each part becomes a product. A label goes on the node of its sub-shape, which all uses of that share. Where the uses
//! of one solid or face are labelled differently, each label goes on its use.

use std::collections::{BTreeMap, HashSet};

use odecad::brepgraph::{Attribute, Graph, Item, Name, NodeId, RefId};
use odecad::topods::Shape;
use odecad::{Color, Kind, Result, Value};

use super::{Component, Tree};
use crate::failure::invalid;

/// The graph, and the warnings.
pub(super) fn graph_of(tree: &Tree, shapes: &[Shape]) -> Result<(Graph, Vec<String>)> {
    let mut products: Vec<Shape> = Vec::new();
    let placed = |products: &[Shape], component: &Component| -> Result<Shape> {
        Ok(at(products, component.part)?.located(at(shapes, component.placement)?.location().clone()))
    };
    for part in &tree.parts {
        let body = part.body.map(|index| at(shapes, index).cloned());
        let components = part.components.iter().map(|component| placed(&products, component));
        let children: Vec<Shape> = body.into_iter().chain(components).collect::<Result<_>>()?;
        products.push(Shape::compound(children));
    }
    let payloads: HashSet<_> = products.iter().map(Shape::payload_id).collect();
    let root = placed(&products, &tree.root)?;
    let mut graph = Graph::from_products(&[root], |shape| payloads.contains(&shape.payload_id()));

    let mut labels = Labels::default();
    for (part, product) in tree.parts.iter().zip(&products) {
        let Some(product) = graph.node_of(product) else { continue };
        set(&mut graph, product, &part.name, part.color)?;
        let occurrences = Vec::from_iter(graph.children(product)?.filter_map(|used| used.node));
        for (occurrence, component) in occurrences.into_iter().zip(&part.components) {
            set(&mut graph, occurrence, &component.name, component.color)?;
        }
        for label in &part.labels {
            labels.add(&graph, product, at(shapes, label.shape)?, values(&label.name, label.color))?;
        }
    }
    let warnings = labels.apply(&mut graph)?;
    Ok((graph, warnings))
}

fn at(shapes: &[Shape], index: usize) -> Result<&Shape> {
    shapes.get(index).ok_or_else(|| invalid("the tree refers to a shape that is not there"))
}

/// The layer and the value of each that is there.
fn values(name: &Option<String>, color: Option<[f64; 4]>) -> impl Iterator<Item = (&'static str, Value)> {
    let name = name.clone().map(|name| (Name::LAYER, Name(name).to_value()));
    name.into_iter().chain(color.map(|parts| (Color::LAYER, Color(parts).to_value())))
}

fn set(graph: &mut Graph, node: NodeId, name: &Option<String>, color: Option<[f64; 4]>) -> Result<()> {
    for (layer, value) in values(name, color) {
        graph.set_value(layer, graph.uid(node)?, Some(value))?;
    }
    Ok(())
}

#[derive(Default)]
struct Labels {
    /// By the sub-shape and the layer: the use that each label was found at, and its value.
    wanted: BTreeMap<(Item, &'static str), Vec<(RefId, Value)>>,
    /// How many labels name a shape that is not in their part.
    strays: usize,
}

impl Labels {
    fn add(
        &mut self,
        graph: &Graph,
        product: NodeId,
        shape: &Shape,
        values: impl Iterator<Item = (&'static str, Value)>,
    ) -> Result<()> {
        let found = graph.node_of(shape).and_then(|node| Some((node, use_in(graph, product, node, shape)?)));
        let Some((node, used)) = found else {
            self.strays += 1;
            return Ok(());
        };
        for (layer, value) in values {
            self.wanted.entry((graph.uid(node)?.into(), layer)).or_default().push((used, value));
        }
        Ok(())
    }

    /// Returns the warnings.
    fn apply(self, graph: &mut Graph) -> Result<Vec<String>> {
        let mut clashes = 0;
        for ((item, layer), labels) in self.wanted {
            let (first_use, first_value) = &labels[0];
            let node = graph.reference(*first_use)?.child;
            let uses: HashSet<RefId> = labels.iter().map(|(used, _)| *used).collect();
            // An edge or a vertex is used several times at one place.
            let covers_all_uses =
                matches!(node.kind(), Kind::Edge | Kind::Vertex) || uses.len() == graph.parents(node)?.len();
            if covers_all_uses && labels.iter().all(|(_, value)| value == first_value) {
                graph.set_value(layer, item, Some(first_value.clone()))?;
                continue;
            }
            for (used, value) in labels {
                let use_item = Item::from(graph.ref_uid(used)?);
                match graph.value(layer, use_item) {
                    None => graph.set_value(layer, use_item, Some(value))?,
                    Some(earlier) if *earlier != value => clashes += 1,
                    Some(_) => {}
                }
            }
        }
        let mut warnings = Vec::new();
        if clashes > 0 {
            warnings.push(format!(
                "{clashes} names or colours were left out, as another placement of the same sub-shape has its own"
            ));
        }
        if self.strays > 0 {
            warnings.push(format!(
                "{} names or colours were left out, as their shapes are not in their parts",
                self.strays
            ));
        }
        Ok(warnings)
    }
}

/// The last reference on the way from `product` to where `shape` stands in it.
fn use_in(graph: &Graph, product: NodeId, node: NodeId, shape: &Shape) -> Option<RefId> {
    let starts_at_product =
        |first: &RefId| graph.reference(*first).is_ok_and(|used| used.parent == Some(product));
    let mut usages = graph.usages(node, Some(Kind::Product)).ok()?;
    let usage = usages.find(|usage| {
        usage.location == *shape.location() && usage.path.first().is_some_and(starts_at_product)
    })?;
    usage.path.last().copied()
}
