//! Findings as JUnit XML. A warning fails no case.

use std::io::{self, Write};

use ifc_express_runtime::{Finding, Severity};

use ifc_express_schema::markup::{counted, escape};

use super::renderer::{Checked, Renderer, full_message, groups, line_of};

pub(super) struct Junit;

fn is_error(cases: &[&Finding]) -> bool {
    cases[0].severity() == Severity::Error
}

fn write_case(out: &mut dyn Write, file: &str, name: &str, cases: &[&Finding]) -> io::Result<()> {
    let first = cases[0];
    writeln!(
        out,
        r#"    <testcase classname="{file}" name="{}">"#,
        escape(name)
    )?;

    if is_error(cases) {
        write!(
            out,
            r#"      <failure type="{}" message="{}">"#,
            first.kind(),
            counted(cases.len(), "case")
        )?;
    } else {
        write!(out, "      <system-out>")?;
    }

    for finding in cases {
        writeln!(
            out,
            "{file}:{}: {}",
            line_of(finding),
            escape(&full_message(finding))
        )?;
    }

    writeln!(
        out,
        "</{}>\n    </testcase>",
        if is_error(cases) {
            "failure"
        } else {
            "system-out"
        }
    )
}

impl Renderer for Junit {
    fn start(&mut self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"ifc-express\">"
        )
    }

    fn add(
        &mut self,
        out: &mut dyn Write,
        Checked { file, report, .. }: &Checked,
    ) -> io::Result<()> {
        let file = escape(file);
        let groups = groups(report.findings());
        let failures = groups.iter().filter(|cases| is_error(cases)).count();
        let skipped = report.skipped().len();
        let tests = groups.len().max(1) + skipped;
        writeln!(
            out,
            r#"  <testsuite name="{file}" tests="{tests}" failures="{failures}" errors="0" skipped="{skipped}">"#
        )?;

        if groups.is_empty() {
            writeln!(
                out,
                r#"    <testcase classname="{file}" name="every rule"/>"#
            )?;
        }

        // GitLab keeps only one case of each name.
        let mut uses = std::collections::HashMap::new();
        for cases in &groups {
            let rule = cases[0].name();
            let count = uses.entry(rule).or_insert(0);
            *count += 1;
            let name = if *count == 1 {
                rule.to_owned()
            } else {
                format!("{rule} ({count})")
            };
            write_case(out, &file, &name, cases)?;
        }

        for rule in report.skipped() {
            writeln!(
                out,
                r#"    <testcase classname="{file}" name="{}"><skipped/></testcase>"#,
                escape(rule)
            )?;
        }
        writeln!(out, "  </testsuite>")
    }

    fn add_failure(&mut self, out: &mut dyn Write, file: &str) -> io::Result<()> {
        let file = escape(file);
        writeln!(
            out,
            r#"  <testsuite name="{file}" tests="1" failures="0" errors="1" skipped="0">"#
        )?;
        writeln!(
            out,
            r#"    <testcase classname="{file}" name="every rule"><error message="the model could not be checked"/></testcase>"#
        )?;
        writeln!(out, "  </testsuite>")
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "</testsuites>")
    }
}
