//! `ifc-express validate`.

use std::fs;
use std::path::{Path, PathBuf};

use ifc_express_runtime::__private::command::{self, NameMatch};
use ifc_express_runtime::{ErrorKind, GeneratedSchema, Header, Report};
use ifc_resources_generated::{ifc20, ifc151};

use super::checkers::Checkers;
use super::failure::{Failure, Outcome, Result};
use super::findings::{Checked, Format, Printer};
use super::generate::Formats;
use super::models::{ModelFile, Reading, SchemaFiles};
use super::terminal;

/// Check models against every rule of their schema
#[derive(clap::Args)]
#[command(after_help = "\
The first use of a schema builds its checker with cargo, and keeps it; see `ifc-express cache`.
Models of IFC 1.5.1 and 2.0 need no schema: a part of each is built in.

Examples:
  ifc-express validate --schema IFC4.exp house.ifc
  ifc-express validate --schema schemas/ --format json *.ifc
  ifc-express validate --schema IFC2X3.exp --waive IfcNamedUnit.WR1 house.ifc")]
pub(super) struct Validate {
    /// IFC or STEP files, zipped or not, or `-` for standard input
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<PathBuf>,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// In text, show every case of a rule, and not just the first few
    #[arg(long)]
    all: bool,
    /// Leave out the findings of a rule: `Scope.Label`, or `Scope.*`
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = waiver)]
    waive: Vec<String>,
    /// A file of rules to waive, one on each line; `#` starts a comment
    #[arg(long, value_name = "FILE")]
    waivers: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    formats: Formats,
}

fn waiver(text: &str) -> std::result::Result<String, String> {
    let is_name = |part: &str| {
        !part.is_empty() && part.chars().all(|character| character.is_ascii_alphanumeric() || character == '_')
    };
    match text.trim().split_once('.') {
        Some((scope, label)) if is_name(scope) && (is_name(label) || label == "*") => Ok(text.trim().to_owned()),
        _ => Err("expected the name of a rule, `Scope.Label` or `Scope.*`".to_owned()),
    }
}

fn read_waivers(path: &Path) -> Result<Vec<String>> {
    let bytes = fs::read(path).map_err(|cause| Failure::io(path, cause))?;
    let text = encoding_rs::UTF_8.decode(&bytes).0;
    let rules = text
        .lines()
        .map(|line| line.split('#').next().unwrap_or_default().trim())
        .zip(1..)
        .filter(|(rule, _)| !rule.is_empty());
    rules
        .map(|(rule, line)| {
            waiver(rule).map_err(|cause| Failure::cannot_run(format!("{}:{line}: {cause}", path.display())))
        })
        .collect()
}

impl Validate {
    pub fn run(self) -> Result {
        let from_files = self.waivers.iter().map(|path| read_waivers(path)).collect::<Result<Vec<_>>>()?;
        let mut waivers: Vec<_> = self.waive.iter().chain(from_files.iter().flatten()).map(|rule| (rule, 0)).collect();
        let files = (!self.reading.schemas.is_empty()).then(|| SchemaFiles::read(&self.reading.schemas)).transpose()?;
        let (mut checkers, mut printer, mut outcome) =
            (Checkers::new(self.formats.config()), Printer::new(self.format, self.all), Outcome::Clean);
        for path in &self.models {
            match self.check(path, files.as_ref(), &mut checkers) {
                Ok(mut checked) => {
                    waivers.iter_mut().for_each(|(rule, count)| *count += checked.report.waive(rule));
                    outcome = outcome.max(Outcome::faulty_if(!checked.report.is_valid()));
                    printer.add(&checked)?;
                }
                Err(failure) => {
                    outcome = outcome.max(failure.report());
                    printer.add_failure();
                }
            }
        }
        for (rule, _) in waivers.iter().filter(|&&(_, count)| count == 0 && outcome != Outcome::CannotRun) {
            terminal::warning(&format!("the waiver `{rule}` matches no finding"));
        }
        printer.finish().map(|()| outcome)
    }

    fn check(&self, path: &Path, files: Option<&SchemaFiles>, checkers: &mut Checkers) -> Result<Checked> {
        let (file, options) = (ModelFile::open(path, &self.reading)?, self.reading.options());
        let (schema, result) = match (Header::open(&file.path, &options), files) {
            (Err(error), _) => (None, Err(error)),
            (Ok(header), Some(files)) => {
                checkers.check(files.choose(&header, &file.name, &self.reading)?, &header, &file, &options)?
            }
            (Ok(header), None) => {
                let is_named = |schema: &&ifc_express_runtime::Schema| {
                    header.schema_name().is_some_and(|name| NameMatch::of(name, schema.name()) != NameMatch::Different)
                };
                let schema = [ifc151::Schema::schema(), ifc20::Schema::schema()].into_iter().find(is_named);
                let schema = schema.ok_or_else(|| {
                    SchemaFiles::missing(&header, &file.name, "only parts of IFC 1.5.1 and 2.0 are built in")
                })?;
                let _progress = file.progress("Checking");
                (
                    Some(schema.name().to_owned()),
                    command::check(schema, Some(&file.path), &mut std::io::empty(), &options).map(|(_, report)| report),
                )
            }
        };
        let report: Report = match result {
            Err(error) if error.kind() == ErrorKind::Io => return Err(Failure::io(path, error.message())),
            result => result.unwrap_or_else(|error| command::report_of(&error)),
        };
        Ok(Checked { file: file.name, schema, report })
    }
}
