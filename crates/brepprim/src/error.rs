use brepalgo::MeasureError;
use gp::GeometryError;
use topods::{Shape, ShapeError, ShapeKind};

pub(crate) type Result<T> = std::result::Result<T, BuildError>;

/// Why a shape cannot be built.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// An argument is of the wrong kind.
    #[error("expected a shape of kind {expected}, but got one of kind {found}")]
    WrongKind {
        /// The kind that is needed.
        expected: ShapeKind,
        /// The kind that was given.
        found: ShapeKind,
    },
    /// Two things that should meet are apart.
    #[error("{what}: the gap is {distance:e}, and the tolerance {tolerance:e}")]
    Gap {
        /// What should meet.
        what: &'static str,
        /// How far apart they are.
        distance: f64,
        /// How far apart they may be.
        tolerance: f64,
    },
    /// The arguments make no shape, for the reason given.
    #[error("{0}")]
    Impossible(&'static str),
    /// The numbers make no geometry.
    #[error(transparent)]
    Geometry(#[from] GeometryError),
    /// The parts make no shape.
    #[error(transparent)]
    Shape(#[from] ShapeError),
    /// An argument has no size.
    #[error(transparent)]
    Measure(#[from] MeasureError),
}

pub(crate) fn expect_kind(shape: &Shape, expected: ShapeKind) -> Result<()> {
    if shape.kind() == expected {
        Ok(())
    } else {
        Err(BuildError::WrongKind { expected, found: shape.kind() })
    }
}

pub(crate) fn expect_near(what: &'static str, distance: f64, tolerance: f64) -> Result<()> {
    if distance <= tolerance { Ok(()) } else { Err(BuildError::Gap { what, distance, tolerance }) }
}

pub(crate) fn expect_size(what: &'static str, value: f64) -> Result<()> {
    Ok(GeometryError::check_range(what, value, value > gp::precision::LINEAR, "more than 1e-7")?)
}

impl From<BuildError> for fileio::Error {
    fn from(error: BuildError) -> Self {
        Self::new(fileio::ErrorKind::InvalidShape, error)
    }
}
