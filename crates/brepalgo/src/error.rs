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
}

impl MeasureError {
    /// The shape at fault. Its payload is that of a sub-shape, but it may stand at another location.
    pub fn shape(&self) -> &Shape {
        match self {
            Self::Unbounded(shape) | Self::MissingCurve(shape) | Self::Overflow(shape) => shape,
        }
    }
}
