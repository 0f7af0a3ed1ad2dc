//! What changed between two releases of a schema, and what each change breaks.

mod algorithms;
mod api;
mod attributes;
mod compatibility;
mod constraints;
mod entities;
mod html;
mod matching;
mod observers;
mod reports;
mod rules;
mod types;

use std::fmt;

use ifc_express_schema::Schema;
use ifc_express_schema::compiled::recall_derived;
use ifc_express_schema::resolved::{Head, Printer, SchemaSet, TypeId};
use ifc_express_schema::surface::Surface;

pub(crate) use matching::{Matching, similarity};
use observers::Observers;

/// The changes from one release to another. It displays as plain text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diff {
    old_name: String,
    new_name: String,
    changes: Vec<Change>,
}

/// What happened to a declaration, or to a part of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ChangeKind {
    /// Only the new release has it.
    Added,
    /// Only the old release has it.
    Removed,
    /// It has another name. No schema says so: this is inferred from structure.
    Renamed,
    /// Another schema declares it. For an attribute: another entity does, or others come or go before it.
    Moved,
    /// It differs in another way.
    Changed,
}

/// Prints the name in lower case, as the JSON has it.
impl fmt::Display for ChangeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["added", "removed", "renamed", "moved", "changed"][*self as usize])
    }
}

/// One difference between two releases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    kind: ChangeKind,
    subject: &'static str,
    path: String,
    old: Option<String>,
    new: Option<String>,
    breaks_data: bool,
    breaks_api: bool,
    reason: String,
    affects: Vec<String>,
    reasons: Reasons,
}

/// What a change's reason is put together from, once its verdicts stand.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Reasons {
    data: Vec<String>,
    api: Vec<String>,
    harmless: Option<&'static str>,
}

impl Change {
    /// What happened.
    pub fn kind(&self) -> ChangeKind {
        self.kind
    }

    /// What it happened to: `entity`, `type`, `attribute`, `supertype`, `item`, `member`, `rule`, `function`,
    /// `procedure`, `constant` or `schema`.
    pub fn subject(&self) -> &str {
        self.subject
    }

    /// Such as `IfcActorRole.Role`: the new name, or the old one for a removal.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// What it was; for a rename, the old name.
    pub fn before(&self) -> Option<&str> {
        self.old.as_deref()
    }

    /// What it is; for a rename, the new name.
    pub fn after(&self) -> Option<&str> {
        self.new.as_deref()
    }

    /// Whether a file that is valid under the old release can be invalid under the new one.
    pub fn breaks_data(&self) -> bool {
        self.breaks_data
    }

    /// Whether Rust that compiles against the old release's crate can fail to against the new one's.
    pub fn breaks_api(&self) -> bool {
        self.breaks_api
    }

    /// Why it breaks what it does, or nothing, in a line.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The subtypes that the change reaches.
    pub fn affects(&self) -> &[String] {
        &self.affects
    }

    fn new(kind: ChangeKind, subject: &'static str, path: impl Into<String>) -> Self {
        Self {
            kind,
            subject,
            path: path.into(),
            old: None,
            new: None,
            breaks_data: false,
            breaks_api: false,
            reason: String::new(),
            affects: Vec::new(),
            reasons: Reasons::default(),
        }
    }

    fn from(self, old: impl Into<String>) -> Self {
        Self {
            old: Some(old.into()),
            ..self
        }
    }

    fn to(self, new: impl Into<String>) -> Self {
        Self {
            new: Some(new.into()),
            ..self
        }
    }

    fn breaking_data(mut self, breaks: bool, why: &str) -> Self {
        if breaks {
            self.breaks_data = true;
            self.reasons.data.push(why.to_owned());
        }
        self
    }

    /// How it would break the API. Whether it does is for [`Comparison::judge_api`] to say.
    fn breaking_api(mut self, may_break: bool, how: &str) -> Self {
        if may_break {
            self.reasons.api.push(how.to_owned());
        }
        self
    }

    /// The reason that stands if it breaks nothing.
    fn otherwise(mut self, why: &'static str) -> Self {
        self.reasons.harmless = Some(why);
        self
    }

    fn settle_reason(&mut self) {
        let Reasons {
            mut data,
            api,
            harmless,
        } = std::mem::take(&mut self.reasons);

        if self.breaks_api {
            data.extend(api);
        }

        self.reason = if data.is_empty() {
            harmless.unwrap_or("files and code stay valid").into()
        } else {
            data.join("; ")
        };
    }
}

impl Diff {
    /// Compares what the schemas mean. Layout, remarks, order and a schema's own name are no changes, nor is case
    /// unless it changes a Rust name.
    ///
    /// No change is said to break the API; `ifc_express_codegen::Diff` knows the generator, and judges that too.
    pub fn between(old: &Schema, new: &Schema) -> Self {
        Self::with_api(old, new, None)
    }

    /// As [`Self::between`], and with `surface_of`, also what the changes do to the API that it describes.
    #[doc(hidden)]
    pub fn with_api(
        old: &Schema,
        new: &Schema,
        surface_of: Option<fn(&SchemaSet) -> Surface>,
    ) -> Self {
        let mut changes = ifc_express_schema::stack::on_large_stack(|| {
            let matching = Matching::new(&old.set, &new.set);
            let mut comparison = Comparison::new(&old.set, &new.set, &matching);
            comparison.compare_all();
            let [old_texts, new_texts] =
                [old, new].map(|schema| schema.set.sources.iter().map(|source| &source.text));
            if let Some(surface_of) = surface_of.filter(|_| !old_texts.eq(new_texts)) {
                let [before, after] = [&*old.set, &*new.set]
                    .map(|set| recall_derived(&[set], "API", || surface_of(set)));
                comparison.judge_api(&before, &after);
            }
            comparison.changes
        });

        changes.iter_mut().for_each(Change::settle_reason);
        changes.sort_by_cached_key(|change| (change.path.to_ascii_lowercase(), change.kind));
        Self {
            old_name: old.name().to_owned(),
            new_name: new.name().to_owned(),
            changes,
        }
    }

    /// All changes, by path.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }
}

struct Comparison<'a> {
    old: &'a SchemaSet,
    new: &'a SchemaSet,
    matching: &'a Matching,
    /// Both print with the new release's names, so that a rename shows once.
    old_printer: Printer<'a>,
    new_printer: Printer<'a>,
    /// Those of the new release.
    observers: Observers<'a>,
    old_observers: Observers<'a>,
    changes: Vec<Change>,
}

impl<'a> Comparison<'a> {
    fn new(old: &'a SchemaSet, new: &'a SchemaSet, matching: &'a Matching) -> Self {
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

    fn compare_all(&mut self) {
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
    fn push_for_entity(&mut self, entity: TypeId, change: Change) {
        let subtypes = self
            .new
            .descendants(entity)
            .into_iter()
            .skip(1)
            .filter(|&id| self.matching.types.old_of(id).is_some());
        let affects = self.sorted_names(subtypes);
        self.changes.push(Change { affects, ..change });
    }

    fn sorted_names(&self, ids: impl IntoIterator<Item = TypeId>) -> Vec<String> {
        let ids: std::collections::BTreeSet<_> = ids.into_iter().collect();
        ids.into_iter()
            .map(|id| self.new.name_of(id).to_owned())
            .collect()
    }

    /// A rename, which `judge` gives its verdicts, and a move to another schema.
    fn compare_heads(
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
