//! The release diff, with the generator's word on what each change does to the Rust API.

use std::fmt;

use ifc_express_generator::surface_of;
use ifc_express_releases::Change;
use ifc_express_schema::Schema;

/// The changes from one release to another. It displays as plain text.
///
/// ```
/// use ifc_express_codegen::{Diff, Schema};
///
/// let old = Schema::parse("old.exp", "SCHEMA s; ENTITY door; width : REAL; END_ENTITY; END_SCHEMA;")?;
/// let new = Schema::parse("new.exp", "SCHEMA s; ENTITY door; span : REAL; END_ENTITY; END_SCHEMA;")?;
/// let diff = Diff::between(&old, &new);
/// let [change] = diff.changes() else { panic!("expected one change") };
/// assert_eq!((change.path(), change.breaks_data(), change.breaks_api()), ("door.span", false, true));
/// # Ok::<(), ifc_express_codegen::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diff {
    compared: ifc_express_releases::Diff,
}

impl Diff {
    /// Compares what the schemas mean. Layout, remarks, order and a schema's own name are no changes, nor is case
    /// unless it changes a Rust name.
    pub fn between(old: &Schema, new: &Schema) -> Self {
        let compared = ifc_express_releases::Diff::with_api(old, new, Some(surface_of));
        Self { compared }
    }

    /// All changes, by path.
    pub fn changes(&self) -> &[Change] {
        self.compared.changes()
    }

    /// The changes as Markdown, for release notes.
    pub fn to_markdown(&self) -> String {
        self.compared.to_markdown()
    }

    /// The changes as `ifc-express diff --format json` prints them.
    pub fn to_json(&self) -> String {
        self.compared.to_json()
    }

    /// The changes as one HTML page that needs nothing beside it.
    pub fn to_html(&self) -> String {
        self.compared.to_html()
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.compared.fmt(f)
    }
}
