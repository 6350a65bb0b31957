//! What a caller can set for a comparison.

use fileio::Monitor;

use crate::descriptor::DEFAULT_TOLERANCE;

/// How [`diff_with`](crate::diff_with) compares. Start from the default, and set the fields that should differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DiffOptions {
    /// Receives the progress of the stage `"comparing"`, and can cancel it.
    pub monitor: Monitor,
    /// How far a matched element may differ, as a fraction of its [size](crate::Descriptor::size), and still be
    /// [`Unchanged`](crate::Status::Unchanged). It must be finite and positive. The default is `1e-6`.
    ///
    /// It decides the status of a match, and has no part in which elements are matched. Beside it, any element may be
    /// off by `1e-6` in model units, or by this number if that is less; that is all that a vertex gets. Elements are
    /// measured to `1e-8`, so a smaller tolerance can take the error of measuring for a change.
    ///
    /// The border of a face, and a free-form surface, may also drift within the tolerances of the edges. Below the
    /// default, that allowance shrinks in proportion.
    pub tolerance: f64,
}

impl Default for DiffOptions {
    fn default() -> Self {
        Self { monitor: Monitor::default(), tolerance: DEFAULT_TOLERANCE }
    }
}
