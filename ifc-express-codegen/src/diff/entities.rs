//! Changes to an entity's place in the hierarchy.

use std::collections::BTreeSet;

use super::ChangeKind::Changed;
use super::{Change, Comparison};
use crate::schema::*;

impl Comparison<'_> {
    pub(super) fn compare_entities(&mut self, from: TypeId, to: TypeId) {
        let (Some(old), Some(new)) = (self.old.entity(from), self.new.entity(to)) else { return };
        if old.is_abstract != new.is_abstract {
            let word = |entity: &Entity| if entity.is_abstract { "abstract" } else { "not abstract" };
            let change = Change::new(Changed, "entity", self.new.name_of(to)).from(word(old)).to(word(new));
            let change = change
                .breaking_data(new.is_abstract, "files may hold instances of it")
                .breaking_api(new.is_abstract, "it can no longer be constructed");
            self.changes.push(change.otherwise("it only allows more instances"));
        }
        self.compare_supertypes((from, old), (to, new));
        self.compare_constraints(old, (to, new));
        self.compare_attributes((from, old), (to, new));
        self.compare_unique_rules(old, (to, new));
    }

    fn compare_supertypes(&mut self, (from, old): (TypeId, &Entity), (to, new): (TypeId, &Entity)) {
        let pairs = &self.matching.types;
        if old.supertypes.iter().map(|&id| pairs.new_of(id)).eq(new.supertypes.iter().copied().map(Some)) {
            return;
        }
        let lost: Vec<_> = old
            .lineage
            .iter()
            .copied()
            .filter(|&id| !pairs.new_of(id).is_some_and(|id| new.lineage.contains(&id)))
            .collect();
        let gained: Vec<_> = new
            .lineage
            .iter()
            .copied()
            .filter(|&id| !pairs.old_of(id).is_some_and(|id| old.lineage.contains(&id)))
            .collect();
        let has_values = |set: &SchemaSet, ids: &[TypeId]| {
            ids.iter().filter_map(|&id| set.entity(id)).flat_map(Entity::own_attributes).any(|id| set[id].is_explicit())
        };
        let is_reordered = lost.is_empty() && gained.is_empty();
        let shifts_values = (is_reordered || has_values(self.old, &lost) || has_values(self.new, &gained))
            && self.old_layout(from) != self.new_layout(to);
        let is_still_asked_for = |supertype| {
            let refers = |used| {
                self.new.alternatives(used).contains(&supertype)
                    && !self.new.alternatives(used).iter().any(|id| new.lineage.contains(id))
            };
            self.new
                .attributes
                .iter()
                .filter(|attribute| attribute.is_explicit())
                .filter_map(|attribute| attribute.ty.named())
                .any(refers)
        };
        let constrains = |&id: &TypeId| {
            let counts_users =
                |entity: &Entity| entity.own_attributes().any(|id| super::attributes::counts_users(&self.new[id]));
            !self.new[id].rules.is_empty()
                || self.new.entity(id).is_some_and(|entity| !entity.unique.is_empty() || counts_users(entity))
        };
        let names = |set: &SchemaSet, entity: &Entity| match &entity.supertypes[..] {
            [] => "none".to_owned(),
            ids => ids.iter().map(|&id| set.name_of(id)).collect::<Vec<_>>().join(", "),
        };
        let change = Change::new(Changed, "supertype", self.new.name_of(to))
            .from(names(self.old, old))
            .to(names(self.new, new))
            .breaking_data(shifts_values, "its instances list other values")
            .breaking_data(
                lost.iter().filter_map(|&id| pairs.new_of(id)).any(is_still_asked_for),
                "it can no longer stand where its old supertype is asked for",
            )
            .breaking_data(gained.iter().any(constrains), "it inherits more rules")
            .breaking_api(!lost.is_empty(), "it no longer casts to its old supertype")
            .breaking_api(lost.is_empty() && shifts_values, "its struct has other fields")
            .breaking_api(
                lost.is_empty()
                    && old
                        .supertypes
                        .iter()
                        .any(|&id| !pairs.new_of(id).is_some_and(|id| new.supertypes.contains(&id))),
                "it is no longer a variant of its old supertype",
            );
        self.push_for_entity(to, change.otherwise("the new supertype brings no values and no rules"));
    }

    /// Subtypes that come or go are reported as such, so only what holds between the others counts.
    fn compare_constraints(&mut self, old: &Entity, (to, new): (TypeId, &Entity)) {
        let pairs = &self.matching.types;
        let stays = |before: TypeId, after: TypeId| {
            (old.subtypes.contains(&before) && new.subtypes.contains(&after)).then_some(after)
        };
        let before = demands(&old.constraints, &|id| stays(id, pairs.new_of(id)?));
        let after = demands(&new.constraints, &|id| stays(pairs.old_of(id)?, id));
        if before != after {
            let text = |set, entity: &Entity| match entity
                .constraints
                .iter()
                .map(|terms| Printer::new(set).subtypes(terms))
                .collect::<Vec<_>>()
            {
                all if all.is_empty() => "any combination of subtypes".to_owned(),
                all => all.join("; "),
            };
            let change =
                Change::new(Changed, "entity", self.new.name_of(to)).from(text(self.old, old)).to(text(self.new, new));
            let change = change.breaking_data(!after.is_subset(&before), "it allows fewer combinations of subtypes");
            self.changes.push(change.otherwise("it only allows more combinations of subtypes"));
        }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Demand {
    Apart(TypeId, TypeId),
    Together(BTreeSet<Vec<TypeId>>),
    OneAtLeast(Vec<TypeId>),
}

/// What constraints demand of the subtypes that `keep` keeps, in the new release's ids.
fn demands(constraints: &[Subtypes], keep: &dyn Fn(TypeId) -> Option<TypeId>) -> BTreeSet<Demand> {
    /// Gives the entities that the term names.
    fn visit(term: &Subtypes, keep: &dyn Fn(TypeId) -> Option<TypeId>, all: &mut BTreeSet<Demand>) -> Vec<TypeId> {
        let groups: Vec<Vec<_>> = match term {
            Subtypes::Only(id) => vec![keep(*id).into_iter().collect()],
            Subtypes::TotalOver(ids) => vec![ids.iter().copied().filter_map(keep).collect()],
            Subtypes::OneOf(terms) | Subtypes::And(terms) | Subtypes::AndOr(terms) => {
                terms.iter().map(|term| visit(term, keep, all)).collect()
            }
        };
        let mut named = groups.concat();
        named.sort();
        match term {
            Subtypes::OneOf(_) => {
                for (position, group) in groups.iter().enumerate() {
                    all.extend(
                        groups[..position]
                            .iter()
                            .flatten()
                            .flat_map(|&a| group.iter().map(move |&b| Demand::Apart(a.min(b), a.max(b)))),
                    );
                }
            }
            Subtypes::And(_) => _ = all.insert(Demand::Together(groups.into_iter().collect())),
            Subtypes::TotalOver(_) => _ = all.insert(Demand::OneAtLeast(named.clone())),
            Subtypes::Only(_) | Subtypes::AndOr(_) => {}
        }
        named
    }
    let mut all = BTreeSet::new();
    constraints.iter().for_each(|constraint| _ = visit(constraint, keep, &mut all));
    all
}
