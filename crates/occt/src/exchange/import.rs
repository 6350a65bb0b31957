//! From what OCCT read to a graph.

use brepgraph::{Color, Graph, GraphError, Name, NodeId, Units};
use fileio::{Error, ErrorKind, Result};
use gp::Unit;
use topods::Shape;
use toptools::{Meshes, ShapeSet};

use super::UNITS;
use crate::ffi::{Label, Scene};
use crate::passage::from_bytes;

fn attach(graph: &mut Graph, node: NodeId, label: &Label) -> Result<(), GraphError> {
    let uid = graph.uid(node)?;
    // STEP has to have a string where there is no name, and OCCT makes one up for a reference.
    if !["", "NONE"].contains(&label.name.trim()) && !label.name.starts_with("=>") {
        graph.set(uid, &Name(label.name.clone()))?;
    }
    // OCCT holds linear colours in single precision, which shows from the sixth decimal on.
    let color = <[f64; 4]>::try_from(&label.color[..])
        .map(|parts| Color(parts.map(|part| (part * 1e5).round() / 1e5)));
    color.map_or(Ok(()), |color| graph.set(uid, &color))
}

fn fill(graph: &mut Graph, scene: &Scene, contents: &Shape) -> Result<(), GraphError> {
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
    let set = ShapeSet::new(Some(contents), Meshes::Skip);
    for label in &scene.labels {
        graph.node_of(set.shapes()[label.index]).map_or(Ok(()), |node| attach(graph, node, label))?;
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
    let (mut graph, contents) = (Graph::new(), from_bytes(&scene.shapes)?);
    graph
        .batch(|graph| fill(graph, scene, &contents))
        .map_err(|error| Error::new(ErrorKind::InvalidShape, error))?;
    graph.clear_history();
    Ok(graph)
}
