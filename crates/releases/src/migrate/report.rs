//! What a migration did with each value that did not simply carry over.

use std::collections::BTreeMap;
use std::fmt;

use foldhash::HashMap;
use ifc_express_runtime::UntypedModel;
use ifc_express_runtime::{Finding, Instance, Value};

/// What a migration did with an instance or a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Action {
    /// The result lacks it.
    Dropped,
    /// It was faulty in the input, or an expression of the mapping failed on it.
    Faulty,
    /// The schemas do not describe it, so it is written as it was read.
    Unconverted,
    /// The target requires a value that the input lacks, and got one that states no fact.
    Filled,
    /// The result says the same in another way.
    Converted,
}

/// Prints the name in lower case, as the command's JSON has it.
impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["dropped", "faulty", "unconverted", "filled", "converted"][*self as usize])
    }
}

/// One instance, or one value of it, that did not simply carry over.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Case {
    /// What was done.
    pub action: Action,
    /// The id of the instance.
    pub instance: u64,
    /// Its entity before.
    pub entity: String,
    /// None if the case is about the whole instance.
    pub attribute: Option<String>,
    /// The value before. A whole instance is its entity's name around the list of its values.
    pub old: Value,
    /// What became of it, or why.
    pub detail: String,
    /// Whether it rests on a rename that no schema or mapping states.
    pub is_inferred: bool,
}

impl Case {
    fn is_named(&self, path: &str) -> bool {
        let (entity, attribute) = path
            .split_once('.')
            .map_or((path, None), |(entity, name)| (entity, Some(name)));
        let is_own = |name: &str| {
            self.attribute
                .as_ref()
                .is_some_and(|own| own.eq_ignore_ascii_case(name))
        };
        (entity == "*" || entity.eq_ignore_ascii_case(&self.entity)) && attribute.is_none_or(is_own)
    }

    pub(super) fn of_instance(
        action: Action,
        instance: Instance,
        detail: impl Into<String>,
    ) -> Self {
        let old = Value::typed(&instance.entity_name(), Value::List(instance.values()));
        Self {
            attribute: None,
            ..Self::of_attribute(action, instance, "", old, detail)
        }
    }

    pub(super) fn of_attribute(
        action: Action,
        instance: Instance,
        name: &str,
        old: Value,
        detail: impl Into<String>,
    ) -> Self {
        Self {
            action,
            instance: instance.id(),
            entity: instance.entity_name().into_owned(),
            attribute: Some(name.to_owned()),
            old,
            detail: detail.into(),
            is_inferred: false,
        }
    }
}

/// The account of a migration. It displays as counts by entity and attribute, the losses first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    pub(super) cases: Vec<Case>,
    pub(super) new_errors: Vec<Finding>,
    pub(super) notes: Vec<String>,
}

impl Report {
    /// Every case, step by step.
    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    /// The first of each group of cases that are alike, with their number: by action, entity and attribute.
    pub fn counts(&self) -> Vec<(&Case, usize)> {
        let mut groups = BTreeMap::new();
        for case in &self.cases {
            let key = (
                case.action,
                &case.entity,
                &case.attribute,
                &case.detail,
                case.is_inferred,
            );
            groups.entry(key).or_insert((case, 0)).1 += 1;
        }
        groups.into_values().collect()
    }

    /// The errors of the result that the input did not have.
    pub fn new_errors(&self) -> &[Finding] {
        &self.new_errors
    }

    /// What else the user should know: a changed header, and the findings that the target schema is at fault for.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What was dropped, but for the losses that are accepted. Each of those is `Entity`, which covers its
    /// attributes too, or `Entity.Attribute`, as the report names them. `*` stands for any entity.
    pub fn losses_beyond(&self, accepted: &[impl AsRef<str>]) -> Vec<&Case> {
        let is_accepted = |case: &Case| accepted.iter().any(|name| case.is_named(name.as_ref()));
        self.cases
            .iter()
            .filter(|case| case.action == Action::Dropped && !is_accepted(case))
            .collect()
    }

    /// Whether anything was dropped.
    pub fn has_losses(&self) -> bool {
        self.cases.iter().any(|case| case.action == Action::Dropped)
    }
}

const SHOWN_ERRORS: usize = 20;

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.new_errors.is_empty() {
            writeln!(
                f,
                "{} new error{}",
                self.new_errors.len(),
                if self.new_errors.len() == 1 { "" } else { "s" }
            )?;
            self.new_errors
                .iter()
                .take(SHOWN_ERRORS)
                .try_for_each(|error| writeln!(f, "  {:.400}", error.message()))?;
            if self.new_errors.len() > SHOWN_ERRORS {
                writeln!(f, "  and {} more", self.new_errors.len() - SHOWN_ERRORS)?;
            }
        }

        for group in self
            .counts()
            .chunk_by(|one, other| one.0.action == other.0.action)
        {
            writeln!(
                f,
                "{} {}",
                group.iter().map(|(_, count)| count).sum::<usize>(),
                group[0].0.action
            )?;
            for (case, count) in group {
                let attribute = case
                    .attribute
                    .as_ref()
                    .map(|name| format!(".{name}"))
                    .unwrap_or_default();
                let inferred = if case.is_inferred { " (inferred)" } else { "" };
                writeln!(
                    f,
                    "{count:>8}  {}{attribute}: {:.300}{inferred}",
                    case.entity, case.detail
                )?;
            }
        }

        self.notes
            .iter()
            .try_for_each(|note| writeln!(f, "note: {note}"))
    }
}

/// The result of a step.
pub(super) struct Converted {
    pub model: UntypedModel,
    pub cases: Vec<Case>,
    /// For each instance that was added, the one that it was added for.
    pub origins: HashMap<u64, u64>,
}
