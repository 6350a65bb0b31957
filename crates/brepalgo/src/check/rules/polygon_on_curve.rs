//! An edge's polygon on a stored mesh follows the edge's curve, within its deflection and the edge's tolerance.
//!
//! A polygon with parameters is compared node by node. Of one without, only its box is known to hold the curve.

use gp::{BoundingBox, Point, Point3};
use poly::{PolygonOnTriangulation, Triangulation};
use toploc::Location;
use topods::{EdgeRepresentation, Shape};

use crate::check::fault::{Fault, tolerance, worst};
use crate::query::EdgeCurve;

/// The curve is compared with a box at the ends of this many equal parts, about as many as OCCT takes.
const PARTS: usize = 23;

pub(super) fn check(edge: &Shape) -> Vec<Fault> {
    let Some((data, curve)) = edge.as_edge().zip(EdgeCurve::in_space(edge)) else { return Vec::new() };
    let mut faults = Vec::new();
    for representation in &data.representations {
        match representation {
            EdgeRepresentation::PolygonOnTriangulation { polygon, triangulation, location } => {
                faults.extend(compare(edge, &curve, polygon, triangulation, location));
            }
            EdgeRepresentation::SeamOnTriangulation { polygons, triangulation, location } => {
                faults.extend(
                    polygons
                        .iter()
                        .filter_map(|polygon| compare(edge, &curve, polygon, triangulation, location)),
                );
            }
            _ => {}
        }
    }
    faults
}

fn compare(
    edge: &Shape,
    curve: &EdgeCurve,
    polygon: &PolygonOnTriangulation,
    mesh: &Triangulation,
    location: &Location,
) -> Option<Fault> {
    let allowed = polygon.deflection() + tolerance(edge);
    let (nodes, placement) = (mesh.view().nodes, location.transform());
    let points = polygon.nodes().iter().map(|&node| Some(placement.apply(*nodes.get(node as usize)?)));
    let Some(points) = points.collect::<Option<Vec<Point3>>>() else {
        // The polygon has outlived the mesh that it was made for.
        return Some(Fault::new(edge, f64::MAX, allowed));
    };
    if let Some(parameters) = polygon.parameters() {
        let pairs = points.iter().zip(parameters);
        return worst(pairs.filter_map(|(&point, &parameter)| {
            Fault::if_apart(edge, point, curve.point(parameter), allowed)
        }));
    }
    let bounds = BoundingBox::from_iter(points);
    worst(curve.range().divide(PARTS).filter_map(|parameter| {
        let point = curve.point(parameter);
        let gaps = [0, 1, 2].map(|axis| (bounds.min[axis] - point[axis]).max(point[axis] - bounds.max[axis]));
        let gap = gaps.into_iter().fold(0.0, f64::max);
        Fault::if_apart(edge, Point([point[0] + gap, point[1], point[2]]), point, allowed)
    }))
}
