//! Changes to an entity's place in the hierarchy.

use super::change::Change;
use super::change::ChangeKind::Changed;
use super::comparison::Comparison;
use super::constraints::demands_more_than;
use super::observers::counts_users;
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
        let kept: Vec<_> = old.supertypes.iter().map(|&id| pairs.new_of(id)).collect();
        if kept
            .iter()
            .copied()
            .eq(new.supertypes.iter().copied().map(Some))
        {
            return;
        }

        // Its supertypes at any distance that only one of the releases has.
        let mut lost = old.lineage.to_vec();
        lost.retain(|&id| !pairs.new_of(id).is_some_and(|id| new.lineage.contains(&id)));
        let mut gained = new.lineage.to_vec();
        gained.retain(|&id| !pairs.old_of(id).is_some_and(|id| old.lineage.contains(&id)));
        let left: Vec<_> = lost.iter().filter_map(|&id| pairs.new_of(id)).collect();

        let is_reordered = lost.is_empty() && gained.is_empty();
        let shifts_values =
            (is_reordered || have_values(self.old, &lost) || have_values(self.new, &gained))
                && self.old_layout(from) != self.new_layout(to);
        let is_observed = !is_reordered && self.observers.list_types_of(to)
            || left
                .iter()
                .chain(&gained)
                .any(|&id| self.observers.ask_for(id));
        let is_still_direct =
            |id: &Option<TypeId>| id.is_some_and(|id| new.supertypes.contains(&id));

        let change = Change::new(Changed, "supertype", self.new.name_of(to))
            .from(supertype_names(self.old, old))
            .to(supertype_names(self.new, new))
            .breaking_data(shifts_values, "its instances list other values")
            .breaking_data(
                left.iter()
                    .any(|&id| is_asked_for_without(self.new, id, new)),
                "it can no longer stand where its old supertype is asked for",
            )
            .breaking_data(
                gained.iter().any(|&id| constrains(self.new, id, new)),
                "it inherits more rules",
            )
            .breaking_data(
                lost.iter().any(|&id| stands_in_for_values(self.old, id)),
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
                lost.is_empty() && !kept.iter().all(is_still_direct),
                "it is no longer a variant of its old supertype",
            );

        self.push_for_entity(
            to,
            change.otherwise("the new supertype brings no values and no rules"),
        );
    }
}

fn supertype_names(set: &SchemaSet, entity: &Entity) -> String {
    if entity.supertypes.is_empty() {
        return "none".to_owned();
    }

    let names: Vec<_> = entity
        .supertypes
        .iter()
        .map(|&id| set.name_of(id))
        .collect();
    names.join(", ")
}

/// Whether any of these entities declares an explicit attribute.
fn have_values(set: &SchemaSet, ids: &[TypeId]) -> bool {
    ids.iter()
        .filter_map(|&id| set.entity(id))
        .flat_map(Entity::own_attributes)
        .any(|id| set[id].is_explicit())
}

/// Whether some attribute takes a `supertype`, but does not take `entity`.
fn is_asked_for_without(set: &SchemaSet, supertype: TypeId, entity: &Entity) -> bool {
    let leaves_out = |used| {
        let taken = set.alternatives(used);
        taken.contains(&supertype) && !taken.iter().any(|id| entity.lineage.contains(id))
    };

    set.attributes
        .iter()
        .filter(|attribute| attribute.is_explicit())
        .filter_map(|attribute| attribute.ty.named())
        .any(leaves_out)
}

/// Whether `supertype` demands anything of the instances of `subtype`, beside its values.
fn constrains(set: &SchemaSet, supertype: TypeId, subtype: &Entity) -> bool {
    let demands = |entity: &Entity| {
        let is_demand = |id: AttributeId| counts_users(&set[id]) || set[id].original != id;

        !entity.unique.is_empty()
            || entity.own_attributes().any(is_demand)
            || entity
                .constraints
                .iter()
                .any(|terms| demands_more_than(terms, subtype))
    };

    !set[supertype].rules.is_empty() || set.entity(supertype).is_some_and(demands)
}

/// Whether files may leave values out because of this entity: it derives them, or it is not checked.
fn stands_in_for_values(set: &SchemaSet, id: TypeId) -> bool {
    let is_derived_instead = |id: AttributeId| set[id].original != id && !set[id].is_explicit();

    set.entity(id)
        .is_some_and(|entity| entity.is_opaque || entity.own_attributes().any(is_derived_instead))
}
