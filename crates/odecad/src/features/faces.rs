//! The rows and the grids of faces.

use brepalgo::{ACCURACY, Boundary, FaceSurface};
use fileio::Result;
use gp::{Interval, Point, Vector, precision};
use rayon::prelude::*;
use topods::Shape;

use super::{FeatureOptions, Features, Sampled, clear_unless_finite, rows_of, zeroed_grids};
use crate::form::SurfaceType;

/// The outer samples of a grid lie on the border wherever that runs along u or v. A border that was fitted wavers, so a
/// sample still counts as on it within this share of the face's extent in the parameters.
const BORDER_SHARE: f64 = 1e-7;

/// What is known of one face, apart from its grid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FaceFeatures {
    /// The type of its surface.
    pub surface_type: SurfaceType,
    /// Its area.
    pub area: f64,
    /// The u of the grid's first and last samples, and the same for v. On a face that is flipped against its surface u
    /// falls, so that a step in u crossed with a step in v always points out of the material.
    pub ranges: [[f64; 2]; 2],
}

pub(super) fn sample(faces: &[&Shape], options: &FeatureOptions, features: &mut Features) -> Result<()> {
    let [u_samples, v_samples] = options.face_samples;
    features.face_grids = zeroed_grids(faces.len(), u_samples * v_samples)?;
    let stage = options.monitor.stage("faces", faces.len() as u64);
    let grids = features.face_grids.par_chunks_mut(u_samples * v_samples);
    let sampled = faces.par_iter().zip(grids).map(|(face, grid)| {
        let ranges = fill_grid(face, options, grid);
        let area = area_of(face);
        let row = FaceFeatures {
            surface_type: SurfaceType::of(face),
            area: *area.as_ref().unwrap_or(&0.0),
            ranges: *ranges.as_ref().unwrap_or(&[[0.0; 2]; 2]),
        };
        stage.advance(1)?;
        Ok(Sampled { row, fault: ranges.err().or(area.err()) })
    });
    features.faces = rows_of(sampled.collect::<Result<_>>()?, faces, &mut features.warnings);
    Ok(())
}

fn area_of(face: &Shape) -> Result<f64, String> {
    let area = brepalgo::measure(face, ACCURACY).map_err(|error| error.to_string())?.area.mass;
    if area < 0.0 {
        return Err("its border is open or runs the wrong way, so it has no area".into());
    }
    Ok(area)
}

/// Returns the ranges that were sampled.
fn fill_grid(face: &Shape, options: &FeatureOptions, grid: &mut [[f32; 7]]) -> Result<[[f64; 2]; 2], String> {
    let surface = FaceSurface::new(face).ok_or("it has no surface")?;
    let boundary = Boundary::new(face).map_err(|error| error.to_string())?;
    let [mut u_range, v_range] = boundary.ranges();
    let tolerance = (BORDER_SHARE * u_range.length().max(v_range.length())).max(precision::PARAMETRIC);
    if surface.is_flipped() {
        u_range = Interval::new(u_range.last, u_range.first);
    }
    let region = boundary.region();
    let [u_samples, v_samples] = options.face_samples;
    for (u, row) in u_range.divide(u_samples - 1).zip(grid.chunks_mut(v_samples)) {
        options.monitor.check().map_err(|error| error.to_string())?;
        for (v, sample) in v_range.divide(v_samples - 1).zip(row) {
            let uv = Point([u, v]);
            let point = surface.point(uv);
            let normal = surface.normal(uv).map_or(Vector::ZERO, |direction| *direction);
            let mask = if region.covers(uv, tolerance) { 1.0 } else { 0.0 };
            *sample = [point[0], point[1], point[2], normal[0], normal[1], normal[2], mask].map(|x| x as f32);
        }
    }
    clear_unless_finite(grid)?;
    Ok([u_range.ends(), v_range.ends()])
}
