//! Printing what `validate` found.

mod sarif;
mod text;

use ifc_express_runtime::{Finding, Report};
use serde_json::json;

use super::failure::Result;
use super::terminal;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub(super) enum Format {
    /// Grouped by rule
    #[default]
    Text,
    /// One object on a line for each model
    Json,
    /// SARIF 2.1.0, for code scanning in CI
    Sarif,
}

pub(super) struct Checked {
    pub file: String,
    /// None if the file is no model.
    pub schema: Option<String>,
    pub report: Report,
}

pub(super) enum Printer {
    Text(text::Text),
    Json,
    Sarif(sarif::Sarif),
}

impl Printer {
    pub fn new(format: Format, shows_all: bool) -> Self {
        match format {
            Format::Text => Self::Text(text::Text::new(shows_all)),
            Format::Json => Self::Json,
            Format::Sarif => Self::Sarif(sarif::Sarif::default()),
        }
    }

    pub fn add(&mut self, checked: &Checked) -> Result<()> {
        match self {
            Self::Text(text) => terminal::print(&text.add(checked)),
            Self::Json => terminal::print(&json_line(checked)),
            Self::Sarif(sarif) => {
                sarif.add(checked);
                Ok(())
            }
        }
    }

    /// A model that could not be checked at all.
    pub fn add_failure(&mut self) {
        match self {
            Self::Text(text) => text.failures += 1,
            Self::Json => {}
            Self::Sarif(sarif) => sarif.has_failed = true,
        }
    }

    pub fn finish(self) -> Result<()> {
        match self {
            Self::Text(text) => terminal::print(&text.summary()),
            Self::Json => Ok(()),
            Self::Sarif(sarif) => terminal::print(&sarif.finish()),
        }
    }
}

fn json_line(Checked { file, schema, report }: &Checked) -> String {
    let finding = |finding: &Finding| {
        json!({
            "severity": finding.severity().to_string(),
            "kind": finding.kind().to_string(),
            "rule": finding.rule(),
            "instance": finding.instance(),
            "entity": finding.entity(),
            "line": finding.line(),
            "message": finding.message(),
        })
    };
    let mut line = json!({"file": file, "schema": schema, "instances": report.instances(), "unchecked": report.unchecked(), "waived": report.waived()});
    line["findings"] = report.findings().iter().map(finding).collect();
    format!("{line}\n")
}
