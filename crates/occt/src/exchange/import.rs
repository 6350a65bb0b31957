//! From what OCCT read to a graph.

use brepgraph::{Color, DrawingLayers, Graph, GraphError, Hidden, Kind, Material, Name, NodeId, Units};
use breptools::tables::Objects;
use fileio::{Error, ErrorKind, Result};
use gp::Unit;

use super::UNITS;
use crate::ffi::{Label, Scene};
use crate::passage::add_blocks;

/// OCCT holds linear colours in single precision, which shows from the sixth decimal on.
fn color_of(parts: &[f64]) -> Option<Color> {
    <[f64; 4]>::try_from(parts).ok().map(|parts| Color(parts.map(|part| (part * 1e5).round() / 1e5)))
}

fn attach(graph: &mut Graph, node: NodeId, label: &Label) -> Result<(), GraphError> {
    let uid = graph.uid(node)?;
    // STEP has to have a string where there is no name.
    if !["", "NONE"].contains(&label.name.trim()) {
        graph.set(uid, &Name(label.name.clone()))?;
    }
    if let Some(color) = color_of(&label.color) {
        graph.set(uid, &color)?;
    }
    if !label.layers.is_empty() {
        graph.set(uid, &DrawingLayers(label.layers.iter().cloned().collect()))?;
    }
    if !label.material.is_empty() {
        graph.set(
            uid,
            &Material::new(&label.material, Some(label.density).filter(|&density| density > 0.0)),
        )?;
    }
    if label.is_hidden {
        graph.set(uid, &Hidden)?;
    }
    Ok(())
}

/// Gives the edges in `node` that have no colour yet the one that `label` has for them.
fn paint_edges(graph: &mut Graph, node: NodeId, label: &Label) -> Result<(), GraphError> {
    let Some(color) = color_of(&label.edge_color) else { return Ok(()) };
    for edge in graph.descendants(node, Kind::Edge)? {
        let uid = graph.uid(edge)?;
        if graph.get::<Color>(uid).is_none() {
            graph.set(uid, &color)?;
        }
    }
    Ok(())
}

fn fill(graph: &mut Graph, scene: &Scene, objects: &Objects) -> Result<(), GraphError> {
    let Some(contents) = objects.roots.first() else { return Ok(()) };
    let mut products = Vec::new();
    for (product, content) in scene.products.iter().zip(contents.stored_children()) {
        let shapes = Vec::from_iter(
            content
                .stored_children()
                .iter()
                .filter(|_| !product.is_assembly)
                .map(|shape| graph.add_shape(shape)),
        );
        let node = graph.make_product(shapes)?;
        for (component, mark) in product.components.iter().zip(content.stored_children()) {
            let occurrence =
                graph.make_occurrence(node, products[component.index], mark.location().clone())?;
            attach(graph, occurrence, component)?;
        }
        attach(graph, node, &product.label)?;
        products.push(node);
    }
    let mut labelled = Vec::new();
    for label in &scene.labels {
        if let Some(node) = graph.node_of(&objects.shapes[label.index]) {
            attach(graph, node, label)?;
            labelled.push((node, label));
        }
    }
    // The innermost colour of an edge wins.
    labelled.sort_by_key(|(_, label)| label.index);
    labelled.extend(products.into_iter().zip(scene.products.iter().map(|product| &product.label)));
    for (node, label) in labelled {
        paint_edges(graph, node, label)?;
    }
    let file_unit = scene.file_unit_name.parse().ok().or_else(|| Unit::from_metres(scene.file_unit));
    if let Some(unit) = file_unit.filter(|unit| UNITS.contains(unit) && *unit != Unit::Millimetre) {
        for root in Vec::from_iter(graph.roots().map(|root| root.child)) {
            graph.set(graph.uid(root)?, &Units { symbol: unit.symbol().into(), metres: unit.metres() })?;
        }
    }
    Ok(())
}

pub(super) fn graph(scene: &Scene) -> Result<Graph> {
    let (mut graph, mut objects) = (Graph::new(), Objects::default());
    add_blocks(&mut objects, &scene.shapes)?;
    graph
        .batch(|graph| fill(graph, scene, &objects))
        .map_err(|error| Error::new(ErrorKind::InvalidShape, error))?;
    graph.clear_history();
    Ok(graph)
}
