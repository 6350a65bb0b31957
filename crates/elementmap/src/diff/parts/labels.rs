//! The colour, the visibility and the other values that apply to each element of a revision.

use ahash::AHashMap;
use brepgraph::{Attribute, Color, Graph, Hidden, Item, Kind, Name, Reference, Units, Value};
use indexmap::IndexMap;
use toploc::Location;
use toptools::Element;

use super::inventory::Inventory;

/// A colour as files keep it. Finer differences come from converting between formats.
pub(super) type Shade = [u8; 4];

pub(super) fn shade(color: Color) -> Shade {
    color.0.map(|part| (part * 255.0).round() as u8)
}

/// What an element has, itself or from what holds it.
#[derive(Clone, Default)]
pub(super) struct Labels<'a> {
    pub(super) color: Option<Color>,
    pub(super) is_hidden: bool,
    /// The name of the product that it is in.
    product_name: Option<&'a Value>,
    /// By layer, from the outside in. The names of products are not among them, even where a solid repeats one.
    pub(super) others: Vec<(&'a str, &'a Value)>,
}

impl<'a> Labels<'a> {
    /// The labels one step further in. The values of a use come after those of what it uses, and so prevail.
    fn after(&self, graph: &'a Graph, reference: &Reference) -> Self {
        let of_node = |node| graph.uid(node).ok().map(Item::from);
        let of_use = graph.ref_uid(reference.id).ok().map(Item::from);
        let items = [of_node(reference.child), reference.node.and_then(of_node), of_use];
        let mut labels = self.clone();
        if reference.child.kind() == Kind::Product {
            labels.product_name = of_node(reference.child).and_then(|item| graph.value(Name::LAYER, item));
        }
        for layer in graph.layer_names() {
            for value in items.into_iter().flatten().filter_map(|item| graph.value(layer, item)) {
                match layer {
                    Color::LAYER => labels.color = Color::from_value(value).or(labels.color),
                    Hidden::LAYER => labels.is_hidden |= Hidden::from_value(value).is_some(),
                    Name::LAYER if reference.child.kind() == Kind::Product => {}
                    Name::LAYER if labels.product_name == Some(value) => {}
                    Units::LAYER => {}
                    _ => {
                        labels.others.retain(|&(other, _)| other != layer || layer == Name::LAYER);
                        labels.others.push((layer, value));
                    }
                }
            }
        }
        labels
    }
}

#[derive(Default)]
pub(super) struct Labelling<'a> {
    /// It lacks the elements that have no labels.
    elements: AHashMap<Element, Labels<'a>>,
    none: Labels<'a>,
}

impl<'a> Labelling<'a> {
    pub(super) fn new(inventory: &Inventory<'a>) -> Self {
        let (graph, numbering) = (inventory.graph, inventory.numbering);
        let mut labelling = Self::default();
        if graph.layer_names().next().is_none() {
            return labelling;
        }
        let mut pending =
            Vec::from_iter(graph.roots().map(|root| (root, Location::IDENTITY, Labels::default())));
        while let Some((reference, outer_location, outer_labels)) = pending.pop() {
            let (location, labels) =
                (&outer_location * reference.location, outer_labels.after(graph, &reference));
            if !matches!(reference.child.kind(), Kind::Face | Kind::Edge | Kind::Vertex) {
                let inner = graph.children(reference.child).into_iter().flatten();
                pending.extend(inner.map(|inner| (inner, location.clone(), labels.clone())));
            } else if (labels.color.is_some() || labels.is_hidden || !labels.others.is_empty())
                && let Some(element) = numbering.name(reference.child, &location)
            {
                labelling.elements.insert(element, labels);
            }
        }
        labelling
    }

    pub(super) fn is_empty(&self) -> bool {
        self.elements.is_empty()
    }

    pub(super) fn of(&self, element: Element) -> &Labels<'a> {
        self.elements.get(&element).unwrap_or(&self.none)
    }

    /// The colour that most of `elements` have.
    pub(super) fn main_color(&self, elements: impl Iterator<Item = Element>) -> Option<Color> {
        let mut counts: IndexMap<Option<Shade>, (usize, Option<Color>)> = IndexMap::new();
        for color in elements.map(|element| self.of(element).color) {
            counts.entry(color.map(shade)).or_insert((0, color)).0 += 1;
        }
        counts.into_iter().max_by_key(|&(shade, (count, _))| (count, shade)).and_then(|(_, (_, color))| color)
    }
}
