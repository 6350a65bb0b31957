//! The loops of a face, with their edges in order and the outer one first.

use brepalgo::{Boundary, BoundaryLoop, MeasureError};
use geom::Surface;
use gp::{Interval, Point2, precision};
use shapefix::draft::{Body, Draft, Face};
use topods::{Flag, Shape, ShapeKind};

use super::losses::Loss;
use super::placed::is_aside;

/// For a rough area, a bent curve is cut into this many chords. A whole circle then has four fifths of its area.
const ROUGH_CHORDS: usize = 6;

pub(super) struct Outline {
    /// Each has the uses of its edges, with the face on their left.
    pub(super) loops: Vec<Vec<Shape>>,
    /// The parameters that the face reaches over, if its surface's domain bounds it.
    pub(super) natural_ranges: Option<[Interval; 2]>,
}

impl Outline {
    /// `face` is used forward.
    pub(super) fn of(face: &Shape) -> Result<Self, Loss> {
        if let Some(edges) = only_loop_on_plane(face) {
            return Ok(Self { loops: vec![edges], natural_ranges: None });
        }
        let boundary = match Boundary::new(face) {
            Ok(boundary) => boundary,
            Err(MeasureError::Unbounded(_)) => return Err(Loss::Unbounded),
            // An edge has no 2D curve. STEP needs none, and the edges of most wires are in order.
            Err(_) => {
                let edges = |wire: Shape| wire.children().filter(|edge| !is_aside(edge)).collect();
                let wires = face.children().filter(|wire| wire.kind() == ShapeKind::Wire);
                return Ok(Self { loops: wires.map(edges).collect(), natural_ranges: None });
            }
        };
        let mut walks = Vec::from_iter(boundary.loops().iter().filter(|walk| walk.wire.is_some()));
        let natural_ranges = (walks.len() < boundary.loops().len()).then(|| boundary.ranges());
        let mut loops = if natural_ranges.is_some() { natural_border(face)? } else { Vec::new() };
        if natural_ranges.is_none() && walks.len() > 1 {
            let outer = outer_loop(&walks);
            walks[..=outer].rotate_right(1);
        }
        loops.extend(
            walks.iter().map(|walk| walk.curves.iter().filter_map(|(_, edge)| edge.clone()).collect()),
        );
        Ok(Self { loops, natural_ranges })
    }
}

/// The edges of a flat face that has one wire, if they are stored in order. Most faces are such, and need no 2D curves.
fn only_loop_on_plane(face: &Shape) -> Option<Vec<Shape>> {
    let is_flat = matches!(face.as_face()?.surface.as_deref()?, Surface::Plane(_));
    if !is_flat || face.stored_children().len() != 1 || face.flags().contains(Flag::Infinite) {
        return None;
    }
    let edges = Vec::from_iter(face.children().next()?.children());
    let [_, mut last_end] = brepalgo::edge_vertices(edges.last()?);
    for edge in &edges {
        let [start, end] = brepalgo::edge_vertices(edge);
        if is_aside(edge) || !start?.is_same(&last_end?) {
            return None;
        }
        last_end = end;
    }
    Some(edges)
}

/// The index of the loop that runs anticlockwise. Rough areas tell that, unless the face is narrow.
fn outer_loop(walks: &[&BoundaryLoop]) -> usize {
    let anticlockwise = Vec::from_iter((0..walks.len()).filter(|&index| rough_area(walks[index]) > 0.0));
    if let [only] = anticlockwise[..] {
        return only;
    }
    let areas = walks.iter().map(|walk| walk.signed_area().abs()).enumerate();
    areas.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
}

fn rough_area(walk: &BoundaryLoop) -> f64 {
    let mut corners: Vec<Point2> = Vec::new();
    for (curve, _) in &walk.curves {
        let chords = if curve.is_straight() { 1 } else { ROUGH_CHORDS };
        corners
            .extend(Interval::from(curve.travel()).divide(chords).take(chords).map(|own| curve.point(own)));
    }
    corners.windows(2).map(|side| (side[0] - corners[0]).cross(side[1] - corners[0])).sum::<f64>() / 2.0
}

/// New edges round the domain of the surface of `face`, where the face stands.
fn natural_border(face: &Shape) -> Result<Vec<Vec<Shape>>, Loss> {
    let data = face.as_face().ok_or(Loss::NoGeometry)?;
    let surface = data.surface.clone().ok_or(Loss::NoGeometry)?;
    let mut draft = Draft::new(Body::Faces, precision::LINEAR);
    let (loops, lone_vertices) = Default::default();
    draft.add_face(Face { surface, is_reversed: false, loops, lone_vertices, shell: 0, tag: None });
    let monitor = fileio::Monitor::default();
    let finished = draft.finish(&monitor.stage("bounding", 1), &|_| false).map_err(|_| Loss::Overflow)?;
    let bounded = finished.shapes.first().ok_or(Loss::Unbounded)?.moved(&(face.location() * &data.location));
    Ok(bounded.children().map(|wire| wire.children().collect()).collect())
}
