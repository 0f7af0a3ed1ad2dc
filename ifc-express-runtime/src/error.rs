//! The one error type of reading, access, editing and writing.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::Finding;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be opened, read or written.
    Io,
    /// The input is not a Part 21 file, is cut short, or uses a part of the standard that is not supported.
    Syntax,
    /// The header names another schema.
    WrongSchema,
    /// The input is past one of the stated limits.
    Limit,
    /// A strict read met a departure from the standard; see [`Error::findings`].
    Strict,
    /// No such instance, entity, attribute or item.
    NotFound,
    /// A required attribute has no value.
    Missing,
    /// A value is not of the type that the schema declares, or cannot be written.
    WrongType,
    /// A value breaks a rule, a width or a format; see [`Error::findings`].
    Violation,
    /// A derived attribute or a function could not be evaluated.
    Evaluation,
    /// An instance cannot be removed while others refer to it; see [`Error::users`].
    InUse,
}

/// An error, with the file, line and instance where they are known.
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    path: Option<PathBuf>,
    line: Option<u32>,
    instance: Option<u64>,
    users: Vec<u64>,
    findings: Vec<Finding>,
    cause: Option<IoCause>,
}

/// `io::Error` is not unwind safe, and `Error` has promised to be. Nothing changes it once it is here.
type IoCause = std::panic::AssertUnwindSafe<Shared>;

#[derive(Debug)]
struct Shared(io::Error);

impl std::panic::RefUnwindSafe for Shared {}

impl Error {
    /// An error of `kind` that says `message`.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            path: None,
            line: None,
            instance: None,
            users: Vec::new(),
            findings: Vec::new(),
            cause: None,
        }))
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without the file and line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line of the model at which it went wrong.
    pub fn line(&self) -> Option<u32> {
        self.0.line
    }

    /// The id of the instance at fault.
    pub fn instance(&self) -> Option<u64> {
        self.0.instance
    }

    /// For [`ErrorKind::InUse`], the ids of the instances that refer to the one to be removed.
    pub fn users(&self) -> &[u64] {
        &self.0.users
    }

    /// For [`ErrorKind::Strict`] and [`ErrorKind::Violation`], all that was found wrong.
    pub fn findings(&self) -> &[Finding] {
        &self.0.findings
    }

    /// For [`ErrorKind::Io`], the error of the system, whose kind tells a missing file from a denied one.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.cause.as_ref().map(|cause| &cause.0.0)
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.path = Some(path.to_owned());
        self
    }

    pub(crate) fn at_line(mut self, line: Option<u32>) -> Self {
        self.0.line = line;
        self
    }

    pub(crate) fn on_instance(mut self, id: Option<u64>) -> Self {
        self.0.instance = id;
        self
    }

    pub(crate) fn with_users(mut self, users: Vec<u64>) -> Self {
        self.0.users = users;
        self
    }

    /// Succeeds if there are no findings, and otherwise quotes the first.
    pub(crate) fn unless_empty(kind: ErrorKind, findings: Vec<Finding>) -> Result<()> {
        let mut error = match findings.as_slice() {
            [] => return Ok(()),
            [only] => Self::new(kind, only.to_string()),
            [first, rest @ ..] => Self::new(kind, format!("{first} (and {} more)", rest.len())),
        };
        error.0.findings = findings;
        Err(error)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast::<Self>().unwrap_or_else(|cause| {
            let mut error = Self::new(ErrorKind::Io, cause.to_string());
            error.0.cause = Some(std::panic::AssertUnwindSafe(Shared(cause)));
            error
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.0.path, self.0.line) {
            (Some(path), Some(line)) => write!(f, "{}:{line}: ", path.display())?,
            (Some(path), None) => write!(f, "{}: ", path.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.0.message)
    }
}

// `fn main() -> Result<..>` prints this form, so it stays short.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.0.kind)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.io_error()?)
    }
}
