use brepalgo::MeasureError;
use brepprim::BuildError;
use fileio::ErrorKind;
use topods::ShapeError;

use crate::{Item, Kind};

/// The result of a query or an edit.
pub type Result<T, E = GraphError> = std::result::Result<T, E>;

/// Why a query or an edit failed. A failed edit changes nothing.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// A transient id was removed, belongs to another graph, or dates from before a compaction.
    #[error("the id is stale: its entity was removed, or the graph was compacted, or it is of another graph")]
    StaleId,
    /// Nothing in the graph has this UID, or has it any longer.
    #[error("nothing in the graph has the UID {0}")]
    UnknownUid(Item),
    /// Some text or bits are not an id, a colour or whatever else was asked for.
    #[error("{text:?} is not {expected}")]
    Malformed {
        /// What was given.
        text: String,
        /// What was asked for.
        expected: &'static str,
    },
    /// A node is of the wrong kind.
    #[error("expected a node of kind {expected}, but got one of kind {found}")]
    WrongKind {
        /// The kind that is needed.
        expected: Kind,
        /// The kind that was given.
        found: Kind,
    },
    /// A node cannot hold a child of that kind.
    #[error("a node of kind {parent} cannot hold one of kind {child}")]
    WrongChild {
        /// The parent's kind.
        parent: Kind,
        /// The child's kind.
        child: Kind,
    },
    /// The edit would put a node inside itself.
    #[error("a node cannot be put inside itself")]
    Cycle,
    /// The call is not possible, for the reason given.
    #[error("{0}")]
    Impossible(&'static str),
    /// The graph's own tables disagree, which is a fault in ODE.
    #[error("the graph is inconsistent: {0}")]
    Inconsistent(String),
    /// The geometry makes no shape.
    #[error(transparent)]
    Build(#[from] BuildError),
    /// The model cannot be meshed as was asked.
    #[error(transparent)]
    Mesh(#[from] brepmesh::MeshError),
    /// The node has no size.
    #[error(transparent)]
    Measure(#[from] MeasureError),
}

impl From<ShapeError> for GraphError {
    fn from(error: ShapeError) -> Self {
        Self::Build(error.into())
    }
}

impl From<gp::GeometryError> for GraphError {
    fn from(error: gp::GeometryError) -> Self {
        Self::Build(error.into())
    }
}

impl From<GraphError> for fileio::Error {
    fn from(error: GraphError) -> Self {
        match error {
            GraphError::Build(cause) => cause.into(),
            GraphError::Mesh(cause) => cause.into(),
            GraphError::Measure(cause) => cause.into(),
            GraphError::StaleId | GraphError::UnknownUid(_) => Self::new(ErrorKind::NoSuchElement, error),
            GraphError::Inconsistent(_) => Self::new(ErrorKind::Internal, error),
            _ => Self::new(ErrorKind::InvalidArgument, error),
        }
    }
}
