//! `ifc-express snapshot`.

use std::path::{Path, PathBuf};

use super::access::Access;
use super::failure::{Outcome, Result};
use super::generate::Formats;
use super::terminal;
use crate::Files;

/// Write a file for each declaration of a schema, with its rules and its Rust API, to keep and compare
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ifc-express snapshot shapes.exp --out snapshots
  ifc-express snapshot shapes.exp --out snapshots --check")]
pub(super) struct Snapshot {
    /// EXPRESS files, or folders of them, that form one set, or a name such as IFC4
    #[arg(required = true, value_name = "SCHEMA")]
    files: Vec<PathBuf>,

    /// The folder of the snapshots. Those of declarations that have gone are removed, and other files are left alone
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,

    /// Write nothing, list what would change, and exit with 1 if anything would
    #[arg(long)]
    check: bool,

    #[command(flatten)]
    formats: Formats,
}

impl Snapshot {
    pub fn run(self, access: Access) -> Result {
        let schema = access.catalogue().schema(&self.files)?;
        terminal::eprint(&terminal::diagnostics(schema.mistakes()));
        let snapshots = self.formats.config().snapshots(&schema)?;

        let mut outdated = snapshots.outdated(&self.out);
        outdated.sort();
        let is_first_time = !self.check && !self.out.exists();
        let listed = if is_first_time { &[] } else { &outdated[..] };
        let mut report: String = listed
            .iter()
            .map(|path| change_of(path, &snapshots))
            .collect();

        let is_stale = self.check && !outdated.is_empty();
        if !self.check {
            snapshots.write(&self.out)?;
        }
        let (name, folder) = (schema.name(), self.out.to_string_lossy());
        let folder = terminal::harmless(&folder);
        report += &if is_stale {
            format!(
                "The snapshots in {folder} differ from {name}; run this without --check to update them\n"
            )
        } else {
            let count = snapshots.iter().count();
            format!("The snapshots in {folder} are up to date with {name}: {count} in all\n")
        };
        terminal::print(&report)?;
        Ok(Outcome::faulty_if(is_stale))
    }
}

/// A line such as `changed  out/wall.snap`, for a file that is not yet as it should be.
fn change_of(path: &Path, snapshots: &Files) -> String {
    let change = if !path.exists() {
        "added"
    } else if snapshots.iter().any(|(name, _)| path.ends_with(name)) {
        "changed"
    } else {
        "removed"
    };
    format!(
        "{change:<8} {}\n",
        terminal::harmless(&path.to_string_lossy())
    )
}
