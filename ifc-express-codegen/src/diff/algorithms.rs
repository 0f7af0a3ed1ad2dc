//! Changes to functions, procedures, global rules and constants.

use std::collections::HashSet;

use super::ChangeKind::{Added, Changed, Removed};
use super::rules::{Clause, compare_clauses};
use super::{Change, Comparison};
use crate::schema::*;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Dependency {
    Algorithm(AlgorithmId),
    Constant(ConstantId),
    /// By its first declaration.
    Attribute(AttributeId),
}

/// All that a verdict on a file can depend on.
pub(super) fn reached_by_rules(schema: &SchemaSet) -> HashSet<Dependency> {
    let note = |kind: &ExprKind, found: &mut Vec<_>| {
        match kind {
            ExprKind::Call(id, _) => found.push(Dependency::Algorithm(*id)),
            ExprKind::Constant(id) => found.push(Dependency::Constant(*id)),
            ExprKind::Attribute(_, id) => found.push(Dependency::Attribute(schema[*id].original)),
            ExprKind::AttributeByName(_, name) => {
                found.extend(
                    schema
                        .attributes
                        .iter()
                        .filter(|other| other.name.eq_ignore_ascii_case(name))
                        .map(|other| Dependency::Attribute(other.original)),
                );
            }
            _ => {}
        }
        false
    };
    let uses = |expressions: &mut dyn Iterator<Item = &Expr>| {
        let mut found = Vec::new();
        expressions.for_each(|expression| _ = expression.contains(&mut |kind| note(kind, &mut found)));
        found
    };
    let rules = schema.types.iter().flat_map(|ty| &ty.rules).chain(schema.algorithms.iter().flat_map(Algorithm::rules));
    let mut roots = uses(&mut rules.map(|rule| &rule.condition).chain(&schema.bounds));
    roots.extend(schema.algorithm_ids().filter(|&id| !schema[id].rules().is_empty()).map(Dependency::Algorithm));
    let next =
        |dependency| match dependency {
            Dependency::Constant(id) => uses(&mut [&schema[id].value].into_iter()),
            Dependency::Attribute(id) => {
                let declarations = schema.attributes.iter().filter(|attribute| attribute.original == id);
                uses(&mut declarations.filter_map(|attribute| {
                    if let Role::Derived(value) = &attribute.role { Some(value) } else { None }
                }))
            }
            Dependency::Algorithm(id) => {
                let mut found = Vec::new();
                schema[id].contains(&mut |kind| note(kind, &mut found));
                found
            }
        };
    reachable(roots, next).into_iter().collect()
}

pub(super) fn subject(algorithm: &Algorithm) -> &'static str {
    match algorithm.kind {
        AlgorithmKind::Function(_) => "function",
        AlgorithmKind::Procedure => "procedure",
        AlgorithmKind::GlobalRule { .. } => "rule",
    }
}

fn is_public(algorithm: &Algorithm) -> bool {
    matches!(algorithm.kind, AlgorithmKind::Function(_))
}

impl Comparison<'_> {
    pub(super) fn compare_algorithms(&mut self) {
        let (old, new, pairs) = (self.old, self.new, &self.matching.algorithms);
        for id in old.algorithm_ids().filter(|&id| pairs.new_of(id).is_none() && old[id].head.parent.is_none()) {
            let change =
                Change::new(Removed, subject(&old[id]), &old[id].head.name).from(Printer::new(old).signature(id));
            self.changes.push(
                change.breaking_api(is_public(&old[id]), "its Rust function is gone").otherwise("it only allows more"),
            );
        }
        for id in new.algorithm_ids().filter(|&id| pairs.old_of(id).is_none() && new[id].head.parent.is_none()) {
            let change = Change::new(Added, subject(&new[id]), &new[id].head.name).to(Printer::new(new).signature(id));
            self.changes.push(
                change
                    .breaking_data(!new[id].rules().is_empty(), "a file may break it")
                    .otherwise("a rule that calls it is reported by itself"),
            );
        }
        for (from, to) in pairs.iter() {
            self.compare_heads(subject(&new[to]), &old[from].head, &new[to].head, |change| {
                change.breaking_api(is_public(&new[to]), "its Rust function has the new name")
            });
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
        let (old, new) = (self.old, self.new);
        let has_same_signature = self.old_printer.signature(from) == self.new_printer.signature(to);
        if has_same_signature && self.old_printer.body(from, None) == self.new_printer.body(to, None) {
            return;
        }
        let types = |set: &SchemaSet, id: AlgorithmId| {
            let result = if let AlgorithmKind::Function(result) = &set[id].kind { Some(result.clone()) } else { None };
            set[id].parameters.iter().map(|&parameter| set[parameter].ty.clone()).chain(result).collect::<Vec<_>>()
        };
        let (before, after) = (types(old, from), types(new, to));
        let differs_in_rust = before.len() != after.len()
            || before.iter().zip(&after).any(|(before, after)| self.differs_in_rust(before, after));
        let change = Change::new(Changed, subject(&new[to]), &new[to].head.name)
            .from(old.source_text(old[from].head.span))
            .to(new.source_text(new[to].head.span))
            .breaking_data(self.reached.contains(&Dependency::Algorithm(to)), "a rule depends on it")
            .breaking_api(is_public(&new[to]) && differs_in_rust, "its Rust signature changes");
        self.changes.push(change.otherwise("no rule depends on it, and its Rust signature stays"));
    }

    pub(super) fn compare_constants(&mut self) {
        let (old, new, pairs) = (self.old, self.new, &self.matching.constants);
        let global = |set: &SchemaSet| {
            (0..set.constants.len()).map(ConstantId).filter(|&id| set[id].head.parent.is_none()).collect::<Vec<_>>()
        };
        let describe = |printer: &Printer, constant: &Constant| {
            format!("{} := {}", printer.ty(&constant.ty), printer.expression(&constant.value))
        };
        for id in global(old).into_iter().filter(|&id| pairs.new_of(id).is_none()) {
            let change =
                Change::new(Removed, "constant", &old[id].head.name).from(describe(&Printer::new(old), &old[id]));
            self.changes.push(change.because("a rule that used it is reported by itself"));
        }
        for id in global(new).into_iter().filter(|&id| pairs.old_of(id).is_none()) {
            let change = Change::new(Added, "constant", &new[id].head.name).to(describe(&Printer::new(new), &new[id]));
            self.changes.push(change.because("a rule that uses it is reported by itself"));
        }
        for (from, to) in pairs.iter() {
            self.compare_heads("constant", &old[from].head, &new[to].head, |change| change);
            if describe(&self.old_printer, &old[from]) != describe(&self.new_printer, &new[to]) {
                let change = Change::new(Changed, "constant", &new[to].head.name)
                    .from(describe(&Printer::new(old), &old[from]))
                    .to(describe(&Printer::new(new), &new[to]));
                let change =
                    change.breaking_data(self.reached.contains(&Dependency::Constant(to)), "a rule depends on it");
                self.changes.push(change.otherwise("a rule that changes with it is reported by itself"));
            }
        }
    }
}

/// Each clause of a global rule means what it does only with the statements before it.
fn clauses<'a>(schema: &'a SchemaSet, id: AlgorithmId, printer: &Printer) -> Vec<Clause<'a>> {
    let has_body = !schema[id].body.is_empty() || !schema[id].locals.is_empty();
    let text = |rule: &DomainRule| {
        if has_body { schema.source_text(schema[id].head.span).to_owned() } else { rule.text.clone() }
    };
    schema[id]
        .rules()
        .iter()
        .map(|rule| Clause { label: &rule.label, text: text(rule), canonical: printer.body(id, Some(rule)) })
        .collect()
}
