//! `ifc-express migrate`.

use std::io::Write;
use std::path::PathBuf;

use ifc_express_runtime::{Finding, Header, UntypedModel, Value};
use serde::Serialize;

use super::access::Access;
use super::failure::{Failure, Outcome, Result};
use super::models::{ModelFile, Output, Reading};
use super::terminal::{self, Results, counted, harmless};
use crate::migrate::{Case, Report};

/// Write a model in another release of its schema, and account for every value
#[derive(clap::Args)]
#[command(after_help = "\
The file is written in any case. The exit status is 1 if it has errors that the input did not have, or if
something was dropped that neither --allow-loss nor --accept-loss accepts.

Examples:
  ifc-express migrate house.ifc --to IFC4X3 -o house-4x3.ifc
  ifc-express migrate old.stp --schema v1.exp --to v2.exp --mapping v1-to-v2.map -o new.stp")]
pub(super) struct Migrate {
    /// An IFC or STEP file, compressed or not, or `-` for standard input
    model: PathBuf,
    /// The release to write: a file, a folder, or a name from `schemas list`
    #[arg(long, value_name = "SCHEMA")]
    to: PathBuf,
    /// A mapping of your own, which goes before the built-in one
    #[arg(long, value_name = "FILE")]
    mapping: Vec<PathBuf>,
    /// Exit with status 0 even if something was dropped
    #[arg(long)]
    allow_loss: bool,
    /// Accept the loss of an `Entity` or an `Entity.Attribute`, as the report names it, and still fail on any other
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    accept_loss: Vec<String>,

    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// Counts by entity and attribute
    #[default]
    Text,
    /// One object, with the counts and every case
    Json,
}

impl Migrate {
    pub fn run(self, access: Access) -> Result {
        self.output.check()?;
        let mut loader = self.reading.loader(access)?;
        let file = ModelFile::open(&self.model, &self.reading)?;
        let sources = loader.sources(
            &Header::open(&file.path, &loader.read_options())?,
            &file.name,
        )?;
        let migration = access
            .catalogue()
            .migration(&sources, &self.to, &self.mapping)?;

        for warning in migration.warnings() {
            terminal::warning(warning);
        }

        let progress = file.progress("Migrating");
        let tell = |stage| {
            for bar in progress.iter() {
                bar.set_message(stage);
            }
        };
        tell("reading");
        let model = UntypedModel::open_as(
            migration.source_schema(),
            &file.path,
            &loader.read_options(),
        )?;
        tell("converting and checking");
        let (result, report) = migration.run(&model)?;
        tell("writing");
        self.output.write(&result, &[&file])?;
        drop(progress);

        match self.format {
            Format::Text => self
                .output
                .tell(&self.text(&file.name, &model, &result, &report))?,
            Format::Json => self
                .print_json(&file.name, &model, &result, &report)
                .map_err(Failure::of_output)?,
        }
        let outcome =
            Outcome::faulty_if(!report.new_errors().is_empty() || !self.accepts_losses_of(&report));
        // The process ends here; freeing all this would only take time.
        std::mem::forget((model, result, report, migration));
        Ok(outcome)
    }

    fn accepts_losses_of(&self, report: &Report) -> bool {
        self.allow_loss || report.losses_beyond(&self.accept_loss).is_empty()
    }

    fn text(
        &self,
        file: &str,
        model: &UntypedModel,
        result: &UntypedModel,
        report: &Report,
    ) -> String {
        let mut text = format!(
            "{file}: {} to {}\n\n{report}",
            model.schema().name(),
            result.schema().name()
        );
        text += if report.cases().is_empty() && report.new_errors().is_empty() {
            ""
        } else {
            "\n"
        };

        text += &format!(
            "Wrote {} to {}, with {}; {}\n",
            counted(result.len(), "instance"),
            self.output.out.display(),
            counted(report.new_errors().len(), "new error"),
            match (report.has_losses(), self.accepts_losses_of(report)) {
                (false, _) => "nothing was dropped",
                (true, true) => "something was dropped",
                (true, false) => "something was dropped, which --allow-loss accepts",
            }
        );
        text.lines().map(|line| harmless(line) + "\n").collect()
    }

    fn print_json(
        &self,
        file: &str,
        model: &UntypedModel,
        result: &UntypedModel,
        report: &Report,
    ) -> std::io::Result<()> {
        let whole = Json {
            file,
            from: model.schema().name(),
            to: result.schema().name(),
            instances_before: model.len(),
            instances: result.len(),
            counts: report
                .counts()
                .into_iter()
                .map(|(case, count)| Entry {
                    count: Some(count),
                    ..Entry::of(case)
                })
                .collect(),
            cases: report.cases(),
            new_errors: report.new_errors(),
            notes: report.notes(),
        };

        if self.output.is_standard_output() {
            terminal::eprint(&(serde_json::to_string(&whole)? + "\n"));
            return Ok(());
        }

        let mut out = Results::open();
        serde_json::to_writer(&mut out, &whole)?;
        writeln!(out).and_then(|()| out.flush())
    }
}

/// The names of the fields are a promise to users.
#[derive(Serialize)]
struct Json<'a> {
    file: &'a str,
    from: &'a str,
    to: &'a str,
    instances_before: usize,
    instances: usize,
    counts: Vec<Entry<'a>>,
    #[serde(serialize_with = "each_case")]
    cases: &'a [Case],
    new_errors: &'a [Finding],
    notes: &'a [String],
}

#[derive(Serialize)]
struct Entry<'a> {
    action: String,
    entity: &'a str,
    attribute: Option<&'a str>,
    detail: &'a str,
    inferred: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    instance: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    old: Option<String>,
}

impl<'a> Entry<'a> {
    fn of(case: &'a Case) -> Self {
        Self {
            action: case.action.to_string(),
            entity: &case.entity,
            attribute: case.attribute.as_deref(),
            detail: &case.detail,
            inferred: case.is_inferred,
            count: None,
            instance: None,
            old: None,
        }
    }
}

/// As Part 21 has it.
fn old_text(case: &Case) -> String {
    match (&case.attribute, &case.old) {
        (None, Value::Typed(entity, values)) if entity.eq_ignore_ascii_case(&case.entity) => {
            format!("{entity}{values}")
        }
        (_, value) => value.to_string(),
    }
}

fn each_case<S: serde::Serializer>(
    cases: &[Case],
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    let entries = cases.iter().map(|case| Entry {
        instance: Some(case.instance),
        old: Some(old_text(case)),
        ..Entry::of(case)
    });
    serializer.collect_seq(entries)
}
