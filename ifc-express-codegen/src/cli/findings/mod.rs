//! Printing what `validate` found. Each format writes as it goes, so none needs memory for its output.

mod github;
mod json;
mod junit;
mod sarif;
mod text;

use std::collections::HashMap;
use std::io::{self, BufWriter, Write};

use ifc_express_runtime::{Finding, Report};

use super::failure::{Failure, Result};
use super::terminal::Results;

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub(super) enum Format {
    /// Grouped by rule
    #[default]
    Text,
    /// One object on a line for each model
    Json,
    /// SARIF 2.1.0, for code scanning in CI
    Sarif,
    /// JUnit XML: a suite for each model, and a case for each rule with findings
    Junit,
    /// Annotations in a GitHub Actions run
    Github,
}

pub(super) struct Checked {
    pub file: String,
    /// None if the file is no model.
    pub schema: Option<&'static str>,
    /// The schema's name in the catalogue.
    pub edition: Option<&'static str>,
    pub report: Report,
}

/// One format.
trait Renderer {
    fn start(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn add(&mut self, out: &mut dyn Write, checked: &Checked) -> io::Result<()>;

    /// A model that could not be checked at all. Standard error has said why.
    fn add_failure(&mut self, _out: &mut dyn Write, _file: &str) -> io::Result<()> {
        Ok(())
    }

    fn finish(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

pub(super) struct Printer {
    renderer: Box<dyn Renderer>,
    out: BufWriter<Results>,
}

impl Printer {
    pub fn new(format: Format, shows_all: bool) -> Result<Self> {
        let renderer: Box<dyn Renderer> = match format {
            Format::Text => Box::new(text::Text::new(shows_all)),
            Format::Json => Box::new(json::Json),
            Format::Sarif => Box::new(sarif::Sarif::default()),
            Format::Junit => Box::new(junit::Junit),
            Format::Github => Box::new(github::Github),
        };
        let mut printer =
            Self { renderer, out: if format == Format::Text { Results::open_styled() } else { Results::open() } };
        printer.render(|renderer, out| renderer.start(out))?;
        Ok(printer)
    }

    fn render(&mut self, step: impl FnOnce(&mut dyn Renderer, &mut dyn Write) -> io::Result<()>) -> Result<()> {
        step(&mut *self.renderer, &mut self.out).and_then(|()| self.out.flush()).map_err(Failure::of_output)
    }

    pub fn add(&mut self, checked: &Checked) -> Result<()> {
        self.render(|renderer, out| renderer.add(out, checked))
    }

    pub fn add_failure(&mut self, file: &str) -> Result<()> {
        self.render(|renderer, out| renderer.add_failure(out, file))
    }

    pub fn finish(mut self) -> Result<()> {
        self.render(|renderer, out| renderer.finish(out))
    }
}

/// In the order of their first cases: errors, warnings, and then the schema's own faults. Findings with no rule group
/// by their words.
fn groups(findings: &[Finding]) -> Vec<Vec<&Finding>> {
    let mut groups = Vec::<Vec<_>>::new();
    let mut positions = HashMap::new();
    for finding in findings {
        let words = finding
            .rule()
            .map_or_else(|| finding.detail().replace(|character: char| character.is_ascii_digit(), ""), str::to_owned);
        let position = *positions
            .entry((finding.severity(), finding.kind(), finding.schema_fault(), words))
            .or_insert(groups.len());
        groups.resize_with(groups.len().max(position + 1), Vec::new);
        groups[position].push(finding);
    }
    groups.sort_by_key(|group| (group[0].schema_fault().is_some(), group[0].severity()));
    groups
}

/// The message, for a format that has no other place for a known fault.
fn full_message(finding: &Finding) -> String {
    match finding.schema_fault() {
        Some(reason) => format!("{} (a known fault of the schema: {reason})", finding.message()),
        None => finding.message(),
    }
}
