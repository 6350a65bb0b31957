//! The moments of an edge, as integrals along its curve or its polygon.

use gp::{Point3, Vector3};
use topods::{EdgeRepresentation, Shape};

use super::moments::{self, Moments};
use super::quadrature;
use crate::MeasureError;
use crate::query::{EdgeCurve, is_degenerate};

/// Positions are divided by the edge's size, so that of an edge with no extent is taken as this.
const LEAST_SIZE: f64 = 1e-100;

/// A curve's size is estimated from the ends of this many pieces. Only its order of magnitude matters.
const SIZE_PIECES: usize = 4;

pub(super) fn moments(edge: &Shape, accuracy: f64) -> Result<Moments, MeasureError> {
    let Some(curve) = EdgeCurve::new(edge).filter(|_| !is_degenerate(edge)) else {
        return Ok(of_polygon(edge, accuracy));
    };
    if !curve.range().is_bounded() {
        return Err(MeasureError::Unbounded(edge.clone()));
    }
    let origin = curve.point(curve.range().first);
    let distances =
        curve.range().divide(SIZE_PIECES).map(|parameter| curve.point(parameter).distance(origin));
    let size = distances.fold(LEAST_SIZE, f64::max);
    Ok(of_path(origin, size, &curve.breaks(), accuracy, &|parameter| curve.velocity(parameter)))
}

/// Those of the edge's polygon in space. They are 0 if it has none.
fn of_polygon(edge: &Shape, accuracy: f64) -> Moments {
    for representation in edge.as_edge().into_iter().flat_map(|data| &data.representations) {
        let EdgeRepresentation::Polygon { polygon, location } = representation else { continue };
        let mut sum = Moments::default();
        for ends in polygon.nodes().windows(2) {
            let step = ends[1] - ends[0];
            let segment = |fraction: f64| [ends[0].to_vector() + step * fraction, step];
            sum = sum + of_path(ends[0], step.length().max(LEAST_SIZE), &[0.0, 1.0], accuracy, &segment);
        }
        return sum.transformed(&location.transform(), 1);
    }
    Moments::default()
}

/// Integrates between each two of `breaks`. `path` gives the position and the velocity, and stays within about `size`
/// of `origin`.
fn of_path(
    origin: Point3,
    size: f64,
    breaks: &[f64],
    accuracy: f64,
    path: &dyn Fn(f64) -> [Vector3; 2],
) -> Moments {
    let integrand = |parameter: f64| {
        let [position, velocity] = path(parameter);
        moments::powers((position - origin.to_vector()) / size, velocity.length())
    };
    let pieces =
        breaks.windows(2).map(|ends| quadrature::integrate([ends[0], ends[1]], accuracy, 0.0, &integrand));
    Moments::from_powers(origin, size, pieces.fold(Default::default(), quadrature::add))
}
