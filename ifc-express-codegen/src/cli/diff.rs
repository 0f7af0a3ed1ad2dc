//! `ifc-express diff`.

use std::path::PathBuf;

use super::access::Access;
use super::failure::{Outcome, Result};
use super::terminal;
use crate::Change;

/// Show what changed between two releases of a schema, and what it breaks
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ifc-express diff IFC4 IFC4X3 --format html > changes.html
  ifc-express diff released/ schemas/ --deny data")]
pub(super) struct Diff {
    /// The old release: a file, a folder, or a name from `schemas list`
    old: PathBuf,
    /// The new release: a file, a folder, or a name from `schemas list`
    new: PathBuf,
    /// How to print the changes
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Exit with status 1 if a change can break this
    #[arg(long, value_enum, value_delimiter = ',')]
    deny: Vec<Breakable>,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Markdown,
    Json,
    Html,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Breakable {
    /// Existing files
    Data,
    /// Existing Rust code
    Api,
}

impl Diff {
    pub fn run(self, access: Access) -> Result {
        let diff = crate::Diff::between(
            &access.catalogue().schema(&[self.old])?,
            &access.catalogue().schema(&[self.new])?,
        );
        terminal::print(&match self.format {
            Format::Text => diff.to_string(),
            Format::Markdown => diff.to_markdown(),
            Format::Json => diff.to_json(),
            Format::Html => diff.to_html(),
        })?;

        let is_broken = |what: &Breakable| match what {
            Breakable::Data => diff.changes().iter().any(Change::breaks_data),
            Breakable::Api => diff.changes().iter().any(Change::breaks_api),
        };
        Ok(Outcome::faulty_if(self.deny.iter().any(is_broken)))
    }
}
