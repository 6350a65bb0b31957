//! The border of a face, as closed loops in its surface's parameters.

use curves::solve::sign_changes;
use gp::{BoundingBox, Interval, Point, Point2, precision};
use smallvec::SmallVec;
use topods::{Orientation, Shape, ShapeKind};
use toptools::ShapeDataMap;

use super::{CurveOnFace, WireRegion, edge_vertices, is_boundary, may_lack_outline};
use crate::MeasureError;

/// For a rough area, each span between the samples of a bent curve is cut into this many chords.
const CHORDS_PER_SAMPLE: usize = 8;

/// Along a line of constant u or v, that coordinate's derivative is only rounding. It is shifted by this share of the
/// coordinates, per length of the range, so that it shows no turns.
const DERIVATIVE_NOISE: f64 = 1e-12;

/// One closed walk with the face on its left: anticlockwise for an outline, clockwise for a hole.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[doc(alias = "BRepTools_WireExplorer")]
pub struct BoundaryLoop<'a> {
    /// The wire; `None` where the face has none and is bounded by its surface's domain.
    pub wire: Option<Shape>,
    /// The curves in order, each with its edge. Neighbours meet within the model's tolerance, not exactly.
    pub curves: Vec<(CurveOnFace<'a>, Option<Shape>)>,
}

/// The border of a face. Wires and edges are as in the face used forward; internal and external ones are left out.
#[derive(Clone, Debug)]
pub struct Boundary<'a> {
    loops: Vec<BoundaryLoop<'a>>,
    /// The surface's periods.
    pub(super) periods: [Option<f64>; 2],
}

impl<'a> Boundary<'a> {
    /// The border of `face`. It is empty if that is not a face with a surface.
    ///
    /// A face with no wires is bounded by its surface's domain. So is one that has only holes, if its surface is
    /// closed or the face is flagged as infinite.
    pub fn new(face: &'a Shape) -> Result<Self, MeasureError> {
        let mut boundary = Self::of_wires(face)?;
        let Some(surface) = face.as_face().and_then(|face| face.surface.as_deref()) else {
            return Ok(boundary);
        };
        if boundary.loops.is_empty() || may_lack_outline(face) && boundary.has_only_holes() {
            let [u, v] = surface.domain();
            if !u.is_bounded() || !v.is_bounded() {
                return Err(MeasureError::Unbounded(face.clone()));
            }
            let corners =
                [[u.first, v.first], [u.last, v.first], [u.last, v.last], [u.first, v.last]].map(Point);
            let curves = (0..4)
                .map(|side| (CurveOnFace::straight(corners[side], corners[(side + 1) % 4]), None))
                .collect();
            boundary.loops.insert(0, BoundaryLoop { wire: None, curves });
        }
        Ok(boundary)
    }

    fn has_only_holes(&self) -> bool {
        self.regions().iter().all(WireRegion::is_hole)
    }

    /// The loops of the wires alone.
    pub(crate) fn of_wires(face: &'a Shape) -> Result<Self, MeasureError> {
        let Some(surface) = face.as_face().and_then(|face| face.surface.as_deref()) else {
            return Ok(Self { loops: Vec::new(), periods: [None; 2] });
        };
        let (forward, mut loops) = (face.oriented(Orientation::Forward), Vec::new());
        for (held, wire) in face
            .stored_children()
            .iter()
            .zip(forward.children())
            .filter(|(held, _)| held.kind() == ShapeKind::Wire)
        {
            let mut curves = Vec::new();
            for (payload, edge) in
                held.stored_children().iter().zip(wire.children()).filter(|(_, edge)| is_boundary(edge))
            {
                let curve = CurveOnFace::of_payload(payload, &edge, &forward)
                    .ok_or_else(|| MeasureError::MissingCurve(face.clone()))?;
                if !curve.range().is_bounded() {
                    return Err(MeasureError::Unbounded(face.clone()));
                }
                curves.push((curve, edge));
            }
            loops.extend(
                chain(curves).into_iter().map(|curves| BoundaryLoop { wire: Some(wire.clone()), curves }),
            );
        }
        Ok(Self { loops, periods: geom::Parameter::BOTH.map(|which| surface.period(which)) })
    }

    /// The loops. A wire that passes twice through a point may make more than one.
    pub fn loops(&self) -> &[BoundaryLoop<'a>] {
        &self.loops
    }

    /// The ranges of u and of v that the loops reach over.
    pub fn ranges(&self) -> [Interval; 2] {
        let bounds = self.loops.iter().fold(BoundingBox::EMPTY, |all, next| all.union(&next.bounds()));
        [0, 1].map(|axis| Interval::new(bounds.min[axis], bounds.max[axis]))
    }
}

impl<'a> BoundaryLoop<'a> {
    /// The curves, with straight pieces across the gaps between them.
    pub(crate) fn closed(&self) -> impl Iterator<Item = CurveOnFace<'a>> {
        let following = self.curves.iter().cycle().skip(1);
        self.curves.iter().zip(following).flat_map(|((curve, _), (next, _))| {
            let (end, start) = (curve.point(curve.travel()[1]), next.point(next.travel()[0]));
            [Some(*curve), (end != start).then(|| CurveOnFace::straight(end, start))].into_iter().flatten()
        })
    }

    pub(super) fn bounds(&self) -> BoundingBox<2> {
        let extremes = self
            .curves
            .iter()
            .flat_map(|(curve, _)| turning_points(curve).into_iter().map(|parameter| curve.point(parameter)));
        extremes.collect()
    }

    /// Roughly the area inside, in the surface's parameters; negative for a hole.
    pub fn signed_area(&self) -> f64 {
        let points = self.curves.iter().flat_map(|(curve, _)| {
            let mut samples =
                curves::subdivide(&curve.samples(), if curve.is_straight() { 1 } else { CHORDS_PER_SAMPLE });
            if curve.is_reversed() {
                samples.reverse();
            }
            samples.into_iter().map(|parameter| curve.point(parameter))
        });
        let points: Vec<Point2> = points.collect();
        points.windows(2).map(|pair| (pair[0] - points[0]).cross(pair[1] - points[0])).sum::<f64>() / 2.0
    }
}

/// The ends of `curve` and the parameters at which u or v turns back, in order.
pub(crate) fn turning_points(curve: &CurveOnFace) -> Vec<f64> {
    let mut found: Vec<f64> = curve.range().ends().into();
    if !curve.is_straight() {
        let samples = curve.samples();
        let [start, end] = curve.range().ends().map(|end| curve.point(end).to_vector().length());
        let noise = DERIVATIVE_NOISE * start.max(end) / curve.range().length();
        for axis in 0..2 {
            found.extend(sign_changes(&samples, |parameter| {
                curve.derivatives::<2>(parameter)[1][axis] + noise
            }));
        }
        found.sort_by(f64::total_cmp);
    }
    found
}

/// Where an edge starts and ends, as its face uses it.
struct EdgeEnds {
    start: Point2,
    end: Point2,
    last_vertex: Option<Shape>,
}

/// Orders the edges of a wire into loops. Each is followed by the nearest one that starts at its last vertex, or else
/// by the nearest of all.
fn chain(curves: Vec<(CurveOnFace, Shape)>) -> Vec<Vec<(CurveOnFace, Option<Shape>)>> {
    let mut ends = Vec::with_capacity(curves.len());
    let mut starting_at: ShapeDataMap<SmallVec<[usize; 2]>> = ShapeDataMap::new();
    for (index, (curve, edge)) in curves.iter().enumerate() {
        let [start, end] = curve.travel().map(|parameter| curve.point(parameter));
        let [first_vertex, last_vertex] = edge_vertices(edge);
        if let Some(vertex) = first_vertex {
            starting_at.or_default(vertex).push(index);
        }
        ends.push(EdgeEnds { start, end, last_vertex });
    }

    let mut is_used = vec![false; curves.len()];
    let mut loops = Vec::new();
    for first in 0..curves.len() {
        let mut walk = Vec::new();
        let mut current = first;
        while !is_used[current] {
            is_used[current] = true;
            let (curve, edge) = &curves[current];
            walk.push((*curve, Some(edge.clone())));

            let EdgeEnds { end, last_vertex, .. } = &ends[current];
            // Closing the loop comes last among equals, so that a wire that touches itself stays in one piece.
            let gap = |&next: &usize| {
                ends[next].start.distance(*end) + if next == first { precision::PARAMETRIC } else { 0.0 }
            };
            let by_gap = |a: &usize, b: &usize| gap(a).total_cmp(&gap(b));
            let may_follow = |&next: &usize| !is_used[next] || next == first;
            let at_vertex =
                last_vertex.as_ref().and_then(|vertex| starting_at.get(vertex)).into_iter().flatten();
            current = (at_vertex.copied().filter(may_follow).min_by(by_gap))
                .or_else(|| (0..curves.len()).filter(may_follow).min_by(by_gap))
                .unwrap_or(first);
        }
        if !walk.is_empty() {
            loops.push(walk);
        }
    }
    loops
}

/// The ranges of u and of v that a face reaches over. Those of an unbounded face are its surface's.
#[doc(alias = "BRepTools::UVBounds")]
pub fn uv_bounds(face: &Shape) -> Option<[Interval; 2]> {
    let surface = face.as_face()?.surface.as_ref()?;
    match Boundary::new(face) {
        Ok(boundary) => Some(boundary.ranges()),
        Err(MeasureError::Unbounded(_)) => Some(surface.domain()),
        Err(_) => None,
    }
}

/// The wire that goes around a face, as [`Shape::children`] gives it.
#[doc(alias = "BRepTools::OuterWire")]
pub fn outer_wire(face: &Shape) -> Option<Shape> {
    let mut wires = face.children().filter(|child| child.kind() == ShapeKind::Wire);
    let boundary = Boundary::new(face).ok().filter(|_| wires.clone().count() > 1);
    let areas = boundary.iter().flat_map(Boundary::loops).map(|walk| (walk.signed_area().abs(), &walk.wire));
    match areas.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((_, Some(largest))) => wires.find(|wire| wire.is_same(largest)),
        _ => wires.next(),
    }
}
