//! Changes to an entity's place in the hierarchy.

use super::change::Change;
use super::change::ChangeKind::Changed;
use super::comparison::Comparison;
use super::constraints::demands_more_than;
use ifc_express_schema::resolved::*;

impl Comparison<'_> {
    pub(super) fn compare_entities(&mut self, from: TypeId, to: TypeId) {
        let (Some(old), Some(new)) = (self.old.entity(from), self.new.entity(to)) else {
            return;
        };

        if old.is_abstract != new.is_abstract {
            let word = |entity: &Entity| {
                if entity.is_abstract {
                    "abstract"
                } else {
                    "not abstract"
                }
            };
            let change = Change::new(Changed, "entity", self.new.name_of(to))
                .from(word(old))
                .to(word(new));
            let change = change
                .breaking_data(new.is_abstract, "files may hold instances of it")
                .breaking_api(new.is_abstract, "it can no longer be constructed");
            self.changes
                .push(change.otherwise("it only allows more instances"));
        }

        if old.is_opaque != new.is_opaque {
            let word = |entity: &Entity| {
                if entity.is_opaque {
                    "@opaque"
                } else {
                    "not @opaque"
                }
            };
            let change = Change::new(Changed, "entity", self.new.name_of(to))
                .from(word(old))
                .to(word(new));
            let change = change.breaking_data(old.is_opaque, "its instances were not checked");
            self.push_for_entity(to, change.otherwise("its instances are no longer checked"));
        }

        self.compare_supertypes((from, old), (to, new));
        self.compare_constraints(old, (to, new));
        self.compare_attributes((from, old), (to, new));
        self.compare_unique_rules(old, (to, new));
    }

    fn compare_supertypes(&mut self, (from, old): (TypeId, &Entity), (to, new): (TypeId, &Entity)) {
        let pairs = &self.matching.types;
        if old.supertypes.iter().map(|&id| pairs.new_of(id)).eq(new
            .supertypes
            .iter()
            .copied()
            .map(Some))
        {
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
            ids.iter()
                .filter_map(|&id| set.entity(id))
                .flat_map(Entity::own_attributes)
                .any(|id| set[id].is_explicit())
        };
        let is_reordered = lost.is_empty() && gained.is_empty();
        let shifts_values =
            (is_reordered || has_values(self.old, &lost) || has_values(self.new, &gained))
                && self.old_layout(from) != self.new_layout(to);

        let is_still_asked_for = |supertype| {
            let refers = |used| {
                self.new.alternatives(used).contains(&supertype)
                    && !self
                        .new
                        .alternatives(used)
                        .iter()
                        .any(|id| new.lineage.contains(id))
            };
            self.new
                .attributes
                .iter()
                .filter(|attribute| attribute.is_explicit())
                .filter_map(|attribute| attribute.ty.named())
                .any(refers)
        };

        let constrains = |&id: &TypeId| {
            let counts_users = |entity: &Entity| {
                entity
                    .own_attributes()
                    .any(|id| super::observers::counts_users(&self.new[id]))
            };
            let narrows = |entity: &Entity| {
                entity
                    .own_attributes()
                    .any(|id| self.new[id].original != id)
            };
            let rules_it_out = |entity: &Entity| {
                entity
                    .constraints
                    .iter()
                    .any(|terms| demands_more_than(terms, new))
            };
            !self.new[id].rules.is_empty()
                || self.new.entity(id).is_some_and(|entity| {
                    !entity.unique.is_empty()
                        || counts_users(entity)
                        || narrows(entity)
                        || rules_it_out(entity)
                })
        };

        let loses_a_derivation = lost
            .iter()
            .filter_map(|&id| self.old.entity(id))
            .any(|entity| {
                entity.is_opaque
                    || entity
                        .own_attributes()
                        .any(|id| self.old[id].original != id && !self.old[id].is_explicit())
            });

        let mut differing = lost
            .iter()
            .filter_map(|&id| pairs.new_of(id))
            .chain(gained.iter().copied());
        let is_observed = !is_reordered && self.observers.list_types_of(to)
            || differing.any(|id| self.observers.ask_for(id));
        let names = |set: &SchemaSet, entity: &Entity| match &entity.supertypes[..] {
            [] => "none".to_owned(),
            ids => ids
                .iter()
                .map(|&id| set.name_of(id))
                .collect::<Vec<_>>()
                .join(", "),
        };

        let change = Change::new(Changed, "supertype", self.new.name_of(to))
            .from(names(self.old, old))
            .to(names(self.new, new))
            .breaking_data(shifts_values, "its instances list other values")
            .breaking_data(
                lost.iter()
                    .filter_map(|&id| pairs.new_of(id))
                    .any(is_still_asked_for),
                "it can no longer stand where its old supertype is asked for",
            )
            .breaking_data(gained.iter().any(constrains), "it inherits more rules")
            .breaking_data(
                loses_a_derivation,
                "it no longer inherits what stood in for some values",
            )
            .breaking_data(is_observed, "a rule can tell which supertypes it has")
            .breaking_data(
                !is_reordered && self.can_be_combined(from),
                "a complex instance lists its supertypes",
            )
            .breaking_api(!lost.is_empty(), "it no longer casts to its old supertype")
            .breaking_api(
                lost.is_empty() && shifts_values,
                "its struct has other fields",
            )
            .breaking_api(
                lost.is_empty()
                    && old.supertypes.iter().any(|&id| {
                        !pairs
                            .new_of(id)
                            .is_some_and(|id| new.supertypes.contains(&id))
                    }),
                "it is no longer a variant of its old supertype",
            );

        self.push_for_entity(
            to,
            change.otherwise("the new supertype brings no values and no rules"),
        );
    }
}
