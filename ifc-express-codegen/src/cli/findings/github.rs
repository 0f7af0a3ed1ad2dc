//! Findings as the workflow commands that GitHub Actions shows beside the lines of a file.

use std::io::{self, Write};

use super::{Checked, Renderer, full_message};
use crate::cli::terminal::harmless;

pub(super) struct Github;

/// Text with no line break can start no command of its own.
fn data(text: &str) -> String {
    harmless(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

impl Renderer for Github {
    fn add(&mut self, out: &mut dyn Write, Checked { file, report, .. }: &Checked) -> io::Result<()> {
        let file = property(file);
        for finding in report.findings() {
            let line = finding.line().unwrap_or(1);
            let title = property(finding.name());
            writeln!(
                out,
                "::{} file={file},line={line},title={title}::{}",
                finding.severity(),
                data(&full_message(finding))
            )?;
        }
        report.skipped().iter().try_for_each(|rule| writeln!(out, "::notice file={file}::{} was skipped", data(rule)))
    }

    fn add_failure(&mut self, out: &mut dyn Write, file: &str) -> io::Result<()> {
        writeln!(out, "::error file={}::the model could not be checked", property(file))
    }
}
