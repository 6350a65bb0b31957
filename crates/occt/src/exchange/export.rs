//! From a graph to what OCCT writes.

use std::collections::HashMap;

use brepgraph::{
    Attribute, Color, DrawingLayers, Graph, GraphError, Hidden, Item, Kind, Material, Name, NodeId,
    Reference, Units,
};
use fileio::{Error, ErrorKind, Result};
use gp::Unit;
use topods::Shape;
use toptools::{Meshes, ShapeSet};

use super::{Format, losses};
use crate::ffi::{Label, Product, Scene};
use crate::passage::{marks, to_blocks};

struct Exporter<'a> {
    graph: &'a Graph,
    products: Vec<Product>,
    contents: Vec<Shape>,
    known: HashMap<NodeId, usize>,
}

impl Exporter<'_> {
    /// The value of the first of `holders` that has one.
    fn first<A: Attribute>(&self, holders: &[Option<Item>]) -> Option<A> {
        holders.iter().flatten().find_map(|&item| self.graph.get(item))
    }

    fn label(&self, index: usize, holders: &[Option<Item>]) -> Label {
        let on_one_line = |text: &str| text.replace(char::is_control, " ");
        let mut label =
            Label { index, is_hidden: self.first::<Hidden>(holders).is_some(), ..Label::default() };
        if let Some(Name(name)) = self.first(holders) {
            label.name = on_one_line(&name);
        }
        if let Some(Color(parts)) = self.first(holders) {
            label.color = parts.into();
        }
        if let Some(DrawingLayers(layers)) = self.first(holders) {
            label.layers = layers.iter().map(|layer| on_one_line(layer)).collect();
        }
        if let Some(material) = self.first::<Material>(holders) {
            label.material = on_one_line(&material.name);
            label.density = material.density.unwrap_or(0.0);
        }
        label
    }

    fn item(&self, node: Option<NodeId>) -> Option<Item> {
        self.graph.uid(node?).ok().map(Item::from)
    }

    /// Adds the product `owner`, or one of no name, that holds `uses`. A STEP product has shapes or other products,
    /// so for both there is one more part.
    fn add(&mut self, owner: Option<NodeId>, uses: Vec<Reference>) -> Result<usize, GraphError> {
        let (placed, shapes): (Vec<_>, Vec<_>) =
            uses.into_iter().partition(|it| it.child.kind() == Kind::Product);
        let (mut components, mut places) = (Vec::new(), Vec::new());
        for it in &placed {
            let index = self.product(it.child)?;
            components.push(
                self.label(index, &[self.graph.ref_uid(it.id).ok().map(Item::from), self.item(it.node)]),
            );
            places.push(it.location.clone());
        }
        let content = if placed.is_empty() {
            let shapes = shapes
                .iter()
                .map(|it| Ok(self.graph.shape(it.child)?.used_at(it.location.clone(), it.orientation)));
            Shape::compound(shapes.collect::<Result<Vec<_>, GraphError>>()?)
        } else {
            if !shapes.is_empty() {
                components.push(Label { index: self.add(None, shapes)?, ..Label::default() });
                places.push(Default::default());
            }
            marks(places)
        };
        self.products.push(Product {
            label: self.label(0, &[self.item(owner)]),
            is_assembly: !placed.is_empty(),
            components,
        });
        self.contents.push(content);
        Ok(self.products.len() - 1)
    }

    fn product(&mut self, node: NodeId) -> Result<usize, GraphError> {
        if let Some(&index) = self.known.get(&node) {
            return Ok(index);
        }
        let index = self.add(Some(node), self.graph.children(node)?.collect())?;
        self.known.insert(node, index);
        Ok(index)
    }
}

pub(super) fn scene(graph: &Graph, unit: Unit, format: Format) -> Result<Scene> {
    let failed = |cause: &dyn std::fmt::Display| Error::new(ErrorKind::WriteFailed, cause);
    let whole =
        graph.to_shape().ok_or_else(|| failed(&"the model is empty, and this format has no null shape"))?;
    let set = ShapeSet::new(Some(&whole), Meshes::Skip);
    set.check_readable(&Default::default()).and_then(|()| losses::check(&whole, &set))?;
    let has_geometry = |shape: &&Shape| shape.data().tolerance().is_some();
    if format == Format::Iges && !set.shapes().iter().any(has_geometry) {
        return Err(failed(&"there is nothing to write: the model has no faces, edges or vertices"));
    }
    let mut warnings = losses::list(graph, &set, format);
    let mut exporter = Exporter { graph, products: Vec::new(), contents: Vec::new(), known: HashMap::new() };
    let is_rigid = |it: gp::Transform| !it.is_mirror() && (it.scale().abs() - 1.0).abs() < 1e-9;
    if set.locations.iter().all(|location| is_rigid(location.transform())) {
        for root in graph.roots() {
            let stands_alone = root.child.kind() == Kind::Product && root.location.is_identity();
            if stands_alone { exporter.product(root.child) } else { exporter.add(None, vec![root]) }
                .map_err(|error| failed(&error))?;
        }
    } else {
        let flat = brepprim::transformed(&whole, &gp::Transform::IDENTITY).map_err(|error| failed(&error))?;
        exporter.contents.push(Shape::compound([flat]));
        exporter.products.push(Product {
            label: Label::default(),
            is_assembly: false,
            components: Vec::new(),
        });
        warnings.push("this format cannot mirror or scale a part, so the model is written as one, without names and colours".into());
    }

    let contents = Shape::compound(exporter.contents.iter().cloned());
    let payloads = ShapeSet::new(Some(&contents), Meshes::Skip);
    let labels = payloads
        .shapes()
        .iter()
        .enumerate()
        .map(|(index, shape)| exporter.label(index, &[exporter.item(graph.node_of(shape))]));
    let labels = labels.filter(|label| *label != Label { index: label.index, ..Label::default() }).collect();

    if format == Format::Iges && exporter.products.iter().any(|product| product.is_assembly) {
        warnings.push("in IGES, each instance of an assembly's parts is a copy".into());
    }
    let shown = graph.roots().next().and_then(|root| graph.get::<Units>(graph.uid(root.child).ok()?));
    let file_unit = shown.map_or(Some(unit), |shown| Unit::from_metres(shown.metres));
    let file_unit = file_unit.filter(|unit| super::UNITS.contains(unit)).unwrap_or_default();
    // OCCT's settings name each unit by its symbol, but for the inch.
    let setting = if file_unit == Unit::Inch { file_unit.name() } else { file_unit.symbol() };
    Ok(Scene {
        shapes: to_blocks(&contents, &payloads)?,
        products: exporter.products,
        labels,
        unit: unit.metres(),
        file_unit: file_unit.metres(),
        file_unit_name: setting.to_uppercase(),
        warnings,
    })
}
