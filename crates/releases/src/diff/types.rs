//! Entities and types that come and go, and changes inside defined types, enumerations and selects.

use super::change::Change;
use super::change::ChangeKind::{Added, Changed, Removed};
use super::comparison::Comparison;
use super::observers::Observation;
use super::subjects::type_subject;
use ifc_express_schema::resolved::*;

const LISTED: &str = "a rule lists all the types of its values";

fn outline(schema: &SchemaSet, id: TypeId) -> String {
    match &schema[id].body {
        Body::Entity(entity) => if entity.is_abstract {
            "ABSTRACT ENTITY"
        } else {
            "ENTITY"
        }
        .to_owned(),
        Body::Defined(underlying) => Printer::new(schema).ty(underlying),
        Body::Enumeration(items) => format!(
            "{}ENUMERATION",
            if items.is_extensible {
                "EXTENSIBLE "
            } else {
                ""
            }
        ),
        Body::Select(members) => format!(
            "{}SELECT",
            if members.is_extensible {
                "EXTENSIBLE "
            } else {
                ""
            }
        ),
    }
}

impl Comparison<'_> {
    pub(super) fn compare_types(&mut self) {
        let old = self.old;
        let new = self.new;
        let pairs = &self.matching.types;

        for id in old
            .type_ids()
            .filter(|&id| pairs.new_of(id).is_none() && old[id].head.parent.is_none())
        {
            let change =
                Change::new(Removed, type_subject(old, id), old.name_of(id)).from(outline(old, id));
            self.changes.push(
                change
                    .breaking_data(self.is_concrete(id), "files may hold instances of it")
                    .breaking_data(
                        old.is_select(id)
                            && self.old_observers.list_types_of(id)
                            && self.observers.list_any_types(),
                        LISTED,
                    )
                    .breaking_api(true, "its Rust type is gone"),
            );
        }

        for id in new
            .type_ids()
            .filter(|&id| pairs.old_of(id).is_none() && new[id].head.parent.is_none())
        {
            self.changes.push(
                Change::new(Added, type_subject(new, id), new.name_of(id))
                    .to(outline(new, id))
                    .breaking_data(
                        new.is_select(id) && self.observers.list_types_of(id),
                        LISTED,
                    )
                    .otherwise("no old file or code uses it"),
            );
        }

        for (from, to) in pairs.iter() {
            let is_renamed = !old.name_of(from).eq_ignore_ascii_case(new.name_of(to));
            let is_named_in_files = is_renamed
                && (self.is_concrete(from)
                    || self.is_written_with_its_name(from)
                    || self.can_be_combined(from));
            let is_listed = is_renamed && self.observers.list_types_of(to);
            self.compare_heads(
                type_subject(new, to),
                &old[from].head,
                &new[to].head,
                |change| {
                    change
                        .breaking_data(is_named_in_files, "files hold the old name")
                        .breaking_data(is_listed, LISTED)
                        .breaking_api(true, "its Rust type has the new name")
                },
            );
            self.compare_bodies(from, to);
            self.compare_domain_rules(from, to);
        }
    }

    /// Whether it is a value of a select.
    fn is_written_with_its_name(&self, id: TypeId) -> bool {
        let lists = |ty: &TypeDeclaration| matches!(&ty.body, Body::Select(members) if members.all.contains(&id));
        self.old.entity(id).is_none() && !self.old.is_select(id) && self.old.types.iter().any(lists)
    }

    fn compare_bodies(&mut self, from: TypeId, to: TypeId) {
        let old = self.old;
        let new = self.new;
        let change = Change::new(Changed, "type", new.name_of(to))
            .from(outline(old, from))
            .to(outline(new, to));
        let was_extensible = match (&old[from].body, &new[to].body) {
            (Body::Entity(_), _) => return self.compare_entities(from, to),
            (Body::Defined(before), Body::Defined(after)) => {
                if self.old_printer.ty(before) != self.new_printer.ty(after) {
                    let loses_conversion =
                        matches!(before, Type::Named(_)) && self.differs_in_rust(before, after);
                    let change = change
                        .breaking_data(
                            !self.accepts(before, after),
                            "some old values are no longer valid",
                        )
                        .breaking_data(
                            self.observers.see(Observation::ValuesOf(to))
                                && self.looks_different(before, after, None),
                            "a rule can tell the new type from the old",
                        )
                        .breaking_api(
                            loses_conversion
                                || self.differs_in_rust(old.base(before), new.base(after)),
                            "it wraps or converts to another Rust type",
                        )
                        .breaking_api(
                            old.is_constrained(from) != new.is_constrained(to),
                            "whether its `new` can fail changes",
                        );
                    self.changes
                        .push(change.otherwise("every old value is still valid"));
                }
                return;
            }
            (Body::Enumeration(before), Body::Enumeration(after)) => {
                self.compare_items(to, before, after);
                (before.is_extensible != after.is_extensible).then_some(before.is_extensible)
            }
            (Body::Select(before), Body::Select(after)) => {
                self.compare_members((from, before), (to, after));
                (before.is_extensible != after.is_extensible).then_some(before.is_extensible)
            }
            _ => {
                let is_kept = old.is_select(from) && new.is_select(to) && self.admits(from, to);
                return self.changes.push(
                    change
                        .breaking_data(!is_kept, "its values are of another kind")
                        .breaking_data(
                            is_kept && self.sees_members_of(to, to),
                            "a rule can tell which members it has",
                        )
                        .breaking_api(true, "it is another kind of Rust type"),
                );
            }
        };

        let judge = |was: bool| {
            change
                .breaking_api(!was, "a `match` on it needs an arm for the rest")
                .otherwise("its values stay")
        };
        self.changes.extend(was_extensible.map(judge));
    }

    fn compare_items(&mut self, to: TypeId, old: &Choices<Item>, new: &Choices<Item>) {
        let name = self.new.name_of(to);
        let has = |items: &Choices<Item>, item: &Item| {
            items
                .all
                .iter()
                .any(|other| other.name.eq_ignore_ascii_case(&item.name))
        };

        for item in old.all.iter().filter(|item| !has(new, item)) {
            let change =
                Change::new(Removed, "item", format!("{name}.{}", item.name)).from(&item.name);
            self.changes.push(
                change
                    .breaking_data(true, "files may hold it")
                    .breaking_api(true, "its variant is gone"),
            );
        }

        for item in new.all.iter().filter(|item| !has(old, item)) {
            let change = Change::new(Added, "item", format!("{name}.{}", item.name)).to(&item.name);
            self.changes.push(
                change
                    .breaking_api(
                        !old.is_extensible,
                        "an exhaustive `match` lacks its variant",
                    )
                    .otherwise("a `match` has an arm for the rest"),
            );
        }

        let order = |ours: &Choices<Item>, theirs| {
            ours.all
                .iter()
                .filter(|item| has(theirs, item))
                .map(|item| item.name.as_str())
                .collect::<Vec<_>>()
                .join(", ")
        };

        let before = order(old, new);
        let after = order(new, old);
        if !before.eq_ignore_ascii_case(&after) {
            self.changes.push(
                Change::new(Changed, "type", name)
                    .from(before)
                    .to(after)
                    .breaking_data(
                        self.observers.compare_items_of(to),
                        "a rule compares its items by their order",
                    )
                    .otherwise("the items are in another order, but files and code name them"),
            );
        }
    }

    /// Whether a rule can tell if `member`, in the new release, is in the select.
    fn sees_members_of(&self, select: TypeId, member: TypeId) -> bool {
        self.observers.ask_for(select) || self.observers.list_types_of(member)
    }

    fn compare_members(
        &mut self,
        (from, old): (TypeId, &Choices<TypeId>),
        (to, new): (TypeId, &Choices<TypeId>),
    ) {
        let name = self.new.name_of(to);
        let pairs = &self.matching.types;
        let before = self.old.with_members(from);
        let after = self.new.with_members(to);

        for &member in old.all.iter().filter(|&&member| {
            !pairs
                .new_of(member)
                .is_some_and(|same| new.all.contains(&same))
        }) {
            let change = Change::new(
                Removed,
                "member",
                format!("{name}.{}", self.old.name_of(member)),
            )
            .from(self.old.name_of(member));
            let change = change
                .breaking_data(!self.admits(member, to), "files may hold values of it")
                .breaking_api(
                    !pairs
                        .new_of(member)
                        .is_some_and(|same| after.contains(&same)),
                    "its variant or its conversion is gone",
                );
            let is_observed = pairs
                .new_of(member)
                .is_some_and(|same| !after.contains(&same) && self.sees_members_of(to, same));
            let change = change.breaking_data(is_observed, "a rule can tell which members it has");
            self.changes
                .push(change.otherwise("it is still a member, through another select"));
        }

        for &member in new.all.iter().filter(|&&member| {
            !pairs
                .old_of(member)
                .is_some_and(|same| old.all.contains(&same))
        }) {
            let adds_variant = self
                .new
                .alternatives(member)
                .into_iter()
                .any(|id| !pairs.old_of(id).is_some_and(|same| before.contains(&same)));
            let change = Change::new(
                Added,
                "member",
                format!("{name}.{}", self.new.name_of(member)),
            )
            .to(self.new.name_of(member));
            let change = change.breaking_api(
                adds_variant && !old.is_extensible,
                "an exhaustive `match` lacks its variant",
            );
            let values = self
                .new
                .alternatives(member)
                .into_iter()
                .flat_map(|id| self.new.descendants(id));
            let has_old_values = values.into_iter().any(|id| pairs.old_of(id).is_some());
            let mut nested = self
                .new
                .with_members(member)
                .into_iter()
                .filter(|&id| self.new.is_select(id));
            let change = change
                .breaking_data(
                    adds_variant && has_old_values && self.sees_members_of(to, member),
                    "a rule can tell which members it has",
                )
                .breaking_data(
                    has_old_values && nested.any(|id| !self.new[id].rules.is_empty()),
                    "it brings rules",
                );
            self.changes
                .push(change.otherwise("every `match` still covers it"));
        }
    }
}
