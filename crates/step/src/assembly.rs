//! The products of one or more files, with their shapes and labels, and the graph that they make.

use ahash::AHashSet;
use brepgraph::{DrawingLayers, Graph, GraphError, Hidden, Name, NodeId, Uid};
use fileio::{Error, ErrorKind, Limits, Result, some_of};
use gp::Transform;
use toploc::Location;
use topods::{Shape, ShapeKind};

use crate::labels::Label;

#[derive(Clone, Default)]
pub(crate) struct Product {
    pub(crate) label: Label,
    /// The unit that it was designed in, unless that is the millimetre.
    pub(crate) units: Option<brepgraph::Units>,
    pub(crate) shapes: Vec<Shape>,
    /// They place products that come earlier.
    pub(crate) components: Vec<Component>,
    /// Whether it or one of its components has a shape.
    pub(crate) has_shapes: bool,
}

#[derive(Clone)]
pub(crate) struct Component {
    pub(crate) product: usize,
    pub(crate) transform: Transform,
    pub(crate) label: Label,
}

#[derive(Default)]
pub(crate) struct Assembly {
    pub(crate) products: Vec<Product>,
    /// The labels of solids, faces and so on.
    pub(crate) elements: Vec<(Shape, Label)>,
    /// The first serial number that is free, if labels have UIDs.
    pub(crate) next_serial: Option<u64>,
}

impl Assembly {
    /// The graph of the products `roots`, which nothing places.
    pub(crate) fn into_graph(
        mut self,
        roots: &[usize],
        limits: &Limits,
        warnings: &mut Vec<String>,
    ) -> Result<Graph> {
        let mut compounds: Vec<Shape> = Vec::with_capacity(self.products.len());
        for product in &self.products {
            // Each gets a location of its own, even one that moves nothing, or two of one product would be one shape.
            let placed = product
                .components
                .iter()
                .map(|component| compounds[component.product].located(Location::from(component.transform)));
            let compound = Shape::compound(placed.chain(product.shapes.iter().cloned()));
            limits.check_shape(compound.depth(), compound.use_count())?;
            compounds.push(compound);
        }
        let tops = Vec::from_iter(roots.iter().map(|&root| compounds[root].clone()));
        limits.check_shape(0, tops.iter().fold(0, |sum, top| top.use_count().saturating_add(sum)))?;
        let products: AHashSet<_> = compounds.iter().map(Shape::payload_id).collect();
        let mut graph = Graph::from_products(&tops, |shape| products.contains(&shape.payload_id()));

        if let Some(next_serial) = self.next_serial {
            let refused = graph
                .adopt_uids(&self.claims(&graph, &compounds), next_serial)
                .map_err(|error| Error::new(ErrorKind::CorruptedData, error))?;
            if !refused.is_empty() {
                warnings.push(format!(
                    "elements that were split, or that have the UID of another, got new UIDs: {}",
                    some_of(&refused)
                ));
            }
        }

        // What is said of a smaller thing comes later, and so prevails.
        self.elements.sort_by_key(|(shape, _)| shape.kind());
        let labelled = graph.batch(|graph| {
            for (product, compound) in self.products.iter().zip(&compounds) {
                label_product(graph, product, compound)?;
            }
            for (shape, label) in &self.elements {
                let Some(node) = graph.node_of(shape) else { continue };
                attach(graph, node, label, shape.kind() >= ShapeKind::Wire)?;
                color_edges(graph, std::slice::from_ref(shape), label)?;
            }
            for &root in roots {
                if let Some((node, units)) =
                    graph.node_of(&compounds[root]).zip(self.products[root].units.as_ref())
                {
                    graph.set(graph.uid(node)?, units)?;
                }
            }
            Ok::<_, GraphError>(())
        });
        labelled.map_err(|error| Error::new(ErrorKind::CorruptedData, error))?;
        Ok(graph)
    }

    /// The nodes whose labels have UIDs. `compounds` has the shape of each product.
    fn claims(&self, graph: &Graph, compounds: &[Shape]) -> Vec<(NodeId, Uid)> {
        let mut claims = Vec::new();
        for (product, compound) in self.products.iter().zip(compounds) {
            let Some(node) = graph.node_of(compound) else { continue };
            claims.extend(product.label.uid.map(|uid| (node, uid)));
            let occurrences = graph.children(node).into_iter().flatten().filter_map(|used| used.node);
            for (occurrence, component) in occurrences.zip(&product.components) {
                claims.extend(component.label.uid.map(|uid| (occurrence, uid)));
            }
        }
        claims.extend(self.elements.iter().filter_map(|(shape, label)| graph.node_of(shape).zip(label.uid)));
        claims
    }
}

fn label_product(graph: &mut Graph, product: &Product, compound: &Shape) -> Result<(), GraphError> {
    let Some(node) = graph.node_of(compound) else { return Ok(()) };
    attach(graph, node, &product.label, false)?;
    color_edges(graph, &product.shapes, &product.label)?;
    let occurrences = Vec::from_iter(graph.children(node)?.filter_map(|used| used.node));
    for (occurrence, component) in occurrences.into_iter().zip(&product.components) {
        attach(graph, occurrence, &component.label, false)?;
    }
    Ok(())
}

/// A node has one colour, which its faces inherit. So only a wire, an edge or a vertex can have the colour of curves.
fn attach(graph: &mut Graph, node: NodeId, label: &Label, is_curve: bool) -> Result<(), GraphError> {
    let uid = graph.uid(node)?;
    if let Some(name) = &label.name {
        graph.set(uid, &Name(name.clone()))?;
    }
    if let Some(color) = label.curve_color.filter(|_| is_curve).or(label.surface_color) {
        graph.set(uid, &color)?;
    }
    if label.is_hidden {
        graph.set(uid, &Hidden)?;
    }
    if !label.layers.is_empty() {
        graph.set(uid, &DrawingLayers(label.layers.clone()))?;
    }
    label.material.as_ref().map_or(Ok(()), |material| graph.set(uid, material))
}

/// Gives each edge of `shapes` the label's colour of curves.
fn color_edges(graph: &mut Graph, shapes: &[Shape], label: &Label) -> Result<(), GraphError> {
    let Some(color) = label.curve_color else { return Ok(()) };
    let mut seen = AHashSet::new();
    let edges = shapes
        .iter()
        .filter(|shape| shape.kind() < ShapeKind::Wire)
        .flat_map(|shape| shape.explore(ShapeKind::Edge));
    for edge in edges.filter(|edge| seen.insert(edge.payload_id())) {
        if let Some(node) = graph.node_of(&edge) {
            graph.set(graph.uid(node)?, &color)?;
        }
    }
    Ok(())
}
