//! How far the sides and the triangles of a mesh are from their surface.
//!
//! A point of a triangle is compared with the point of the surface that has the same interpolated parameters. Where the
//! parameters are uneven, much of that distance lies along the surface and does no harm. So if it is too large, a few
//! Gauss–Newton steps look for a nearer point before the triangle is rejected.
//!
//! Within one span of a surface, the middle of a side or a triangle stands for all of it. Across a knot it does not,
//! and more points are tried.

use gp::{Point, Point2, Point3, Vector};

use super::node::Node;
use super::prepared::PreparedFace;
use crate::bend::WAVE_HEIGHT;

/// Of the deflection, what the sampled points may use. The rest is for the points between them. Tuned.
const SAMPLE_SHARE: f64 = 0.86;

/// The search for a nearer point takes at most so many steps. Tuned.
const MAX_PROJECTION_STEPS: usize = 3;

/// The search ends when a step leaves more than this share of the distance. Tuned.
const STALLED_SHARE: f64 = 0.95;

/// Where a side that spans a knot is sampled, as shares of its length. They are about evenly spaced, the middle first.
const SIDE_SAMPLES: [f64; 5] = [0.5, 0.2, 0.8, 0.35, 0.65];

/// Where a triangle that spans a knot is sampled, as the weights of its second and third corners: the centroid, a point
/// towards each corner, and one towards each side. The distances from the centroid are tuned.
const TRIANGLE_SAMPLES: [[f64; 2]; 7] =
    [[1.0 / 3.0; 2], [0.16, 0.16], [0.68, 0.16], [0.16, 0.68], [0.43, 0.43], [0.14, 0.43], [0.43, 0.14]];

/// About how far `point` is from the surface, which it is near at `start`. Under `enough`, it may be overstated.
fn distance_to_surface(face: &PreparedFace, point: Point3, start: Point2, enough: f64) -> f64 {
    let mut uv = start;
    let mut least = face.surface.point(uv).distance(point);
    for _ in 0..MAX_PROJECTION_STEPS {
        if least <= enough {
            break;
        }
        let Some(next) = project_on_tangent_plane(face, point, uv) else { break };
        // Further than one cell of the grid, it could reach the other side of something thin.
        let cells_away = face.grid.to_plane(next).distance(face.grid.to_plane(start));
        let within_cell = start + (next - start) / cells_away.max(1.0);
        uv = Point([0, 1].map(|axis| face.grid.ranges()[axis].clamp(within_cell[axis])));
        let before = least;
        least = before.min(face.surface.point(uv).distance(point));
        if least > STALLED_SHARE * before {
            break;
        }
    }
    least
}

/// The parameters of the foot of `point` on the tangent plane at `uv`, if there is such a plane.
fn project_on_tangent_plane(face: &PreparedFace, point: Point3, uv: Point2) -> Option<Point2> {
    let [position, by_u, by_v] = face.surface.derivatives(uv);
    let offset = point.to_vector() - position;
    // The first fundamental form, and Cramer's rule.
    let [e, f, g] = [by_u.dot(by_u), by_u.dot(by_v), by_v.dot(by_v)];
    let numerators =
        Vector([g * offset.dot(by_u) - f * offset.dot(by_v), e * offset.dot(by_v) - f * offset.dot(by_u)]);
    let foot = uv + numerators / (e * g - f * f);
    foot.0.iter().all(|parameter| parameter.is_finite()).then_some(foot)
}

/// The distance between the unit normals at the ends of a side, if the surface turns by over twice the angle along it.
///
/// A side that is no longer than `crease_length` may turn as it likes.
pub(super) fn excessive_turn(face: &PreparedFace, a: &Node, b: &Node, crease_length: f64) -> Option<f64> {
    if a.normal == Vector::ZERO || b.normal == Vector::ZERO {
        return None;
    }
    let chord = b.on_surface - a.on_surface;
    let is_long = chord.length_squared() > crease_length * crease_length;
    // Unit vectors that are 2α apart are at a distance of 2·sin α.
    let turn = (a.normal - b.normal).length();
    (is_long && turn > 2.0 * face.fineness.angle_at(chord.length() / turn).sin()).then_some(turn)
}

/// The distance of a side from the surface, as a multiple of what is allowed. Up to 1, it tells only that the side
/// fits.
pub(super) fn relative_sag(face: &PreparedFace, a: &Node, b: &Node) -> f64 {
    let allowed = SAMPLE_SHARE * face.fineness.linear;
    let chord = b.on_surface - a.on_surface;
    let distance_at = |share: f64, enough: f64| {
        distance_to_surface(face, a.on_surface + chord * share, a.uv + (b.uv - a.uv) * share, enough)
    };
    if face.grid.spans_knot(&[a.uv, b.uv]) {
        let mut sags = SIDE_SAMPLES.into_iter().map(|share| distance_at(share, allowed) / allowed);
        return sags.find(|&sag| sag > 1.0).unwrap_or(0.0);
    }
    // A surface that bends both ways can meet the side in the middle.
    let wave = WAVE_HEIGHT * chord.dot(a.normal + b.normal).abs();
    (wave + distance_at(0.5, allowed - wave)) / allowed
}

/// A place in a triangle at which it is too far from the surface.
pub(super) fn distant_point(face: &PreparedFace, [a, b, c]: [&Node; 3]) -> Option<Point2> {
    let allowed = SAMPLE_SHARE * face.fineness.linear;
    let samples = if face.grid.spans_knot(&[a.uv, b.uv, c.uv]) {
        &TRIANGLE_SAMPLES[..]
    } else {
        &TRIANGLE_SAMPLES[..1]
    };
    samples.iter().find_map(|&[s, t]| {
        let uv = a.uv + (b.uv - a.uv) * s + (c.uv - a.uv) * t;
        let point = a.on_surface + (b.on_surface - a.on_surface) * s + (c.on_surface - a.on_surface) * t;
        (distance_to_surface(face, point, uv, allowed) > allowed).then_some(uv)
    })
}
