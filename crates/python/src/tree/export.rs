//! From a graph to tables.

use std::collections::HashMap;

use odecad::brepgraph::{Attribute, Graph, Item, Name, NodeId, Reference};
use odecad::toploc::Location;
use odecad::topods::{Orientation, Shape};
use odecad::toptools::ShapeMap;
use odecad::{Color, Kind, Result};

use super::{Component, Label, Part, Tree};

/// The tables, and the compound that they refer to.
pub(super) fn tree_of(graph: &Graph) -> Result<(Tree, Shape)> {
    let mut export = Export { graph, parts: Vec::new(), made: HashMap::new(), shapes: Vec::new() };
    let roots = Vec::from_iter(graph.roots());
    export.add_products_below(&roots)?;
    let root = match &roots[..] {
        [only] if is_product(only) => export.component(only)?,
        _ => {
            let top = export.add_part(None, &roots)?;
            Component {
                name: None,
                color: None,
                part: top.index,
                placement: export.add_placement(&Location::IDENTITY),
            }
        }
    };
    Ok((Tree { parts: export.parts, root }, Shape::compound(export.shapes)))
}

fn is_product(used: &Reference<'_>) -> bool {
    used.child.kind() == Kind::Product
}

struct Export<'a> {
    graph: &'a Graph,
    parts: Vec<Part>,
    made: HashMap<NodeId, MadePart>,
    shapes: Vec<Shape>,
}

#[derive(Clone, Copy)]
struct MadePart {
    index: usize,
    /// Its colour is that of its only shape, which no colour of an occurrence shows through.
    has_fixed_color: bool,
}

impl Export<'_> {
    /// Adds each product after those that it holds.
    fn add_products_below(&mut self, roots: &[Reference<'_>]) -> Result<()> {
        let graph = self.graph;
        let mut pending = Vec::from_iter(roots.iter().filter(|used| is_product(used)).map(|used| used.child));
        while let Some(product) = pending.pop() {
            if self.made.contains_key(&product) {
                continue;
            }
            let uses = Vec::from_iter(graph.children(product)?);
            let is_missing = |used: &&Reference<'_>| is_product(used) && !self.made.contains_key(&used.child);
            let missing = Vec::from_iter(uses.iter().filter(is_missing).map(|used| used.child));
            if missing.is_empty() {
                let made = self.add_part(Some(product), &uses)?;
                self.made.insert(product, made);
            } else {
                pending.push(product);
                pending.extend(missing.into_iter().rev());
            }
        }
        Ok(())
    }

    /// With no `product`, the part stands for the top of the graph.
    fn add_part(&mut self, product: Option<NodeId>, uses: &[Reference<'_>]) -> Result<MadePart> {
        let own = Vec::from_iter(product.map(|product| self.graph.uid(product).map(Item::from)).transpose()?);
        let mut part = Part {
            name: self.name(&own),
            color: self.color(&own),
            body: None,
            labels: Vec::new(),
            components: Vec::new(),
        };
        let mut bodies = Vec::new();
        for used in uses {
            if is_product(used) {
                part.components.push(self.component(used)?);
            } else {
                bodies.push(self.graph.shape(used.child)?.used_at(used.location.clone(), used.orientation));
            }
        }
        part.labels = self.labels_below(uses)?;

        let mut has_fixed_color = false;
        if let [only] = &bodies[..] {
            if part.components.is_empty()
                && let Some(label) =
                    part.labels.iter_mut().find(|label| self.shapes[label.shape].is_same(only))
            {
                has_fixed_color = label.color.is_some();
                part.color = label.color.take().or(part.color);
                if part.name.is_none() || part.name == label.name {
                    part.name = label.name.take().or(part.name);
                }
            }
            part.labels.retain(|label| label.name.is_some() || label.color.is_some());
            part.body = Some(self.add_shape(only.clone()));
        } else if !bodies.is_empty() {
            part.body = Some(self.add_shape(Shape::compound(bodies)));
        }
        self.parts.push(part);
        Ok(MadePart { index: self.parts.len() - 1, has_fixed_color })
    }

    fn component(&mut self, used: &Reference<'_>) -> Result<Component> {
        let made = self.made[&used.child];
        let holders = self.holders_of_use(used)?;
        Ok(Component {
            name: self.name(&holders),
            color: self.color(&holders).filter(|_| !made.has_fixed_color),
            part: made.index,
            placement: self.add_placement(used.location),
        })
    }

    /// A label for each placed sub-shape with a name or a colour, in the shapes among `uses`.
    fn labels_below(&mut self, uses: &[Reference<'_>]) -> Result<Vec<Label>> {
        let graph = self.graph;
        let mut labels = Vec::new();
        if !graph.layer_names().any(|layer| layer == Name::LAYER || layer == Color::LAYER) {
            return Ok(labels);
        }
        let mut seen = ShapeMap::new();
        let shapes = uses.iter().rev().filter(|used| !is_product(used));
        let mut pending =
            Vec::from_iter(shapes.map(|&used| (used, Location::IDENTITY, Orientation::Forward)));
        while let Some((used, outer_location, outer_orientation)) = pending.pop() {
            let location = &outer_location * used.location;
            let orientation = outer_orientation.compose(used.orientation);
            let shape = graph.shape(used.child)?.used_at(location.clone(), orientation);
            let (_, is_new) = seen.insert(shape.clone());
            if !is_new {
                continue;
            }
            let mut holders = self.holders_of_use(&used)?;
            holders.push(graph.uid(used.child)?.into());
            let (name, color) = (self.name(&holders), self.color(&holders));
            if name.is_some() || color.is_some() {
                labels.push(Label { name, color, shape: self.add_shape(shape) });
            }
            let children = Vec::from_iter(graph.children(used.child)?);
            pending.extend(children.into_iter().rev().map(|child| (child, location.clone(), orientation)));
        }
        Ok(labels)
    }

    /// The reference, and the occurrence or the coedge if it is one.
    fn holders_of_use(&self, used: &Reference<'_>) -> Result<Vec<Item>> {
        let mut holders = vec![self.graph.ref_uid(used.id)?.into()];
        if let Some(node) = used.node {
            holders.push(self.graph.uid(node)?.into());
        }
        Ok(holders)
    }

    fn name(&self, holders: &[Item]) -> Option<String> {
        holders.iter().find_map(|&item| self.graph.get(item)).map(|Name(name)| name)
    }

    fn color(&self, holders: &[Item]) -> Option<[f64; 4]> {
        holders.iter().find_map(|&item| self.graph.get(item)).map(|Color(parts)| parts)
    }

    fn add_placement(&mut self, location: &Location) -> usize {
        self.add_shape(Shape::compound([]).located(location.clone()))
    }

    fn add_shape(&mut self, shape: Shape) -> usize {
        self.shapes.push(shape);
        self.shapes.len() - 1
    }
}
