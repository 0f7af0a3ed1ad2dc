//! `ifc-express cache`.

use super::checkers::CacheFolder;
use super::failure::{Outcome, Result};
use super::terminal::{self, counted, harmless};

/// List or clear the checkers that `validate` has built
#[derive(clap::Subcommand)]
#[command(after_help = "IFC_EXPRESS_CACHE sets the folder.\n\nExample:\n  ifc-express cache list")]
pub(super) enum Cache {
    /// Print the folder, and the checkers in it
    List,
    /// Remove every checker, and the files that building them left
    Clear,
}

impl Cache {
    pub fn run(self) -> Result {
        let cache = CacheFolder::locate()?;
        let (entries, megabytes) = (cache.entries(), cache.size().div_ceil(1_000_000));
        let totals = format!(
            "{}, {megabytes} MB with the build files, in {}\n",
            counted(entries.len(), "checker"),
            harmless(&cache.root().to_string_lossy())
        );
        terminal::print(&match self {
            Self::List => {
                entries.iter().map(|(key, about)| format!("{key}  {}\n", harmless(about))).chain([totals]).collect()
            }
            Self::Clear => cache.clear().map(|()| format!("Removed {totals}"))?,
        })?;
        Ok(Outcome::Clean)
    }
}
