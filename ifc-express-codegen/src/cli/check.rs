//! `ifc-express check`.

use std::path::PathBuf;

use ifc_express_reports::diagnostics as formats;
use ifc_express_schema::lint::Lint;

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
    /// Exit with status 1 if there is a warning
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    allowed: Allowed,
    /// How to print the mistakes and warnings
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(clap::Args)]
pub(super) struct Allowed {
    /// Silence the warnings of this name about a schema or rules
    #[arg(
        long = "allow",
        value_name = "NAME",
        value_delimiter = ',',
        hide_possible_values = true
    )]
    #[arg(value_parser = clap::builder::PossibleValuesParser::new(Lint::NAMES))]
    pub names: Vec<String>,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// With an excerpt of each place
    #[default]
    Text,
    /// One object with all of them
    Json,
    /// Annotations in a GitHub Actions run
    Github,
    /// SARIF 2.1.0, for code scanning in CI
    Sarif,
}

impl Check {
    pub fn run(self, access: Access) -> Result {
        let checked = access
            .catalogue()
            .schema(&self.files)
            .and_then(Schema::strict);
        let mut diagnostics = match &checked {
            Ok(schema) => schema.warnings().to_vec(),
            Err(error) if error.diagnostics().is_empty() => return Err(error.clone().into()),
            Err(error) => error.diagnostics().to_vec(),
        };
        diagnostics
            .retain(|it| it.is_error() || !self.allowed.names.iter().any(|name| name == it.name()));

        let errors = diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.is_error())
            .count();
        let warnings = counted(diagnostics.len() - errors, "warning");
        let fails = errors > 0 || self.strict && !diagnostics.is_empty();
        let last_line = match &checked {
            Ok(_) if fails => format!("{warnings}, which --strict does not accept\n"),
            Ok(schema) => format!("{GOOD}ok{GOOD:#}: {}; {warnings}\n", contents(&schema.set)),
            Err(_) => format!("{}, {warnings}\n", counted(errors, "error")),
        };

        terminal::print(&match self.format {
            Format::Text => terminal::diagnostics(&diagnostics) + &last_line,
            Format::Json => formats::to_json(&diagnostics),
            Format::Github => formats::to_github(&diagnostics),
            Format::Sarif => formats::to_sarif(&diagnostics),
        })?;

        // The process ends here; freeing the schema would only take time.
        std::mem::forget(checked);
        Ok(Outcome::faulty_if(fails))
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
        format!(
            "{entities} entit{}",
            if entities == 1 { "y" } else { "ies" }
        ),
        counted(set.types.len() - entities, "type"),
        counted(
            set.algorithms
                .iter()
                .filter(|algorithm| matches!(algorithm.kind, AlgorithmKind::Function(_)))
                .count(),
            "function",
        ),
        counted(
            set.types.iter().map(|ty| ty.rules.len()).sum(),
            "WHERE rule",
        ),
        counted(
            set.algorithms
                .iter()
                .filter(|algorithm| !algorithm.rules().is_empty())
                .count(),
            "global rule",
        ),
    ];
    format!("{}{others} has {}", set.name(), counts.join(", "))
}
