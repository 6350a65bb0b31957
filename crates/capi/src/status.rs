//! Status codes, and the last error and warnings of each thread.

use std::cell::RefCell;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::failure::{Code, Failure, Result};
use crate::ffi::{Buffer, Char, Out};
use crate::values::OdeBool;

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
        /// The progress callback asked to stop.
        ODE_CANCELLED = 13 => Code::Cancelled,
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

thread_local! {
    static LAST_ERROR: RefCell<Failure> = const { RefCell::new(Failure { code: Code::Ok, message: String::new() }) };
    static WARNINGS: RefCell<String> = const { RefCell::new(String::new()) };
}

pub(crate) fn warn(warnings: impl IntoIterator<Item = impl Display>) {
    let lines = String::from_iter(warnings.into_iter().map(|warning| format!("{warning}\n")));
    // While a thread ends, there is nowhere to keep them.
    let _ = WARNINGS.try_with(|stored| stored.replace(lines));
}

/// Runs the body of `function`. No panic gets past it.
pub(crate) fn guard(function: &str, body: impl FnOnce() -> Result<()>) -> OdeStatus {
    let _quiet = crate::ffi::QuietFloats::new();
    odecad::threads::enter();
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let words =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Failure::new(Code::Internal, words.unwrap_or("a panic")))
    });
    let Err(failure) = outcome else { return Code::Ok.into() };
    let code = failure.code;
    if function != "ode_last_error" {
        let _ = LAST_ERROR.try_with(|last| last.replace(failure.about(function)));
    }
    code.into()
}

functions! {
    /// The message of the last call on this thread that failed. Success does not clear it, and nor does this function.
    fn ode_last_error(text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, LAST_ERROR.with_borrow(|last| last.message.clone()))
    }
    /// The status of that call.
    fn ode_last_status(status: Out<OdeStatus>) {
        status.set(LAST_ERROR.with_borrow(|last| last.code))
    }
    /// The warnings of the last read, write or meshing on this thread, one to a line.
    fn ode_last_warnings(text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, WARNINGS.with_borrow(String::clone))
    }
    /// The release of the library, such as 1.0.0.
    fn ode_version(text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, env!("CARGO_PKG_VERSION"))
    }
    /// Whether this build has the modelling operations and IGES.
    fn ode_has_modelling(answer: Out<OdeBool>) {
        answer.set(cfg!(feature = "occt"))
    }
}

#[test]
fn a_panic_becomes_a_status_on_its_own_thread_only() {
    assert_eq!(guard("ode_test", || panic!("at {}", 7)), OdeStatus(99));
    let message = || LAST_ERROR.with_borrow(|last| last.message.clone());
    assert_eq!(
        (message(), std::thread::spawn(message).join().unwrap()),
        ("ode_test: at 7".into(), String::new())
    );
}
