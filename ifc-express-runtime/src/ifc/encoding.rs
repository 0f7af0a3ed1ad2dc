//! Between a value with a format and the plain value that a model holds for it.

use crate::{Error, ErrorKind, Result};

/// A type of this module, and the simple value that stands for it in a model.
#[doc(hidden)]
pub trait Encoded: Sized {
    type Raw;

    fn decode(raw: &Self::Raw) -> Result<Self>;
    fn encode(self) -> Self::Raw;
}

pub(super) fn invalid(message: String) -> Error {
    Error::new(ErrorKind::Violation, message)
}

pub(super) fn malformed(text: &str, expected: &str) -> Error {
    invalid(format!(
        "{} is not {expected}",
        crate::notation::quoted(text)
    ))
}
