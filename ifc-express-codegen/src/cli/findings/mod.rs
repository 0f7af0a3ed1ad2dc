//! Printing what `validate` found.

mod json;
mod sarif;
mod text;

use ifc_express_runtime::Report;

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
            Self::Json => terminal::print(&json::line(checked)),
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
