//! How two faces meet at an edge.
//!
//! The angle at a point of the edge is that by which the left face's normal turns about the tangent to become the right
//! face's. It is positive where the material bulges, as at the edges of a box.
//!
//! At a cusp the normals are opposite, and rounding would decide between π and −π. The two faces then leave the edge in
//! the same direction, so a step that way shows what opens between them: material under a knife's edge, which is
//! convex, or air in a crack, which is concave.

use std::f64::consts::PI;

use brepalgo::{CurveOnFace, EdgeCurve, FaceSurface};
use gp::{Point3, Vector3};
use topods::{Orientation, Shape};

use crate::form::types;

/// The angle is averaged over the middles of this many equal parts of the edge. The ends are left out, as surfaces are
/// often singular there. The number is fixed, so that an edge's convexity does not depend on the size of its grid.
const ANGLE_SAMPLES: usize = 10;

/// Normals within this of opposite make a cusp. Fitted surfaces that should be tangent miss by up to about a degree.
const CUSP_ANGLE: f64 = PI / 180.0;

/// The step from a cusp, as a share of the edge's length. The gap grows with its square, so it must be long enough for
/// that to pass rounding, and short enough to stay on the near side of a small fillet.
const CUSP_STEP: f64 = 1e-3;

types! {
    /// How two faces meet at an edge.
    Convexity {
        /// Like an edge of a box.
        Convex = "convex",
        /// Like the foot of a boss.
        Concave = "concave",
        /// Like the border of a fillet, or the seam of a cylinder.
        Smooth = "smooth",
        /// The edge is a point, or it does not have just one face on each side.
        Other = "other",
    }
}

/// One use of an edge in the border of a face.
#[derive(Clone)]
pub(super) struct Side<'a> {
    pub(super) face_index: usize,
    pub(super) face: &'a Shape,
    /// With the orientation of this use.
    pub(super) edge: Shape,
}

impl Side<'_> {
    /// Seen from outside, a face lies to the left of each edge as it uses that, unless its placement mirrors.
    pub(super) fn is_left_of(&self, edge: &Shape) -> bool {
        let is_reversed = |edge: &Shape| edge.orientation() == Orientation::Reversed;
        (is_reversed(&self.edge) == is_reversed(edge)) != self.is_mirrored()
    }

    fn is_mirrored(&self) -> bool {
        self.face.location().transform().is_mirror()
    }

    /// The normal of the face at a fraction of the range of the edge.
    fn normals(&self) -> Option<impl Fn(f64) -> Option<Vector3> + '_> {
        let surface = FaceSurface::new(self.face)?;
        let path = CurveOnFace::new(&self.edge, self.face).filter(|path| path.range().is_bounded())?;
        Some(move |fraction| surface.normal(path.point(path.range().at(fraction))).map(|normal| *normal))
    }
}

/// The convexity of an edge of `length`, and the mean size of its angle with the sign that prevails.
pub(super) fn between(left: &Side, right: &Side, length: f64, smooth_angle: f64) -> Option<(Convexity, f64)> {
    let angles = angles_between(left, right, length).filter(|angles| !angles.is_empty())?;
    let sum: f64 = angles.iter().sum();
    let mean_size = angles.iter().map(|angle| angle.abs()).sum::<f64>() / angles.len() as f64;
    let convexity = if mean_size <= smooth_angle {
        Convexity::Smooth
    } else if sum.is_sign_positive() {
        Convexity::Convex
    } else {
        Convexity::Concave
    };
    Some((convexity, mean_size.copysign(sum)))
}

/// The signed angle at those samples at which both faces have a normal.
fn angles_between(left: &Side, right: &Side, length: f64) -> Option<Vec<f64>> {
    let curve = EdgeCurve::new(&left.edge)?;
    let (left_normals, right_normals) = (left.normals()?, right.normals()?);
    let surfaces = [FaceSurface::new(left.face)?, FaceSurface::new(right.face)?];
    let angle_at = |fraction: f64| {
        let parameter = curve.range().at(fraction);
        let tangent = *curve.tangent(parameter)? * if left.is_mirrored() { -1.0 } else { 1.0 };
        let (on_left, on_right) = (left_normals(fraction)?, right_normals(fraction)?);
        let angle = on_left.cross(on_right).dot(tangent).atan2(on_left.dot(on_right));
        if angle.abs() < PI - CUSP_ANGLE {
            return Some(angle);
        }
        let thickness_at = |point: Point3| {
            let [on_one, on_other] = surfaces.each_ref().map(|surface| surface.point(surface.project(point)));
            (on_one - on_other).dot(on_left)
        };
        let start = curve.point(parameter);
        let step = on_left.cross(tangent) * (CUSP_STEP * length);
        Some(angle.copysign(thickness_at(start + step) - thickness_at(start)))
    };
    let middles = (0..ANGLE_SAMPLES).map(|part| (part as f64 + 0.5) / ANGLE_SAMPLES as f64);
    Some(middles.filter_map(angle_at).filter(|angle| angle.is_finite()).collect())
}
