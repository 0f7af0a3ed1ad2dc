//! Findings as the workflow commands that GitHub Actions shows beside the lines of a file.

use std::io::{self, Write};

use ifc_express_runtime::Finding;
use ifc_express_schema::markup::harmless;

use super::renderer::{Checked, Renderer, first_and_repeated, full_message, line_of};

/// GitHub shows only the first ten errors of a step, so the later cases of each rule wait until the end.
#[derive(Default)]
pub(super) struct Github {
    repeated: String,
}

/// One annotation, with its line break.
pub(crate) fn annotation(level: &str, file: &str, line: u32, title: &str, message: &str) -> String {
    format!(
        "::{level} file={},line={line},title={}::{}\n",
        property(file),
        property(title),
        data(message)
    )
}

fn annotation_of(file: &str, finding: &Finding) -> String {
    annotation(
        &finding.severity().to_string(),
        file,
        line_of(finding),
        finding.name(),
        &full_message(finding),
    )
}

/// Text with no line break can start no command of its own.
fn data(text: &str) -> String {
    harmless(
        &text
            .replace('%', "%25")
            .replace('\r', "%0D")
            .replace('\n', "%0A"),
    )
    .into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

impl Renderer for Github {
    fn add(
        &mut self,
        out: &mut dyn Write,
        Checked { file, report, .. }: &Checked,
    ) -> io::Result<()> {
        let (first, repeated) = first_and_repeated(report.findings());
        for finding in first {
            out.write_all(annotation_of(file, finding).as_bytes())?;
        }
        self.repeated.extend(
            repeated
                .into_iter()
                .map(|finding| annotation_of(file, finding)),
        );

        for rule in report.skipped() {
            writeln!(
                out,
                "::notice file={}::{} was skipped",
                property(file),
                data(rule)
            )?;
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(self.repeated.as_bytes())
    }

    fn add_failure(&mut self, out: &mut dyn Write, file: &str) -> io::Result<()> {
        writeln!(
            out,
            "::error file={}::the model could not be checked",
            property(file)
        )
    }
}
