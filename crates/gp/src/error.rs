use crate::Interval;

/// Why some numbers do not make a piece of geometry. Every geometry crate's constructors return it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[doc(alias = "Standard_ConstructionError")]
pub enum GeometryError {
    /// A number is NaN or infinite.
    #[error("{0} is not a finite number")]
    NotFinite(&'static str),
    /// A direction has no length.
    #[error("a direction has zero length")]
    ZeroDirection,
    /// A frame's X direction lies along its axis.
    #[error("a frame's X direction is parallel to its axis")]
    ParallelAxes,
    /// A matrix has no inverse.
    #[error("a transform's matrix is singular")]
    Singular,
    /// A number lies outside what its role allows.
    #[error("{what} is {value}, but must be {expected}")]
    OutOfRange {
        /// The number's role.
        what: &'static str,
        /// The number.
        value: f64,
        /// What is allowed.
        expected: &'static str,
    },
    /// A list's length does not fit the rest of the data.
    #[error("there are {found} {what}, but the rest of the data calls for {expected}")]
    Count {
        /// What the list holds.
        what: &'static str,
        /// Its length.
        found: usize,
        /// The length that would fit.
        expected: usize,
    },
    /// A mesh refers to a node that it does not have.
    #[error("a triangle uses node {index} (counted from 0), but there are only {nodes} nodes")]
    NodeIndex {
        /// The index, from 0.
        index: u32,
        /// The number of nodes.
        nodes: usize,
    },
    /// Trimmed and offset geometry is wrapped around itself too often.
    #[error("trimmed or offset geometry is nested more than {0} deep")]
    TooDeep(usize),
}

impl GeometryError {
    /// Fails with [`NotFinite`](Self::NotFinite) unless all `values` are finite.
    #[inline]
    #[doc(hidden)]
    pub fn check_finite(what: &'static str, values: &[f64]) -> Result<(), Self> {
        // No early exit, so that long lists are checked with vector instructions.
        let finite = values.iter().fold(true, |all, value| all & value.is_finite());
        if finite { Ok(()) } else { Err(Self::NotFinite(what)) }
    }

    /// Fails with [`OutOfRange`](Self::OutOfRange) unless `value` is finite and `allowed`.
    #[inline]
    #[doc(hidden)]
    pub fn check_range(
        what: &'static str,
        value: f64,
        allowed: bool,
        expected: &'static str,
    ) -> Result<(), Self> {
        Self::check_finite(what, &[value])?;
        if allowed { Ok(()) } else { Err(Self::OutOfRange { what, value, expected }) }
    }

    /// Fails unless `value` is finite and not negative.
    #[inline]
    #[doc(hidden)]
    pub fn check_length(what: &'static str, value: f64) -> Result<(), Self> {
        Self::check_range(what, value, value >= 0.0, "0 or more")
    }

    /// Fails unless `range` is finite and runs forwards.
    #[doc(hidden)]
    pub fn check_trim(range: Interval) -> Result<(), Self> {
        Self::check_finite("the start of a trim", &[range.first])?;
        Self::check_range("the end of a trim", range.last, range.last > range.first, "greater than its start")
    }

    /// Fails with [`Count`](Self::Count) unless the two lengths agree.
    #[inline]
    #[doc(hidden)]
    pub fn check_count(what: &'static str, found: usize, expected: usize) -> Result<(), Self> {
        if found == expected { Ok(()) } else { Err(Self::Count { what, found, expected }) }
    }
}
