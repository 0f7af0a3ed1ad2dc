//! The result of checking a model.

use std::fmt;

use crate::{Finding, Severity};

/// All that is wrong with a model, in the order of its file, with global rules last.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    findings: Vec<Finding>,
    instances: usize,
    unchecked: usize,
    waived: usize,
}

impl Report {
    pub(crate) fn new(findings: Vec<Finding>, instances: usize, unchecked: usize) -> Self {
        Self { findings, instances, unchecked, waived: 0 }
    }

    /// The findings that are not waived.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The findings that are not waived, owned.
    pub fn into_findings(self) -> Vec<Finding> {
        self.findings
    }

    /// Whether no finding is an error. A rule that is undecided counts as one.
    pub fn is_valid(&self) -> bool {
        self.findings.iter().all(|finding| finding.severity != Severity::Error)
    }

    /// How many instances the model holds.
    pub fn instances(&self) -> usize {
        self.instances
    }

    /// How many of them could not be checked in full: they do not parse, or are outside a partial
    /// schema or a generated subset.
    pub fn unchecked(&self) -> usize {
        self.unchecked
    }

    /// How many findings were waived.
    pub fn waived(&self) -> usize {
        self.waived
    }

    /// Drops the findings of a rule, and says how many there were. `rule` is `Scope.Label`, or
    /// `Scope.*` for all of a scope, in any case.
    pub fn waive(&mut self, rule: &str) -> usize {
        let is_waived = |name: &str| match rule.strip_suffix(".*") {
            Some(scope) => name.split_once('.').is_some_and(|(own, _)| own.eq_ignore_ascii_case(scope)),
            None => name.eq_ignore_ascii_case(rule),
        };
        let before = self.findings.len();
        self.findings.retain(|finding| !finding.rule().is_some_and(is_waived));
        self.waived += before - self.findings.len();
        before - self.findings.len()
    }
}

/// Prints a finding a line.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.findings.iter().try_for_each(|finding| writeln!(f, "{}: {finding}", finding.severity))
    }
}
