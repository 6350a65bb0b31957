//! `ode git text`: a model as lines that git can compare.
//!
//! The lines must not change when a file is only exported again. So they have no number of an element or of an entity,
//! they are sorted, and their figures are rounded. Each placement of a part gets a few lines, which all start with its
//! path so that git need show no others to explain them. Then each product lists its faces, in its own coordinates.

use std::collections::BTreeMap;
use std::path::Path;

use odecad::brepgraph::{Graph, Name, NodeId, PartTree};
use odecad::de::Source;
use odecad::elementmap::{Descriptor, Geometry};
use odecad::gp::{Direction3, Point, Transform};
use odecad::topods::{Shape, ShapeKind};
use odecad::{Color, Content, Error, Hidden, Kind, Material, Model, brepalgo, fileio, toptools};
use rayon::prelude::*;

use crate::console::{self, plain};
use crate::context::Context;
use crate::figures::{amount, triple};

pub(super) fn run(path: &Path, context: &Context) -> Result<(), Error> {
    let bytes = fileio::read_file(path, &context.limits)?;
    let size = bytes.len();
    // Git puts an earlier revision in a folder of its own, so no revision gets the files that it refers to.
    let text = match Model::read(&Source::memory(path, bytes), &context.read_options(Content::Full)) {
        Ok(model) => listing(&model),
        // Git would stop at a failure, and show none of the later files.
        Err(error) => format!("{size} bytes that cannot be read: {}\n", plain(error.without_file())),
    };
    console::result(&text)
}

/// What the shapes of one product are, in its own coordinates.
struct Definition {
    summary: String,
    /// A line for each face, and each edge and vertex that is on none.
    elements: Vec<String>,
}

fn listing(model: &Model) -> String {
    let graph = model.graph();
    let tree = PartTree::new(graph);
    let mut blocks = Vec::new();
    let mut definitions: BTreeMap<NodeId, (String, Definition)> = BTreeMap::new();
    for (index, part) in tree.parts.iter().enumerate() {
        let (shapes, product) = (tree.own_shapes(index), part.step.reference.child);
        if tree.is_top(index) && shapes.is_empty() {
            continue;
        }
        let path = path_of(&tree, index);
        let mut facts = vec![placement(&match tree.named_parent(index) {
            Some(_) => part.step.reference.location.transform(),
            None => part.location.transform(),
        })];
        if !part.is_assembly || !shapes.is_empty() {
            let name = part.step.product_name.map_or("part".into(), plain);
            let (_, definition) = definitions
                .entry(product)
                .or_insert_with(|| (name, define(graph, shapes, part.step.product_name)));
            facts.push(definition.summary.clone());
        }
        facts.extend(labels(graph, part.step.reference.node.into_iter().chain([product]), false));
        blocks.push(String::from_iter(facts.iter().map(|fact| format!("{path}: {fact}\n"))));
    }
    blocks.sort();

    let mut definitions = Vec::from_iter(definitions.into_values());
    let bare = graph.roots().filter(|root| root.child.kind() != Kind::Product);
    let bare = Vec::from_iter(bare.filter_map(|root| {
        Some(graph.shape(root.child).ok()?.used_at(root.location.clone(), root.orientation))
    }));
    if !bare.is_empty() {
        let definition = define(graph, bare, None);
        blocks.push(format!("model: {}\n", definition.summary));
        definitions.push(("the model".into(), definition));
    }
    definitions.retain(|(_, definition)| !definition.elements.is_empty());
    let section = |(name, definition): &(String, Definition)| {
        format!("\nfaces of {name}\n{}", definition.elements.concat())
    };
    let mut sections = Vec::from_iter(definitions.iter().map(section));
    sections.sort();
    sections.dedup();
    blocks.concat() + &sections.concat()
}

/// Its path, without what an export can change: the numbers of namesakes, and UIDs in place of names.
fn path_of(tree: &PartTree, index: usize) -> String {
    let upwards = std::iter::successors(Some(index), |&index| tree.named_parent(index));
    let mut names =
        Vec::from_iter(upwards.map(|index| tree.parts[index].step.name.map_or("part".into(), plain)));
    names.reverse();
    names.join("/")
}

fn placement(transform: &Transform) -> String {
    let origin = triple(transform.apply(Point::ORIGIN).0);
    let axes = |transform: &Transform| {
        [Direction3::X, Direction3::Z].map(|axis| triple(transform.apply_to_vector(*axis).0))
    };
    match axes(transform) {
        same if same == axes(&Transform::IDENTITY) => format!("at {origin}"),
        [x, z] => format!("at {origin}, with X along {x} and Z along {z}"),
    }
}

/// The values that the first of `nodes` has, or else a later one.
fn labels(graph: &Graph, nodes: impl Iterator<Item = NodeId>, with_name: bool) -> Vec<String> {
    let uids = Vec::from_iter(nodes.filter_map(|node| graph.uid(node).ok()));
    let name = uids.iter().find_map(|&uid| graph.get::<Name>(uid)).filter(|_| with_name);
    let color = uids.iter().find_map(|&uid| graph.get::<Color>(uid));
    let material = uids.iter().find_map(|&uid| graph.get::<Material>(uid));
    let is_hidden = uids.iter().any(|&uid| graph.get::<Hidden>(uid).is_some());
    let labels = [
        name.map(|Name(name)| format!("name {}", plain(name))),
        color.map(|color| format!("colour {color}")),
        material.map(|material| format!("material {}", plain(material.name))),
        is_hidden.then(|| "hidden".to_owned()),
    ];
    labels.into_iter().flatten().collect()
}

fn define(graph: &Graph, shapes: Vec<Shape>, product_name: Option<&str>) -> Definition {
    let whole = Shape::compound(shapes);
    let faces = toptools::sub_shapes(&whole, ShapeKind::Face);
    let mut elements = Vec::from_iter(faces.iter().cloned());
    let mut solids = Vec::new();
    let mut pending = vec![whole.clone()];
    while let Some(shape) = pending.pop() {
        match shape.kind() {
            ShapeKind::Edge | ShapeKind::Vertex => elements.push(shape),
            ShapeKind::Solid | ShapeKind::Shell => solids.push(shape),
            ShapeKind::Face => {}
            _ => pending.extend(shape.children()),
        }
    }
    let mut lines: Vec<String> = elements.par_iter().filter_map(|shape| element_line(graph, shape)).collect();
    lines.sort();

    let mut facts = vec![match (faces.len(), elements.len()) {
        (_, 0) => "no shape in this file".to_owned(),
        (0, count) => format!("{count} edges and vertices"),
        (1, _) => "1 face".to_owned(),
        (count, _) => format!("{count} faces"),
    }];
    let volume = brepalgo::measure(&whole, brepalgo::ACCURACY).map(|measures| measures.volume.mass);
    facts.extend(
        volume.ok().filter(|&volume| volume != 0.0).map(|volume| format!("volume {}", amount(volume))),
    );
    let mut of_solids =
        Vec::from_iter(solids.iter().flat_map(|solid| labels(graph, graph.node_of(solid).into_iter(), true)));
    // One exporter gives a solid the name of its product, and the next does not.
    let repeated = product_name.map(|name| format!("name {}", plain(name)));
    of_solids.retain(|label| Some(label) != repeated.as_ref());
    of_solids.sort();
    of_solids.dedup();
    facts.extend(of_solids);
    Definition { summary: facts.join(", "), elements: lines }
}

fn element_line(graph: &Graph, shape: &Shape) -> Option<String> {
    let node = graph.node_of(shape)?;
    let descriptor = Descriptor::of(graph, node).ok()?.used_as(shape);
    let mut facts = vec![match descriptor.geometry {
        Geometry::Surface(kind) => format!("{kind:?} face of area {}", amount(descriptor.measure)),
        Geometry::Curve(kind) => format!("{kind:?} edge of length {}", amount(descriptor.measure)),
        _ => shape.kind().to_string(),
    }];
    facts[0] = format!("{} at {}", facts[0].to_lowercase(), triple(descriptor.centre.0));
    facts.extend(labels(graph, [node].into_iter(), true));
    Some(format!("  {}\n", facts.join(", ")))
}
