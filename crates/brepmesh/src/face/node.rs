//! A node of a face's mesh, while that is being made.

use brepalgo::FaceSurface;
use gp::{Point, Point2, Point3, Vector, Vector3};

/// Where the cross product of the derivatives is under this share of the square of the longer one, as near a pole, it
/// has too few digits to give the normal. Tuned.
const SINGULAR_SHARE: f64 = 1e-7;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) uv: Point2,
    /// Where the mesh has it. On an edge, that can be off the surface by the tolerance.
    pub(super) point: Point3,
    pub(super) on_surface: Point3,
    /// A unit vector, or zero where the surface has no normal.
    pub(super) normal: Vector3,
    /// The faces across the edge that arrives at it, and across the one that leaves. They differ only at a vertex.
    pub(super) neighbours: [Option<u32>; 2],
    /// Whether it is on a stretch of the outline that is one point in space.
    pub(super) is_pole: bool,
}

impl Node {
    pub(super) fn new(surface: &FaceSurface, uv: Point2) -> Self {
        let [position, by_u, by_v] = surface.derivatives(uv);
        let point = Point(position.0);
        let across = by_u.cross(by_v);
        let area = across.length();
        let normal = if area > SINGULAR_SHARE * by_u.length_squared().max(by_v.length_squared()) {
            across / area
        } else {
            surface.normal(uv).map_or(Vector::ZERO, |normal| *normal)
        };
        Self { uv, point, on_surface: point, normal, neighbours: [None; 2], is_pole: false }
    }

    /// Whether a face across an edge has this point too.
    pub(super) fn is_shared(&self) -> bool {
        self.neighbours != [None; 2]
    }

    /// Whether one face across an edge has both points.
    pub(super) fn has_neighbour_in_common(&self, other: &Self) -> bool {
        self.neighbours.iter().any(|face| face.is_some() && other.neighbours.contains(face))
    }
}
