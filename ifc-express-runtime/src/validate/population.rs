//! The rules that span many instances: UNIQUE and global ones.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::checker::Checker;
use crate::eval::{Key, Val};
use crate::schema::tables::{GlobalRule, TypeId, UniqueRule};
use crate::{Finding, FindingKind, limits};

impl Checker<'_> {
    pub fn check_unique_rule(&mut self, entity: TypeId, &UniqueRule(label, attributes): &UniqueRule) {
        let (model, schema) = (self.cx.model, self.cx.schema);
        let population = model.population(entity);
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
                (Some(reason), _) => self.report(finding(FindingKind::Undecided, reason)),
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

    pub fn check_global_rule(&mut self, rule: &GlobalRule, clause: usize) {
        self.cx.start(limits::GLOBAL_RULE_STEPS);
        let holds = (rule.holds)(&self.cx, clause);
        let finding = match self.cx.take_failure() {
            Some(reason) => Finding::error(FindingKind::Undecided, reason),
            None if holds => return,
            None => {
                let size = |&entity| {
                    format!(
                        "SIZEOF({}) = {}",
                        self.cx.schema.declaration(entity).name,
                        self.cx.model.population(entity).len()
                    )
                };
                let mut facts: Vec<_> = rule.entities.iter().map(size).collect();
                facts.extend(
                    self.cx
                        .take_witness()
                        .map(|position| format!("first by {}", self.cx.show(&Val::Instance(position)))),
                );
                Finding::error(FindingKind::Global, facts.join(", "))
            }
        };
        let (label, text) = rule.clauses[clause];
        self.report(finding.of_rule(rule.name, label, Some(text)));
    }
}
