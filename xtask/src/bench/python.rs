//! The same scripts under our module and under IfcOpenShell.

use std::path::Path;

use anyhow::{Result, ensure};

use super::measure::{Job, in_turns};
use super::setup::Setup;
use super::table::{Target, print_row, print_speedup};
use crate::corpus::HOUSE;
use crate::peers::IfcOpenShell;
use crate::project::succeed;
use crate::python::build_module;

pub(super) fn run(setup: &Setup) -> Result<()> {
    let peer = IfcOpenShell::install()?;
    let site = build_module(&setup.profile)?;
    let cache = setup.scratch.join("cache");
    let house = setup.corpus.path(HOUSE);

    let measure = |task: &str, model: &Path| {
        let mut jobs = [
            peer.habits(Some((&site, &cache)), task, model),
            peer.habits(None, task, model),
        ];
        ensure!(
            succeed(&mut jobs[0])? == succeed(&mut jobs[1])?,
            "the two modules print different results"
        );
        in_turns(setup.few_runs(), jobs.map(Job::on_one_core))
    };

    let [ours, theirs] = measure("wall_names", &setup.repeated(&house, 19)?)?;
    print_speedup(
        "the name of every wall, large model",
        ours,
        "IfcOpenShell",
        theirs,
        8.0,
    );
    let [our_memory, their_memory] =
        [ours, theirs].map(|cost| format!("{:.0} MB", cost.peak_bytes / 1e6));
    let share = ours.peak_bytes / theirs.peak_bytes;
    print_row(
        "its peak memory",
        &our_memory,
        &their_memory,
        share,
        "times",
        Target::AtMost(0.33),
    );

    let [ours, theirs] = measure("every_attribute", &house)?;
    print_speedup("every attribute, house", ours, "IfcOpenShell", theirs, 3.0);
    Ok(())
}
