//! The findings of a global rule that has a message or a severity of its own: one for each instance to blame.

use foldhash::HashMap;

use super::checker::Checker;
use crate::dictionary::tables::{GlobalRule, Reporting};
use crate::eval::{Blame, Val};
use crate::{Finding, FindingKind, Severity, limits};

impl Checker<'_> {
    pub(super) fn report_as_asked(
        &mut self,
        rule: &GlobalRule,
        reporting: Option<&Reporting>,
        blame: &Blame,
        flaw: Option<u64>,
    ) {
        let Some(reporting) = reporting else { return };
        let (label, _, text) = rule.clauses[reporting.clause];
        let finding = |detail| {
            let kind = if reporting.is_agreement {
                FindingKind::Agreement
            } else {
                FindingKind::Global
            };

            let severity = if reporting.is_warning {
                Severity::Warning
            } else {
                Severity::Error
            };
            let text = reporting.message.is_empty().then_some(text);
            Finding {
                severity,
                ..Finding::error(kind, detail).of_rule(rule.name, label, text)
            }
        };

        if blame.culprits.is_empty() {
            let detail = self.fill_in(reporting.message, blame.found.as_ref());
            return self.report_after(flaw, finding(detail));
        }

        let found: HashMap<_, _> = blame
            .found_for
            .iter()
            .map(|(culprit, value)| (*culprit, value))
            .collect();
        let mut culprits = blame.culprits.clone();
        culprits.sort_unstable();
        culprits.dedup();
        for culprit in culprits {
            self.this = Val::Instance(culprit);
            let parts = [
                self.identity(),
                self.fill_in(reporting.message, found.get(&culprit).copied()),
            ];
            let parts: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
            self.report(finding(parts.join(": ")));
        }
    }

    /// Such as `'Wall 7' (2O2Fr$t4X7Zf8NOew3FLOH)`, as far as the instance has a name and a GlobalId.
    fn identity(&self) -> String {
        let [name, global_id] = ["Name", "GlobalId"].map(|attribute| self.value_at(attribute));
        let name = self.cx.str(&name).map(|_| self.cx.show(&name));
        let global_id = self.cx.str(&global_id).map(|text| format!("({text})"));
        name.into_iter()
            .chain(global_id)
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn value_at(&self, path: &str) -> Val {
        self.cx.start(limits::RULE_STEPS);
        let value = path.split('.').fold(self.this.clone(), |value, name| {
            self.cx.get_named(&value, name)
        });
        self.cx.take_failure();
        value
    }

    /// The message, with a value for each `{Attribute.Path}` and for `{found}`.
    fn fill_in(&self, message: &str, found: Option<&Val>) -> String {
        let is_path = |text: &str| {
            !text.is_empty()
                && text
                    .chars()
                    .all(|letter| letter.is_ascii_alphanumeric() || "._".contains(letter))
        };
        let mut pieces = message.split('{');
        let mut text = pieces.next().unwrap_or_default().to_owned();

        for piece in pieces {
            let Some((path, rest)) = piece.split_once('}').filter(|(path, _)| is_path(path)) else {
                text.extend(["{", piece]);
                continue;
            };
            let value = if path == "found" {
                found.cloned().unwrap_or_default()
            } else {
                self.value_at(path)
            };
            text += &self.in_words(&value, path == "found");
            text += rest;
        }
        text
    }

    fn in_words(&self, value: &Val, is_found: bool) -> String {
        self.cx.start(limits::RULE_STEPS);
        let shown = match value {
            Val::Unset => "unset".to_owned(),
            // Text that was not read from the model is the description of a fault.
            Val::Text(text, _) if is_found => text.to_string(),
            _ if value.is_aggregate() => {
                let listed = self.cx.show(value);
                if listed == "()" {
                    "none".to_owned()
                } else {
                    listed[1..listed.len() - 1].to_owned()
                }
            }
            _ => self.cx.show(value),
        };

        self.cx.take_failure();
        shown
    }
}
