//! The rules that span many instances: UNIQUE and global ones.

use foldhash::HashMap;

use super::checker::Checker;
use crate::dictionary::tables::{AttributeId, TypeId, UniqueRule};
use crate::eval::{Cause, Key, Val};
use crate::{Finding, FindingKind, limits};

impl Checker<'_> {
    pub fn check_unique_rule(
        &mut self,
        entity: TypeId,
        &UniqueRule(label, attributes): &UniqueRule,
    ) {
        let data = self.cx.data;
        let schema = self.cx.schema;
        let population = data.population(entity);
        let text = attributes
            .iter()
            .map(|&attribute| schema.attribute(attribute).name)
            .collect::<Vec<_>>()
            .join(", ");
        let finding = |kind, detail| {
            Finding::error(kind, detail).of_rule(
                schema.declaration(entity).name,
                label,
                Some(&text),
            )
        };

        let mut first_with: HashMap<Key, u32> =
            HashMap::with_capacity_and_hasher(population.len(), Default::default());
        // The instances that share a key with an earlier one, and yet are not the same.
        let mut later_with = HashMap::<u32, Vec<u32>>::default();

        for &position in population {
            self.this = Val::Instance(position);
            self.cx.start(limits::RULE_STEPS);
            let key_of = |&attribute| self.cx.key(&self.cx.get(&self.this, attribute));
            let key = match attributes {
                [attribute] => key_of(attribute),
                _ => attributes
                    .iter()
                    .map(key_of)
                    .collect::<Option<_>>()
                    .map(Key::Many),
            };

            let mut repeated = None;
            if let Some(first) = key
                .map(|key| *first_with.entry(key).or_insert(position))
                .filter(|&first| first != position)
            {
                let later = later_with.entry(first).or_default();
                repeated = [first]
                    .iter()
                    .chain(&*later)
                    .copied()
                    .find(|&other| self.has_same_values(other, attributes));
                later.extend(repeated.is_none().then_some(position));
            }

            match (self.cx.take_failure(), repeated) {
                (Some(failure), _) => self.report_after(
                    self.cx.flaw(),
                    finding(FindingKind::Undecided, failure.describe(None)),
                ),
                (None, Some(first)) => {
                    let show = |&attribute| {
                        format!(
                            "{} = {}",
                            schema.attribute(attribute).name,
                            self.cx.show(&self.cx.get(&self.this, attribute))
                        )
                    };

                    let values = attributes.iter().map(show).collect::<Vec<_>>().join(", ");
                    let first = self.cx.show(&Val::Instance(first));
                    self.report(finding(
                        FindingKind::Unique,
                        format!("{values}, as in {first}"),
                    ));
                }

                (None, None) => {}
            }
        }
    }

    fn has_same_values(&self, other: u32, attributes: &[AttributeId]) -> bool {
        let cx = &self.cx;
        let is_same = |&attribute| {
            cx.same(
                &cx.get(&self.this, attribute),
                &cx.get(&Val::Instance(other), attribute),
            )
            .is_true()
        };
        cx.spend(1) && attributes.iter().all(is_same)
    }

    pub fn check_global_rule(&mut self, number: usize, clause: usize) {
        let rule = &self.cx.schema.tables.global_rules[number];
        let (label, line, text) = rule.clauses[clause];
        self.this = Val::Unset;
        self.cx.start(limits::GLOBAL_RULE_STEPS);
        let holds = self.cx.code.global_rule(&self.cx, number, clause);
        let flaw = self.cx.flaw();
        let blame = self.cx.take_blame();
        let reporting = self.cx.schema.reporting_of(number, clause);

        let finding = match self.cx.take_failure() {
            Some(failure) => {
                self.has_run_out |= failure.cause == Cause::OutOfSteps;
                Finding::error(
                    FindingKind::Undecided,
                    failure.describe(Some(("the rule", line))),
                )
            }
            None if holds => return,
            None if reporting.is_some() => {
                return self.report_as_asked(rule, reporting, &blame, flaw);
            }
            None if blame.culprits.is_empty() => {
                let size = |&entity| {
                    let name = self.cx.schema.declaration(entity).name;
                    format!("SIZEOF({name}) = {}", self.cx.data.population(entity).len())
                };
                Finding::error(
                    FindingKind::Global,
                    rule.entities
                        .iter()
                        .map(size)
                        .collect::<Vec<_>>()
                        .join(", "),
                )
            }
            None => self.blamed(Finding::error(FindingKind::Global, ""), &blame),
        };

        let finding = finding.of_rule(rule.name, label, Some(text));

        // The finding itself counts for the first.
        let others = blame.flaws.into_iter().skip(flaw.iter().len());
        self.findings
            .side_effects
            .extend(others.map(|flaw| (flaw, finding.name().to_owned())));
        self.report_after(flaw, finding);
    }
}
