//! What every step of conformance is given.

use crate::corpus::Corpus;
use crate::peers::IfcOpenShell;
use crate::project::{exit_with, offline};
use crate::report::Report;
use anyhow::Result;
use std::path::{Path, PathBuf};
use std::process::Command;

/// What every step needs.
pub(super) struct Setup {
    pub(super) corpus: Corpus,
    pub(super) program: PathBuf,
    pub(super) scratch: PathBuf,
    pub(super) peer: Option<IfcOpenShell>,
}

impl Setup {
    pub(super) fn command(&self, subcommand: &str) -> Command {
        let mut command = offline(&self.program, &self.scratch.join("cache"));
        command.arg(subcommand);
        command
    }

    /// By the schema that its header names.
    pub(super) fn validate(&self, model: &Path, options: &[&str]) -> Result<Report> {
        let printed = exit_with(
            &[0, 1],
            self.command("validate")
                .args(["--format", "json"])
                .args(options)
                .arg(model),
        )?;
        Ok(Report::parse_all(&printed)?.remove(0))
    }
}
