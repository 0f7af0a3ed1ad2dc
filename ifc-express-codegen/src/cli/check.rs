//! `ifc-express check`.

use std::path::PathBuf;

use super::access::Access;
use super::failure::{Outcome, Result};
use super::terminal::{self, GOOD, counted};
use ifc_express_schema::Schema;
use ifc_express_schema::resolved::{AlgorithmKind, SchemaSet};

/// Find the mistakes in a set of schemas
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ifc-express check geometry.exp measures.exp")]
pub(super) struct Check {
    /// EXPRESS files, or folders of them, that form one set
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Check {
    pub fn run(self, access: Access) -> Result {
        match Schema::from_sources(access.catalogue().sources(&self.files)?, &[]).and_then(Schema::strict) {
            Ok(schema) => {
                let warnings = terminal::diagnostics(schema.warnings());
                let count = counted(schema.warnings().len(), "warning");
                terminal::print(&format!("{warnings}{GOOD}ok{GOOD:#}: {}; {count}\n", contents(&schema.set)))?;
                // The process ends here; freeing the schema would only take time.
                std::mem::forget(schema);
                Ok(Outcome::Clean)
            }
            Err(error) if error.diagnostics().is_empty() => Err(error.into()),
            Err(error) => {
                let all = error.diagnostics();
                let errors = all.iter().filter(|diagnostic| diagnostic.is_error()).count();
                terminal::print(&format!(
                    "{}{}, {}\n",
                    terminal::diagnostics(all),
                    counted(errors, "error"),
                    counted(all.len() - errors, "warning")
                ))?;
                Ok(Outcome::FaultyInput)
            }
        }
    }
}

fn contents(set: &SchemaSet) -> String {
    let entities = set.type_ids().filter_map(|id| set.entity(id)).count();
    let others = if set.modules.len() > 1 {
        format!(" with {}", counted(set.modules.len() - 1, "other schema"))
    } else {
        String::new()
    };
    let counts = [
        format!("{entities} entit{}", if entities == 1 { "y" } else { "ies" }),
        counted(set.types.len() - entities, "type"),
        counted(
            set.algorithms.iter().filter(|algorithm| matches!(algorithm.kind, AlgorithmKind::Function(_))).count(),
            "function",
        ),
        counted(set.types.iter().map(|ty| ty.rules.len()).sum(), "WHERE rule"),
        counted(set.algorithms.iter().filter(|algorithm| !algorithm.rules().is_empty()).count(), "global rule"),
    ];
    format!("{}{others} has {}", set.name(), counts.join(", "))
}
