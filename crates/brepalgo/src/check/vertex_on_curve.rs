use topods::{Orientation, Shape, VertexRepresentation};

use super::{Fault, exceeds, tolerance};
use crate::query::{EdgeCurve, vertex_point};

pub(super) fn check(edge: &Shape) -> Vec<Fault> {
    let mut faults = Vec::new();
    for vertex in edge.children() {
        let Some((data, point)) = vertex.as_vertex().zip(vertex_point(&vertex)) else { continue };
        let limit = tolerance(&vertex).max(tolerance(edge));
        let recorded = |curve: &EdgeCurve| {
            data.representations.iter().find_map(|representation| match representation {
                VertexRepresentation::OnCurve { parameter, curve: own, .. }
                    if curve.curve().is_some_and(|it| std::ptr::eq(it, &**own)) =>
                {
                    Some(*parameter)
                }
                _ => None,
            })
        };
        for curve in EdgeCurve::all(edge) {
            let parameter = match vertex.orientation() {
                Orientation::Forward => Some(curve.range().first),
                Orientation::Reversed => Some(curve.range().last),
                _ => recorded(&curve),
            };
            let distance = parameter.map_or(0.0, |parameter| curve.point(parameter).distance(point));
            if exceeds(distance, limit, point.to_vector().length()) {
                faults.push(Fault {
                    shape: vertex.clone(),
                    other: Some(edge.clone()),
                    value: distance,
                    limit,
                });
            }
        }
    }
    faults
}
