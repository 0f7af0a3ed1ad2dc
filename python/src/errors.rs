//! Our errors as Python's own kinds.

use std::io;

use ifc_express_runtime::{Error, ErrorKind};
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::import_exception!(ifc_express.errors, NotFoundError);

/// For `?` on the errors of the libraries.
pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> OrRaise<T> for Result<T, Error> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| {
            let message = error.to_string();
            match (error.io_error(), error.kind()) {
                (Some(cause), _) => io::Error::new(cause.kind(), message).into(),
                (_, ErrorKind::Io) => PyOSError::new_err(message),
                (_, ErrorKind::NotFound) => NotFoundError::new_err(message),
                (_, ErrorKind::Evaluation) => PyRuntimeError::new_err(message),
                _ => PyValueError::new_err(message),
            }
        })
    }
}

impl<T> OrRaise<T> for Result<T, ifc_express_schema::Error> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| match error.kind() {
            ifc_express_schema::ErrorKind::Io => PyOSError::new_err(error.to_string()),
            _ => PyValueError::new_err(error.to_string()),
        })
    }
}
