//! A vertex is within its tolerance, or its edge's, of its place on the edge's curve in space.
//!
//! The place of an end is that end of the range. A vertex may also record a parameter of its own, on that curve or on
//! one of the edge's 2D curves. The ends of 2D curves are left to the rules of their faces, because an edge often
//! keeps curves on surfaces that no face has any more.

use gp::Point3;
use topods::{EdgeRepresentation, Orientation, Shape, VertexRepresentation};

use crate::check::fault::{Fault, tolerance};
use crate::query::{EdgeCurve, vertex_point};

pub(super) fn check(edge: &Shape) -> Vec<Fault> {
    let curve = EdgeCurve::in_space(edge);
    let mut faults = Vec::new();
    for vertex in edge.children() {
        let Some((data, point)) = vertex.as_vertex().zip(vertex_point(&vertex)) else { continue };
        let end = curve.and_then(|curve| match vertex.orientation() {
            Orientation::Forward => Some(curve.point(curve.range().first)),
            Orientation::Reversed => Some(curve.point(curve.range().last)),
            Orientation::Internal | Orientation::External => None,
        });
        let recorded = data.representations.iter().filter_map(|record| recorded_place(record, &vertex, edge));
        let limit = tolerance(&vertex).max(tolerance(edge));
        for place in end.into_iter().chain(recorded) {
            faults.extend(Fault::if_apart(&vertex, place, point, limit).map(|fault| fault.with(edge)));
        }
    }
    faults
}

/// The point that `record` gives for `vertex`, if it is about one of the curves of `edge`.
fn recorded_place(record: &VertexRepresentation, vertex: &Shape, edge: &Shape) -> Option<Point3> {
    use {EdgeRepresentation as OfEdge, VertexRepresentation as OfVertex};
    edge.as_edge()?.representations.iter().find_map(|own| {
        let (point, recorded_location, own_location) = match (record, own) {
            (
                OfVertex::OnCurve { parameter, curve, location },
                OfEdge::Curve { curve: own_curve, location: own_location, .. },
            ) if curve == own_curve => (curve.point(*parameter), location, own_location),
            (
                OfVertex::OnCurveOnSurface { parameter, curve, surface, location },
                OfEdge::CurveOnSurface {
                    curve: own_curve, surface: own_surface, location: own_location, ..
                },
            ) if curve == own_curve && surface == own_surface => {
                (surface.point(curve.point(*parameter)), location, own_location)
            }
            (OfVertex::OnCurveOnSurface { parameter, curve, surface, location }, OfEdge::Seam(seam))
                if seam.curves.contains(curve) && *surface == seam.surface =>
            {
                (surface.point(curve.point(*parameter)), location, &seam.location)
            }
            _ => return None,
        };
        let location = vertex.location() * recorded_location;
        (location == edge.location() * own_location).then(|| location.transform().apply(point))
    })
}
