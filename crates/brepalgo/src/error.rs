use fileio::ErrorKind;
use topods::Shape;

/// Why a shape has no size. Each case holds the face or edge at fault; `toptools::Elements` can name it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeasureError {
    /// It goes on for ever.
    #[error("an unbounded {} has no size", .0.kind())]
    Unbounded(Shape),
    /// An edge of the face has no curve on its surface.
    #[error("a face has an edge with no curve on its surface")]
    MissingCurve(Shape),
    /// Its numbers are so large that they overflow.
    #[error("the size of a {} overflows", .0.kind())]
    Overflow(Shape),
    /// The monitor was cancelled while this was being measured.
    #[error("cancelled")]
    Cancelled(Shape),
}

impl MeasureError {
    /// The shape at fault. Its payload is that of a sub-shape, but it may stand at another location.
    pub fn shape(&self) -> &Shape {
        match self {
            Self::Unbounded(shape)
            | Self::MissingCurve(shape)
            | Self::Overflow(shape)
            | Self::Cancelled(shape) => shape,
        }
    }
}

impl From<MeasureError> for fileio::Error {
    fn from(error: MeasureError) -> Self {
        let is_cancelled = matches!(error, MeasureError::Cancelled(_));
        Self::new(if is_cancelled { ErrorKind::Cancelled } else { ErrorKind::InvalidShape }, error)
    }
}
