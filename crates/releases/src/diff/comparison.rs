//! The state of comparing two releases, which the comparison of each kind of declaration adds its changes to.

use super::change::Change;
use super::change::ChangeKind;
use super::matching::Matching;
use super::observers::Observers;
use ifc_express_schema::resolved::{Head, Printer, SchemaSet, TypeId};

pub(super) struct Comparison<'a> {
    pub(super) old: &'a SchemaSet,
    pub(super) new: &'a SchemaSet,
    pub(super) matching: &'a Matching,
    /// Both print with the new release's names, so that a rename shows once.
    pub(super) old_printer: Printer<'a>,
    pub(super) new_printer: Printer<'a>,
    /// Those of the new release.
    pub(super) observers: Observers<'a>,
    pub(super) old_observers: Observers<'a>,
    pub(super) changes: Vec<Change>,
}

impl<'a> Comparison<'a> {
    pub(super) fn new(old: &'a SchemaSet, new: &'a SchemaSet, matching: &'a Matching) -> Self {
        Self {
            old,
            new,
            matching,
            old_printer: Printer::canonical(old, &matching.renames),
            new_printer: Printer::canonical(new, &matching.no_renames),
            observers: Observers::of(new),
            old_observers: Observers::of(old),
            changes: Vec::new(),
        }
    }

    pub(super) fn compare_all(&mut self) {
        self.compare_types();
        self.compare_algorithms();
        self.compare_constants();
        let is_partial = |set: &SchemaSet| set.modules.iter().any(|module| module.is_partial);

        if is_partial(self.old) != is_partial(self.new) {
            let word = |set| {
                if is_partial(set) {
                    "@partial"
                } else {
                    "complete"
                }
            };
            let change = Change::new(ChangeKind::Changed, "schema", self.new.name())
                .from(word(self.old))
                .to(word(self.new));
            let change = change.breaking_data(
                is_partial(self.old),
                "files may hold entities that it does not declare",
            );
            self.changes.push(change.otherwise("it only allows more"));
        }
    }

    /// A change to an entity of the new release, with the subtypes that both releases have.
    pub(super) fn push_for_entity(&mut self, entity: TypeId, change: Change) {
        let subtypes = self
            .new
            .descendants(entity)
            .into_iter()
            .skip(1)
            .filter(|&id| self.matching.types.old_of(id).is_some());
        let affects = self.sorted_names(subtypes);
        self.changes.push(Change { affects, ..change });
    }

    pub(super) fn sorted_names(&self, ids: impl IntoIterator<Item = TypeId>) -> Vec<String> {
        let ids: std::collections::BTreeSet<_> = ids.into_iter().collect();
        ids.into_iter()
            .map(|id| self.new.name_of(id).to_owned())
            .collect()
    }

    /// A rename, which `judge` gives its verdicts, and a move to another schema.
    pub(super) fn compare_heads(
        &mut self,
        subject: &'static str,
        old: &Head,
        new: &Head,
        judge: impl FnOnce(Change) -> Change,
    ) {
        if !old.name.eq_ignore_ascii_case(&new.name) {
            let change = Change::new(ChangeKind::Renamed, subject, &new.name)
                .from(&old.name)
                .to(&new.name);
            self.changes
                .push(judge(change).otherwise("neither files nor Rust code use its name"));
        }

        let from = &self.old[old.module].name;
        let to = &self.new[new.module].name;
        let is_main_schema = old.module.0 == 0
            && new.module.0 == 0
            && !self
                .new
                .modules
                .iter()
                .any(|module| module.name.eq_ignore_ascii_case(from));

        if !from.eq_ignore_ascii_case(to) && !is_main_schema {
            let change = Change::new(ChangeKind::Moved, subject, &new.name)
                .from(from)
                .to(to);
            self.changes
                .push(change.otherwise("neither files nor Rust code say which schema declares it"));
        }
    }
}
