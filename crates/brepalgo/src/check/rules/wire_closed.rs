//! In a wire that bounds a face, as many edges leave each vertex as arrive. A wire with an endless edge may be open.

use topods::Shape;

use crate::check::Fault;
use crate::query::{EdgeCurve, edge_vertices, is_boundary};

#[derive(Default)]
struct Traffic {
    leaving: u32,
    arriving: u32,
}

pub(super) fn check(face: &Shape) -> Vec<Fault> {
    let is_bounded = |edge: Shape| EdgeCurve::new(&edge).is_none_or(|curve| curve.range().is_bounded());
    let mut faults = Vec::new();
    for wire in face.children().filter(|wire| is_boundary(wire) && wire.children().all(is_bounded)) {
        let mut traffic: toptools::ShapeDataMap<Traffic> = toptools::ShapeDataMap::new();
        for edge in wire.children().filter(is_boundary) {
            for vertex in edge.children().filter(is_boundary) {
                let is_start = vertex.orientation() == topods::Orientation::Forward;
                let at_vertex = traffic.or_default(vertex);
                *if is_start { &mut at_vertex.leaving } else { &mut at_vertex.arriving } += 1;
            }
            if edge_vertices(&edge).contains(&None) {
                faults.push(Fault::new(&wire, 1.0, 0.0).with(&edge));
            }
        }
        for (vertex, Traffic { leaving, arriving }) in traffic.iter() {
            if leaving != arriving {
                faults.push(Fault::new(&wire, leaving.abs_diff(*arriving).into(), 0.0).with(vertex));
            }
        }
    }
    faults
}
