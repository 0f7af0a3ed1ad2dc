//! What the commands that read models share: their options, their files, and the choice of a schema.

mod file;
mod loader;
mod new_errors;
mod output;
mod selection;

use std::path::PathBuf;

use ifc_express_runtime::{Encoding, Finding, ReadOptions, Severity};

pub(super) use file::ModelFile;
pub(super) use loader::{Loader, Opened};
pub(super) use new_errors::warn_of_new_errors;
pub(super) use output::Output;

use super::failure::Outcome;
use super::terminal;

const SHOWN_FINDINGS: usize = 20;

#[derive(clap::Args)]
pub(super) struct Reading {
    /// An EXPRESS file, a folder of them, or a name from `schemas list`. Among several, each model's header picks its own
    #[arg(long = "schema", short, value_name = "FILE")]
    pub schemas: Vec<PathBuf>,
    /// Read text that is not UTF-8 in this encoding, such as shift_jis, gbk or windows-1251 [default: windows-1252]
    #[arg(long)]
    encoding: Option<Encoding>,
    /// Make errors of the warnings: any departure from the standard fails
    #[arg(long)]
    pub strict: bool,
    /// Read a model even if its header names another schema
    #[arg(long)]
    pub ignore_schema_name: bool,
    /// Read every whole instance of a file that is cut short
    #[arg(long)]
    salvage: bool,
    /// Use at most this many threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Refuse a model of more mebibytes than this, once unzipped
    #[arg(long, value_name = "MIB", default_value_t = 4096)]
    size_limit: u64,
}

impl Reading {
    fn most_bytes(&self) -> u64 {
        self.size_limit.saturating_mul(1 << 20)
    }

    pub fn threads(&self) -> usize {
        self.threads.unwrap_or(0)
    }

    pub fn options(&self) -> ReadOptions {
        let options = ReadOptions::new()
            .strict(self.strict)
            .ignore_schema_name(self.ignore_schema_name)
            .salvage(self.salvage)
            .size_limit(self.most_bytes())
            .threads(self.threads());
        match self.encoding {
            Some(encoding) => options.encoding(encoding),
            None => options,
        }
    }
}

/// Prints the first findings to standard error.
pub(super) fn mention(file: &str, findings: &[&Finding]) -> Outcome {
    for finding in findings.iter().take(SHOWN_FINDINGS) {
        let message = format!("{file}:{}: {}", finding.line().unwrap_or(1), finding.message());
        if finding.severity() == Severity::Error {
            terminal::error(&terminal::harmless(&message));
        } else {
            terminal::warning(&message);
        }
    }
    if findings.len() > SHOWN_FINDINGS {
        terminal::warning(&format!(
            "{} more are not shown; `ifc-express validate --all` lists them",
            findings.len() - SHOWN_FINDINGS
        ));
    }
    Outcome::faulty_if(findings.iter().any(|finding| finding.severity() == Severity::Error))
}
