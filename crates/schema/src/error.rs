//! The one error type of the compiler.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use crate::Diagnostic;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// A schema has mistakes, or a file is no schema.
    Schema,
    /// An option does not fit the schema, or the output would replace a file that was not generated.
    Usage,
}

/// Why a schema could not be compiled. It displays every mistake, with excerpts.
#[derive(Clone)]
pub struct Error(Cause);

#[derive(Clone)]
enum Cause {
    Io(PathBuf, Arc<io::Error>),
    NotASchema(PathBuf, String),
    Mistakes(Vec<Diagnostic>),
    Usage(String),
}

/// For the other crates of ifc-express, which share this type.
#[doc(hidden)]
impl Error {
    pub fn io(path: &Path, cause: io::Error) -> Self {
        Self(Cause::Io(path.to_owned(), Arc::new(cause)))
    }

    pub fn not_a_schema(path: &Path, message: String) -> Self {
        Self(Cause::NotASchema(path.to_owned(), message))
    }

    pub fn mistakes(diagnostics: Vec<Diagnostic>) -> Self {
        Self(Cause::Mistakes(diagnostics))
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Self(Cause::Usage(message.into()))
    }
}

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        match self.0 {
            Cause::Io(..) => ErrorKind::Io,
            Cause::NotASchema(..) | Cause::Mistakes(_) => ErrorKind::Schema,
            Cause::Usage(_) => ErrorKind::Usage,
        }
    }

    /// The errors and warnings of a schema that has mistakes, in the order of its text.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        if let Cause::Mistakes(diagnostics) = &self.0 {
            diagnostics
        } else {
            &[]
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Cause::Io(path, cause) => write!(f, "{}: {cause}", path.display()),
            Cause::NotASchema(path, message) => write!(f, "{}: {message}", path.display()),
            Cause::Usage(message) => f.write_str(message),
            Cause::Mistakes(diagnostics) => {
                let errors = diagnostics
                    .iter()
                    .filter(|diagnostic| diagnostic.is_error());
                f.write_str(
                    &errors
                        .map(Diagnostic::to_string)
                        .collect::<Vec<_>>()
                        .join("\n\n"),
                )
            }
        }
    }
}

// A build script's `main` prints this form, so it shows the excerpts too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
