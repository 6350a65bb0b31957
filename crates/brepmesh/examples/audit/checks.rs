//! A mesh beside the exact shape. It shares no code with the mesher.

use std::collections::{HashMap, HashSet};

use brepalgo::FaceSurface;
use gp::{Interval, Point, Point3, Vector};
use rayon::prelude::*;
use topods::{Orientation, Shape, ShapeKind};

#[derive(Debug, Default)]
pub(crate) struct Audit {
    pub(crate) solids: usize,
    /// The sides of triangles in closed solids that do not have exactly one partner the other way.
    pub(crate) leaks: usize,
    /// The largest relative error in the volume of one.
    pub(crate) volume_error: f64,
    /// The largest distance of a sample from its surface, beyond that of the face's nodes, over the deflection.
    pub(crate) deviation: f64,
}

/// Each payload of `kind` once, in place and forward.
fn distinct(shape: &Shape, kind: ShapeKind) -> Vec<Shape> {
    let mut seen = HashSet::new();
    let all = toptools::sub_shapes(shape, kind);
    all.iter().filter(|it| seen.insert(it.payload_id())).map(|it| it.oriented(Orientation::Forward)).collect()
}

fn triangles(face: &Shape) -> Vec<[Point3; 3]> {
    let by = face.location().transform();
    let is_flipped = (face.orientation() == Orientation::Reversed) != by.is_mirror();
    let meshes = face.as_face().into_iter().flat_map(|it| &it.triangulation).map(|it| it.view());
    let place = |nodes: &[Point3], [a, b, c]: [u32; 3]| {
        if is_flipped { [a, c, b] } else { [a, b, c] }.map(|it| by.apply(nodes[it as usize]))
    };
    meshes.flat_map(|mesh| mesh.triangles.iter().map(move |corners| place(mesh.nodes, corners))).collect()
}

/// The leaks, and the relative error in volume.
fn of_solid(solid: &Shape) -> (usize, f64) {
    let solid = &solid.located(Default::default());
    let is_border = |it: &Shape| matches!(it.orientation(), Orientation::Forward | Orientation::Reversed);
    let all =
        Vec::from_iter(solid.explore(ShapeKind::Face).filter(is_border).flat_map(|face| triangles(&face)));
    // Faces with other locations reach the same point only up to rounding.
    let is_exact = solid.explore(ShapeKind::Face).all(|it| it.location().is_identity());
    let step = 1e-9 * gp::BoundingBox::from_iter(all.as_flattened().iter().copied()).diagonal();
    let key = |point: Point3| {
        point.0.map(|it| (if is_exact { it } else { (it / step + 0.123).floor() } + 0.0).to_bits())
    };
    let (mut sides, mut volume) = (HashMap::<_, [usize; 2]>::new(), 0.0);
    for corners in &all {
        let [a, b, c] = corners.map(|it| it - all[0][0]);
        volume += a.dot(b.cross(c)) / 6.0;
        for (from, to) in
            (0..3).map(|at| (key(corners[at]), key(corners[(at + 1) % 3]))).filter(|(from, to)| from != to)
        {
            sides.entry((from.min(to), from.max(to))).or_default()[usize::from(from < to)] += 1;
        }
    }
    // Where the solid itself touches itself along an edge, several pairs meet.
    let polygons = solid.explore(ShapeKind::Face).flat_map(|face| {
        let (by, mesh) =
            (face.location().transform(), face.as_face().and_then(|it| it.triangulation.clone()));
        let points = |edge: Shape| {
            let nodes = brepmesh::polygon_on_mesh(&edge, &face)?.nodes().iter();
            nodes
                .map(|&node| Some(key(by.apply(mesh.as_ref()?.view().nodes[node as usize]))))
                .collect::<Option<Vec<_>>>()
        };
        Vec::from_iter(face.explore(ShapeKind::Edge).filter_map(points))
    });
    let mut on_edges = HashMap::<_, usize>::new();
    polygons.for_each(|all| {
        all.windows(2).for_each(|it| *on_edges.entry((it[0].min(it[1]), it[0].max(it[1]))).or_default() += 1)
    });
    let leaks = sides
        .iter()
        .filter(|&(side, &[a, b])| a != b || a + b > on_edges.get(side).map_or(2, |&uses| uses.max(2)));
    let exact = brepalgo::measure(solid, 1e-6).map_or(f64::NAN, |it| it.volume.mass);
    (leaks.count(), (volume / exact - 1.0).abs())
}

fn deviation(face: &Shape, deflection: f64) -> Option<f64> {
    const SAMPLES: [[f64; 3]; 7] = [
        [0.5, 0.5, 0.0],
        [0.0, 0.5, 0.5],
        [0.5, 0.0, 0.5],
        [0.34, 0.33, 0.33],
        [0.7, 0.15, 0.15],
        [0.0, 0.75, 0.25],
        [0.25, 0.1, 0.65],
    ];
    let (surface, mesh) = (FaceSurface::new(face)?, face.as_face()?.triangulation.as_ref()?.view());
    let (uvs, by, back) = (mesh.uvs?, face.location().transform(), surface.transform().inverse());
    let gap = |node: usize| surface.point(uvs[node]).distance(by.apply(mesh.nodes[node]));
    let (ranges, mut worst) = (brepalgo::uv_bounds(face)?, 0.0);
    for corners in mesh.triangles.iter().map(|it| it.map(|node| node as usize)) {
        let slack = corners.map(gap).into_iter().fold(0.0, f64::max);
        for weights in SAMPLES {
            let point = by.apply(Point(
                (0..3)
                    .fold(Vector::ZERO, |sum, at| sum + mesh.nodes[corners[at]].to_vector() * weights[at])
                    .0,
            ));
            let uv = Point(
                (0..3).fold(Vector::ZERO, |sum, at| sum + uvs[corners[at]].to_vector() * weights[at]).0,
            );
            let mut distance = surface.point(uv).distance(point) - slack;
            if distance > f64::max(worst, 0.9 * deflection) {
                let near = [0, 1].map(|axis| {
                    let reach = corners
                        .map(|node| (uvs[node][axis] - uv[axis]).abs())
                        .into_iter()
                        .fold(0.005 * ranges[axis].length(), f64::max);
                    Interval::new(
                        ranges[axis].clamp(uv[axis] - 2.0 * reach),
                        ranges[axis].clamp(uv[axis] + 2.0 * reach),
                    )
                });
                let nearest = surface.surface().project_within(back.apply(point), near).parameter;
                distance = distance.min(surface.point(nearest).distance(point) - slack);
            }
            worst = f64::max(worst, distance);
        }
    }

    Some(worst / deflection)
}

impl Audit {
    pub(crate) fn of(shape: &Shape, deflection: f64) -> Self {
        let is_closed = |solid: &Shape| {
            solid.explore(ShapeKind::Shell).map(|it| brepalgo::is_closed(&it)).reduce(|a, b| a && b)
                == Some(true)
        };
        let solids: Vec<(usize, f64)> =
            distinct(shape, ShapeKind::Solid).par_iter().filter(|it| is_closed(it)).map(of_solid).collect();
        let deviation = distinct(shape, ShapeKind::Face)
            .par_iter()
            .filter_map(|face| deviation(face, deflection))
            .reduce(|| 0.0, f64::max);
        let volume_error = solids.iter().map(|it| it.1).max_by(f64::total_cmp).unwrap_or(0.0);
        Self { solids: solids.len(), leaks: solids.iter().map(|it| it.0).sum(), volume_error, deviation }
    }

    pub(crate) fn is_sound(&self) -> bool {
        self.leaks == 0 && self.volume_error <= 0.01 && self.deviation <= 1.0
    }
}
