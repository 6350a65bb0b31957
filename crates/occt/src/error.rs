use brepgraph::GraphError;

/// The result of an operation.
pub type Result<T, E = ModellingError> = std::result::Result<T, E>;

/// Why an operation failed. The graph is as it was.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ModellingError {
    /// An id is stale or of the wrong kind, or the result does not fit where its operand was.
    #[error(transparent)]
    Graph(#[from] GraphError),
    /// An argument cannot be used.
    #[error("cannot {operation}: {cause}")]
    Input {
        /// The operation's name in the history.
        operation: &'static str,
        /// What is wrong.
        cause: String,
    },
    /// OCCT found no result, or raised an exception.
    #[error("{operation} failed: {cause}")]
    Failed {
        /// The operation's name in the history.
        operation: &'static str,
        /// What went wrong.
        cause: String,
    },
}

/// OCCT's words on one line, without the stars and dashes that it draws around them.
pub(crate) fn tidy(text: &str) -> String {
    let words = text.split(|it: char| it.is_whitespace() || it.is_control());
    Vec::from_iter(words.filter(|word| !word.chars().all(|it| "*-".contains(it)))).join(" ")
}
