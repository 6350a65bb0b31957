//! Recognising a face or an edge that another program wrote down in another way.
//!
//! A trip through STEP can give a face another type of surface, other parameters, another seam and more vertices. It
//! also makes the curves on the surface anew, and they drift within the tolerances of the edges. Each of these changes
//! the descriptor, though the face is the same set of points. So two elements whose descriptors do not coincide get a
//! second test, which looks at points alone:
//!
//! 1. The centroids and the sizes must be as close as the drift allows. Nearly every real change fails here, cheaply.
//! 2. Samples of each border must lie on the other border (see `outline`).
//! 3. Samples of each face must lie on the other's surface, and the normals must point the same way.
//!
//! The tolerances of the edges excuse a free-form surface, which may be an approximation. They do not excuse a plane,
//! a cylinder, a cone, a sphere or a torus, which every format holds exactly.

use brepalgo::{Boundary, FaceSurface};
use geom::{Parameter, SurfaceKind};
use gp::{Interval, Point, Point2, Point3, Vector};
use topods::{Shape, ShapeKind};

use super::element::PlacedElement;
use super::outline::{Allowance, Outline, spread_samples};
use crate::descriptor::DEFAULT_TOLERANCE;

/// If the border of a face moves by d, its area changes by up to d times its perimeter, and so its centroid and its
/// size by about d × perimeter × size / area. The perimeter is taken to be this many sizes, as that of a square with
/// a hole is.
const PERIMETER_IN_SIZES: f64 = 4.0;
/// The moments are integrated along the curves on the surface, which some files give less precisely than their
/// tolerances say: by 2e-5 of the size on the spherical corners of a real part. An elementary surface hides nothing
/// between its samples, so its moments may be off by this share.
const MAX_ELEMENTARY_MOMENT_ERROR: f64 = 1e-4;
/// The most samples along each parameter of a free-form surface. Below that, there are some in each knot span.
const MAX_FREE_FORM_SAMPLES: usize = 24;
/// The same for an elementary surface, which has no more than seven degrees of freedom.
const MAX_ELEMENTARY_SAMPLES: usize = 4;
/// The steps of the walk to the foot of a sample. It starts at the foot of the sample before, so it converges quickly
/// or not at all.
const MAX_WALKING_STEPS: usize = 8;

/// Whether the two are the same points, within `relative_tolerance` of their size and the tolerances of their edges.
pub(super) fn is_same_shape(old: &PlacedElement, new: &PlacedElement, relative_tolerance: f64) -> bool {
    let allowance = Allowance {
        distance: old.descriptor.tolerance_for(relative_tolerance),
        // Whoever asks for more than the usual precision does not want the model's tolerances to hide a change.
        share_of_tolerances: (relative_tolerance / DEFAULT_TOLERANCE).min(1.0),
    };
    if !have_close_moments(old, new, allowance) {
        return false;
    }
    let (Some(old_outline), Some(new_outline)) =
        (Outline::new(&old.shape, allowance), Outline::new(&new.shape, allowance))
    else {
        return false;
    };
    if !(old_outline.lies_on(&new_outline) && new_outline.lies_on(&old_outline)) {
        return false;
    }
    if old.shape.kind() != ShapeKind::Face {
        return true;
    }
    let distance = if is_elementary(&old.shape) && is_elementary(&new.shape) {
        allowance.distance
    } else {
        allowance.distance + old_outline.widest_edge().max(new_outline.widest_edge())
    };
    lies_on_surface(&old.shape, &new.shape, distance) && lies_on_surface(&new.shape, &old.shape, distance)
}

/// How far the centroid and the size of `element` can change if its border moves by `drift`.
pub(super) fn moment_drift(element: &PlacedElement, drift: f64) -> f64 {
    let descriptor = &element.descriptor;
    let slenderness = match element.shape.kind() {
        ShapeKind::Face if descriptor.measure > 0.0 => descriptor.size.powi(2) / descriptor.measure,
        _ => 1.0,
    };
    PERIMETER_IN_SIZES * slenderness.max(1.0) * drift
}

fn have_close_moments(old: &PlacedElement, new: &PlacedElement, allowance: Allowance) -> bool {
    let (before, after) = (&old.descriptor, &new.descriptor);
    let drift = allowance.distance + allowance.share_of_tolerances * (old.looseness + new.looseness);
    let mut limit = moment_drift(old, drift);
    if is_elementary(&old.shape) && is_elementary(&new.shape) {
        limit = limit.max(allowance.share_of_tolerances * MAX_ELEMENTARY_MOMENT_ERROR * before.size);
    }
    before.measure > 0.0
        && after.measure > 0.0
        && before.centre.distance(after.centre) <= limit
        && (before.size - after.size).abs() <= limit
}

fn is_elementary(face: &Shape) -> bool {
    use SurfaceKind::{Cone, Cylinder, Plane, Sphere, Torus};
    FaceSurface::new(face).is_some_and(|surface| {
        matches!(surface.surface().untrimmed().kind(), Plane | Cylinder | Cone | Sphere | Torus)
    })
}

/// Whether `face` is within `distance` of the surface of `other`, and has its material on the same side.
fn lies_on_surface(face: &Shape, other: &Shape, distance: f64) -> bool {
    let (Some(own_surface), Some(other_surface), Ok(boundary)) =
        (FaceSurface::new(face), FaceSurface::new(other), Boundary::new(face))
    else {
        return false;
    };
    let count = if is_elementary(face) { MAX_ELEMENTARY_SAMPLES } else { MAX_FREE_FORM_SAMPLES };
    let mut last_foot = None;
    // A normal means nothing at a pole or a crease, so the samples vote.
    let mut normal_agreement = 0.0;
    for uv in inner_samples(&own_surface, &boundary, count) {
        let point = own_surface.point(uv);
        let Some(foot) = foot_within(&other_surface, point, distance, [Some(uv), last_foot]) else {
            return false;
        };
        if let (Some(own), Some(other)) = (own_surface.normal(uv), other_surface.normal(foot)) {
            normal_agreement += own.dot(*other);
        }
        last_foot = Some(foot);
    }
    normal_agreement > 0.0
}

/// The nodes of a grid that lie in the face. If it is so narrow that none does, the middles of its borders.
fn inner_samples(surface: &FaceSurface, boundary: &Boundary, count: usize) -> Vec<Point2> {
    let ranges = boundary.ranges();
    let [us, vs] = Parameter::BOTH
        .map(|which| spread_samples(&surface.surface().samples(which, ranges[which as usize]), count));
    let region = boundary.region();
    let mut samples = Vec::new();
    for &u in &us {
        for &v in &vs {
            if region.covers(Point([u, v]), 0.0) {
                samples.push(Point([u, v]));
            }
        }
    }
    if samples.is_empty() {
        let curves = boundary.loops().iter().flat_map(|walk| &walk.curves);
        samples.extend(curves.take(count).map(|(curve, _)| curve.point(curve.range().at(0.5))));
    }
    samples
}

/// Parameters at which `surface` is within `distance` of `point`. Searching a whole free-form surface is slow, so it
/// first walks there from `guesses`.
fn foot_within(
    surface: &FaceSurface,
    point: Point3,
    distance: f64,
    guesses: [Option<Point2>; 2],
) -> Option<Point2> {
    let domain = surface.surface().domain();
    for guess in guesses.into_iter().flatten() {
        let mut uv = clamped(guess, domain);
        for _ in 0..MAX_WALKING_STEPS {
            let [position, by_u, by_v] = surface.derivatives(uv);
            let gap = point.to_vector() - position;
            if gap.length() <= distance {
                return Some(uv);
            }
            // A step of Gauss and Newton: the gap in terms of the two tangents.
            let normal = by_u.cross(by_v);
            let step = Vector([gap.cross(by_v).dot(normal), by_u.cross(gap).dot(normal)]);
            let step = step / normal.length_squared();
            if !step.length().is_finite() {
                break;
            }
            uv = clamped(uv + step, domain);
        }
    }
    let foot = surface.project(point);
    (surface.point(foot).distance(point) <= distance).then_some(foot)
}

fn clamped(uv: Point2, domain: [Interval; 2]) -> Point2 {
    Point([domain[0].clamp(uv[0]), domain[1].clamp(uv[1])])
}
