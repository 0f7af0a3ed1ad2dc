//! Changes to WHERE, UNIQUE and global rules, by their parsed bodies.

use super::change::Change;
use super::change::ChangeKind::{Added, Changed, Removed, Renamed};
use super::comparison::Comparison;
use ifc_express_schema::resolved::*;

/// A rule of any kind.
pub(super) struct Clause<'a> {
    pub label: &'a str,
    pub text: String,
    /// Equal for two rules that mean the same.
    pub canonical: String,
}

pub(super) fn compare_clauses(
    scope: &str,
    mut old: Vec<Clause>,
    mut new: Vec<Clause>,
) -> Vec<Change> {
    let same_label = |a: &Clause, b: &Clause| a.label.eq_ignore_ascii_case(b.label);
    let same_body = |a: &Clause, b: &Clause| a.canonical == b.canonical;
    let change =
        |kind, clause: &Clause| Change::new(kind, "rule", format!("{scope}.{}", clause.label));
    let mut take_pairs = |is_pair: &dyn Fn(&Clause, &Clause) -> bool| {
        let mut pairs = Vec::new();
        for before in std::mem::take(&mut old) {
            match new.iter().position(|after| is_pair(&before, after)) {
                Some(position) => pairs.push((before, new.remove(position))),
                None => old.push(before),
            }
        }
        pairs
    };

    take_pairs(&|a, b| same_label(a, b) && same_body(a, b));
    let renamed = take_pairs(&same_body);
    let changed = take_pairs(&same_label);
    let renamed = renamed.iter().map(|(before, after)| {
        change(Renamed, after)
            .from(before.label)
            .to(after.label)
            .otherwise("it checks the same, but a waiver needs the new name")
    });

    let changed = changed.iter().map(|(before, after)| {
        change(Changed, after)
            .from(&before.text)
            .to(&after.text)
            .breaking_data(true, "a file may break the new rule")
    });
    let removed = old.iter().map(|before| {
        change(Removed, before)
            .from(&before.text)
            .otherwise("it only allows more")
    });

    let added = new.iter().map(|after| {
        change(Added, after)
            .to(&after.text)
            .breaking_data(true, "a file may break it")
    });
    renamed.chain(changed).chain(removed).chain(added).collect()
}

impl Comparison<'_> {
    pub(super) fn compare_domain_rules(&mut self, from: TypeId, to: TypeId) {
        fn clauses<'a>(rules: &'a [DomainRule], printer: &Printer) -> Vec<Clause<'a>> {
            rules
                .iter()
                .map(|rule| Clause {
                    label: &rule.label,
                    text: rule.text.clone(),
                    canonical: printer.expression(&rule.condition),
                })
                .collect()
        }

        let old = clauses(&self.old[from].rules, &self.old_printer);
        let new = clauses(&self.new[to].rules, &self.new_printer);
        let is_newtype = matches!(self.new[to].body, Body::Defined(_)) && !self.new.is_select(to);
        let changes_constructor =
            is_newtype && self.old.is_constrained(from) != self.new.is_constrained(to);

        for change in compare_clauses(self.new.name_of(to), old, new) {
            self.push_for_entity(
                to,
                change.breaking_api(
                    changes_constructor,
                    "whether the type's `new` can fail changes",
                ),
            );
        }
    }

    pub(super) fn compare_unique_rules(&mut self, old: &Entity, (to, new): (TypeId, &Entity)) {
        fn clauses<'a>(
            schema: &SchemaSet,
            entity: &'a Entity,
            printer: &Printer,
        ) -> Vec<Clause<'a>> {
            let clause = |rule: &'a UniqueRule| {
                let names: Vec<_> = rule
                    .attributes
                    .iter()
                    .map(|&id| schema[id].name.as_str())
                    .collect();
                let canonical: std::collections::BTreeSet<_> = rule
                    .attributes
                    .iter()
                    .map(|&id| printer.distinct_name(id))
                    .collect();
                Clause {
                    label: &rule.label,
                    text: format!("UNIQUE {}", names.join(", ")),
                    canonical: format!("{canonical:?}"),
                }
            };
            entity.unique.iter().map(clause).collect()
        }

        let old = clauses(self.old, old, &self.old_printer);
        let new = clauses(self.new, new, &self.new_printer);
        for change in compare_clauses(self.new.name_of(to), old, new) {
            self.push_for_entity(to, change);
        }
    }
}
