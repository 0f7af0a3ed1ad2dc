//! `ifc-express schemas`.

use std::path::{Path, PathBuf};

use super::catalogue::{Access, Entry, Shelf};
use super::failure::{Failure, Outcome, Result};
use super::library::BUNDLED;
use super::terminal::{self, STRONG, harmless};
use crate::Schema;
use crate::schema_files::{decode, read_bytes};

/// Show the published schemas that are known by name, download them, or add your own copy
#[derive(clap::Subcommand)]
#[command(after_help = "\
IFC_EXPRESS_MIRROR=BASE downloads from BASE/NAME.exp instead.

Examples:
  ifc-express schemas fetch IFC4 AP242
  ifc-express schemas add Downloads/IFC4.exp")]
pub(super) enum Schemas {
    /// Print the catalogue, and what is at hand
    List,
    /// Download schemas, so that they are at hand offline
    Fetch {
        /// A name from the catalogue, or a header's name for a schema
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
    },
    /// Keep a copy of a file, for the models whose header names its schema
    Add {
        /// An EXPRESS file that needs no other
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
}

impl Schemas {
    pub fn run(self, access: Access) -> Result {
        let shelf = Shelf::open(access)?;
        let done: Vec<_> = match self {
            Self::List => vec![Ok(list(&shelf))],
            Self::Fetch { names } => names.iter().map(|name| fetch(&shelf, name)).collect(),
            Self::Add { files } => files.iter().map(|file| add(&shelf, file)).collect(),
        };
        let outcomes = done
            .into_iter()
            .map(|text| text.and_then(|text| terminal::print(&text)).map_or_else(Failure::report, |()| Outcome::Clean));
        Ok(outcomes.max().unwrap_or(Outcome::Clean))
    }
}

fn list(shelf: &Shelf) -> String {
    let row = |name: &str, state: &str, declares: &str| format!("{name:<15} {state:<12} {declares}\n");
    let mut text = format!("{STRONG}{}{STRONG:#}\n", row("Name", "State", "Schema").trim_end());
    text.extend(BUNDLED.iter().map(|bundled| row(bundled().name(), "built in", bundled().name())));
    text.extend(
        Entry::all()
            .map(|entry| row(entry.name, if shelf.has(entry) { "at hand" } else { "to download" }, entry.declares)),
    );
    text.extend(shelf.added().iter().map(|(schema, _)| row(&harmless(schema), "added", &harmless(schema))));
    text
}

fn fetch(shelf: &Shelf, name: &str) -> Result<String> {
    let unknown =
        || Failure::cannot_run(format!("the catalogue has no `{name}`; `ifc-express schemas list` shows what it has"));
    let entry = Entry::named(name).or_else(|| Entry::for_schema(name, None)).ok_or_else(unknown)?;
    shelf.get(entry)?;
    Ok(format!("{} is at hand\n", entry.name))
}

fn add(shelf: &Shelf, file: &Path) -> Result<String> {
    let bytes = read_bytes(file)?;
    if let Some(entry) = Entry::with_content(&bytes) {
        shelf.store(entry.name, &bytes)?;
        return Ok(format!("Added {}\n", entry.name));
    }
    let schema = Schema::from_sources(vec![decode(file, &bytes)?], &[])?;
    shelf.store_added(schema.name(), &bytes)?;
    Ok(format!(
        "Added {}. The catalogue has no file like it, so it serves the models whose header names that schema\n",
        schema.name()
    ))
}
