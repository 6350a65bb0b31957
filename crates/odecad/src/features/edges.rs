//! The rows and the grids of edges, and the links between faces.
//!
//! An edge between two faces is used once each way, so seen from outside it has a left and a right face.

use brepalgo::{ACCURACY, EdgeCurve};
use fileio::Result;
use gp::Vector;
use rayon::prelude::*;
use topods::{Orientation, Shape, ShapeKind};
use toptools::ShapeMap;

use super::convexity::{self, Convexity, Side};
use super::{FeatureOptions, Features, Sampled, clear_unless_finite, rows_of, zeroed_grids};
use crate::form::CurveType;

/// What is known of one edge, apart from its grid. It runs the way in which the model first uses it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EdgeFeatures {
    /// The type of its curve.
    pub curve_type: CurveType,
    /// Its length.
    pub length: f64,
    /// The index of the face on its left, seen from outside, and that of the face on its right. A seam has the same
    /// face twice. Of several on one side, it is the first.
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
        let known_length = *length.as_ref().unwrap_or(&0.0);
        let [left, right] =
            [true, false].map(|is_left| sides.iter().find(|side| side.is_left_of(edge) == is_left));
        let pair = left.zip(right).filter(|_| sides.len() == 2);
        let meeting = pair
            .and_then(|(left, right)| convexity::between(left, right, known_length, options.smooth_angle));
        let (convexity, angle) = meeting.unwrap_or((Convexity::Other, 0.0));
        let row = EdgeFeatures {
            curve_type: CurveType::of(edge),
            length: known_length,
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
fn sides_by_edge<'a>(edges: &ShapeMap, faces: &[&'a Shape]) -> Vec<Vec<Side<'a>>> {
    let mut sides = vec![Vec::new(); edges.len()];
    for (face_index, face) in faces.iter().enumerate() {
        for edge in face.explore(ShapeKind::Edge) {
            if matches!(edge.orientation(), Orientation::Forward | Orientation::Reversed)
                && !brepalgo::is_degenerate(&edge)
                && let Some(edge_index) = edges.index_of(&edge)
            {
                sides[edge_index].push(Side { face_index, face, edge });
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
        if !source.is_left_of(edges[link.edge]) {
            grid.reverse();
            for tangent_part in grid.iter_mut().flat_map(|sample| &mut sample[3..]) {
                *tangent_part = -*tangent_part;
            }
        }
        features.links.push(link);
    }
    Ok(())
}
