//! What changed between two releases of a schema, and what each change breaks.

mod algorithms;
mod api;
mod attributes;
mod change;
mod comparison;
mod compatibility;
mod constraints;
mod entities;
mod html;
mod matching;
mod observers;
mod reports;
mod rules;
mod subjects;
mod types;

use ifc_express_schema::Schema;
use ifc_express_schema::compiled::recall_derived;
use ifc_express_schema::resolved::SchemaSet;
use ifc_express_schema::surface::Surface;

pub use change::Change;
pub use change::ChangeKind;
use comparison::Comparison;
pub(crate) use matching::{Matching, similarity};

/// The changes from one release to another. It displays as plain text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diff {
    old_name: String,
    new_name: String,
    changes: Vec<Change>,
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

        for change in &mut changes {
            change.settle_reason();
        }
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
