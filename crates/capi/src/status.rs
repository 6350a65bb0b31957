//! Status codes, and the last error and warnings of each thread.

use std::cell::RefCell;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use brepgraph::GraphError;
use de::ErrorKind;
use elementmap::NamingError;

use crate::ffi::{Buffer, Char, Out};
use crate::values::OdeBool;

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
    FileNotFound,
    AlreadyExists,
    UnknownFormat,
    Corrupt,
    NewerFormat,
    LimitExceeded,
    Io,
    Internal,
}

choices! {
    /// What every function returns. Later releases may add numbers, and never change one.
    OdeStatus of Code {
        ODE_OK = 0 => Code::Ok,
        ODE_NULL_ARGUMENT = 1 => Code::NullArgument,
        ODE_INVALID_ARGUMENT = 2 => Code::InvalidArgument,
        /// What the id named was removed, or the graph was compacted, or it is of another graph.
        ODE_STALE_ID = 3 => Code::StaleId,
        ODE_WRONG_KIND = 4 => Code::WrongKind,
        /// There is no such value, UID, curve, surface or mesh.
        ODE_NOT_FOUND = 5 => Code::NotFound,
        ODE_BUFFER_TOO_SMALL = 6 => Code::BufferTooSmall,
        /// A struct of options was not initialised, or is of a later release.
        ODE_VERSION_MISMATCH = 7 => Code::VersionMismatch,
        /// This build cannot do it.
        ODE_UNSUPPORTED = 8 => Code::Unsupported,
        /// Another call is using the graph, on another thread or further up the stack.
        ODE_BUSY = 9 => Code::Busy,
        /// The numbers make no shape, or the shape has no such measure or mesh.
        ODE_BAD_GEOMETRY = 10 => Code::Geometry,
        ODE_MODELLING_FAILED = 11 => Code::ModellingFailed,
        ODE_CALLBACK_FAILED = 12 => Code::CallbackFailed,
        ODE_FILE_NOT_FOUND = 20 => Code::FileNotFound,
        ODE_ALREADY_EXISTS = 21 => Code::AlreadyExists,
        ODE_UNKNOWN_FORMAT = 22 => Code::UnknownFormat,
        ODE_CORRUPT_FILE = 23 => Code::Corrupt,
        ODE_NEWER_FORMAT = 24 => Code::NewerFormat,
        ODE_LIMIT_EXCEEDED = 25 => Code::LimitExceeded,
        ODE_IO_FAILED = 26 => Code::Io,
        /// A fault in ODE itself.
        ODE_INTERNAL = 99 => Code::Internal,
    }
}

#[derive(Clone)]
pub(crate) struct Failure {
    code: Code,
    message: String,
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

through_the_graph!(gp::GeometryError, brepprim::BuildError, brepalgo::MeasureError);

impl From<NamingError> for Failure {
    fn from(error: NamingError) -> Self {
        match error {
            NamingError::Graph(error) => error.into(),
            NamingError::Unnamed(_) => Self::new(Code::NotFound, error),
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
            ErrorKind::ReadFailed | ErrorKind::WriteFailed | ErrorKind::Cancelled => Code::Io,
            ErrorKind::InvalidShape => Code::Geometry,
            ErrorKind::Internal => Code::Internal,
            _ => Code::Corrupt,
        };
        Self::new(code, error)
    }
}

thread_local! {
    static LAST_ERROR: RefCell<Failure> = const { RefCell::new(Failure { code: Code::Ok, message: String::new() }) };
    static WARNINGS: RefCell<String> = const { RefCell::new(String::new()) };
}

pub(crate) fn warn(warnings: impl IntoIterator<Item = impl Display>) {
    let lines = String::from_iter(warnings.into_iter().map(|it| format!("{it}\n")));
    // While a thread ends, there is nowhere to keep them.
    let _ = WARNINGS.try_with(|it| it.replace(lines));
}

/// Runs the body of `function`. No panic gets past it.
pub(crate) fn guard(function: &str, body: impl FnOnce() -> Result<()>) -> OdeStatus {
    let _quiet = crate::ffi::QuietFloats::new();
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let words =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Failure::new(Code::Internal, words.unwrap_or("a panic")))
    });
    let Err(failure) = outcome else { return Code::Ok.into() };
    let code = failure.code;
    if function != "ode_last_error" {
        let _ = LAST_ERROR.try_with(|it| it.replace(failure.about(function)));
    }
    code.into()
}

functions! {
    /// The message of the last call on this thread that failed. Success does not clear it, and nor does this function.
    fn ode_last_error(text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, LAST_ERROR.with_borrow(|it| it.message.clone()))
    }
    /// The status of that call.
    fn ode_last_status(status: Out<OdeStatus>) {
        status.set(LAST_ERROR.with_borrow(|it| it.code))
    }
    /// The warnings of the last read, write or meshing on this thread, one to a line.
    fn ode_last_warnings(text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, WARNINGS.with_borrow(String::clone))
    }
    /// The release of the library, such as 1.0.0.
    fn ode_version(text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, env!("CARGO_PKG_VERSION"))
    }
    /// Whether this build has the modelling operations, STEP and IGES.
    fn ode_has_modelling(answer: Out<OdeBool>) {
        answer.set(cfg!(feature = "occt"))
    }
}

#[test]
fn a_panic_becomes_a_status_on_its_own_thread_only() {
    assert_eq!(guard("ode_test", || panic!("at {}", 7)), OdeStatus(99));
    let message = || LAST_ERROR.with_borrow(|it| it.message.clone());
    assert_eq!(
        (message(), std::thread::spawn(message).join().unwrap()),
        ("ode_test: at 7".into(), String::new())
    );
}
