//! Points on faces and edges, and distances from them.

use brepalgo::{Boundary, Containment, EdgeCurve, FaceSurface};
use geom::{Curve, SurfaceKind};
use gp::{Point, Point3, Vector3};
use topods::{Shape, ShapeKind};

/// A point is on something if it is this near. OCCT's blends and sweeps are about this exact.
pub(super) const TOUCHING: f64 = 2e-4;

/// The grids that are tried over the parameters of a face, until one has enough points inside it.
const GRIDS: [u16; 4] = [4, 9, 24, 70];
const ENOUGH_POINTS: usize = 5;
const MOST_POINTS: usize = 16;
const POINTS_ON_AN_EDGE: u16 = 9;

/// Where a point is with respect to a face or an edge.
pub(super) struct Foot {
    /// From the face's whole surface, or from the edge.
    pub(super) distance: f64,
    /// Whether the nearest point there is inside the face, or between the ends of the edge.
    pub(super) is_inside: bool,
}

/// Points inside a face or an edge, or the point of a vertex.
pub(super) fn points(shape: &Shape) -> Vec<Point3> {
    if let Some(edge) = EdgeCurve::new(shape) {
        let share = |number: u16| (f64::from(number) + 0.5) / f64::from(POINTS_ON_AN_EDGE);
        return (0..POINTS_ON_AN_EDGE).map(|number| edge.point(edge.range().at(share(number)))).collect();
    }
    let (Some(face), Ok(boundary)) = (FaceSurface::new(shape), Boundary::new(shape)) else {
        return Vec::from_iter(brepalgo::vertex_point(shape));
    };
    let (region, [u, v]) = (boundary.region(), boundary.ranges());
    let mut inside = Vec::new();
    for count in GRIDS {
        // The odd offsets keep the points off lines of symmetry, where edges tend to be.
        let share = |number: u16, offset: f64| (f64::from(number) + offset) / f64::from(count);
        let grid = (0..count * count)
            .map(|cell| Point([u.at(share(cell / count, 0.473)), v.at(share(cell % count, 0.541))]));
        inside = grid.filter(|&uv| region.covers(uv, 0.0)).collect();
        if inside.len() >= ENOUGH_POINTS {
            break;
        }
    }
    inside.iter().step_by(inside.len().div_ceil(MOST_POINTS).max(1)).map(|&uv| face.point(uv)).collect()
}

pub(super) fn foot(shape: &Shape, point: Point3) -> Foot {
    if let Some(face) = FaceSurface::new(shape) {
        let uv = face.project(point);
        let is_inside =
            Boundary::new(shape).is_ok_and(|boundary| boundary.classify(uv, 1e-7) == Containment::Inside);
        return Foot { distance: face.point(uv).distance(point), is_inside };
    }
    let Some((edge, curve)) = EdgeCurve::new(shape).and_then(|edge| Some((edge, edge.curve()?))) else {
        let distance = brepalgo::vertex_point(shape).map_or(f64::INFINITY, |vertex| vertex.distance(point));
        return Foot { distance, is_inside: true };
    };
    let nearest =
        edge.point(curve.project_within(edge.transform().inverse().apply(point), edge.range()).parameter);
    let is_at_an_end =
        [0.0, 1.0].iter().any(|&share| edge.point(edge.range().at(share)).distance(nearest) < TOUCHING);
    Foot { distance: nearest.distance(point), is_inside: !is_at_an_end || brepalgo::is_closed(shape) }
}

pub(super) fn distance_from_surface(face: &Shape, point: Point3) -> f64 {
    FaceSurface::new(face)
        .map_or(f64::INFINITY, |surface| surface.point(surface.project(point)).distance(point))
}

/// Whether a point is over a face or beside an edge, and within `reach` of it.
pub(super) fn is_over(shape: &Shape, point: Point3, reach: f64) -> bool {
    if shape.kind() == ShapeKind::Face && distance_from_surface(shape, point) >= reach {
        return false;
    }
    let foot = foot(shape, point);
    foot.is_inside && foot.distance < reach
}

/// The distance from a face, within its boundary.
pub(super) fn distance_from_face(face: &Shape, point: Point3) -> f64 {
    let from_edges = face.explore(ShapeKind::Edge).map(|edge| foot(&edge, point).distance);
    let direct = Some(foot(face, point)).filter(|foot| foot.is_inside).map(|foot| foot.distance);
    from_edges.chain(direct).fold(f64::INFINITY, f64::min)
}

pub(super) fn widest_tolerance(part: &Shape) -> f64 {
    part.explore(ShapeKind::Vertex)
        .filter_map(|vertex| Some(vertex.as_vertex()?.tolerance))
        .fold(0.0, f64::max)
}

/// The least distance between two vertices.
pub(super) fn least_gap(part: &Shape) -> f64 {
    let vertices = toptools::ShapeMap::from_iter(part.explore(ShapeKind::Vertex));
    let points = Vec::from_iter(vertices.iter().filter_map(brepalgo::vertex_point));
    let gaps = points
        .iter()
        .enumerate()
        .flat_map(|(index, point)| points[..index].iter().map(|other| point.distance(*other)));
    gaps.fold(f64::INFINITY, f64::min)
}

/// The kind of a face's surface, if no other kind can have the same points.
pub(super) fn elementary_kind(face: &Shape) -> Option<SurfaceKind> {
    use SurfaceKind::{Cone, Cylinder, Plane, Sphere, Torus};
    let kind = FaceSurface::new(face)?.surface().innermost().kind();
    matches!(kind, Plane | Cylinder | Cone | Sphere | Torus).then_some(kind)
}

/// Whether a face has a spline for its surface or for one of its edges.
pub(super) fn has_splines(face: &Shape) -> bool {
    let is_spline = |edge: Shape| {
        EdgeCurve::new(&edge)
            .is_some_and(|edge| edge.curve().is_some_and(|curve| matches!(curve, Curve::BSpline(_))))
    };
    FaceSurface::new(face).is_some_and(|face| face.surface().innermost().kind() == SurfaceKind::BSpline)
        || face.explore(ShapeKind::Edge).any(is_spline)
}

pub(super) fn normal(face: &Shape, point: Point3) -> Option<Vector3> {
    let surface = FaceSurface::new(face)?;
    surface.normal(surface.project(point)).map(|normal| normal.to_vector())
}
