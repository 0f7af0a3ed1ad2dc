//! Printing what `validate` found, in each format.

pub(crate) mod github;
mod json;
mod junit;
mod renderer;
pub(crate) mod sarif;
mod text;

use std::io::{self, Write};

pub use renderer::Checked;
use renderer::Renderer;

/// A way to print findings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Grouped by rule, with the first few cases of each.
    #[default]
    Text,
    /// As [`Self::Text`], with every case.
    FullText,
    /// One object on a line for each model.
    Json,
    /// SARIF 2.1.0, for code scanning in CI.
    Sarif,
    /// JUnit XML: a suite for each model, and a case for each rule with findings.
    Junit,
    /// Annotations in a GitHub Actions run.
    Github,
}

/// Prints the findings of any number of models as one document.
///
/// ```
/// use ifc_express_reports::{Checked, Format, Printer};
/// use ifc_express_runtime::Report;
///
/// let mut printer = Printer::new(Format::Json, Vec::new())?;
/// printer.add(&Checked::new("house.ifc", Report::default()))?;
/// assert!(printer.finish()?.starts_with(br#"{"file":"house.ifc","#));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Printer<W> {
    renderer: Box<dyn Renderer>,
    out: W,
}

impl<W: Write> Printer<W> {
    /// Starts a document in `out`, with no colours.
    pub fn new(format: Format, out: W) -> io::Result<Self> {
        Self::start(format, false, out)
    }

    /// As [`Self::new`], but text has the colours of a terminal.
    pub fn styled(format: Format, out: W) -> io::Result<Self> {
        Self::start(format, true, out)
    }

    fn start(format: Format, is_styled: bool, mut out: W) -> io::Result<Self> {
        let mut renderer: Box<dyn Renderer> = match format {
            Format::Text | Format::FullText => {
                Box::new(text::Text::new(format == Format::FullText, is_styled))
            }
            Format::Json => Box::new(json::Json),
            Format::Sarif => Box::new(sarif::Sarif::default()),
            Format::Junit => Box::new(junit::Junit),
            Format::Github => Box::new(github::Github::default()),
        };

        renderer.start(&mut out)?;
        Ok(Self { renderer, out })
    }

    /// Adds the findings of one model.
    pub fn add(&mut self, checked: &Checked) -> io::Result<()> {
        self.renderer.add(&mut self.out, checked)?;
        self.out.flush()
    }

    /// Notes a model that could not be checked at all.
    pub fn add_failure(&mut self, file: &str) -> io::Result<()> {
        self.renderer.add_failure(&mut self.out, file)?;
        self.out.flush()
    }

    /// Ends the document, and gives back what it was written to.
    pub fn finish(mut self) -> io::Result<W> {
        self.renderer.finish(&mut self.out)?;
        self.out.flush()?;
        Ok(self.out)
    }
}
