//! Reading, checking and writing models.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use super::measure::{Job, in_turns};
use super::setup::{Setup, with};
use super::table::{Target, describe, print_duration, print_growth, print_row, print_speedup};
use crate::corpus::HOUSE;
use crate::peers::{self, IfcOpenShell};
use crate::project::{exit_with, root, succeed};
use crate::report::Report;

/// The instance and the kind of each error, as finely as all peers tell it: a WHERE rule's name, a global rule's
/// without its label, `unique`, or nothing for a fault in structure.
type Errors = BTreeSet<(Option<u64>, String)>;

fn our_errors(report: &Report) -> Errors {
    let name = |kind: &str, rule: &Option<String>| match (kind, rule.as_deref().unwrap_or_default())
    {
        ("structure", _) => String::new(),
        ("unique", _) => kind.to_owned(),
        ("global", rule) => format!(
            "global.{}",
            rule.split_once('.').map_or(rule, |(scope, _)| scope)
        ),
        (_, rule) => rule.to_owned(),
    };

    report
        .errors()
        .map(|finding| (finding.instance, name(&finding.kind, &finding.rule)))
        .collect()
}

/// ifc-validate prints the severity, `#id` with perhaps a path, and the rule.
fn peer_errors(output: &str) -> Errors {
    let error = |line: &str| {
        let ["Error", place, rule] = line.split(' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        let instance = place
            .strip_prefix('#')
            .and_then(|rest| rest.split(['.', '[']).next()?.parse().ok());
        let kind = match rule {
            "structure.unique.violation" => "unique",
            _ if rule.starts_with("structure.") => "",
            _ => rule,
        };
        Some((instance, kind.to_owned()))
    };
    output.lines().filter_map(error).collect()
}

fn ensure_same(peer: &str, ours: &Errors, theirs: &Errors) -> Result<()> {
    ensure!(
        ours == theirs && !ours.is_empty(),
        "{peer} disagrees with us on {:?}",
        ours.symmetric_difference(theirs)
            .take(10)
            .collect::<Vec<_>>()
    );
    Ok(())
}

/// The models, and the programs that read them.
struct Models<'a> {
    setup: &'a Setup,
    house: PathBuf,
    large: PathBuf,
    huge: PathBuf,
    schema: PathBuf,
    peers: PathBuf,
    ifcopenshell: IfcOpenShell,
}

pub(super) fn run(setup: &Setup) -> Result<()> {
    let house = setup.corpus.path(HOUSE);
    let models = Models {
        setup,
        large: setup.repeated(&house, 19)?,
        huge: setup.repeated(&house, 190)?,
        house,
        schema: setup.corpus.schema("IFC4_ADD2_TC1"),
        peers: peers::rust_peers()?,
        ifcopenshell: IfcOpenShell::install()?,
    };

    models.ensure_that_all_agree()?;
    models.time_reading()?;
    models.time_starting()?;
    models.time_checking()?;
    models.time_growth("summary", Models::summary)?;
    models.time_growth("validate", Models::validate)
}

impl Models<'_> {
    fn summary(&self, model: &Path) -> Command {
        with(self.setup.ours("summary"), [&model])
    }

    fn validate(&self, model: &Path) -> Command {
        with(
            self.setup.ours("validate"),
            [&"--format", &"json", &"--schema", &self.schema, &model],
        )
    }

    fn peer(&self, task: &str, model: &Path) -> Command {
        with(Command::new(&self.peers), [&task, &model])
    }

    fn peer_validate(&self, model: &Path) -> Command {
        with(self.peer("validate", model), [&self.schema])
    }

    fn ensure_that_all_agree(&self) -> Result<()> {
        for model in [&self.house, &self.large] {
            let output = exit_with(&[1], &mut self.validate(model))?;
            ensure!(
                output == exit_with(&[1], self.validate(model).args(["--threads", "1"]))?,
                "the findings depend on the number of threads"
            );

            let report = Report::parse_all(&output)?.remove(0);
            let count = succeed(&mut self.peer("read", model))?;
            let is_counted = succeed(&mut self.summary(model))?
                .lines()
                .any(|line| line.split_whitespace().eq(["Instances:", count.trim()]));
            ensure!(
                is_counted && count.trim() == report.instances.to_string(),
                "openbim-step reads {count} instances"
            );

            ensure_same(
                "ifc-validate",
                &our_errors(&report),
                &peer_errors(&succeed(&mut self.peer_validate(model))?),
            )?;
            if model == &self.house {
                let verdict = self.ifcopenshell.validate(&self.setup.corpus, model)?;
                let structure = verdict
                    .structure
                    .into_iter()
                    .map(|(instance, _)| (instance, String::new()));
                ensure_same(
                    "IfcOpenShell",
                    &our_errors(&report),
                    &verdict.rules.into_iter().chain(structure).collect(),
                )?;
            }
        }
        Ok(())
    }

    fn time_reading(&self) -> Result<()> {
        let size = |model: &Path| fs::metadata(model).map(|metadata| metadata.len() as f64);
        let rewrite = with(
            self.setup.ours("rewrite"),
            [
                &self.large,
                &"-o",
                &self.setup.scratch.join("rewritten.ifc"),
            ],
        );

        let jobs = [
            self.summary(&self.large),
            self.peer("read", &self.large),
            self.peer("read-lite", &self.large),
            self.peer("scan", &self.large),
            rewrite,
        ];
        let [read, openbim, lite, floor, rewritten] =
            in_turns(self.setup.runs, jobs.map(Job::on_one_core))?;
        print_speedup("`summary`, large model", read, "openbim-step", openbim, 4.5);
        print_speedup("`summary`, large model", read, "ifc-lite-core", lite, 4.5);

        let memory = format!("{:.0} MB", read.peak_bytes / 1e6);
        print_row(
            "its peak memory",
            &memory,
            &format!("the file: {:.0} MB", size(&self.large)? / 1e6),
            read.peak_bytes / size(&self.large)?,
            "times",
            Target::AtMost(1.5),
        );
        println!(
            "| the same, against the floor | {} | a bare scan: {} | {:.2} times as long | |",
            describe(read),
            describe(floor),
            read.seconds / floor.seconds
        );
        print_duration(
            "`rewrite`, large model",
            rewritten,
            "our `summary`",
            read,
            2.5,
        );
        Ok(())
    }

    fn time_starting(&self) -> Result<()> {
        let tiny = [
            self.setup.corpus.path("../faults/merge/plain_a.ifc"),
            root().join("examples/sample.ifc"),
        ];
        let [loaded, built_in] = in_turns(
            3 * self.setup.runs,
            tiny.map(|model| Job::on_one_core(with(self.setup.ours("validate"), [&model]))),
        )?;
        print_duration(
            "`validate`, a tiny IFC4 model",
            loaded,
            "one of a built-in schema",
            built_in,
            2.0,
        );
        Ok(())
    }

    fn time_checking(&self) -> Result<()> {
        let [small, theirs] = in_turns(
            self.setup.runs,
            [self.validate(&self.house), self.peer_validate(&self.house)].map(Job::on_one_core),
        )?;
        print_speedup("`validate`, house", small, "ifc-validate", theirs, 15.0);

        let [ours, theirs] = in_turns(
            self.setup.few_runs(),
            [
                self.validate(&self.house),
                self.ifcopenshell
                    .validation(&self.setup.corpus, &self.house),
            ]
            .map(Job::on_one_core),
        )?;
        print_speedup(
            "`validate`, house",
            ours,
            &format!("IfcOpenShell {}", self.ifcopenshell.version()?),
            theirs,
            100.0,
        );

        let [ours, theirs] = in_turns(
            self.setup.few_runs(),
            [self.validate(&self.large), self.peer_validate(&self.large)].map(Job::on_one_core),
        )?;
        print_speedup(
            "`validate`, large model",
            ours,
            "ifc-validate",
            theirs,
            45.0,
        );

        // Other work on the machine sways this ratio most, so it gets more turns.
        let [two, single] = in_turns(
            3 * self.setup.runs,
            [
                Job::on_two_cores(self.validate(&self.large)),
                Job::on_one_core(self.validate(&self.large)),
            ],
        )?;
        print_speedup(
            "`validate`, large model, two cores",
            two,
            "ours on one",
            single,
            1.6,
        );
        Ok(())
    }

    fn time_growth(&self, name: &str, command: fn(&Self, &Path) -> Command) -> Result<()> {
        let jobs = [&self.huge, &self.large].map(|model| Job::on_one_core(command(self, model)));
        let [ours, base] = in_turns(self.setup.runs, jobs)?;

        print_growth(
            &format!("`{name}`, ten times the large model"),
            [(&self.large, base), (&self.huge, ours)],
            1.2,
        )
    }
}
