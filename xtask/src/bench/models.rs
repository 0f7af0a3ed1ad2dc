//! Reading, checking and writing models.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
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

pub(super) fn run(setup: &Setup) -> Result<()> {
    let house = setup.corpus.path(HOUSE);
    let large = setup.repeated(&house, 19)?;
    let huge = setup.repeated(&house, 190)?;
    let schema = setup.corpus.schema("IFC4_ADD2_TC1");
    let peers = peers::rust_peers()?;
    let ifcopenshell = IfcOpenShell::install()?;
    let summary = |model: &Path| with(setup.ours("summary"), [&model]);
    let validate = |model: &Path| {
        with(
            setup.ours("validate"),
            [&"--format", &"json", &"--schema", &schema, &model],
        )
    };
    let peer = |task: &str, model: &Path| with(Command::new(&peers), [&task, &model]);
    let peer_validate = |model: &Path| with(peer("validate", model), [&schema]);

    for model in [&house, &large] {
        let output = exit_with(&[1], &mut validate(model))?;
        ensure!(
            output == exit_with(&[1], validate(model).args(["--threads", "1"]))?,
            "the findings depend on the number of threads"
        );
        let report = Report::parse_all(&output)?.remove(0);
        let count = succeed(&mut peer("read", model))?;
        let is_counted = succeed(&mut summary(model))?
            .lines()
            .any(|line| line.split_whitespace().eq(["Instances:", count.trim()]));
        ensure!(
            is_counted && count.trim() == report.instances.to_string(),
            "openbim-step reads {count} instances"
        );
        ensure_same(
            "ifc-validate",
            &our_errors(&report),
            &peer_errors(&succeed(&mut peer_validate(model))?),
        )?;
        if model == &house {
            let verdict = ifcopenshell.validate(&setup.corpus, model)?;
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

    let one = Job::on_one_core;
    let size = |model: &Path| fs::metadata(model).map(|metadata| metadata.len() as f64);
    let rewrite = with(
        setup.ours("rewrite"),
        [&large, &"-o", &setup.scratch.join("rewritten.ifc")],
    );
    let jobs = [
        summary(&large),
        peer("read", &large),
        peer("read-lite", &large),
        peer("scan", &large),
        rewrite,
    ];
    let [read, openbim, lite, floor, rewritten] = in_turns(setup.runs, jobs.map(one))?;
    print_speedup("`summary`, large model", read, "openbim-step", openbim, 4.5);
    print_speedup("`summary`, large model", read, "ifc-lite-core", lite, 4.5);
    let memory = format!("{:.0} MB", read.peak_bytes / 1e6);
    print_row(
        "its peak memory",
        &memory,
        &format!("the file: {:.0} MB", size(&large)? / 1e6),
        read.peak_bytes / size(&large)?,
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

    let tiny = [
        setup.corpus.path("../faults/merge/plain_a.ifc"),
        root().join("examples/sample.ifc"),
    ];
    let [loaded, built_in] = in_turns(
        3 * setup.runs,
        tiny.map(|model| one(with(setup.ours("validate"), [&model]))),
    )?;
    print_duration(
        "`validate`, a tiny IFC4 model",
        loaded,
        "one of a built-in schema",
        built_in,
        2.0,
    );

    let [small, theirs] = in_turns(
        setup.runs,
        [validate(&house), peer_validate(&house)].map(one),
    )?;
    print_speedup("`validate`, house", small, "ifc-validate", theirs, 15.0);
    let [ours, theirs] = in_turns(
        setup.few_runs(),
        [
            validate(&house),
            ifcopenshell.validation(&setup.corpus, &house),
        ]
        .map(one),
    )?;
    print_speedup(
        "`validate`, house",
        ours,
        &format!("IfcOpenShell {}", ifcopenshell.version()?),
        theirs,
        100.0,
    );
    let [ours, theirs] = in_turns(
        setup.few_runs(),
        [validate(&large), peer_validate(&large)].map(one),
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
        3 * setup.runs,
        [Job::on_two_cores(validate(&large)), one(validate(&large))],
    )?;
    print_speedup(
        "`validate`, large model, two cores",
        two,
        "ours on one",
        single,
        1.6,
    );

    for (name, command) in [
        ("summary", &summary as &dyn Fn(&Path) -> Command),
        ("validate", &validate),
    ] {
        let [ours, base] = in_turns(setup.runs, [command(&huge), command(&large)].map(one))?;
        print_growth(
            &format!("`{name}`, ten times the large model"),
            [(&large, base), (&huge, ours)],
            1.2,
        )?;
    }
    Ok(())
}
