use brepgraph::{GraphError, Uid};

/// The result of naming, selecting or comparing.
pub type Result<T, E = NamingError> = std::result::Result<T, E>;

/// Why naming, selecting or comparing failed. The map is as it was.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NamingError {
    /// A `NodeId` is stale, or the graph is in the middle of a batch.
    #[error(transparent)]
    Graph(#[from] GraphError),
    /// The id of a step is empty or too long, or an earlier step has it.
    #[error("the step {0:?} needs an id of its own, of 1 to 1,024 bytes")]
    StepId(String),
    /// A step gives one label to two elements of a kind.
    #[error("the label {0:?} is given twice")]
    RepeatedLabel(String),
    /// The node is no solid, face, edge or vertex, or no update has seen it.
    #[error("{0} has no element id: only solids, faces, edges and vertices get one, from an update")]
    Unnamed(Uid),
    /// Some text is not an id or a selection.
    #[error("the text is not {expected}: {cause}")]
    Malformed {
        /// What was asked for.
        expected: &'static str,
        /// What is wrong.
        cause: String,
    },
    /// The tolerance of a comparison is not finite and positive.
    #[error("the tolerance must be finite and positive, but is {0}")]
    Tolerance(f64),
    /// The monitor of a comparison was cancelled.
    #[error("cancelled")]
    Cancelled,
}

impl From<NamingError> for fileio::Error {
    fn from(error: NamingError) -> Self {
        match error {
            NamingError::Graph(cause) => cause.into(),
            NamingError::Cancelled => Self::new(fileio::ErrorKind::Cancelled, error),
            _ => Self::new(fileio::ErrorKind::InvalidArgument, error),
        }
    }
}
