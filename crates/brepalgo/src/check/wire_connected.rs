use topods::Shape;
use toptools::ShapeDataMap;

use super::Fault;

pub(super) fn check(wire: &Shape) -> Vec<Fault> {
    let edges: Vec<Shape> = wire.children().collect();
    let mut at_vertex: ShapeDataMap<Vec<usize>> = ShapeDataMap::new();
    for (index, edge) in edges.iter().enumerate() {
        edge.children().for_each(|vertex| at_vertex.or_default(vertex).push(index));
    }
    let (mut reached, mut pieces) = (vec![false; edges.len()], 0);
    for start in 0..edges.len() {
        pieces += usize::from(!reached[start]);
        let mut pending = vec![start];
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut reached[index], true) {
                pending.extend(
                    edges[index]
                        .children()
                        .filter_map(|vertex| at_vertex.get_mut(&vertex).map(std::mem::take))
                        .flatten(),
                );
            }
        }
    }
    (pieces > 1)
        .then(|| Fault { shape: wire.clone(), other: None, value: pieces as f64, limit: 1.0 })
        .into_iter()
        .collect()
}
