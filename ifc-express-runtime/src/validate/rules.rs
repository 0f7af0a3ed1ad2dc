//! Running one WHERE rule, and saying what made it false.

use std::mem::ManuallyDrop;

use super::checker::Checker;
use crate::dictionary::Shape;
use crate::dictionary::tables::{Rule, TypeId};
use crate::eval::{Blame, Cause, Val};
use crate::{Finding, FindingKind, limits};

/// A rule that runs out of steps gets a quarter as many on the next instance, down to this, so
/// that one endless rule does not cost the whole limit on each of a million instances.
const FEWEST_STEPS: i64 = 20_000;
/// The steps of a rule that is skipped.
pub(super) const NO_STEPS: i64 = 0;
const SHOWN_CULPRITS: usize = 3;

impl Checker<'_> {
    #[inline]
    pub(super) fn check_entity_rules(&mut self, shape: &Shape, position: u32) {
        // An instance needs no dropping.
        let this = ManuallyDrop::new(Val::Instance(position));
        for &(entity, rule) in &shape.rules {
            self.check_rule(entity, rule, &this, |checker| checker.show_paths(rule));
        }
    }

    /// `describe` gives the values that a violation shows.
    #[inline]
    pub(super) fn check_rule(
        &mut self,
        scope: TypeId,
        rule: &Rule,
        subject: &Val,
        describe: impl Fn(&Self) -> String,
    ) {
        let reduced = if self.steps.is_empty() {
            None
        } else {
            self.steps.get(&rule.number).copied()
        };
        let steps = reduced.unwrap_or(limits::RULE_STEPS);
        if steps == NO_STEPS {
            return;
        }

        self.cx.start(steps);
        if !self.cx.code.rule(&self.cx, rule.number, subject) || self.cx.has_failed() {
            self.report_rule(scope, rule, steps, &describe);
        }
    }

    /// For a rule that has just been found false or undecided, with that many `steps` to spend.
    #[cold]
    fn report_rule(
        &mut self,
        scope: TypeId,
        rule: &Rule,
        steps: i64,
        describe: &dyn Fn(&Self) -> String,
    ) {
        let flaw = self.cx.flaw();
        let scope = self.cx.schema.declaration(scope).name;
        let blame = self.cx.take_blame();
        let finding = match self.cx.take_failure() {
            Some(failure) => {
                if failure.cause == Cause::OutOfSteps {
                    self.has_run_out = true;
                    self.steps
                        .insert(rule.number, (steps / 4).max(FEWEST_STEPS));
                }
                Finding::error(
                    FindingKind::Undecided,
                    failure.describe(Some(("the rule", rule.line))),
                )
            }
            None => {
                self.cx.start(limits::RULE_STEPS);
                self.blamed(Finding::error(FindingKind::Where, describe(self)), &blame)
            }
        };
        self.report_after(flaw, finding.of_rule(scope, rule.label, Some(rule.text)));
    }

    /// `finding`, with the instances to blame, the first few of which its detail names.
    pub(super) fn blamed(&self, mut finding: Finding, blame: &Blame) -> Finding {
        let mut culprits = blame.culprits.clone();
        culprits.sort_unstable();
        culprits.dedup();
        let mut names: Vec<_> = culprits
            .iter()
            .take(SHOWN_CULPRITS)
            .map(|&at| self.cx.show(&Val::Instance(at)))
            .collect();

        names.extend(
            (culprits.len() > SHOWN_CULPRITS)
                .then(|| format!("{} more", culprits.len() - SHOWN_CULPRITS)),
        );
        let Some(last) = names.pop() else {
            return finding;
        };

        let listed = if names.is_empty() {
            last
        } else {
            format!("{} and {last}", names.join(", "))
        };
        finding.detail = if finding.detail.is_empty() {
            format!("by {listed}")
        } else {
            format!("{}, because of {listed}", finding.detail)
        };
        finding.culprit_line =
            Some(self.cx.data.store.record(culprits[0]).line).filter(|&line| line > 0);

        finding.culprits = culprits
            .iter()
            .map(|&at| self.cx.data.store.record(at).id)
            .collect();
        finding
    }

    #[cold]
    fn show_paths(&self, rule: &Rule) -> String {
        let of_code = self.cx.code.shown_paths(rule.number);
        let paths = of_code.as_deref().unwrap_or(rule.shows);
        let shown = paths.split_whitespace().filter_map(|path| {
            let value = path.split('.').fold(self.this.clone(), |value, name| {
                self.cx.get_named(&value, name)
            });
            let shown = format!("{path} = {}", self.cx.show(&value));
            self.cx.take_failure().is_none().then_some(shown)
        });
        shown.collect::<Vec<_>>().join(", ")
    }
}
