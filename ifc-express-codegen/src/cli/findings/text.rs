//! Findings for a person: grouped by rule, so that many alike do not hide the one that differs.

use std::collections::HashMap;

use ifc_express_runtime::{Finding, FindingKind, Severity};

use super::Checked;
use crate::cli::terminal::{ERROR, GOOD, STRONG, WARNING, counted, harmless};

const SHOWN_CASES: usize = 3;

#[derive(Default)]
pub(in crate::cli) struct Text {
    shows_all: bool,
    pub failures: usize,
    models: usize,
    faulty_models: usize,
    errors: usize,
    warnings: usize,
    waived: usize,
    unchecked: usize,
}

/// In the order of their first cases, errors first. Findings with no rule group by their words.
fn groups(findings: &[Finding]) -> Vec<Vec<&Finding>> {
    let (mut groups, mut positions) = (Vec::<Vec<_>>::new(), HashMap::new());
    for finding in findings {
        let words = finding
            .rule()
            .map_or_else(|| finding.detail().replace(|character: char| character.is_ascii_digit(), ""), str::to_owned);
        let position = *positions.entry((finding.severity(), finding.kind(), words)).or_insert(groups.len());
        groups.resize_with(groups.len().max(position + 1), Vec::new);
        groups[position].push(finding);
    }
    groups.sort_by_key(|group| group[0].severity());
    groups
}

fn case(file: &str, finding: &Finding) -> String {
    let place = finding.line().map_or(file.to_owned(), |line| format!("{file}:{line}"));
    let instance =
        finding.instance().map(|id| format!("#{id} {}", finding.entity().unwrap_or_default()).trim_end().to_owned());
    let parts: Vec<_> = [place]
        .into_iter()
        .chain(instance)
        .chain(Some(finding.detail().to_owned()).filter(|detail| !detail.is_empty()))
        .collect();
    format!("  {}\n", harmless(&parts.join(": ")))
}

impl Text {
    pub fn new(shows_all: bool) -> Self {
        Self { shows_all, ..Self::default() }
    }

    pub fn add(&mut self, Checked { file, schema, report }: &Checked) -> String {
        let errors = report.findings().iter().filter(|finding| finding.severity() == Severity::Error).count();
        self.models += 1;
        self.faulty_models += usize::from(errors > 0);
        self.errors += errors;
        self.warnings += report.findings().len() - errors;
        self.waived += report.waived();
        self.unchecked += report.unchecked();
        let about = schema
            .as_ref()
            .map(|schema| format!(": {schema}, {}", counted(report.instances(), "instance")))
            .unwrap_or_default();
        let mut text = format!("{STRONG}{}{STRONG:#}{about}\n\n", harmless(file));
        text.extend(groups(report.findings()).iter().map(|group| self.group(file, group)));
        text
    }

    fn group(&self, file: &str, cases: &[&Finding]) -> String {
        let (first, shown) = (cases[0], if self.shows_all { cases.len() } else { SHOWN_CASES });
        let style = if first.severity() == Severity::Error { ERROR } else { WARNING };
        let keyword = if first.kind() == FindingKind::Unique { "UNIQUE " } else { "" };
        let rule = first.rule().map(|rule| format!(" {STRONG}{rule}{STRONG:#}")).unwrap_or_default();
        let rule_text = first.rule_text().map(|text| format!(": {keyword}{}", harmless(text))).unwrap_or_default();
        let mut text = format!("{style}{}[{}]{style:#}{rule}{rule_text}", first.severity(), first.kind());
        text += &if cases.len() > 1 { format!(" ({} cases)\n", cases.len()) } else { "\n".to_owned() };
        text.extend(cases.iter().take(shown).map(|finding| case(file, finding)));
        text.extend((cases.len() > shown).then(|| format!("  and {} more; --all shows them\n", cases.len() - shown)));
        text + "\n"
    }

    pub fn summary(&self) -> String {
        if self.models == 0 {
            return String::new();
        }
        let style = if self.errors + self.failures > 0 { ERROR } else { GOOD };
        let parts = [
            (
                true,
                format!(
                    "{style}{}{style:#}, {} in {}",
                    counted(self.errors, "error"),
                    counted(self.warnings, "warning"),
                    counted(self.models, "model")
                ),
            ),
            (self.models > 1, format!("{} with errors", self.faulty_models)),
            (self.waived > 0, format!("{} waived", counted(self.waived, "finding"))),
            (self.unchecked > 0, format!("{} could not be checked", counted(self.unchecked, "instance"))),
            (self.failures > 0, format!("{} could not be checked at all", counted(self.failures, "other model"))),
        ];
        parts.into_iter().filter_map(|(applies, part)| applies.then_some(part)).collect::<Vec<_>>().join("; ") + "\n"
    }
}
