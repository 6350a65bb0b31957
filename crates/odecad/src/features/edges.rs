//! The rows and the grids of edges, and the links between faces.
//!
//! Seen from outside, a face lies to the left of each edge as it uses that. So an edge between two faces is used once
//! each way, and has a left and a right face. The angle at the edge is that by which the left face's normal turns about
//! the tangent to become the right face's. It is positive where the material bulges, as at the edges of a box. A
//! placement that mirrors swaps left and right.

use brepalgo::{ACCURACY, CurveOnFace, EdgeCurve, FaceSurface};
use fileio::Result;
use gp::{Vector, Vector3};
use rayon::prelude::*;
use topods::{Orientation, Shape, ShapeKind};
use toptools::ShapeMap;

use super::{FeatureOptions, Features, Sampled, clear_unless_finite, rows_of, zeroed_grids};
use crate::form::{CurveType, types};

/// The angle is averaged over the middles of this many equal parts of the edge. The ends are left out, as surfaces are
/// often singular there. The number is fixed, so that an edge's convexity does not depend on the size of its grid.
const ANGLE_SAMPLES: usize = 10;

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

/// What is known of one edge, apart from its grid. It runs the way in which the model first uses it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EdgeFeatures {
    /// The type of its curve.
    pub curve_type: CurveType,
    /// Its length.
    pub length: f64,
    /// The index of the first face that uses it in its own direction, and that of the first that uses it against that.
    /// A seam has the same face twice.
    pub faces: [Option<usize>; 2],
    /// How its faces meet.
    pub convexity: Convexity,
    /// The mean angle between their normals in radians, which is negative where it is concave. It is 0 for
    /// [`Convexity::Other`].
    pub angle: f64,
}

/// One face is next to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// The index of the one face.
    pub source: usize,
    /// That of the other.
    pub target: usize,
    /// That of the edge between them.
    pub edge: usize,
}

/// One use of an edge in the border of a face.
#[derive(Clone)]
struct Side {
    face_index: usize,
    /// With the orientation of this use.
    edge: Shape,
}

impl Side {
    fn runs_along(&self, edge: &Shape) -> bool {
        is_reversed(&self.edge) == is_reversed(edge)
    }
}

fn is_reversed(edge: &Shape) -> bool {
    edge.orientation() == Orientation::Reversed
}

pub(super) fn sample(
    numbered: &ShapeMap,
    faces: &[&Shape],
    options: &FeatureOptions,
    features: &mut Features,
) -> Result<()> {
    let edges = Vec::from_iter(numbered.iter());
    let sides = sides_by_edge(numbered, faces);
    features.edge_grids = zeroed_grids(edges.len(), options.edge_samples)?;
    let stage = options.monitor.stage("edges", edges.len() as u64);
    let grids = features.edge_grids.par_chunks_mut(options.edge_samples);
    let sampled = edges.par_iter().zip(&sides).zip(grids).map(|((edge, sides), grid)| {
        let filled = fill_grid(edge, grid);
        let length = brepalgo::length(edge, ACCURACY).map(|properties| properties.mass);
        let [left, right] =
            [true, false].map(|along| sides.iter().find(|side| side.runs_along(edge) == along));
        let angles = match left.zip(right) {
            Some((left, right)) if sides.len() == 2 => angles_between(left, right, faces),
            _ => None,
        };
        let (convexity, angle) = classify(&angles.unwrap_or_default(), options.smooth_angle);
        let row = EdgeFeatures {
            curve_type: CurveType::of(edge),
            length: *length.as_ref().unwrap_or(&0.0),
            faces: [left, right].map(|side| side.map(|side| side.face_index)),
            convexity,
            angle,
        };
        stage.advance(1)?;
        Ok(Sampled { row, fault: filled.err().or(length.err().map(|error| error.to_string())) })
    });
    features.edges = rows_of(sampled.collect::<Result<_>>()?, &edges, &mut features.warnings);
    add_links(&edges, &sides, options.edge_samples, features)
}

/// Edges inside a face, and those that are only a point, have no sides.
fn sides_by_edge(edges: &ShapeMap, faces: &[&Shape]) -> Vec<Vec<Side>> {
    let mut sides = vec![Vec::new(); edges.len()];
    for (face_index, face) in faces.iter().enumerate() {
        for edge in face.explore(ShapeKind::Edge) {
            if matches!(edge.orientation(), Orientation::Forward | Orientation::Reversed)
                && !brepalgo::is_degenerate(&edge)
                && let Some(edge_index) = edges.index_of(&edge)
            {
                sides[edge_index].push(Side { face_index, edge });
            }
        }
    }
    sides
}

fn fill_grid(edge: &Shape, grid: &mut [[f32; 6]]) -> Result<(), String> {
    let curve = EdgeCurve::new(edge).ok_or("it has no curve")?;
    if !curve.range().is_bounded() {
        return Err("it has no end".into());
    }
    for (parameter, sample) in curve.range().divide(grid.len() - 1).zip(grid.iter_mut()) {
        let point = curve.point(parameter);
        let tangent = curve.tangent(parameter).filter(|_| !brepalgo::is_degenerate(edge));
        let tangent = tangent.map_or(Vector::ZERO, |direction| *direction);
        *sample = [point[0], point[1], point[2], tangent[0], tangent[1], tangent[2]].map(|x| x as f32);
    }
    if curve.is_reversed() {
        grid.reverse();
    }
    clear_unless_finite(grid)
}

/// The signed angle at those samples at which both faces have a normal.
fn angles_between(left: &Side, right: &Side, faces: &[&Shape]) -> Option<Vec<f64>> {
    let curve = EdgeCurve::new(&left.edge)?;
    let left_normal = normal_along(&left.edge, faces[left.face_index])?;
    let right_normal = normal_along(&right.edge, faces[right.face_index])?;
    let handedness = if faces[left.face_index].location().transform().is_mirror() { -1.0 } else { 1.0 };
    let angle_at = |fraction: f64| {
        let tangent = curve.tangent(curve.range().at(fraction))?;
        let (on_left, on_right) = (left_normal(fraction)?, right_normal(fraction)?);
        let sine = handedness * on_left.cross(on_right).dot(*tangent);
        Some(sine.atan2(on_left.dot(on_right)))
    };
    let middles = (0..ANGLE_SAMPLES).map(|part| (part as f64 + 0.5) / ANGLE_SAMPLES as f64);
    Some(middles.filter_map(angle_at).collect())
}

/// The normal of `face` at a fraction of the range of `edge`.
fn normal_along<'a>(edge: &'a Shape, face: &'a Shape) -> Option<impl Fn(f64) -> Option<Vector3> + 'a> {
    let surface = FaceSurface::new(face)?;
    let path = CurveOnFace::new(edge, face).filter(|path| path.range().is_bounded())?;
    Some(move |fraction| surface.normal(path.point(path.range().at(fraction))).map(|direction| *direction))
}

/// The convexity and the mean of `angles`.
fn classify(angles: &[f64], smooth_angle: f64) -> (Convexity, f64) {
    if angles.is_empty() {
        return (Convexity::Other, 0.0);
    }
    let count = angles.len() as f64;
    let mean = angles.iter().sum::<f64>() / count;
    let mean_size = angles.iter().map(|angle| angle.abs()).sum::<f64>() / count;
    let convexity = if mean_size <= smooth_angle {
        Convexity::Smooth
    } else if mean > 0.0 {
        Convexity::Convex
    } else {
        Convexity::Concave
    };
    (convexity, mean)
}

/// Where more than two faces meet at an edge, each is linked to each.
fn add_links(edges: &[&Shape], sides: &[Vec<Side>], samples: usize, features: &mut Features) -> Result<()> {
    let links = || {
        sides.iter().enumerate().flat_map(|(edge, sides)| {
            let pairs = sides.iter().flat_map(move |source| sides.iter().map(move |target| (source, target)));
            pairs.filter(|(source, target)| source.face_index != target.face_index).map(
                move |(source, target)| {
                    (Link { source: source.face_index, target: target.face_index, edge }, source)
                },
            )
        })
    };
    features.link_grids = zeroed_grids(links().count(), samples)?;
    for ((link, source), grid) in links().zip(features.link_grids.chunks_mut(samples)) {
        grid.copy_from_slice(&features.edge_grids[link.edge * samples..][..samples]);
        if !source.runs_along(edges[link.edge]) {
            grid.reverse();
            for tangent_part in grid.iter_mut().flat_map(|sample| &mut sample[3..]) {
                *tangent_part = -*tangent_part;
            }
        }
        features.links.push(link);
    }
    Ok(())
}
