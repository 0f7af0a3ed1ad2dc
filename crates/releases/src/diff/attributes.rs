//! Changes to attributes, each reported once, at the entity that declares it.

use super::change::Change;
use super::change::ChangeKind::{Added, Changed, Moved, Removed, Renamed};
use super::comparison::Comparison;
use super::observers::Observation;
use super::observers::counts_users;
use super::observers::user_counts;
use ifc_express_schema::resolved::*;

fn describe(schema: &SchemaSet, printer: &Printer, id: AttributeId) -> String {
    let ty = printer.attribute_type(id);
    match &schema[id].role {
        Role::Explicit { .. } => ty,
        Role::Derived(value) => format!("DERIVE {ty} := {}", printer.expression(value)),
        Role::Inverse { attribute, .. } => {
            format!("INVERSE {ty} FOR {}", printer.attribute_name(*attribute))
        }
    }
}

fn readable(schema: &SchemaSet, id: AttributeId) -> String {
    describe(schema, &Printer::new(schema), id)
}

impl Comparison<'_> {
    /// The names of the values that an instance lists, as the new release has them.
    pub(super) fn old_layout(&self, id: TypeId) -> Vec<String> {
        self.old
            .entity(id)
            .into_iter()
            .flat_map(|entity| self.old.slots(entity))
            .map(|slot| self.old_printer.attribute_name(slot))
            .collect()
    }

    pub(super) fn new_layout(&self, id: TypeId) -> Vec<String> {
        self.new
            .entity(id)
            .into_iter()
            .flat_map(|entity| self.new.slots(entity))
            .map(|slot| self.new_printer.attribute_name(slot))
            .collect()
    }

    fn is_from_same_entity(&self, was: AttributeId, is: AttributeId) -> bool {
        self.matching
            .types
            .new_of(self.old[self.old[was].original].owner)
            == Some(self.new[self.new[is].original].owner)
    }

    /// Of two inherited attributes with one name, the one from the same supertype.
    pub(super) fn counterpart(&self, was: AttributeId, entity: &Entity) -> Option<AttributeId> {
        let name = self.old_printer.attribute_name(was);
        let named = entity
            .attributes
            .iter()
            .copied()
            .filter(|&is| self.new[is].name.eq_ignore_ascii_case(&name));
        named.min_by_key(|&is| !self.is_from_same_entity(was, is))
    }

    pub(super) fn compare_attributes(
        &mut self,
        (from, old): (TypeId, &Entity),
        (to, new): (TypeId, &Entity),
    ) {
        let pairs: Vec<_> = old
            .attributes
            .iter()
            .map(|&was| (was, self.counterpart(was, new)))
            .collect();
        let has_instances = self
            .old
            .descendants(from)
            .into_iter()
            .any(|id| self.is_concrete(id));
        let path = |name: &str| format!("{}.{name}", self.new.name_of(to));

        let mut changes = Vec::new();
        for &(was, is) in &pairs {
            let before = &self.old[was];
            match is {
                Some(is) if before.owner == from || self.new[is].owner == to => {
                    changes.extend(self.renamed(was, is, path(&self.new[is].name)));
                    changes.extend(self.changed(was, is, path(&self.new[is].name)));
                    self.changes.extend(self.moved(was, is, (from, to)));
                }
                None if before.owner == from
                    && before.original == was
                    && !self.has_moved_down(was, to) =>
                {
                    let change = Change::new(Removed, "attribute", path(&before.name))
                        .from(readable(self.old, was));
                    changes.push(
                        change
                            .breaking_data(
                                before.is_explicit() && has_instances,
                                "instances list one value too many",
                            )
                            .breaking_data(
                                self.old_observers.see(Observation::ByName(was))
                                    && self.observers.read_name(&before.name),
                                "a rule reads it by its name",
                            )
                            .breaking_api(true, "its accessor is gone"),
                    );
                }
                _ => {}
            }
        }

        let is_new = |&is: &AttributeId| {
            self.new[is].original == is
                && !pairs.iter().any(|&(_, other)| other == Some(is))
                && !self.has_moved_up(is, from)
        };

        for is in new.own_attributes().filter(is_new) {
            let after = &self.new[is];
            let change = Change::new(Added, "attribute", path(&after.name))
                .to(readable(self.new, is))
                .breaking_data(
                    after.is_explicit() && has_instances,
                    "instances list one value too few",
                )
                .breaking_data(
                    counts_users(after),
                    "it limits how many instances refer to one",
                )
                .breaking_data(
                    self.observers.see(Observation::ByName(is))
                        && self.old_observers.read_name(&after.name),
                    "a rule reads it by its name",
                )
                .breaking_api(
                    after.is_explicit(),
                    if after.is_optional() {
                        "a struct literal lacks its field"
                    } else {
                        "`new` takes one more argument"
                    },
                );
            changes.push(change.otherwise("files do not hold it, and it only adds an accessor"));
        }

        changes.extend(self.reordered(&pairs, (from, to)));
        for change in changes {
            self.push_for_entity(to, change);
        }
    }

    /// Whether a subtype that inherited it now declares it.
    fn has_moved_down(&self, was: AttributeId, owner: TypeId) -> bool {
        self.new.descendants(owner).into_iter().any(|id| {
            let had_it = self
                .matching
                .types
                .old_of(id)
                .and_then(|id| self.old.entity(id))
                .is_some_and(|entity| entity.attributes.contains(&was));
            had_it
                && self
                    .new
                    .entity(id)
                    .and_then(|entity| self.counterpart(was, entity))
                    .is_some_and(|is| self.new[is].owner == id)
        })
    }

    /// Whether a subtype that declared it now inherits it.
    fn has_moved_up(&self, is: AttributeId, owner: TypeId) -> bool {
        self.old.descendants(owner).into_iter().any(|id| {
            let Some(now) = self
                .matching
                .types
                .new_of(id)
                .and_then(|id| self.new.entity(id))
            else {
                return false;
            };
            self.old
                .entity(id)
                .into_iter()
                .flat_map(Entity::own_attributes)
                .any(|was| self.counterpart(was, now) == Some(is))
        })
    }

    fn renamed(&self, was: AttributeId, is: AttributeId, path: String) -> Option<Change> {
        let before = &self.old[was];
        let after = &self.new[is];
        (before.original == was && !before.name.eq_ignore_ascii_case(&after.name)).then(|| {
            let change = Change::new(Renamed, "attribute", path)
                .from(&before.name)
                .to(&after.name);
            change
                .breaking_data(
                    self.observers.see(Observation::RoleNames),
                    "a rule reads the names of roles",
                )
                .breaking_data(
                    self.old_observers.see(Observation::ByName(was))
                        || self.observers.see(Observation::ByName(is)),
                    "a rule reads it by its name",
                )
                .breaking_api(true, "its field and its accessor have the new name")
                .otherwise("files do not name attributes")
        })
    }

    fn changed(&self, was: AttributeId, is: AttributeId, path: String) -> Option<Change> {
        if describe(self.old, &self.old_printer, was) == describe(self.new, &self.new_printer, is) {
            return None;
        }

        let before = &self.old[was];
        let after = &self.new[is];
        let change = Change::new(Changed, "attribute", path)
            .from(readable(self.old, was))
            .to(readable(self.new, is));
        let is_read_by_rules = self.observers.see(Observation::Attribute(after.original));
        let looks_different =
            is_read_by_rules && self.looks_different(&before.ty, &after.ty, Some(after.original));

        let change = match (&before.role, &after.role) {
            (Role::Explicit { .. }, Role::Explicit { .. }) => change
                .breaking_data(
                    before.is_optional() && !after.is_optional(),
                    "files may leave it unset",
                )
                .breaking_data(
                    !self.accepts(&before.ty, &after.ty),
                    "some old values are no longer valid",
                )
                .breaking_data(looks_different, "a rule can tell the new type from the old"),
            (Role::Derived(_), Role::Derived(_)) => {
                change.breaking_data(is_read_by_rules, "a rule reads its value")
            }
            (Role::Inverse { attribute: old, .. }, Role::Inverse { attribute: new, .. }) => {
                let is_bag = |ty: &Type| matches!(ty, Type::Aggregate(users) if users.kind == AggregateKind::Bag);
                let only_needs_one = matches!(
                    user_counts(after),
                    [Bound::Open | Bound::At(0 | 1), Bound::Open]
                );
                let counts_repeats_anew = is_bag(&before.ty) != is_bag(&after.ty);
                let has_other_form = matches!(before.ty, Type::Aggregate(_))
                    != matches!(after.ty, Type::Aggregate(_));
                let counts_others = self.old_printer.distinct_name(*old)
                    != self.new_printer.distinct_name(*new)
                    || self.differs_in_rust(before.ty.innermost(), after.ty.innermost());
                let is_tighter = counts_users(after)
                    && (counts_others
                        || counts_repeats_anew && !only_needs_one
                        || !self.contains_range(user_counts(before), user_counts(after)));
                let has_other_value = counts_others || counts_repeats_anew || has_other_form;
                change
                    .breaking_data(
                        is_tighter,
                        "it limits further how many instances refer to one",
                    )
                    .breaking_data(
                        is_read_by_rules && has_other_value || looks_different,
                        "a rule reads its value",
                    )
            }
            _ => change
                .breaking_data(
                    before.is_explicit() || after.is_explicit(),
                    "whether files hold its value changes",
                )
                .breaking_data(
                    counts_users(after),
                    "it limits how many instances refer to one",
                )
                .breaking_data(is_read_by_rules, "a rule reads its value")
                .breaking_api(true, "it is another kind of attribute"),
        };

        let has_other_type = before.is_optional() != after.is_optional()
            || self.differs_in_rust(&before.ty, &after.ty);
        Some(
            change
                .breaking_api(has_other_type, "its Rust type changes")
                .otherwise("old files stay valid, and its Rust type stays"),
        )
    }

    fn moved(
        &self,
        was: AttributeId,
        is: AttributeId,
        (from, to): (TypeId, TypeId),
    ) -> Option<Change> {
        let was = self.old[was].original;
        let is = self.new[is].original;
        let source = self.old[was].owner;
        let target = self.new[is].owner;
        if self.is_from_same_entity(was, is) || source != from && target != to {
            return None;
        }

        let pairs = &self.matching.types;
        let name = self.new_printer.attribute_name(is);

        // Where the attribute stands among the values that both releases list.
        let rank = |ours: &[String], theirs: &[String]| {
            ours.iter()
                .filter(|&other| *other == name || theirs.contains(other))
                .position(|other| *other == name)
        };

        // A supertype that only one release has reaches other entities through their own changes.
        let is_vertical = pairs.new_of(source).is_some_and(|same| {
            self.new.is_kind_of(same, target) || self.new.is_kind_of(target, same)
        });
        let reached = if is_vertical {
            [
                self.old
                    .descendants(source)
                    .into_iter()
                    .filter_map(|id| pairs.new_of(id))
                    .collect(),
                self.new.descendants(target),
            ]
            .concat()
        } else {
            self.new.descendants(to)
        };

        let layouts = reached.into_iter().filter_map(|id| {
            pairs
                .old_of(id)
                .filter(|&old| self.is_concrete(old))
                .map(|old| (id, self.old_layout(old), self.new_layout(id)))
        });
        let affects = self.sorted_names(
            layouts
                .filter(|(_, before, after)| rank(before, after) != rank(after, before))
                .map(|(id, ..)| id),
        );
        let owner = self.new.name_of(to);

        let spared = if affects.iter().any(|name| name == owner) {
            String::new()
        } else {
            format!(", but not those of {owner}")
        };
        let old_path = format!("{}.{}", self.old.name_of(source), self.old[was].name);
        let new_path = format!("{}.{}", self.new.name_of(target), self.new[is].name);
        let is_down = !self
            .new
            .is_kind_of(pairs.new_of(source).unwrap_or(to), target);

        let change = Change::new(Moved, "attribute", &new_path)
            .from(old_path)
            .to(new_path)
            .breaking_data(
                !affects.is_empty(),
                &format!(
                    "it changes the values of {}{spared}",
                    super::reports::some_of(&affects)
                ),
            )
            .breaking_data(
                self.new[is].is_explicit() && self.can_be_combined(source),
                "a complex instance lists it in another part",
            )
            .breaking_data(
                !self.new[is].is_explicit()
                    && (counts_users(&self.new[is]) && !is_down || self.observers.read_name(&name)),
                "rules find it on other entities",
            )
            .breaking_data(
                self.observers.see(Observation::RoleNames),
                "a rule reads the names of roles",
            )
            .breaking_api(
                self.new[is].is_explicit(),
                "its constant for `Model::set` is on another struct",
            )
            .breaking_api(
                !self.new[is].is_explicit(),
                "its accessor is on another view",
            );

        Some(Change {
            affects,
            ..change.otherwise("every entity that had it keeps it")
        })
    }

    fn reordered(
        &self,
        pairs: &[(AttributeId, Option<AttributeId>)],
        (from, to): (TypeId, TypeId),
    ) -> Vec<Change> {
        let is_own_value = |set: &SchemaSet, id: AttributeId, owner| {
            set[set[id].original].owner == owner && set[set[id].original].is_explicit()
        };
        let kept = pairs
            .iter()
            .filter_map(|&(was, is)| Some((was, is?)))
            .filter(|&(was, is)| {
                is_own_value(self.old, was, from) && is_own_value(self.new, is, to)
            });

        let before: Vec<_> = kept.collect();
        let mut after = before.clone();
        after.sort_by_key(|&(_, is)| is);
        let position = |set: &SchemaSet, entity, id| {
            set.entity(entity)
                .and_then(|entity| entity.attributes.iter().position(|&other| other == id))
                .unwrap_or(0)
                + 1
        };

        let own_rank = |set: &SchemaSet, owner, id| {
            let attributes = set
                .entity(owner)
                .into_iter()
                .flat_map(|entity| &entity.attributes);
            attributes
                .filter(|&&other| is_own_value(set, other, owner))
                .position(|&other| other == id)
        };

        let has_instances = self
            .old
            .descendants(from)
            .into_iter()
            .any(|id| self.is_concrete(id));

        let mut changes = Vec::new();
        for (&(was, is), in_new_order) in before.iter().zip(&after) {
            let places = [position(self.old, from, was), position(self.new, to, is)];
            let is_reordered = (was, is) != *in_new_order;
            let is_pushed_along = own_rank(self.old, from, was) != own_rank(self.new, to, is)
                && places[0] != places[1];
            if is_reordered || is_pushed_along {
                let path = format!("{}.{}", self.new.name_of(to), self.new[is].name);
                let change = Change::new(
                    if is_reordered { Changed } else { Moved },
                    "attribute",
                    path,
                )
                .from(format!("position {}", places[0]))
                .to(format!("position {}", places[1]))
                .breaking_data(has_instances, "files list values by position")
                .breaking_api(
                    is_reordered && !self.new[is].is_optional(),
                    "`new` takes its arguments in another order",
                );
                changes.push(change.otherwise("no file holds an instance of it"));
            }
        }
        changes
    }
}
