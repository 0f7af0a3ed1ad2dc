//! The result of checking a model.

use std::fmt;

use crate::finding::names_rule;
use crate::{Finding, Severity};

/// All that is wrong with a model, in the order of its file, with global rules last.
///
/// ```
/// use ifc_resources_generated::ifc20::Model;
///
/// let model = Model::open("../examples/sample.ifc")?;
/// let mut report = model.validate();
/// assert_eq!(report.findings().len(), 3);
///
/// report.waive("IfcPerson.WR1");
/// assert_eq!((report.findings().len(), report.waived()), (2, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    findings: Vec<Finding>,
    instances: usize,
    unchecked: usize,
    waived: usize,
    pub(super) skipped: Vec<String>,
}

impl Report {
    pub(crate) fn new(findings: Vec<Finding>, instances: usize, unchecked: usize) -> Self {
        Self {
            findings,
            instances,
            unchecked,
            waived: 0,
            skipped: Vec::new(),
        }
    }

    pub(crate) fn findings_mut(&mut self) -> &mut Vec<Finding> {
        &mut self.findings
    }

    /// The rules that were not run, since [`ValidateOptions::skip`](crate::ValidateOptions::skip) names them.
    pub fn skipped(&self) -> &[String] {
        &self.skipped
    }

    /// Gives each finding the [`Finding::schema_fault`] that `reason_for` knows of it.
    pub fn mark_schema_faults(&mut self, reason_for: impl Fn(&Finding) -> Option<&'static str>) {
        for finding in &mut self.findings {
            finding.schema_fault = reason_for(finding).or(finding.schema_fault);
        }
    }

    /// Drops the findings that have a [`Finding::schema_fault`], and says how many there were.
    pub fn waive_schema_faults(&mut self) -> usize {
        self.waive_if(|finding| finding.schema_fault.is_some())
    }

    fn waive_if(&mut self, is_waived: impl Fn(&Finding) -> bool) -> usize {
        let before = self.findings.len();
        self.findings.retain(|finding| !is_waived(finding));
        self.waived += before - self.findings.len();
        before - self.findings.len()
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
        self.findings
            .iter()
            .all(|finding| finding.severity != Severity::Error)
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

    /// Drops the findings of a rule, and says how many there were. `rule` is a [`Finding::name`], or
    /// `Scope.*` for all of a scope, in any case.
    pub fn waive(&mut self, rule: &str) -> usize {
        self.waive_if(|finding| names_rule(rule, finding.name()))
    }
}

/// Prints a finding a line, and then that the model is valid, if it is.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.findings
            .iter()
            .try_for_each(|finding| writeln!(f, "{}: {finding}", finding.severity))?;

        match (self.is_valid(), self.unchecked) {
            (false, _) => Ok(()),
            (true, 0) => writeln!(f, "The model is valid."),
            (true, unchecked) => writeln!(
                f,
                "The model is valid, but {unchecked} of its instances are not checked in full."
            ),
        }
    }
}
