//! The values of layers, to and from Python's own types.

use odecad::Value;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyList, PyString, PyTuple};

use crate::failure::{Failure, invalid};

/// The format's limit. It also ends the walk through a list that holds itself.
const MAX_DEPTH: usize = 16;

/// A value on its way to Python.
pub(crate) struct OwnValue(pub(crate) Value);

impl<'py> IntoPyObject<'py> for OwnValue {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self.0 {
            Value::Bool(value) => value.into_bound_py_any(py),
            Value::Integer(value) => value.into_bound_py_any(py),
            Value::Real(value) => value.into_bound_py_any(py),
            Value::Text(value) => value.into_bound_py_any(py),
            Value::Bytes(value) => PyBytes::new(py, &value).into_bound_py_any(py),
            Value::List(values) => PyList::new(py, values.into_iter().map(Self))?.into_bound_py_any(py),
            other => Err(Failure::from(invalid(format_args!("Python has no type for {other:?}"))).into()),
        }
    }
}

/// A value that came from Python.
pub(crate) struct GivenValue(pub(crate) Value);

impl FromPyObject<'_, '_> for GivenValue {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        value_of(&object, 0).map(Self)
    }
}

fn value_of(object: &Bound<'_, PyAny>, depth: usize) -> PyResult<Value> {
    if depth > MAX_DEPTH {
        return Err(Failure::from(invalid(format_args!("lists nest at most {MAX_DEPTH} deep"))).into());
    }
    if object.is_instance_of::<PyBool>() {
        Ok(Value::Bool(object.extract()?))
    } else if object.is_instance_of::<PyString>() {
        Ok(Value::Text(object.extract()?))
    } else if let Ok(bytes) = object.cast::<PyBytes>() {
        Ok(Value::Bytes(bytes.as_bytes().to_vec()))
    } else if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
        let items = object.try_iter()?.map(|item| value_of(&item?, depth + 1));
        Ok(Value::List(items.collect::<PyResult<_>>()?))
    } else if object.hasattr("tolist")? {
        // NumPy's arrays and numbers.
        value_of(&object.call_method0("tolist")?, depth + 1)
    } else if object.hasattr("__index__")? {
        Ok(Value::Integer(object.extract()?))
    } else if object.hasattr("__float__")? {
        Ok(Value::Real(object.extract()?))
    } else {
        let found = object.get_type().name()?;
        Err(PyTypeError::new_err(format!("a value is a bool, int, float, str, bytes or list, not {found}")))
    }
}
