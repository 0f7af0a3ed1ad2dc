//! Edits and questions, timed inside each program, since opening the model would hide them.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::measure::{Job, in_turns};
use super::setup::{Setup, with};
use super::table::{Target, describe, print_row};
use crate::corpus::HOUSE;
use crate::peers::IfcOpenShell;
use crate::project::{cargo, root, succeed, target};

const TASKS: [(&str, &str); 4] = [
    (
        "read_and_insert",
        "20,000 reads of an inverse, each with an insert",
    ),
    ("look_up", "20,000 lookups by GlobalId"),
    ("read_properties", "all properties of all elements"),
    ("delete_walls", "deleting every wall"),
];

/// Of each task, for each program.
fn median_seconds(runs: usize, mut programs: [Command; 2]) -> Result<[BTreeMap<String, f64>; 2]> {
    let mut all = [const { BTreeMap::<String, Vec<f64>>::new() }; 2];
    for _ in 0..runs {
        for (program, seconds) in programs.iter_mut().zip(&mut all) {
            for (task, taken) in serde_json::from_str::<BTreeMap<String, f64>>(&succeed(program)?)?
            {
                seconds.entry(task).or_default().push(taken);
            }
        }
    }

    Ok(all.map(|seconds| {
        seconds
            .into_iter()
            .map(|(task, taken)| (task, super::measure::median(taken)))
            .collect()
    }))
}

pub(super) fn run(setup: &Setup) -> Result<()> {
    succeed(cargo(root()).args([
        "build",
        "--release",
        "--package",
        "xtask",
        "--bin",
        "workloads",
    ]))?;

    let schema = setup.corpus.schema("IFC4_ADD2_TC1");
    let ours = |task: &str, model: &Path| {
        with(
            Command::new(target().join("release/workloads")),
            [&task, &schema, &model],
        )
    };

    let peer = IfcOpenShell::install()?;
    let house = setup.corpus.path(HOUSE);
    let tenfold = setup.repeated(&house, 10)?;

    for (name, model) in [("house", &house), ("ten houses", &tenfold)] {
        let [ours, theirs] = median_seconds(
            setup.few_runs(),
            [ours("time", model), peer.task("time_edits", model)],
        )?;
        for (task, work) in TASKS {
            let [taken, beside] =
                [ours[task], theirs[task]].map(|seconds| format!("{:.1} ms", 1e3 * seconds));
            let ratio = theirs[task] / ours[task];
            print_row(
                &format!("{work}, {name}"),
                &taken,
                &format!("IfcOpenShell: {beside}"),
                ratio,
                "times as fast",
                Target::AtLeast(5.0),
            );
        }
    }

    let [edited, opened] = in_turns(
        setup.few_runs(),
        [ours("churn", &tenfold), ours("open", &tenfold)].map(Job::on_one_core),
    )?;
    let beside = format!("just opened: {}", describe(opened));
    let ratio = edited.peak_bytes / opened.peak_bytes;
    print_row(
        "800,000 edits of ten houses",
        &describe(edited),
        &beside,
        ratio,
        "times the memory",
        Target::AtMost(2.0),
    );
    Ok(())
}
