//! Calling functions that are written in Python.
//!
//! When the interpreter shuts down, it ends each daemon thread that asks for the GIL. Before Python 3.14 it does so by
//! unwinding the thread, and that aborts the process if it reaches Rust through a function that was declared not to
//! unwind. So the call here is declared to, and a thread that is unwound sleeps for good, as it does in later Pythons.

use pyo3::ffi::{PyObject, PyObject_CallObject};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

struct SleepIfUnwound;

impl Drop for SleepIfUnwound {
    fn drop(&mut self) {
        loop {
            std::thread::park();
        }
    }
}

#[allow(unsafe_code, reason = "PyO3 declares this function of Python's as one that never unwinds")]
pub(crate) fn call<'py>(
    function: &Bound<'py, PyAny>,
    arguments: impl IntoPyObject<'py, Target = PyTuple, Output = Bound<'py, PyTuple>, Error = PyErr>,
) -> PyResult<Bound<'py, PyAny>> {
    type Declared = unsafe extern "C" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;
    type Unwinding = unsafe extern "C-unwind" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;

    let arguments = arguments.into_pyobject(function.py())?;
    // SAFETY: the two types differ only in whether the function may unwind. The optimiser must not see which it is.
    let call =
        std::hint::black_box(unsafe { std::mem::transmute::<Declared, Unwinding>(PyObject_CallObject) });
    let guard = SleepIfUnwound;
    // SAFETY: this thread has the GIL, both objects are alive, and the second is a tuple.
    let result = unsafe { call(function.as_ptr(), arguments.as_ptr()) };
    std::mem::forget(guard);
    // SAFETY: the result is a new reference, or null with an exception set.
    unsafe { Bound::from_owned_ptr_or_err(function.py(), result) }
}
