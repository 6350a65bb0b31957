use std::ops::Deref;
use std::sync::Arc;

use gp::{GeometryError, Point};

/// The positive weights of a rational spline's control points. A clone shares the data.
#[derive(Clone, Debug, PartialEq)]
pub struct Weights(Arc<[f64]>);

impl Weights {
    /// Checks that every weight is finite and positive.
    pub fn new(values: impl Into<Arc<[f64]>>) -> Result<Self, GeometryError> {
        let values = values.into();
        values.iter().try_for_each(|&weight| {
            GeometryError::check_range("a weight", weight, weight > 0.0, "above 0")
        })?;
        Ok(Self(values))
    }
}

impl Deref for Weights {
    type Target = [f64];
    fn deref(&self) -> &[f64] {
        &self.0
    }
}

/// Checks that there are `count` finite poles, and as many weights if any.
pub(crate) fn check_poles<const D: usize>(
    poles: &[Point<D>],
    weights: Option<&Weights>,
    count: usize,
) -> Result<(), GeometryError> {
    GeometryError::check_count("poles", poles.len(), count)?;
    GeometryError::check_count("weights", weights.map_or(count, |weights| weights.len()), count)?;
    GeometryError::check_finite("a pole", Point::flatten(poles))
}
