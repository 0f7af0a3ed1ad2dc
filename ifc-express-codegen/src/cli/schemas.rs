//! `ifc-express schemas`.

use std::path::PathBuf;

use ifc_express_catalogue::Listing;

use super::access::Access;
use super::failure::{Failure, Outcome, Result};
use super::terminal::{self, STRONG, harmless};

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
        let catalogue = access.catalogue();
        let results: Vec<_> = match self {
            Self::List => vec![catalogue.list().map(|rows| table(&rows))],
            Self::Fetch { names } => names
                .iter()
                .map(|name| Ok(format!("{} is at hand\n", catalogue.fetch(name)?)))
                .collect(),
            Self::Add { files } => files
                .iter()
                .map(|file| Ok(confirmation(&catalogue.add(file)?)))
                .collect(),
        };

        let mut outcome = Outcome::Clean;
        for result in results {
            match result {
                Ok(text) => terminal::print(&text)?,
                Err(error) => outcome = outcome.max(Failure::from(error).report()),
            }
        }
        Ok(outcome)
    }
}

fn table(rows: &[Listing]) -> String {
    let line = |name: &str, state: &str, holds: &str| {
        format!("{:<15} {state:<12} {}", harmless(name), harmless(holds))
    };

    let mut text = format!("{STRONG}{}{STRONG:#}\n", line("Name", "State", "Schema"));
    for row in rows {
        text += &(line(&row.name, row.state, &row.holds) + "\n");
    }
    text
}

fn confirmation(added: &Listing) -> String {
    let remark = match added.state {
        "added" => {
            ". The catalogue has no file like it, so it serves the models whose header names that schema"
        }
        _ => "",
    };
    format!("Added {}{remark}\n", added.name)
}
