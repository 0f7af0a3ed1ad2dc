//! `ifc-express ids`.

use std::path::{Path, PathBuf};

use ifc_express_catalogue::Loader;
use ifc_express_reports::ids as formats;
use ifc_express_requirements::Ids;
use ifc_express_requirements::ids::{IdsReport, Problem};

use super::access::Access;
use super::failure::{Failure, Outcome, Result};
use super::models::{Opened, Reading};
use super::terminal;

/// Check IFC models against an Information Delivery Specification
#[derive(clap::Args)]
#[command(after_help = "\
The rules of the schema play no part in the verdict; `validate` checks those.

Examples:
  ifc-express ids client.ids house.ifc
  ifc-express ids client.ids *.ifc --format html > report.html")]
pub(super) struct CheckIds {
    /// A file of IDS 1.0, or of one of its drafts
    #[arg(value_name = "SPEC.ids")]
    specification: PathBuf,
    /// IFC files, compressed or not, or `-` for standard input
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// In text, show every failing element, and not just the first few
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// Each specification, with its failing elements
    #[default]
    Text,
    /// One object on a line for each model
    Json,
    /// One page that needs nothing beside it
    Html,
    /// JUnit XML: a suite for each model, and a case for each specification
    Junit,
}

impl CheckIds {
    pub fn run(self, access: Access) -> Result {
        let opened = Ids::open(&self.specification)
            .map_err(|cause| Failure::io(&self.specification, cause))?;
        let ids = opened.map_err(|problem| Failure::faulty_input(self.placed(&problem)))?;
        let mut warnings = Vec::new();
        self.warn(ids.warnings(), &mut warnings);

        let mut loader = self.reading.loader(access)?;
        let mut outcome = Outcome::Clean;
        let mut reports = Vec::new();
        for path in &self.models {
            let file = path.to_string_lossy().into_owned();
            let report = match self.check(&ids, path, &mut loader, &mut warnings) {
                Ok(report) => report,
                Err(failure) => {
                    outcome = outcome.max(failure.report());
                    reports.push((file, None));
                    continue;
                }
            };

            outcome = outcome.max(Outcome::faulty_if(!report.passed()));
            match self.format {
                Format::Text => terminal::print(&formats::to_text(&file, &report, self.all, true))?,
                Format::Json => terminal::print(&formats::to_json(&file, &report))?,
                Format::Html | Format::Junit => reports.push((file, Some(report))),
            }
        }

        match self.format {
            Format::Html => terminal::print(&formats::to_html(&reports, &warnings))?,
            Format::Junit => terminal::print(&formats::to_junit(&reports))?,
            Format::Text | Format::Json => {}
        }
        Ok(outcome.max(Outcome::faulty_if(
            self.reading.strict && !warnings.is_empty(),
        )))
    }

    fn check(
        &self,
        ids: &Ids,
        path: &Path,
        loader: &mut Loader,
        warnings: &mut Vec<String>,
    ) -> Result<IdsReport> {
        let Opened { model, .. } = self.reading.open_with(loader, path)?;
        if model.schema().entity("IfcRoot").is_none() {
            return Err(Failure::io(
                path,
                format!(
                    "its schema is {}, and IDS is for IFC",
                    model.schema().name()
                ),
            ));
        }

        self.warn(&ids.review(model.schema()), warnings);
        let report = ids.check(&model);
        if self.models.len() == 1 {
            // The process ends here; freeing the model would only take time.
            std::mem::forget(model);
        }
        Ok(report)
    }

    fn placed(&self, problem: &Problem) -> String {
        format!(
            "{}:{}: {}",
            self.specification.display(),
            problem.line,
            problem.message
        )
    }

    /// Prints each that is not yet among `shown`.
    fn warn(&self, problems: &[Problem], shown: &mut Vec<String>) {
        for text in problems.iter().map(|problem| self.placed(problem)) {
            if !shown.contains(&text) {
                terminal::warning(&text);
                shown.push(text);
            }
        }
    }
}
