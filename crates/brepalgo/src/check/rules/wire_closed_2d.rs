//! Edges that follow each other in a wire also meet in the parameters of the face's surface.
//!
//! The other rules see to it that they meet in space. So a gap here means that two places in the parameters are one
//! point in space: a seam is missing, or the degenerate edge at a pole, or a 2D curve lies in the wrong period.

use gp::{Point2, Vector2};
use topods::Shape;

use crate::check::fault::{Fault, tolerance};
use crate::query::{Boundary, FaceSurface, edge_vertices};

/// A gap under this share of the surface's domain is no jump across the surface. OCCT draws the line here too.
const DOMAIN_SHARE: f64 = 0.01;

/// A gap under this many radii of the vertex's ball is allowed: its diameter, and half as much again because a chord
/// is shorter than the way round a tight bend.
const BALL_WIDTH: f64 = 3.0;

pub(super) fn check(face: &Shape) -> Vec<Fault> {
    let Some((surface, boundary)) = FaceSurface::new(face).zip(Boundary::of_wires(face).ok()) else {
        return Vec::new();
    };
    let mut faults = Vec::new();
    for walk in boundary.loops() {
        let following = walk.curves.iter().cycle().skip(1);
        for ((curve, edge), (next, _)) in walk.curves.iter().zip(following) {
            let Some((wire, edge)) = walk.wire.as_ref().zip(edge.as_ref()) else { continue };
            let end = curve.point(curve.travel()[1]);
            let gap = next.point(next.travel()[0]) - end;
            let [_, vertex] = edge_vertices(edge);
            if let Some(limit) = passed_limit(&surface, end, gap, tolerance(vertex.as_ref().unwrap_or(edge)))
            {
                faults.push(Fault::new(wire, gap[0].abs().max(gap[1].abs()), limit).with(edge));
            }
        }
    }
    faults
}

/// The widest gap that is allowed at `end`, if `gap` is wider. `radius` is the tolerance of the vertex there.
fn passed_limit(surface: &FaceSurface, end: Point2, gap: Vector2, radius: f64) -> Option<f64> {
    let domain = surface.surface().domain();
    let jumps = |axis: &usize| gap[*axis].abs() >= DOMAIN_SHARE * domain[*axis].length();
    let axis = (0..2).find(jumps)?;
    // Where the surface moves slowly, as it does near a pole, the vertex's ball spans much of the parameters. At the
    // pole itself it spans them all, and there a degenerate edge is needed.
    let [_, along_u, along_v] = surface.derivatives(end + gap / 2.0);
    let speeds =
        [along_u.length(), along_v.length()].into_iter().filter(|&speed| speed > gp::precision::LINEAR);
    let ball = speeds.map(|speed| BALL_WIDTH * radius / speed).fold(0.0, f64::max);
    (gap[0].abs().max(gap[1].abs()) >= ball).then(|| ball.max(DOMAIN_SHARE * domain[axis].length()))
}
