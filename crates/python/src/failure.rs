//! Errors and panics, as the exceptions of `odecad._errors`.

use std::any::Any;
use std::fmt::Display;

use odecad::{Error, ErrorKind};
use pyo3::prelude::*;

use crate::callback;

/// Why a call did not return.
pub(crate) enum Failure {
    Library(Error),
    /// The model has changed or was closed since the element was found. The text says how.
    Stale(&'static str),
    Python(PyErr),
}

pub(crate) type Result<T> = std::result::Result<T, Failure>;

pub(crate) fn invalid(cause: impl Display) -> Error {
    Error::new(ErrorKind::InvalidArgument, cause)
}

pub(crate) fn of_panic(payload: Box<dyn Any + Send>) -> Error {
    let words =
        payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
    Error::new(ErrorKind::Internal, format_args!("a fault in ODE: {}", words.unwrap_or("a panic")))
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Library(error) => exception(&format!("{:?}", error.kind()), &error),
            Failure::Stale(cause) => exception("StaleElement", &invalid(cause)),
            Failure::Python(error) => error,
        }
    }
}

fn exception(kind: &str, error: &Error) -> PyErr {
    Python::attach(|py| {
        let file = error.file().map(|file| file.as_os_str());
        let maker = py.import("odecad._errors").and_then(|errors| errors.getattr("of_native"));
        let made = maker.and_then(|maker| callback::call(&maker, (kind, error.cause(), file, error.place())));
        made.map_or_else(|error| error, PyErr::from_value)
    })
}
