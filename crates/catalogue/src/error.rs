//! Why a model could not be opened.

use std::fmt;

/// Either the schema could not be had, or the model could not be read.
#[derive(Debug)]
pub enum Error {
    /// The schema is not at hand, or has mistakes.
    Schema(ifc_express_schema::Error),
    /// The file cannot be read, or is no model.
    Model(ifc_express_runtime::Error),
}

impl From<ifc_express_schema::Error> for Error {
    fn from(error: ifc_express_schema::Error) -> Self {
        Self::Schema(error)
    }
}

impl From<ifc_express_runtime::Error> for Error {
    fn from(error: ifc_express_runtime::Error) -> Self {
        Self::Model(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Schema(error) => error.fmt(f),
            Self::Model(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}
