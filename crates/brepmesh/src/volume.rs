//! How much of a solid's volume its mesh misses, as the normals at the nodes tell it.

use gp::{Point3, Vector};
use topods::{Orientation, Shape, ShapeKind};

/// The share of the volume that lies between the mesh of `solid` and its surfaces, if it is closed and meshed.
pub(crate) fn missing_share(solid: &Shape) -> Option<f64> {
    let (mut volume, mut missing, mut apex) = (0.0, 0.0, None::<Point3>);
    for face in solid.explore(ShapeKind::Face) {
        let (mesh, by) = (face.as_face()?.triangulation.as_ref()?.view(), face.location().transform());
        let origin = by.inverse().apply(*apex.get_or_insert(by.apply(*mesh.nodes.first()?)));
        let sign = match face.orientation() {
            Orientation::Forward => by.stretch().powi(3),
            Orientation::Reversed => -by.stretch().powi(3),
            _ => continue,
        };
        let normals = mesh.normals?;
        for corners in mesh.triangles.iter() {
            let [a, b, c] = corners.map(|node| {
                (mesh.nodes[node as usize] - origin, Vector(normals[node as usize].map(f64::from)))
            });
            let across = (b.0 - a.0).cross(c.0 - a.0);
            // A quadratic's mean over a triangle is that of its values in the middles of the sides.
            let sag = [(a, b), (b, c), (c, a)]
                .map(|(from, to)| (to.0 - from.0).dot(to.1 - from.1) / 8.0)
                .iter()
                .sum::<f64>()
                / 3.0;
            (volume, missing) =
                (volume + sign * across.dot(a.0) / 6.0, missing + sign * sag * across.length() / 2.0);
        }
    }
    let share = (missing / (volume + missing)).abs();
    (share.is_finite()
        && (share < 1e-3 || solid.explore(ShapeKind::Shell).all(|it| brepalgo::is_closed(&it))))
    .then_some(share)
}
