//! The edges of a wire hang together by shared vertices.

use topods::Shape;
use toptools::ShapeDataMap;

use crate::check::Fault;
use crate::check::geometry::piece_count;

pub(super) fn check(wire: &Shape) -> Vec<Fault> {
    let mut edges_at_vertex: ShapeDataMap<Vec<usize>> = ShapeDataMap::new();
    let mut edges = toptools::ShapeMap::new();
    for edge in wire.children() {
        let (index, _) = edges.insert(edge.clone());
        edge.children().for_each(|vertex| edges_at_vertex.or_default(vertex).push(index));
    }
    match piece_count(edges.len(), edges_at_vertex.iter().map(|(_, joined)| joined.as_slice())) {
        0 | 1 => Vec::new(),
        pieces => vec![Fault::new(wire, pieces as f64, 1.0)],
    }
}
