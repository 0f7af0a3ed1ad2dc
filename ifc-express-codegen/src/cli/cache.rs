//! `ifc-express cache`.

use super::failure::{Outcome, Result};
use super::terminal::{self, counted, harmless};

/// List or clear the schemas that have been downloaded or added
#[derive(clap::Subcommand)]
#[command(after_help = "IFC_EXPRESS_CACHE sets the folder.\n\nExample:\n  ifc-express cache list")]
pub(super) enum Cache {
    /// Print the folder, and the schemas in it
    List,
    /// Remove every schema, and what earlier versions left
    Clear,
}

impl Cache {
    pub fn run(self) -> Result {
        let cache = ifc_express_catalogue::Cache::locate()?;
        let files = cache.files();
        let outdated = match cache.outdated_bytes() {
            0 => String::new(),
            bytes => format!(
                ", and {} MB of checkers from an earlier version",
                bytes.div_ceil(1_000_000)
            ),
        };

        let totals = format!(
            "{}{outdated} in {}\n",
            counted(files.len(), "schema"),
            harmless(&cache.root().to_string_lossy())
        );
        let line = |file: &std::path::PathBuf| {
            format!(
                "{}  {} kB\n",
                harmless(&file.file_stem().unwrap_or_default().to_string_lossy()),
                file.metadata().map_or(0, |metadata| metadata.len()) / 1000
            )
        };

        terminal::print(&match self {
            Self::List => files.iter().map(line).chain([totals]).collect(),
            Self::Clear => cache.clear().map(|()| format!("Removed {totals}"))?,
        })?;
        Ok(Outcome::Clean)
    }
}
