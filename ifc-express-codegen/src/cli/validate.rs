//! `ifc-express validate`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use ifc_express_catalogue::Loader;
use ifc_express_reports::{self as reports, Checked, Printer};
use ifc_express_runtime::{self as runtime, ErrorKind, Header, Severity, ValidateOptions, tooling};

use super::access::Access;
use super::check::Allowed;
use super::failure::{Failure, Outcome, Result};
use super::generate::Formats;
use super::models::{ModelFile, Reading};
use super::terminal::{self, Results, counted};
use super::waivers;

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
    /// Add the rules that fail today to this file of waivers, so that a run with --waivers fails only on new ones
    #[arg(long, value_name = "FILE")]
    write_waivers: Option<PathBuf>,
    /// Leave out the findings that are known faults of a published schema
    #[arg(long)]
    waive_known: bool,
    /// Do not run a rule at all: `Scope.Label`, or `Scope.*`
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = waivers::rule_name)]
    skip: Vec<String>,
    /// Also check buildingSMART's normative rules for IFC, which no schema states
    #[arg(long)]
    agreements: bool,
    /// An EXPRESS file of your own global rules and functions, to check as well
    #[arg(long, value_name = "FILE")]
    rules: Vec<PathBuf>,
    /// Run every rule as it is written, with no shortcut. It is slow, and conformance compares its verdicts
    #[arg(long, hide = true)]
    no_shortcuts: bool,
    #[command(flatten)]
    allowed: Allowed,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    formats: Formats,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    /// Grouped by rule
    #[default]
    Text,
    /// One object on a line for each model
    Json,
    /// SARIF 2.1.0, for code scanning in CI
    Sarif,
    /// JUnit XML: a suite for each model, and a case for each rule with findings
    Junit,
    /// Annotations in a GitHub Actions run
    Github,
}

/// What the models of one run add up to.
#[derive(Default)]
struct Tally {
    /// Each waiver, and how many findings it has dropped.
    waived: Vec<(String, usize)>,
    /// The arguments of `--skip` that no schema has had a rule for.
    unmatched_skips: Vec<String>,
    failing_rules: BTreeSet<String>,
    has_schema_warnings: bool,
    has_broken_rules: bool,
}

impl Validate {
    pub fn run(self, access: Access) -> Result {
        let mut waived = self.waive.clone();
        for path in &self.waivers {
            waived.extend(waivers::read(path)?);
        }
        let waived = waived.into_iter().map(|rule| (rule, 0)).collect();
        let mut tally = Tally {
            waived,
            unmatched_skips: self.skip.clone(),
            ..Tally::default()
        };

        let loader = self
            .reading
            .loader(access)?
            .rules(&self.rules)?
            .agreements(self.agreements)
            .plain_rules(self.no_shortcuts);
        let mut loader = self.formats.apply_to(loader.allow(&self.allowed.names));
        let out = if self.format == Format::Text {
            Results::open_styled()
        } else {
            Results::open()
        };
        let mut printer = Printer::styled(self.report_format(), out).map_err(Failure::of_output)?;

        let mut outcome = Outcome::Clean;
        for path in &self.models {
            let printed = match self.check(path, &mut loader, &mut tally) {
                Ok(mut checked) => {
                    self.waive(&mut checked, &mut tally);
                    outcome = outcome.max(Outcome::faulty_if(!checked.report.is_valid()));
                    printer.add(&checked)
                }
                Err(failure) => {
                    outcome = outcome.max(failure.report());
                    printer.add_failure(&path.to_string_lossy())
                }
            };
            printed.map_err(Failure::of_output)?;
        }

        if outcome != Outcome::CannotRun {
            warn_of_unused_names(&tally);
        }
        printer.finish().map_err(Failure::of_output)?;

        if let Some(path) = &self.write_waivers {
            let added = waivers::record(path, &tally.failing_rules)?;
            terminal::eprint(&format!(
                "Added {} to {}\n",
                counted(added, "waiver"),
                path.display()
            ));
        }

        if tally.has_broken_rules {
            terminal::error(
                "a rule of yours has a mistake, and cannot be decided; the others were checked",
            );
            outcome = outcome.max(Outcome::FaultyInput);
        } else if self.reading.strict && tally.has_schema_warnings {
            terminal::error(
                "the schema or the rules have warnings, which --strict does not accept",
            );
            outcome = outcome.max(Outcome::FaultyInput);
        }
        Ok(outcome)
    }

    fn report_format(&self) -> reports::Format {
        match self.format {
            Format::Text if self.all => reports::Format::FullText,
            Format::Text => reports::Format::Text,
            Format::Json => reports::Format::Json,
            Format::Sarif => reports::Format::Sarif,
            Format::Junit => reports::Format::Junit,
            Format::Github => reports::Format::Github,
        }
    }

    fn waive(&self, Checked { report, .. }: &mut Checked, tally: &mut Tally) {
        for (rule, count) in &mut tally.waived {
            *count += report.waive(rule);
        }
        if self.waive_known {
            report.waive_schema_faults();
        }

        let is_matched = |pattern: &String| {
            report
                .skipped()
                .iter()
                .any(|rule| tooling::names_rule(pattern, rule))
        };
        tally.unmatched_skips.retain(|pattern| !is_matched(pattern));

        // To waive a file that cannot be read would pass every such file unchecked.
        let errors = report
            .findings()
            .iter()
            .filter(|finding| finding.severity() == Severity::Error);
        let names = errors
            .map(|finding| finding.name())
            .filter(|&name| name != "Syntax.Unreadable");
        tally.failing_rules.extend(
            names
                .filter(|name| waivers::rule_name(name).is_ok())
                .map(str::to_owned),
        );
    }

    fn check(&self, path: &Path, loader: &mut Loader, tally: &mut Tally) -> Result<Checked> {
        let file = ModelFile::open(path, &self.reading)?;
        let options = loader.read_options();

        // A file that can be opened but is no model gets a report too.
        let unreadable = |error: runtime::Error| match error.kind() {
            ErrorKind::Io => Err(Failure::io(path, error.message())),
            _ => Ok(tooling::report_of(&error)),
        };
        let header = match Header::open(&file.path, &options) {
            Ok(header) => header,
            Err(error) => return Ok(Checked::new(&file.name, unreadable(error)?)),
        };
        let loaded = loader.schema_for(&header, &file.name)?;
        tally.has_schema_warnings |= loaded.warnings > 0;
        tally.has_broken_rules |= loaded.has_broken_rules;

        let _progress = file.progress("Checking");
        let mut report = match tooling::open_to_check(loaded.schema, &file.path, &options) {
            Ok(mut model) => {
                let options = self
                    .skip
                    .iter()
                    .fold(ValidateOptions::new(), ValidateOptions::skip);
                let report = loaded.validate(&mut model, &options.threads(self.reading.threads()));
                if self.models.len() == 1 {
                    // The process ends here; freeing the model would only take time.
                    std::mem::forget(model);
                }
                report
            }
            Err(error) => unreadable(error)?,
        };
        if self.reading.strict {
            tooling::make_errors_of_warnings(&mut report);
        }

        let mut checked = Checked::new(&file.name, report);
        checked.schema = Some(loaded.schema.name());
        checked.edition = loaded.entry.map(|entry| entry.name);
        Ok(checked)
    }
}

fn warn_of_unused_names(tally: &Tally) {
    for (rule, _) in tally.waived.iter().filter(|&&(_, count)| count == 0) {
        terminal::warning(&format!("the waiver `{rule}` matches no finding"));
    }
    for rule in &tally.unmatched_skips {
        terminal::warning(&format!("`--skip {rule}` matches no rule"));
    }
}
