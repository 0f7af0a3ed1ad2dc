//! How a command ends, and the exit status for it.

use std::path::Path;

use ifc_express_runtime as runtime;

use ifc_express_schema::Diagnostic;
use ifc_express_schema::Error;
use ifc_express_schema::ErrorKind;

/// The exit status. Of several, the greatest stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outcome {
    Clean = 0,
    FaultyInput = 1,
    CannotRun = 2,
}

impl Outcome {
    pub fn faulty_if(has_errors: bool) -> Self {
        if has_errors {
            Self::FaultyInput
        } else {
            Self::Clean
        }
    }
}

#[derive(Clone)]
pub(super) struct Failure {
    pub(super) outcome: Outcome,
    pub(super) message: String,
    pub(super) diagnostics: Vec<Diagnostic>,
}

pub(super) type Result<T = Outcome> = std::result::Result<T, Failure>;

impl Failure {
    pub fn cannot_run(message: impl Into<String>) -> Self {
        Self {
            outcome: Outcome::CannotRun,
            message: message.into(),
            diagnostics: Vec::new(),
        }
    }

    pub fn faulty_input(message: impl Into<String>) -> Self {
        Self {
            outcome: Outcome::FaultyInput,
            ..Self::cannot_run(message)
        }
    }

    pub fn io(path: &Path, cause: impl std::fmt::Display) -> Self {
        Self::cannot_run(format!("{}: {cause}", path.display()))
    }

    pub fn of_output(cause: std::io::Error) -> Self {
        Self::cannot_run(format!("cannot write the output: {cause}"))
    }

    pub fn in_file(self, name: &str) -> Self {
        Self {
            message: format!("{name}: {}", self.message),
            ..self
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let outcome = if error.kind() == ErrorKind::Schema {
            Outcome::FaultyInput
        } else {
            Outcome::CannotRun
        };
        let message = if error.diagnostics().is_empty() {
            error.to_string()
        } else {
            String::new()
        };

        Self {
            outcome,
            message,
            diagnostics: error.diagnostics().to_vec(),
        }
    }
}

impl From<runtime::Error> for Failure {
    fn from(error: runtime::Error) -> Self {
        let outcome = if error.kind() == runtime::ErrorKind::Io {
            Outcome::CannotRun
        } else {
            Outcome::FaultyInput
        };
        Self {
            outcome,
            message: error.to_string(),
            diagnostics: Vec::new(),
        }
    }
}
