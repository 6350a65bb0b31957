//! Why a call fails, and which code each of the crates' errors gets.

use std::fmt::Display;

use brepalgo::MeasureError;
use brepgraph::GraphError;
use brepmesh::MeshError;
use de::ErrorKind;
use elementmap::NamingError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Code {
    Ok,
    NullArgument,
    InvalidArgument,
    StaleId,
    WrongKind,
    NotFound,
    BufferTooSmall,
    VersionMismatch,
    Unsupported,
    Busy,
    Geometry,
    ModellingFailed,
    CallbackFailed,
    Cancelled,
    FileNotFound,
    AlreadyExists,
    UnknownFormat,
    Corrupt,
    NewerFormat,
    LimitExceeded,
    Io,
    Internal,
}

#[derive(Clone)]
pub(crate) struct Failure {
    pub(crate) code: Code,
    pub(crate) message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    pub(crate) fn new(code: Code, message: impl Display) -> Self {
        Self { code, message: message.to_string() }
    }

    pub(crate) fn about(self, name: &str) -> Self {
        Self::new(self.code, format_args!("{name}: {}", self.message))
    }
}

pub(crate) fn invalid(message: impl Display) -> Failure {
    Failure::new(Code::InvalidArgument, message)
}

pub(crate) fn found<T>(value: Option<T>, what: &str) -> Result<T> {
    value.ok_or_else(|| Failure::new(Code::NotFound, format_args!("there is no {what}")))
}

impl From<GraphError> for Failure {
    fn from(error: GraphError) -> Self {
        let code = match error {
            GraphError::StaleId => Code::StaleId,
            GraphError::UnknownUid(_) => Code::NotFound,
            GraphError::WrongKind { .. } | GraphError::WrongChild { .. } => Code::WrongKind,
            GraphError::Build(brepprim::BuildError::WrongKind { .. }) => Code::WrongKind,
            GraphError::Measure(MeasureError::Cancelled(_)) | GraphError::Mesh(MeshError::Cancelled) => {
                Code::Cancelled
            }
            GraphError::Build(_) | GraphError::Measure(_) | GraphError::Mesh(_) => Code::Geometry,
            GraphError::Inconsistent(_) => Code::Internal,
            _ => Code::InvalidArgument,
        };
        Self::new(code, error)
    }
}

macro_rules! through_the_graph {
    ($($type:ty),+) => {$(
        impl From<$type> for Failure {
            fn from(error: $type) -> Self {
                GraphError::from(error).into()
            }
        }
    )+};
}

through_the_graph!(gp::GeometryError, brepprim::BuildError, MeasureError);

impl From<NamingError> for Failure {
    fn from(error: NamingError) -> Self {
        match error {
            NamingError::Graph(error) => error.into(),
            NamingError::Unnamed(_) => Self::new(Code::NotFound, error),
            NamingError::Cancelled => Self::new(Code::Cancelled, error),
            _ => invalid(error),
        }
    }
}

impl From<de::Error> for Failure {
    fn from(error: de::Error) -> Self {
        let code = match error.kind() {
            ErrorKind::FileNotFound => Code::FileNotFound,
            ErrorKind::AlreadyExists => Code::AlreadyExists,
            ErrorKind::UnknownFormat => Code::UnknownFormat,
            ErrorKind::Unsupported => Code::Unsupported,
            ErrorKind::UnsupportedVersion => Code::NewerFormat,
            ErrorKind::LimitExceeded => Code::LimitExceeded,
            ErrorKind::ReadFailed | ErrorKind::WriteFailed => Code::Io,
            ErrorKind::Cancelled => Code::Cancelled,
            ErrorKind::NoSuchElement => Code::NotFound,
            ErrorKind::InvalidArgument => Code::InvalidArgument,
            ErrorKind::InvalidShape => Code::Geometry,
            ErrorKind::Internal => Code::Internal,
            _ => Code::Corrupt,
        };
        Self::new(code, error)
    }
}
