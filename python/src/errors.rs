//! The library's errors as exceptions.

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use xorcast::{Error, ErrorKind, front};

pyo3::import_exception!(xorcast._errors, InvalidCode);

pub trait Raise<T> {
    fn raise(self) -> PyResult<T>;
}

impl<T> Raise<T> for Result<T, Error> {
    fn raise(self) -> PyResult<T> {
        self.map_err(|error| match error.kind() {
            _ if front::is_of_an_invalid_code(&error) => InvalidCode::new_err(error.to_string()),
            ErrorKind::Input => PyValueError::new_err(error.to_string()),
            _ => PyRuntimeError::new_err(error.to_string()),
        })
    }
}
