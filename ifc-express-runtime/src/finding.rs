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
    /// The model breaks one of buildingSMART's normative rules, which no schema states.
    Agreement,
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
        f.pad(
            [
                "syntax",
                "header",
                "structure",
                "where",
                "unique",
                "global",
                "format",
                "undecided",
                "agreement",
            ][*self as usize],
        )
    }
}

/// One thing that is wrong with a model. It displays on one line, with all that is known of it.
///
/// ```
/// use ifc_resources_generated::ifc20::Model;
///
/// let model = Model::open("../examples/sample.ifc")?;
/// let report = model.validate();
/// let finding = &report.findings()[0];
///
/// assert_eq!((finding.name(), finding.instance(), finding.line()), ("IfcPerson.WR1", Some(5), Some(12)));
/// assert_eq!(finding.detail(), "FamilyName = ?, GivenName = ?");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
    /// What it is waived by, if it has no rule.
    pub(crate) check: Option<Box<str>>,
    pub(crate) culprits: Box<[u64]>,
    pub(crate) culprit_line: Option<u32>,
    pub(crate) consequences: Vec<(String, usize)>,
    pub(crate) schema_fault: Option<&'static str>,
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
            check: None,
            culprits: Box::default(),
            culprit_line: None,
            consequences: Vec::new(),
            schema_fault: None,
        }
    }

    pub(crate) fn warning(kind: FindingKind, detail: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(kind, detail)
        }
    }

    pub(crate) fn at_line(self, line: u32) -> Self {
        Self {
            line: (line > 0).then_some(line),
            ..self
        }
    }

    pub(crate) fn of_rule(self, scope: &str, label: &str, text: Option<&str>) -> Self {
        Self {
            rule: Some(format!("{scope}.{label}")),
            rule_text: text.map(str::to_owned),
            ..self
        }
    }

    pub(crate) fn of_check(self, name: &str) -> Self {
        Self {
            check: Some(name.into()),
            ..self
        }
    }

    /// The name by which it is waived: that of its rule, or else that of its check, such as `Structure.AttributeCount`.
    pub fn name(&self) -> &str {
        let of_kind = if self.kind == FindingKind::Header {
            "Header.Entities"
        } else {
            "Syntax.Text"
        };
        self.rule().or(self.check.as_deref()).unwrap_or(of_kind)
    }

    /// The ids of the instances that make its rule false, where the form of the rule shows which they are.
    pub fn culprits(&self) -> &[u64] {
        &self.culprits
    }

    /// The line of the first of [`Self::culprits`].
    pub fn culprit_line(&self) -> Option<u32> {
        self.culprit_line
    }

    /// For a missing instance or an unknown entity: the rules that it breaks or leaves undecided, each with how often.
    /// These have no findings of their own.
    pub fn consequences(&self) -> impl ExactSizeIterator<Item = (&str, usize)> {
        self.consequences
            .iter()
            .map(|(rule, count)| (rule.as_str(), *count))
    }

    /// Why the published rule is at fault and not the model, if that is known.
    pub fn schema_fault(&self) -> Option<&str> {
        self.schema_fault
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
            parts.push(
                format!("#{id} {}", self.entity().unwrap_or_default())
                    .trim_end()
                    .to_owned(),
            );
        }

        parts.extend(self.rule.clone());
        parts.push(match (&self.rule_text, self.kind) {
            (Some(text), FindingKind::Undecided) => format!("{text} is undecided: {}", self.detail),
            (Some(text), FindingKind::Unique) => {
                format!("UNIQUE {text} is violated: {}", self.detail)
            }
            (Some(text), _) if self.detail.is_empty() => format!("{text} is violated"),
            (Some(text), _) if self.detail.starts_with("by #") => {
                format!("{text} is violated {}", self.detail)
            }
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

/// Whether `pattern`, which is `Scope.Label` or `Scope.*` in any case, stands for the rule of this name.
pub fn names_rule(pattern: &str, name: &str) -> bool {
    match pattern.strip_suffix(".*") {
        Some(scope) => name
            .split_once('.')
            .is_some_and(|(own, _)| own.eq_ignore_ascii_case(scope)),
        None => name.eq_ignore_ascii_case(pattern),
    }
}

/// Has the fields of the command's JSON. Those after `message` are left out where they are empty.
#[cfg(feature = "serde")]
impl serde::Serialize for Finding {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeMap;

        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("severity", &format_args!("{}", self.severity))?;
        map.serialize_entry("kind", &format_args!("{}", self.kind))?;
        map.serialize_entry("rule", self.name())?;
        map.serialize_entry("instance", &self.instance)?;
        map.serialize_entry("entity", &self.entity)?;
        map.serialize_entry("line", &self.line)?;
        map.serialize_entry("message", &self.message())?;
        if !self.culprits.is_empty() {
            map.serialize_entry("instances", &self.culprits)?;
        }

        if !self.consequences.is_empty() {
            map.serialize_entry(
                "consequences",
                &self
                    .consequences()
                    .collect::<std::collections::BTreeMap<_, _>>(),
            )?;
        }

        if let Some(reason) = self.schema_fault {
            map.serialize_entry("schema_fault", reason)?;
        }
        map.end()
    }
}
