//! What all formats of findings share.

use std::collections::HashMap;
use std::io::{self, Write};

use ifc_express_runtime::{Finding, Report};

/// A model's report, with the names to print it under.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The name of the model's file.
    pub file: String,
    /// The name of the schema; none if the file is no model.
    pub schema: Option<&'static str>,
    /// The schema's name in the catalogue.
    pub edition: Option<&'static str>,
    /// What was found.
    pub report: Report,
}

impl Checked {
    /// A report that names no schema.
    pub fn new(file: impl Into<String>, report: Report) -> Self {
        Self {
            file: file.into(),
            schema: None,
            edition: None,
            report,
        }
    }
}

/// One format.
pub(super) trait Renderer {
    fn start(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn add(&mut self, out: &mut dyn Write, checked: &Checked) -> io::Result<()>;

    /// A model that could not be checked at all. The caller has said why.
    fn add_failure(&mut self, _out: &mut dyn Write, _file: &str) -> io::Result<()> {
        Ok(())
    }

    fn finish(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

/// The findings by rule: errors, then warnings, then the schema's own faults, each in the order of its first case.
/// Findings with no rule are grouped by their words, leaving out the digits.
pub(super) fn groups(findings: &[Finding]) -> Vec<Vec<&Finding>> {
    let mut groups = Vec::<Vec<_>>::new();
    let mut positions = HashMap::new();

    for finding in findings {
        let words = match finding.rule() {
            Some(rule) => rule.to_owned(),
            None => finding
                .detail()
                .replace(|character: char| character.is_ascii_digit(), ""),
        };

        let key = (
            finding.severity(),
            finding.kind(),
            finding.schema_fault(),
            words,
        );
        let position = *positions.entry(key).or_insert(groups.len());
        if position == groups.len() {
            groups.push(Vec::new());
        }
        groups[position].push(finding);
    }

    groups.sort_by_key(|group| (group[0].schema_fault().is_some(), group[0].severity()));
    groups
}

/// The first case of each rule, and all the other cases. A service that shows only so many must get the first ones first.
pub(super) fn first_and_repeated(findings: &[Finding]) -> (Vec<&Finding>, Vec<&Finding>) {
    let groups = groups(findings);
    let first = groups.iter().map(|cases| cases[0]).collect();
    let repeated = groups
        .iter()
        .flat_map(|cases| &cases[1..])
        .copied()
        .collect();
    (first, repeated)
}

/// The line to show a finding at. For a global rule it is that of the first instance to blame.
pub(super) fn line_of(finding: &Finding) -> u32 {
    finding.line().or(finding.culprit_line()).unwrap_or(1)
}

/// The message, for a format that has no other place for a known fault.
pub(super) fn full_message(finding: &Finding) -> String {
    match finding.schema_fault() {
        Some(reason) => format!(
            "{} (a known fault of the schema: {reason})",
            finding.message()
        ),
        None => finding.message(),
    }
}
