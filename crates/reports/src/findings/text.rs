//! Findings for a person: grouped by rule, so that many alike do not hide the one that differs.

use std::io::{self, Write};

use ifc_express_runtime::{Finding, FindingKind, Severity};

use anstyle::Style;
use ifc_express_schema::markup::{counted, harmless};

use super::renderer::{Checked, Renderer, groups};
use crate::styles::{ERROR, GOOD, STRONG, WARNING};

const SHOWN_CASES: usize = 3;
/// Of a rule's text, and of the detail of a case.
const SHOWN_CHARACTERS: usize = 300;

#[derive(Default)]
pub(super) struct Text {
    shows_all: bool,
    is_styled: bool,
    failures: usize,
    models: usize,
    faulty_models: usize,
    errors: usize,
    warnings: usize,
    schema_faults: usize,
    waived: usize,
    unchecked: usize,
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(SHOWN_CHARACTERS) {
        Some((end, _)) => format!("{} ...", harmless(&text[..end])),
        None => harmless(text).into_owned(),
    }
}

fn write_case(out: &mut dyn Write, file: &str, finding: &Finding) -> io::Result<()> {
    let mut parts = vec![
        finding
            .line()
            .map_or(file.to_owned(), |line| format!("{file}:{line}")),
    ];
    parts.extend(
        finding.instance().map(|id| {
            shortened(format!("#{id} {}", finding.entity().unwrap_or_default()).trim_end())
        }),
    );

    match finding.detail() {
        "" => {}
        culprits if culprits.starts_with("by #") => {
            parts.push(format!("violated {}", shortened(culprits)))
        }
        detail => parts.push(shortened(detail)),
    }
    writeln!(out, "  {}", parts.join(": "))
}

impl Text {
    pub fn new(shows_all: bool, is_styled: bool) -> Self {
        Self {
            shows_all,
            is_styled,
            ..Self::default()
        }
    }

    fn style(&self, style: Style) -> Style {
        if self.is_styled { style } else { Style::new() }
    }

    fn write_group(&self, out: &mut dyn Write, file: &str, cases: &[&Finding]) -> io::Result<()> {
        let first = cases[0];
        let style = self.style(if first.severity() == Severity::Error {
            ERROR
        } else {
            WARNING
        });
        let strong = self.style(STRONG);

        let keyword = if first.kind() == FindingKind::Unique {
            "UNIQUE "
        } else {
            ""
        };
        let text = first
            .rule_text()
            .map(|text| format!(": {keyword}{}", shortened(text)))
            .unwrap_or_default();

        let count = if cases.len() > 1 {
            format!(" ({} cases)", cases.len())
        } else {
            String::new()
        };
        writeln!(
            out,
            "{style}{}[{}]{style:#} {strong}{}{strong:#}{text}{count}",
            first.severity(),
            first.kind(),
            shortened(first.name())
        )?;

        if let Some(reason) = first.schema_fault() {
            writeln!(out, "  The schema's fault: {reason}")?;
        }

        let shown = if self.shows_all {
            cases.len()
        } else {
            SHOWN_CASES
        };
        cases
            .iter()
            .take(shown)
            .try_for_each(|finding| write_case(out, file, finding))?;

        if cases.len() > shown {
            writeln!(out, "  and {} more; --all shows them", cases.len() - shown)?;
        }
        writeln!(out)
    }
}

impl Renderer for Text {
    fn add(
        &mut self,
        out: &mut dyn Write,
        Checked {
            file,
            schema,
            edition,
            report,
        }: &Checked,
    ) -> io::Result<()> {
        let errors = report
            .findings()
            .iter()
            .filter(|finding| finding.severity() == Severity::Error)
            .count();
        self.models += 1;
        self.faulty_models += usize::from(errors > 0);
        self.errors += errors;
        self.warnings += report.findings().len() - errors;
        self.schema_faults += report
            .findings()
            .iter()
            .filter_map(Finding::schema_fault)
            .count();
        self.waived += report.waived();
        self.unchecked += report.unchecked();

        let strong = self.style(STRONG);
        let file = harmless(file);
        let edition = edition
            .filter(|_| edition != schema)
            .map(|edition| format!(" ({edition})"))
            .unwrap_or_default();
        let about = schema.map(|schema| {
            format!(
                ": {schema}{edition}, {}",
                counted(report.instances(), "instance")
            )
        });
        writeln!(
            out,
            "{strong}{file}{strong:#}{}\n",
            about.unwrap_or_default()
        )?;
        if !report.skipped().is_empty() {
            writeln!(
                out,
                "Skipped, so not checked: {}\n",
                shortened(&report.skipped().join(", "))
            )?;
        }

        let groups = groups(report.findings());
        let first_known = groups
            .iter()
            .position(|cases| cases[0].schema_fault().is_some());
        for (position, cases) in groups.iter().enumerate() {
            if first_known == Some(position) {
                writeln!(
                    out,
                    "{strong}Known faults of the schema, not of the model{strong:#}\n"
                )?;
            }
            self.write_group(out, &file, cases)?;
        }
        Ok(())
    }

    fn add_failure(&mut self, _: &mut dyn Write, _: &str) -> io::Result<()> {
        self.failures += 1;
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.models == 0 {
            return Ok(());
        }
        if self.errors > 0 {
            writeln!(
                out,
                "To accept the rules that fail today and fail only on new ones, use --write-waivers FILE."
            )?;
        }

        let style = self.style(if self.errors + self.failures > 0 {
            ERROR
        } else {
            GOOD
        });
        let errors = counted(self.errors, "error");
        write!(
            out,
            "{style}{errors}{style:#}, {} in {}",
            counted(self.warnings, "warning"),
            counted(self.models, "model")
        )?;
        let remarks = [
            (
                self.models > 1,
                format!("{} with errors", self.faulty_models),
            ),
            (
                self.schema_faults > 0,
                format!(
                    "{} from known faults of the schema, which --waive-known drops",
                    self.schema_faults
                ),
            ),
            (
                self.waived > 0,
                format!("{} waived", counted(self.waived, "finding")),
            ),
            (
                self.unchecked > 0,
                format!(
                    "{} could not be checked",
                    counted(self.unchecked, "instance")
                ),
            ),
            (
                self.failures > 0,
                format!(
                    "{} could not be checked at all",
                    counted(self.failures, "other model")
                ),
            ),
        ];
        for (_, remark) in remarks.iter().filter(|(applies, _)| *applies) {
            write!(out, "; {remark}")?;
        }
        writeln!(out)
    }
}
