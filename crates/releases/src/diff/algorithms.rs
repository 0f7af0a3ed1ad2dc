//! Changes to functions, procedures, global rules and constants.

use super::change::Change;
use super::change::ChangeKind::{Added, Changed, Removed};
use super::comparison::Comparison;
use super::observers::Observation;
use super::rules::{Clause, compare_clauses};
use super::subjects::algorithm_subject;
use ifc_express_schema::resolved::*;

fn is_public(algorithm: &Algorithm) -> bool {
    matches!(algorithm.kind, AlgorithmKind::Function(_))
}

impl Comparison<'_> {
    pub(super) fn compare_algorithms(&mut self) {
        let old = self.old;
        let new = self.new;
        let pairs = &self.matching.algorithms;

        for id in old
            .algorithm_ids()
            .filter(|&id| pairs.new_of(id).is_none() && old[id].head.parent.is_none())
        {
            let change = Change::new(Removed, algorithm_subject(&old[id]), &old[id].head.name)
                .from(Printer::new(old).signature(id));
            self.changes.push(
                change
                    .breaking_api(is_public(&old[id]), "its Rust function is gone")
                    .otherwise("it only allows more"),
            );
        }

        for id in new
            .algorithm_ids()
            .filter(|&id| pairs.old_of(id).is_none() && new[id].head.parent.is_none())
        {
            let change = Change::new(Added, algorithm_subject(&new[id]), &new[id].head.name)
                .to(Printer::new(new).signature(id));
            self.changes.push(
                change
                    .breaking_data(!new[id].rules().is_empty(), "a file may break it")
                    .otherwise("a rule that calls it is reported by itself"),
            );
        }

        for (from, to) in pairs.iter() {
            self.compare_heads(
                algorithm_subject(&new[to]),
                &old[from].head,
                &new[to].head,
                |change| {
                    change.breaking_api(is_public(&new[to]), "its Rust function has the new name")
                },
            );
            if new[to].rules().is_empty() {
                self.compare_functions(from, to);
            } else {
                self.changes.extend(compare_clauses(
                    &new[to].head.name,
                    clauses(old, from, &self.old_printer),
                    clauses(new, to, &self.new_printer),
                ));
            }
        }
    }

    fn compare_functions(&mut self, from: AlgorithmId, to: AlgorithmId) {
        let old = self.old;
        let new = self.new;
        let has_same_signature = self.old_printer.signature(from) == self.new_printer.signature(to);
        if has_same_signature
            && self.old_printer.body(from, None) == self.new_printer.body(to, None)
        {
            return;
        }

        let change = Change::new(Changed, algorithm_subject(&new[to]), &new[to].head.name)
            .from(old.source_text(old[from].head.span))
            .to(new.source_text(new[to].head.span))
            .breaking_data(
                self.observers.see(Observation::Algorithm(to)),
                "a rule depends on it",
            )
            .breaking_api(
                is_public(&new[to]) && !has_same_signature,
                "its Rust signature changes",
            );
        self.changes
            .push(change.otherwise("no rule depends on it, and its Rust signature stays"));
    }

    pub(super) fn compare_constants(&mut self) {
        let old = self.old;
        let new = self.new;
        let pairs = &self.matching.constants;
        let global = |set: &SchemaSet| {
            (0..set.constants.len())
                .map(ConstantId)
                .filter(|&id| set[id].head.parent.is_none())
                .collect::<Vec<_>>()
        };

        let describe = |printer: &Printer, constant: &Constant| {
            format!(
                "{} := {}",
                printer.ty(&constant.ty),
                printer.expression(&constant.value)
            )
        };

        for id in global(old)
            .into_iter()
            .filter(|&id| pairs.new_of(id).is_none())
        {
            let change = Change::new(Removed, "constant", &old[id].head.name)
                .from(describe(&Printer::new(old), &old[id]));
            self.changes
                .push(change.otherwise("a rule that used it is reported by itself"));
        }

        for id in global(new)
            .into_iter()
            .filter(|&id| pairs.old_of(id).is_none())
        {
            let change = Change::new(Added, "constant", &new[id].head.name)
                .to(describe(&Printer::new(new), &new[id]));
            self.changes
                .push(change.otherwise("a rule that uses it is reported by itself"));
        }

        for (from, to) in pairs.iter() {
            self.compare_heads("constant", &old[from].head, &new[to].head, |change| change);
            if describe(&self.old_printer, &old[from]) != describe(&self.new_printer, &new[to]) {
                let change = Change::new(Changed, "constant", &new[to].head.name)
                    .from(describe(&Printer::new(old), &old[from]))
                    .to(describe(&Printer::new(new), &new[to]));
                let change = change.breaking_data(
                    self.observers.see(Observation::Constant(to)),
                    "a rule depends on it",
                );
                self.changes
                    .push(change.otherwise("a rule that changes with it is reported by itself"));
            }
        }
    }
}

/// Each clause of a global rule means what it does only with the statements before it.
fn clauses<'a>(schema: &'a SchemaSet, id: AlgorithmId, printer: &Printer) -> Vec<Clause<'a>> {
    let has_body = !schema[id].body.is_empty() || !schema[id].locals.is_empty();
    let text = |rule: &DomainRule| {
        if has_body {
            schema.source_text(schema[id].head.span).to_owned()
        } else {
            rule.text.clone()
        }
    };

    schema[id]
        .rules()
        .iter()
        .map(|rule| Clause {
            label: &rule.label,
            text: text(rule),
            canonical: printer.body(id, Some(rule)),
        })
        .collect()
}
