//! The options of checking.

use crate::finding::names_rule;

/// How to check a model.
///
/// ```
/// use ifc_express_runtime::ValidateOptions;
/// use ifc_resources_generated::ifc20::Model;
///
/// let model = Model::open("../examples/sample.ifc")?;
/// let report = model.validate_with(&ValidateOptions::new().threads(1).skip("IfcPerson.WR1"));
///
/// assert_eq!(report.skipped(), ["IfcPerson.WR1"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ValidateOptions {
    pub(super) threads: usize,
    pub(super) has_agreements: bool,
    skipped: Vec<String>,
}

impl ValidateOptions {
    /// Every check, on all cores.
    pub fn new() -> Self {
        Self::default()
    }

    /// Checks on at most this many threads; zero means one for each core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Does not run a WHERE, UNIQUE or global rule: `Scope.Label`, or `Scope.*` for all of a scope, in any case.
    #[must_use]
    pub fn skip(mut self, rule: impl Into<String>) -> Self {
        self.skipped.push(rule.into());
        self
    }

    /// Runs buildingSMART's normative rules too, if the schema was generated or loaded with them.
    #[must_use]
    pub fn agreements(self, has_agreements: bool) -> Self {
        Self {
            has_agreements,
            ..self
        }
    }

    /// The rule's name, if it is skipped.
    pub(super) fn skips(&self, scope: &str, label: &str) -> Option<String> {
        let name = (!self.skipped.is_empty()).then(|| format!("{scope}.{label}"))?;
        self.skipped
            .iter()
            .any(|pattern| names_rule(pattern, &name))
            .then_some(name)
    }
}
