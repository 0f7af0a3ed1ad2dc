//! One thing that is wrong with a model.

use std::fmt;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The model breaks its schema or the file format, or could not be shown not to.
    Error,
    /// The model departs from a standard, but its meaning is plain.
    Warning,
}

/// Which check a finding comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// The text departs from ISO 10303-21.
    Syntax,
    /// The header section is faulty.
    Header,
    /// An instance does not have the shape that its entity declares.
    Structure,
    /// A WHERE rule of an entity or a type is false.
    Where,
    /// An instance repeats the values of an earlier one, against a UNIQUE rule.
    Unique,
    /// A global rule is false.
    Global,
    /// A value breaks a format that no rule states, such as that of a GUID.
    Format,
    /// A rule could not be evaluated.
    Undecided,
}

impl Severity {
    pub(crate) const ALL: [Self; 2] = [Self::Error, Self::Warning];
}

impl FindingKind {
    pub(crate) const ALL: [Self; 8] = [
        Self::Syntax,
        Self::Header,
        Self::Structure,
        Self::Where,
        Self::Unique,
        Self::Global,
        Self::Format,
        Self::Undecided,
    ];
}

/// Prints `error` or `warning`.
impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["error", "warning"][*self as usize])
    }
}

/// Prints the name in lower case, as the command's JSON has it.
impl fmt::Display for FindingKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["syntax", "header", "structure", "where", "unique", "global", "format", "undecided"][*self as usize])
    }
}

/// One thing that is wrong with a model. It displays on one line, with all that is known of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Finding {
    pub(crate) severity: Severity,
    pub(crate) kind: FindingKind,
    pub(crate) rule: Option<String>,
    pub(crate) rule_text: Option<String>,
    pub(crate) instance: Option<u64>,
    pub(crate) entity: Option<String>,
    pub(crate) line: Option<u32>,
    pub(crate) detail: String,
}

impl Finding {
    pub(crate) fn error(kind: FindingKind, detail: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            kind,
            rule: None,
            rule_text: None,
            instance: None,
            entity: None,
            line: None,
            detail: detail.into(),
        }
    }

    pub(crate) fn warning(kind: FindingKind, detail: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(kind, detail) }
    }

    pub(crate) fn at_line(self, line: u32) -> Self {
        Self { line: (line > 0).then_some(line), ..self }
    }

    pub(crate) fn of_rule(self, scope: &str, label: &str, text: Option<&str>) -> Self {
        Self { rule: Some(format!("{scope}.{label}")), rule_text: text.map(str::to_owned), ..self }
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// Which check found it.
    pub fn kind(&self) -> FindingKind {
        self.kind
    }

    /// `Scope.Label` of the rule, or `Entity.Attribute` for a fault in an attribute.
    pub fn rule(&self) -> Option<&str> {
        self.rule.as_deref()
    }

    /// The EXPRESS text of the rule, on one line.
    pub fn rule_text(&self) -> Option<&str> {
        self.rule_text.as_deref()
    }

    /// The id of the instance; none for a global rule and the header.
    pub fn instance(&self) -> Option<u64> {
        self.instance
    }

    /// The entity of the instance.
    pub fn entity(&self) -> Option<&str> {
        self.entity.as_deref()
    }

    /// The line of the file, from 1; none for what was not read from a file.
    pub fn line(&self) -> Option<u32> {
        self.line
    }

    /// What is wrong in this case: the values that made a rule false, or the fault in words.
    pub fn detail(&self) -> &str {
        &self.detail
    }

    /// The instance, the rule with its text, and the detail: all but the line.
    pub fn message(&self) -> String {
        let mut parts = Vec::new();
        if let Some(id) = self.instance {
            parts.push(format!("#{id} {}", self.entity().unwrap_or_default()).trim_end().to_owned());
        }
        parts.extend(self.rule.clone());
        parts.push(match (&self.rule_text, self.kind) {
            (Some(text), FindingKind::Undecided) => format!("{text} is undecided: {}", self.detail),
            (Some(text), FindingKind::Unique) => format!("UNIQUE {text} is violated: {}", self.detail),
            (Some(text), _) if self.detail.is_empty() => format!("{text} is violated"),
            (Some(text), _) => format!("{text} is violated with {}", self.detail),
            (None, _) => self.detail.clone(),
        });
        parts.join(": ")
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.message())
    }
}
