//! Meshes that a shape already has.

use brepalgo::{EdgeCurve, FaceSurface};
use gp::Point3;
use poly::PolygonOnTriangulation;
use topods::{EdgeRepresentation, Orientation, Shape, ShapeKind};

use crate::closure::SideSum;
use crate::edge::Polyline;

/// The polygon of `edge`, as exploring `face` gives it, on the mesh of that face.
pub fn polygon_on_mesh<'a>(edge: &'a Shape, face: &Shape) -> Option<&'a PolygonOnTriangulation> {
    let (mesh, place) =
        (face.as_face()?.triangulation.as_ref()?, &edge.location().inverse() * face.location());
    let reversed =
        (edge.orientation() == Orientation::Reversed) != (face.orientation() == Orientation::Reversed);
    edge.as_edge()?.representations.iter().find_map(|it| match it {
        EdgeRepresentation::PolygonOnTriangulation { polygon, triangulation, location } => {
            (triangulation == mesh && *location == place).then_some(&**polygon)
        }
        EdgeRepresentation::SeamOnTriangulation { polygons, triangulation, location } => {
            (triangulation == mesh && *location == place).then_some(&*polygons[usize::from(reversed)])
        }
        _ => None,
    })
}

fn points(polygon: &PolygonOnTriangulation, face: &Shape) -> Option<Vec<Point3>> {
    let nodes = face.as_face()?.triangulation.as_ref()?.view().nodes;
    polygon.nodes().iter().map(|&node| nodes.get(node as usize).copied()).collect()
}

/// The points that `face`, which is in place and forward, has on `edge`.
pub(crate) fn polyline(edge: &Shape, face: &Shape) -> Option<Polyline> {
    let (polygon, back) = (polygon_on_mesh(edge, face)?, edge.location().inverse().transform());
    let points = points(polygon, face)?
        .into_iter()
        .map(|it| if edge.location().is_identity() { it } else { back.apply(it) });
    let parameters = polygon.parameters().filter(|all| all.len() > 1 && all.is_sorted())?.into();
    Some(Polyline { parameters, points: points.collect(), is_final: true })
}

/// Whether the mesh of `face` is fine enough, lies on its surface, and ends at its edges, which lie on their curves.
pub(crate) fn fits(face: &Shape, deflection: f64) -> Option<bool> {
    let (mesh, surface) = (face.as_face()?.triangulation.as_ref()?.view(), FaceSurface::new(face)?);
    // The sides of the triangles cancel, but for the border, and the polygons must cancel that.
    let sides = SideSum::new();
    let mut balance = sides.of_triangles(mesh.nodes, mesh.triangles.iter());
    let mut slack = face.data().tolerance()?.max(gp::precision::LINEAR);
    for edge in face
        .explore(ShapeKind::Edge)
        .filter(|it| matches!(it.orientation(), Orientation::Forward | Orientation::Reversed))
    {
        let polygon = polygon_on_mesh(&edge, face)?;
        let (points, parameters) = (points(polygon, face)?, polygon.parameters()?);
        let own = points
            .windows(2)
            .map(|pair| SideSum::side(sides.mark(pair[0]), sides.mark(pair[1])))
            .fold(0, u64::wrapping_add);
        balance = if edge.orientation() == Orientation::Forward {
            balance.wrapping_sub(own)
        } else {
            balance.wrapping_add(own)
        };
        let tolerance = 2.0
            * edge
                .stored_children()
                .iter()
                .chain([&edge])
                .filter_map(|it| it.data().tolerance())
                .fold(1e-7, f64::max);
        let ends = brepalgo::edge_vertices(&edge.oriented(Orientation::Forward))
            .map(|end| brepalgo::vertex_point(&end?));
        let curve = EdgeCurve::new(&edge).filter(|_| !brepalgo::is_degenerate(&edge));
        let exact = parameters
            .iter()
            .zip(&points)
            .filter_map(|(&at, point)| Some((curve.as_ref()?.point(at), point)));
        let mut pairs = exact.chain(
            ends.into_iter()
                .zip([points.first()?, points.last()?])
                .filter_map(|(end, point)| Some((end?, point))),
        );
        pairs.all(|(a, b)| a.distance(*b) <= tolerance).then_some(())?;
        slack = slack.max(tolerance);
    }
    let mut samples = mesh.uvs?.iter().zip(mesh.nodes).rev().step_by(mesh.nodes.len() / 16 + 1);
    Some(
        mesh.deflection <= deflection
            && balance == 0
            && samples.all(|(&uv, &node)| surface.point(uv).distance(node) <= 2.0 * slack),
    )
}
