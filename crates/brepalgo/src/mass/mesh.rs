//! Faces that are only triangles.

use ahash::AHashMap;
use gp::Point3;
use topods::{Orientation, Shape};

use super::moments::{Moments, powers};
use super::quadrature::add;

/// The triangles of `face` where it stands, anticlockwise seen from outside.
pub(super) fn triangles(face: &Shape) -> impl Iterator<Item = [Point3; 3]> {
    let transform = face.location().transform();
    let flipped = (face.orientation() == Orientation::Reversed) != transform.is_mirror();
    let meshes = face.as_face().into_iter().flat_map(|face| &face.triangulation).map(|mesh| mesh.view());
    meshes.flat_map(move |mesh| {
        mesh.triangles.iter().map(move |[a, b, c]| {
            if flipped { [a, c, b] } else { [a, b, c] }.map(|node| transform.apply(mesh.nodes[node as usize]))
        })
    })
}

/// The moments of `face`, and of the cone from `apex` to it.
pub(super) fn moments(face: &Shape, apex: Point3) -> [Moments; 2] {
    let mut sums = [[0.0; 10]; 2];
    for [a, b, c] in triangles(face).map(|corners| corners.map(|corner| corner - apex)) {
        // The middles of the sides integrate a quadratic exactly.
        let normal = (b - a).cross(c - a) / 6.0;
        for middle in [a + b, b + c, c + a].map(|sum| sum / 2.0) {
            sums =
                [add(sums[0], powers(middle, normal.length())), add(sums[1], powers(middle, normal.dot(a)))];
        }
    }
    let [area, flux] = sums.map(|sums| Moments::from_powers(apex, 1.0, sums));
    [area, flux.into_cone()]
}

/// Whether the faces are only meshes, in which every side of a triangle is matched by one the other way.
pub(super) fn is_watertight(faces: &[Shape]) -> bool {
    if faces.iter().any(|face| face.as_face().is_none_or(|face| face.surface.is_some())) {
        return false;
    }
    let mut balance: AHashMap<[[u64; 3]; 2], i64> = AHashMap::new();
    for corners in faces.iter().flat_map(triangles) {
        let keys = corners.map(|corner| corner.0.map(|coordinate| (coordinate + 0.0).to_bits()));
        for (from, to) in (0..3).map(|side| (keys[side], keys[(side + 1) % 3])) {
            *balance.entry([from.min(to), from.max(to)]).or_default() += from.cmp(&to) as i64;
        }
    }
    balance.values().all(|&count| count == 0)
}
