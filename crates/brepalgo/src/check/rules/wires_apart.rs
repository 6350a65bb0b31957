//! The wires of a face do not cross or touch each other, except at vertices that they share.

use topods::{Shape, ShapeKind};
use toptools::{ShapeMap, sub_shapes};

use crate::check::Fault;
use crate::check::geometry::{TracedEdge, overlapping_pairs};

pub(super) fn check(face: &Shape) -> Vec<Fault> {
    let wires: Vec<Shape> = face.explore(ShapeKind::Wire).collect();
    if wires.len() < 2 {
        return Vec::new();
    }
    let vertices: Vec<ShapeMap> = wires.iter().map(|wire| sub_shapes(wire, ShapeKind::Vertex)).collect();
    let edges: Vec<(usize, Shape)> = wires
        .iter()
        .enumerate()
        .flat_map(|(index, wire)| wire.children().map(move |edge| (index, edge)))
        .collect();
    let (owners, traced): (Vec<usize>, Vec<TracedEdge>) =
        edges.iter().filter_map(|(owner, edge)| Some((*owner, TracedEdge::new(edge, face)?))).unzip();

    let mut faults = Vec::new();
    for [first, second] in overlapping_pairs(&Vec::from_iter(traced.iter().map(TracedEdge::bounds))) {
        let [first_wire, second_wire] = [owners[first], owners[second]];
        if first_wire == second_wire {
            continue;
        }
        let is_shared =
            |vertex: &Shape| vertices[first_wire].contains(vertex) && vertices[second_wire].contains(vertex);
        if let Some(fault) = traced[first].crossing_between_wires(&traced[second], is_shared) {
            faults.push(Fault { shape: wires[first_wire].clone(), ..fault }.with(&wires[second_wire]));
        }
    }
    faults
}
