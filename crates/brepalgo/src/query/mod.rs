//! The geometry of vertices, edges and faces as they are used.

mod boundary;
mod classify;
mod curve_on_face;
mod edge;
mod face;
mod region;

use ahash::AHashMap;
use gp::Point3;
use topods::{EdgeRepresentation, Orientation, Shape, ShapeKind};

pub(crate) use self::boundary::turning_points;
pub use self::boundary::{Boundary, BoundaryLoop, outer_wire, uv_bounds};
pub(crate) use self::classify::Interior;
pub use self::classify::{Containment, Region};
pub use self::curve_on_face::CurveOnFace;
pub use self::edge::EdgeCurve;
pub use self::face::FaceSurface;
pub(crate) use self::region::{WireRegion, may_lack_outline};

/// Where a vertex is; `None` for another kind of shape.
#[doc(alias = "BRep_Tool::Pnt")]
pub fn vertex_point(vertex: &Shape) -> Option<Point3> {
    vertex.as_vertex().map(|data| vertex.location().transform().apply(data.point))
}

/// The vertices at which an edge starts and ends as it is used, so a reversed edge starts at the end of its range.
#[doc(alias = "TopExp::Vertices")]
pub fn edge_vertices(edge: &Shape) -> [Option<Shape>; 2] {
    let edge = if is_boundary(edge) { edge } else { &edge.oriented(Orientation::Forward) };
    [Orientation::Forward, Orientation::Reversed]
        .map(|end| edge.children().find(|vertex| vertex.orientation() == end))
}

/// Whether `edge` is an edge that is a single point in space, like the one at a sphere's pole.
#[doc(alias = "BRep_Tool::Degenerated")]
pub fn is_degenerate(edge: &Shape) -> bool {
    edge.as_edge().is_some_and(|edge| edge.degenerate)
}

/// Whether the surface of `face` closes on itself along `edge`.
#[doc(alias = "BRep_Tool::IsClosed")]
pub fn is_seam(edge: &Shape, face: &Shape) -> bool {
    matches!(curve_on_face::stored(edge, face), Some(EdgeRepresentation::Seam(_)))
}

/// Whether a shell has edges and each is used an even number of times; likewise a wire or an edge and its vertices.
/// For other kinds, it is false.
pub fn is_closed(shape: &Shape) -> bool {
    let border_kind = match shape.kind() {
        ShapeKind::Shell => ShapeKind::Edge,
        ShapeKind::Wire | ShapeKind::Edge => ShapeKind::Vertex,
        _ => return false,
    };
    let mut is_used_oddly: AHashMap<_, bool> = AHashMap::new();
    for border in shape.oriented(Orientation::Forward).explore(border_kind) {
        if is_boundary(&border) && !is_degenerate(&border) {
            *is_used_oddly.entry((border.payload_id(), border.location().clone())).or_default() ^= true;
        }
    }
    !is_used_oddly.is_empty() && !is_used_oddly.values().any(|&is_odd| is_odd)
}

/// Whether a use has material on exactly one side.
pub(crate) fn is_boundary(shape: &Shape) -> bool {
    matches!(shape.orientation(), Orientation::Forward | Orientation::Reversed)
}
