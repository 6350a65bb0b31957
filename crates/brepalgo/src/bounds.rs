//! Tight bounding boxes.

use ahash::AHashSet;
use curves::solve::sign_change;
use geom::{Parameter, Surface};
use gp::{BoundingBox, Point, Transform, Vector, Vector3};
use rayon::prelude::*;
use topods::{EdgeRepresentation, Shape, ShapeData, ShapeKind};
use toptools::ShapeMap;

use crate::MeasureError;
use crate::query::{Boundary, EdgeCurve, FaceSurface, is_degenerate, vertex_point};

/// The smallest axis-aligned box around the exact geometry of `shape`, with no allowance for tolerances.
///
/// A face or an edge that is only a mesh counts by its nodes. An empty shape has an empty box.
#[doc(alias = "BRepBndLib::AddOptimal")]
pub fn bounding_box(shape: &Shape) -> Result<BoundingBox<3>, MeasureError> {
    let (mut seen, mut pending, mut parts) = (ShapeMap::new(), vec![shape.clone()], [Vec::new(), Vec::new()]);
    let mut loose = BoundingBox::EMPTY;
    while let Some(shape) = pending.pop() {
        if !seen.insert(shape.clone()).1 {
            continue;
        }
        match shape.kind() {
            ShapeKind::Vertex => vertex_point(&shape).into_iter().for_each(|point| loose.add(point)),
            ShapeKind::Edge => parts[0].push(shape),
            kind => {
                pending.extend(shape.children());
                parts[1].extend((kind == ShapeKind::Face).then_some(shape));
            }
        }
    }
    // Edges come first: most faces then cannot reach beyond the box, and are passed over.
    let mut bounds = loose;
    for (shapes, measure) in parts.iter().zip([edge_bounds, face_bounds]) {
        let grow = |known: BoundingBox<3>, shape| measure(shape, known);
        let start = bounds;
        bounds = shapes
            .par_iter()
            .with_min_len(16)
            .try_fold(|| start, grow)
            .try_reduce(|| start, |a, b| Ok(a.union(&b)))?;
    }
    let finite = bounds.is_empty() || bounds.diagonal().is_finite();
    if finite { Ok(bounds) } else { Err(MeasureError::Overflow(shape.clone())) }
}

fn with_points<'a>(
    known: BoundingBox<3>,
    transform: &Transform,
    points: impl IntoIterator<Item = &'a Point<3>>,
) -> BoundingBox<3> {
    known.union(&points.into_iter().map(|&point| transform.apply(point)).collect())
}

/// Grows `known` around a path, given its position and first derivative.
fn with_path(
    mut known: BoundingBox<3>,
    samples: &[f64],
    path: impl Fn(f64) -> [Vector3; 2],
) -> BoundingBox<3> {
    let values: Vec<[Vector3; 2]> = samples.iter().map(|&at| path(at)).collect();
    values.iter().for_each(|[position, _]| known.add(Point(position.0)));
    for (at, pair) in samples.windows(2).zip(values.windows(2)) {
        for axis in 0..3 {
            let ([start, leaving], [end, arriving]) =
                (pair[0].map(|it| it[axis]), pair[1].map(|it| it[axis]));
            let reach = leaving.abs().max(arriving.abs()) * (at[1] - at[0]).abs();
            let may_stick_out =
                start.max(end) + reach > known.max[axis] || start.min(end) - reach < known.min[axis];
            if may_stick_out && (leaving < 0.0) != (arriving < 0.0) {
                known.add(Point(
                    path(sign_change((at[0], leaving), (at[1], arriving), |at| path(at)[1][axis]))[0].0,
                ));
            }
        }
    }
    known
}

fn edge_bounds(edge: &Shape, mut known: BoundingBox<3>) -> Result<BoundingBox<3>, MeasureError> {
    let Some(curve) = EdgeCurve::new(edge).filter(|_| !is_degenerate(edge)) else {
        edge.children().filter_map(|vertex| vertex_point(&vertex)).for_each(|point| known.add(point));
        for representation in edge.as_edge().into_iter().flat_map(|edge| &edge.representations) {
            if let EdgeRepresentation::Polygon { polygon, location } = representation {
                known = with_points(known, &(edge.location() * location).transform(), polygon.nodes());
            }
        }
        return Ok(known);
    };
    if !curve.range().is_bounded() {
        return Err(MeasureError::Unbounded(edge.clone()));
    }
    let hull = match curve.curve().map(geom::Curve::untrimmed) {
        Some(geom::Curve::BSpline(spline)) => Some(with_points(known, curve.transform(), spline.poles())),
        _ => None,
    };
    Ok(if hull == Some(known) { known } else { with_path(known, &curve.samples(), |at| curve.velocity(at)) })
}

fn face_bounds(face: &Shape, mut known: BoundingBox<3>) -> Result<BoundingBox<3>, MeasureError> {
    let Some(placed) = FaceSurface::new(face) else {
        let ShapeData::Face(data) = face.data() else { return Ok(known) };
        return Ok(data
            .triangulation
            .iter()
            .fold(known, |known, mesh| with_points(known, &face.location().transform(), mesh.view().nodes)));
    };
    let (surface, has_edges) =
        (placed.surface(), face.explore(ShapeKind::Edge).any(|edge| crate::query::is_boundary(&edge)));
    // On a surface made of straight lines, every extreme is on the border.
    let is_ruled = matches!(
        surface.innermost(),
        Surface::Plane(_) | Surface::Cylinder(_) | Surface::Cone(_) | Surface::Extrusion(_)
    );
    let hull = match surface.untrimmed() {
        Surface::BSpline(patch) => Some(with_points(known, placed.transform(), patch.poles())),
        _ => None,
    };
    if has_edges && (is_ruled || hull == Some(known)) {
        return Ok(known);
    }
    let boundary = Boundary::new(face)?;
    for (side, _) in boundary.loops().iter().filter(|walk| walk.wire.is_none()).flat_map(|walk| &walk.curves)
    {
        let ([start, end], along) = (side.travel().map(|at| side.point(at)), side.derivatives::<2>(0.0)[1]);
        let which = if along[0] == 0.0 { Parameter::V } else { Parameter::U };
        let (axis, unit) = (which as usize, along / along[which as usize]);
        let samples = surface.samples(which, [start[axis].min(end[axis]), start[axis].max(end[axis])].into());
        known = with_path(known, &samples, |at| {
            Some(placed.derivatives::<3>(start + unit * (at - start[axis])))
                .map_or([Vector::ZERO; 2], |d| [d[0], d[1 + axis]])
        });
    }
    Ok(if is_ruled { known } else { with_summits(known, &placed, &boundary) })
}

/// Grows `known` around the points inside a face at which a coordinate is highest or lowest.
fn with_summits(mut known: BoundingBox<3>, placed: &FaceSurface, boundary: &Boundary) -> BoundingBox<3> {
    let (surface, ranges) = (placed.surface(), boundary.ranges());
    let [us, vs] = Parameter::BOTH.map(|which| surface.samples(which, ranges[which as usize]));
    let uv = |cell: usize| Point([us[cell / vs.len()], vs[cell % vs.len()]]);
    let points: Vec<Point<3>> = (0..us.len() * vs.len()).map(|cell| placed.point(uv(cell))).collect();
    let around = |index: usize, count: usize| index.saturating_sub(1)..(index + 2).min(count);
    let (rows, columns, mut tried) = (us.len(), vs.len(), AHashSet::new());
    let neighbours = |cell: usize| {
        around(cell / columns, rows).flat_map(move |i| around(cell % columns, columns).map(move |j| (i, j)))
    };
    for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
        let height = |cell: usize| sign * points[cell][axis];
        let direction = Vector([0, 1, 2].map(|column| sign * placed.transform().rows()[axis][column]));
        for cell in 0..points.len() {
            let heights = neighbours(cell).map(|(i, j)| height(i * columns + j));
            let (lowest, highest) = heights
                .fold((height(cell), height(cell)), |(low, high), next| (low.min(next), high.max(next)));
            let record = sign * if sign > 0.0 { known.max[axis] } else { known.min[axis] };
            // Between samples the surface can rise, but hardly by more than it falls to the next sample.
            if highest > height(cell) || 2.0 * height(cell) - lowest <= record + 1e-12 * record.abs() {
                continue;
            }
            let summit = surface.summit(direction, uv(cell), ranges);
            let point = placed.point(summit);
            if sign * point[axis] > record
                && tried.insert(summit.0.map(f64::to_bits))
                && boundary.encloses(summit)
            {
                known.add(point);
            }
        }
    }
    known
}
