//! A vertex that records its parameters on a face's surface is within its tolerance, or the face's, of that place.

use topods::{Shape, ShapeKind, VertexRepresentation};

use crate::check::fault::{Fault, tolerance};
use crate::query::{FaceSurface, vertex_point};

pub(super) fn check(face: &Shape) -> Vec<Fault> {
    let Some((data, placed)) = face.as_face().zip(FaceSurface::new(face)) else { return Vec::new() };
    let mut faults = Vec::new();
    for vertex in face.explore(ShapeKind::Vertex) {
        for record in vertex.as_vertex().into_iter().flat_map(|vertex| &vertex.representations) {
            if let VertexRepresentation::OnSurface { uv, surface, location } = record
                && Some(surface) == data.surface.as_ref()
                && vertex.location() * location == face.location() * &data.location
                && let Some(point) = vertex_point(&vertex)
            {
                let limit = tolerance(&vertex).max(tolerance(face));
                faults.extend(
                    Fault::if_apart(&vertex, placed.point(*uv), point, limit).map(|fault| fault.with(face)),
                );
            }
        }
    }
    faults
}
