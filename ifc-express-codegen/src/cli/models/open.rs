//! Opening the model that an argument names, and printing what is wrong with its text.

use std::path::Path;

use ifc_express_catalogue::Loader;
use ifc_express_runtime::tooling::check_schema_name;
use ifc_express_runtime::{Finding, Header, Severity, UntypedModel};
use ifc_express_schema::Schema;

use super::file::ModelFile;
use super::reading::Reading;
use crate::cli::access::Access;
use crate::cli::failure::{Failure, Outcome, Result};
use crate::cli::terminal;

const SHOWN_FINDINGS: usize = 20;

pub(in crate::cli) struct Opened {
    pub model: UntypedModel,
    /// Whether its text has errors.
    pub outcome: Outcome,
    pub file: ModelFile,
}

impl Reading {
    /// Reads one model by its schema.
    pub fn open(&self, path: &Path, access: Access) -> Result<Opened> {
        self.open_with(&mut self.loader(access)?, path)
    }

    /// As [`Self::open`], for one of several models.
    pub fn open_with(&self, loader: &mut Loader, path: &Path) -> Result<Opened> {
        let file = ModelFile::open(path, self)?;
        let options = loader.read_options();
        let loaded = loader.schema_for(&Header::open(&file.path, &options)?, &file.name)?;

        let progress = file.progress("Reading");
        let model = UntypedModel::open_as(loaded.schema, &file.path, &options)?;
        drop(progress);

        let outcome = mention(
            &file.name,
            &model.read_findings().iter().collect::<Vec<_>>(),
        );
        Ok(Opened {
            model,
            outcome,
            file,
        })
    }

    /// As [`Self::open`], for work that needs no schema. One that is given must still fit the header, and is returned.
    pub fn open_as_text(&self, path: &Path, access: Access) -> Result<(Opened, Option<Schema>)> {
        let mut loader = self.loader(access)?;
        let file = ModelFile::open(path, self)?;
        let options = self.options();

        let progress = file.progress("Reading");
        let model = UntypedModel::open(&file.path, &options)?;
        drop(progress);

        let mut schema = None;
        if !self.schemas.is_empty() {
            schema = Some(Schema::from_sources(
                loader.sources(model.header(), &file.name)?,
                &[],
            )?);
        }
        let modules = schema.iter().flat_map(|schema| &schema.set.modules);
        let names: Vec<_> = modules.map(|module| module.name.as_str()).collect();
        let mismatch = check_schema_name(model.header(), &names, &options);
        let mismatch = mismatch.map_err(|error| Failure::from(error).in_file(&file.name))?;

        let outcome = mention(
            &file.name,
            &mismatch
                .iter()
                .chain(model.read_findings())
                .collect::<Vec<_>>(),
        );
        Ok((
            Opened {
                model,
                outcome,
                file,
            },
            schema,
        ))
    }
}

/// Prints the first findings to standard error.
fn mention(file: &str, findings: &[&Finding]) -> Outcome {
    for finding in findings.iter().take(SHOWN_FINDINGS) {
        let message = format!(
            "{file}:{}: {}",
            finding.line().unwrap_or(1),
            finding.message()
        );
        if finding.severity() == Severity::Error {
            terminal::error(&terminal::harmless(&message));
        } else {
            terminal::warning(&message);
        }
    }

    if findings.len() > SHOWN_FINDINGS {
        terminal::warning(&format!(
            "{} more are not shown; `ifc-express validate --all` lists them",
            findings.len() - SHOWN_FINDINGS
        ));
    }

    Outcome::faulty_if(
        findings
            .iter()
            .any(|finding| finding.severity() == Severity::Error),
    )
}
