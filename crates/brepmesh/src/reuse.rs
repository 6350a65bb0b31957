//! Whether a stored mesh is kept.
//!
//! An edit can leave a face with a mesh that no longer matches it. A mesh *fits* if its border is exactly the
//! polygons of the face's edges, those lie on the edges' curves and end at their vertices, and a sample of its nodes
//! lies on the surface. The functions here also compare the deflection that it states with the one that they are given.

use brepalgo::{EdgeCurve, FaceSurface};
use gp::Point3;
use poly::{Polygon3, PolygonOnTriangulation};
use toploc::Location;
use topods::{EdgeRepresentation, Orientation, Shape, ShapeKind};

use crate::edge::{Polyline, largest_tolerance, vertex_points};
use crate::meshes::{ShapeMeshes, polygon_on_mesh};
use crate::options::Reuse;
use crate::side_sum::SideSum;

/// Two points that are each within a tolerance of the true place can be twice that apart.
const TOLERANCE_FACTOR: f64 = 2.0;

/// At most so many nodes are compared with the surface. A surface that was moved or replaced shows at nearly any.
const SAMPLED_NODES: usize = 16;

/// Whether `face`, which is forward and has no location, keeps the mesh that it stores.
pub(crate) fn keeps_mesh(face: &Shape, reuse: Reuse, deflection: f64) -> bool {
    let Some(mesh) = face.as_face().and_then(|face| face.triangulation.as_ref()) else { return false };
    let Some(surface) = FaceSurface::new(face) else { return true };
    let fits = |deflection| mesh_fits(face, &surface, deflection).unwrap_or(false);
    match reuse {
        Reuse::Fitting => fits(deflection),
        Reuse::Current => mesh.view().uvs.is_none() || fits(f64::INFINITY),
        Reuse::All => true,
        Reuse::Nothing => false,
    }
}

/// Whether an edge that is on no face has a polygon that will do.
pub(crate) fn keeps_polygon(meshes: &ShapeMeshes, edge: &Shape, reuse: Reuse, deflection: f64) -> bool {
    meshes.representations(edge).any(|representation| {
        let EdgeRepresentation::Polygon { polygon, location } = representation else { return false };
        let fits = |deflection| free_polygon_fits(edge, polygon, location, deflection);
        match reuse {
            Reuse::Fitting => fits(deflection),
            Reuse::Current => polygon.parameters().is_none() || fits(deflection.max(polygon.deflection())),
            Reuse::All => true,
            Reuse::Nothing => false,
        }
    })
}

/// The points that the mesh of `face`, which is forward and has no location, has on `edge`.
///
/// `None` if it has no polygon there with sorted parameters. Unless another kept face has one, the edge is then divided
/// anew, and may not match this mesh.
pub(crate) fn kept_polyline(meshes: &ShapeMeshes, edge: &Shape, face: &Shape) -> Option<Polyline> {
    let polygon = meshes.edge_on_face(edge, face)?;
    let parameters = polygon.parameters().filter(|all| all.len() > 1 && all.is_sorted())?.into();
    let mut points = polygon_points(polygon, meshes.face(face)?.view().nodes)?;
    if !edge.location().is_identity() {
        let face_to_edge = edge.location().inverse().transform();
        for point in &mut points {
            *point = face_to_edge.apply(*point);
        }
    }
    Some(Polyline { parameters, points, is_final: true })
}

fn polygon_points(polygon: &PolygonOnTriangulation, nodes: &[Point3]) -> Option<Vec<Point3>> {
    polygon.nodes().iter().map(|&node| nodes.get(node as usize).copied()).collect()
}

fn free_polygon_fits(edge: &Shape, polygon: &Polygon3, location: &Location, deflection: f64) -> bool {
    let (Some(curve), Some(parameters)) = (EdgeCurve::new(edge), polygon.parameters()) else { return false };
    let placement = location.transform();
    let is_near = |(&parameter, &node)| curve.point(parameter).distance(placement.apply(node)) <= deflection;
    polygon.deflection() <= deflection
        && parameters.first() == Some(&curve.range().first)
        && parameters.last() == Some(&curve.range().last)
        && parameters.iter().zip(polygon.nodes()).all(is_near)
}

/// `None` if the mesh lacks something that the check needs.
fn mesh_fits(face: &Shape, surface: &FaceSurface, deflection: f64) -> Option<bool> {
    let mesh = face.as_face()?.triangulation.as_ref()?.view();
    // The sides of the triangles cancel, but for the border, and the polygons must cancel that.
    let sides = SideSum::new();
    let mut balance = sides.of_triangles(mesh.nodes, mesh.triangles.iter());
    let mut face_tolerance = face.data().tolerance()?.max(gp::precision::LINEAR);
    for edge in face.explore(ShapeKind::Edge) {
        if matches!(edge.orientation(), Orientation::Internal | Orientation::External) {
            continue;
        }
        let polygon = polygon_on_mesh(&edge, face)?;
        let points = polygon_points(polygon, mesh.nodes)?;
        let tolerance = TOLERANCE_FACTOR * largest_tolerance(&edge).max(gp::precision::LINEAR);
        if !follows_edge(&edge, polygon.parameters()?, &points, tolerance) {
            return Some(false);
        }
        balance = if edge.orientation() == Orientation::Forward {
            balance.wrapping_sub(sides.of_polyline(&points))
        } else {
            balance.wrapping_add(sides.of_polyline(&points))
        };
        face_tolerance = face_tolerance.max(tolerance);
    }
    let mut samples = mesh.uvs?.iter().zip(mesh.nodes).rev().step_by(mesh.nodes.len() / SAMPLED_NODES + 1);
    let is_on_surface = |(&uv, &node)| surface.point(uv).distance(node) <= TOLERANCE_FACTOR * face_tolerance;
    Some(mesh.deflection <= deflection && balance == 0 && samples.all(is_on_surface))
}

/// Whether `points` lie on the curve of `edge` at `parameters`, and end at its vertices.
fn follows_edge(edge: &Shape, parameters: &[f64], points: &[Point3], tolerance: f64) -> bool {
    let (Some(&first), Some(&last)) = (points.first(), points.last()) else { return false };
    let is_near = |a: Point3, b: Point3| a.distance(b) <= tolerance;
    let [start, end] = vertex_points(edge);
    let curve = EdgeCurve::new(edge).filter(|_| !brepalgo::is_degenerate(edge));
    start.is_none_or(|vertex| is_near(vertex, first))
        && end.is_none_or(|vertex| is_near(vertex, last))
        && curve.is_none_or(|curve| {
            parameters.iter().zip(points).all(|(&parameter, &point)| is_near(curve.point(parameter), point))
        })
}
