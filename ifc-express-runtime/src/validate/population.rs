//! The rules that span many instances: UNIQUE and global ones.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::checker::Checker;
use crate::dictionary::tables::{TypeId, UniqueRule};
use crate::eval::{Cause, Key, Val};
use crate::{Finding, FindingKind, limits};

impl Checker<'_> {
    pub fn check_unique_rule(&mut self, entity: TypeId, &UniqueRule(label, attributes): &UniqueRule) {
        let data = self.cx.data;
        let schema = self.cx.schema;
        let population = data.population(entity);
        let text = attributes.iter().map(|&attribute| schema.attribute(attribute).name).collect::<Vec<_>>().join(", ");
        let finding =
            |kind, detail| Finding::error(kind, detail).of_rule(schema.declaration(entity).name, label, Some(&text));
        let mut first_with: HashMap<Key, u32> = HashMap::with_capacity_and_hasher(population.len(), Default::default());
        for &position in population {
            self.this = Val::Instance(position);
            self.cx.start(limits::RULE_STEPS);
            let key_of = |&attribute| self.cx.key(&self.cx.get(&self.this, attribute));
            let key = match attributes {
                [attribute] => key_of(attribute),
                _ => attributes.iter().map(key_of).collect::<Option<_>>().map(Key::Many),
            };
            match (self.cx.take_failure(), key.map(|key| first_with.entry(key))) {
                (Some(failure), _) => {
                    self.report_after(self.cx.flaw(), finding(FindingKind::Undecided, failure.describe(None)))
                }
                (None, Some(Entry::Occupied(first))) => {
                    let show = |&attribute| {
                        format!(
                            "{} = {}",
                            schema.attribute(attribute).name,
                            self.cx.show(&self.cx.get(&self.this, attribute))
                        )
                    };
                    let values = attributes.iter().map(show).collect::<Vec<_>>().join(", ");
                    let first = self.cx.show(&Val::Instance(*first.get()));
                    self.report(finding(FindingKind::Unique, format!("{values}, as in {first}")));
                }
                (None, Some(Entry::Vacant(entry))) => drop(entry.insert(position)),
                (None, None) => {}
            }
        }
    }

    pub fn check_global_rule(&mut self, number: usize, clause: usize) {
        let rule = &self.cx.schema.tables.global_rules[number];
        let (label, line, text) = rule.clauses[clause];
        self.this = Val::Unset;
        self.cx.start(limits::GLOBAL_RULE_STEPS);
        let holds = self.cx.code.global_rule(&self.cx, number, clause);
        let flaw = self.cx.flaw();
        let blame = self.cx.take_blame();
        let finding = match self.cx.take_failure() {
            Some(failure) => {
                self.has_run_out |= failure.cause == Cause::OutOfSteps;
                Finding::error(FindingKind::Undecided, failure.describe(Some(("the rule", line))))
            }
            None if holds => return,
            None if blame.culprits.is_empty() => {
                let size = |&entity| {
                    let name = self.cx.schema.declaration(entity).name;
                    format!("SIZEOF({name}) = {}", self.cx.data.population(entity).len())
                };
                Finding::error(FindingKind::Global, rule.entities.iter().map(size).collect::<Vec<_>>().join(", "))
            }
            None => self.blamed(Finding::error(FindingKind::Global, ""), &blame),
        };
        let finding = finding.of_rule(rule.name, label, Some(text));
        // The finding itself counts for the first.
        let others = blame.flaws.into_iter().skip(flaw.iter().len());
        self.findings.side_effects.extend(others.map(|flaw| (flaw, finding.name().to_owned())));
        self.report_after(flaw, finding);
    }
}
