//! `ifc-express validate`.

use std::path::{Path, PathBuf};

use ifc_express_runtime::__private::command;
use ifc_express_runtime::{self as runtime, ErrorKind, Header, Report, ValidateOptions};

use super::catalogue::{Access, Entry};
use super::failure::{Failure, Outcome, Result};
use super::findings::{Checked, Format, Printer};
use super::generate::Formats;
use super::models::{Loader, ModelFile, Reading};
use super::{library, terminal, waivers};
use crate::schema_files::read_sources;

/// Check models against every rule of their schema
#[derive(clap::Args)]
#[command(after_help = "\
Without --schema, each model's header picks one from `ifc-express schemas list`, which is downloaded once.

Examples:
  ifc-express validate house.ifc
  ifc-express validate --format json --waive-known *.stp
  ifc-express validate --rules office.exp --waive IfcNamedUnit.WR1 house.ifc")]
pub(super) struct Validate {
    /// IFC or STEP files, compressed or not, or `-` for standard input
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<PathBuf>,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// In text, show every case of a rule, and not just the first few
    #[arg(long)]
    all: bool,
    /// Leave out the findings of a rule: `Scope.Label`, or `Scope.*`
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = waivers::rule_name)]
    waive: Vec<String>,
    /// A file of rules to waive, one on each line; `#` starts a comment
    #[arg(long, value_name = "FILE")]
    waivers: Vec<PathBuf>,
    /// Leave out the findings that are known faults of a published schema
    #[arg(long)]
    waive_known: bool,
    /// Do not run a rule at all: `Scope.Label`, or `Scope.*`
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = waivers::rule_name)]
    skip: Vec<String>,
    /// An EXPRESS file of your own global rules and functions, to check as well
    #[arg(long, value_name = "FILE")]
    rules: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    formats: Formats,
}

impl Validate {
    pub fn run(self, access: Access) -> Result {
        let mut waived: Vec<_> = self.waive.iter().map(|rule| (rule.clone(), 0)).collect();
        for path in &self.waivers {
            waived.extend(waivers::read(path)?.into_iter().map(|rule| (rule, 0)));
        }
        let mut loader = Loader::new(&self.reading, access)?;
        loader.config = self.formats.config();
        if !self.rules.is_empty() {
            loader.rules = read_sources(&self.rules)?;
        }
        let mut unmatched = self.skip.clone();
        let mut printer = Printer::new(self.format, self.all)?;
        let mut outcome = Outcome::Clean;
        for path in &self.models {
            match self.check(path, &mut loader) {
                Ok(mut checked) => {
                    waived.iter_mut().for_each(|(rule, count)| *count += checked.report.waive(rule));
                    if self.waive_known {
                        checked.report.waive_schema_faults();
                    }
                    unmatched.retain(|pattern| {
                        !checked.report.skipped().iter().any(|rule| command::names_rule(pattern, rule))
                    });
                    outcome = outcome.max(Outcome::faulty_if(!checked.report.is_valid()));
                    printer.add(&checked)?;
                }
                Err(failure) => {
                    outcome = outcome.max(failure.report());
                    printer.add_failure(&path.to_string_lossy())?;
                }
            }
        }
        if outcome != Outcome::CannotRun {
            let unused = waived.iter().filter(|&&(_, count)| count == 0);
            unused.for_each(|(rule, _)| terminal::warning(&format!("the waiver `{rule}` matches no finding")));
            unmatched.iter().for_each(|rule| terminal::warning(&format!("`--skip {rule}` matches no rule")));
        }
        printer.finish().map(|()| outcome)
    }

    fn check(&self, path: &Path, loader: &mut Loader) -> Result<Checked> {
        let file = ModelFile::open(path, &self.reading)?;
        let mut checked = Checked { file: file.name.clone(), schema: None, edition: None, report: Report::default() };
        let result = match Header::open(&file.path, &loader.options()) {
            Ok(header) => {
                let (schema, entry) = self.schema_for(&header, &file, loader)?;
                checked.schema = Some(schema.name());
                checked.edition = entry.map(|entry| entry.name);
                self.report(schema, entry, &file, loader)
            }
            Err(error) => Err(error),
        };
        checked.report = match result {
            Err(error) if error.kind() == ErrorKind::Io => return Err(Failure::io(path, error.message())),
            result => result.unwrap_or_else(|error| command::report_of(&error)),
        };
        Ok(checked)
    }

    fn schema_for(
        &self,
        header: &Header,
        file: &ModelFile,
        loader: &mut Loader,
    ) -> Result<(&'static runtime::Schema, Option<&'static Entry>)> {
        let is_as_built = self.reading.schemas.is_empty() && self.rules.is_empty() && self.formats.is_empty();
        match header.schema_name().and_then(library::bundled).filter(|_| is_as_built) {
            Some(bundled) => Ok((bundled, None)),
            None => loader.schema_for(header, &file.name).map(|loaded| (loaded.schema, loaded.entry)),
        }
    }

    fn report(
        &self,
        schema: &'static runtime::Schema,
        entry: Option<&Entry>,
        file: &ModelFile,
        loader: &Loader,
    ) -> runtime::Result<Report> {
        let _progress = file.progress("Checking");
        let model = command::open_to_check(schema, &file.path, &loader.options())?;
        let options = self.skip.iter().fold(ValidateOptions::new(), ValidateOptions::skip);
        let mut report = model.validate_with(&options.threads(self.reading.threads()));
        if self.reading.strict {
            command::make_errors_of_warnings(&mut report);
        }
        report.mark_schema_faults(|finding| entry?.fault_behind(finding));
        if self.models.len() == 1 {
            // The process ends here; freeing the model would only take time.
            std::mem::forget(model);
        }
        Ok(report)
    }
}
