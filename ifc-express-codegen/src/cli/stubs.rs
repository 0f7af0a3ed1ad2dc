//! `ifc-express stubs`.

use std::path::PathBuf;

use super::access::Access;
use super::failure::{Outcome, Result};
use super::terminal::{self, harmless};

/// Write a schema's types for Python's editors and type checkers
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  ifc-express stubs IFC4 --out .\n\nA script then has `import ifc4` and `ifc4.open(path)`."
)]
pub(super) struct Stubs {
    /// EXPRESS files, folders of them, or a name from `schemas list`
    #[arg(required = true, value_name = "SCHEMA")]
    files: Vec<PathBuf>,

    /// The folder to write the module to. Only generated files in it are replaced
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
}

impl Stubs {
    pub fn run(self, access: Access) -> Result {
        let files = crate::python_stubs(&access.catalogue().schema(&self.files)?);
        files.write(&self.out)?;

        let names: Vec<_> = files.iter().map(|(name, _)| name).collect();
        terminal::print(&format!(
            "Wrote {} to {}\n",
            names.join(" and "),
            harmless(&self.out.to_string_lossy())
        ))?;
        Ok(Outcome::Clean)
    }
}
