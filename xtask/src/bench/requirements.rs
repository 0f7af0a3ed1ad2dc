//! The agreements, and checking against an IDS.

use std::path::Path;

use anyhow::Result;

use super::measure::{Job, in_turns};
use super::setup::{Setup, with};
use super::table::{print_duration, print_growth, print_speedup};
use crate::corpus::HOUSE;
use crate::peers::IfcOpenShell;

pub(super) fn run(setup: &Setup) -> Result<()> {
    let peers = IfcOpenShell::install()?;
    let house = setup.corpus.path(HOUSE);
    let tenfold = setup.repeated(&house, 10)?;
    let large = setup.repeated(&house, 19)?;

    let agreements = |model: &Path| with(setup.ours("validate"), [&"--agreements", &model]);
    let jobs = [
        agreements(&house),
        with(setup.ours("validate"), [&house]),
        agreements(&tenfold),
    ];
    let [ours, without, grown] = in_turns(setup.runs, jobs.map(Job::on_one_core))?;
    print_duration(
        "`validate --agreements`, house",
        ours,
        "ours without",
        without,
        3.0,
    );
    print_growth(
        "the same, ten houses",
        [(&house, ours), (&tenfold, grown)],
        1.2,
    )?;

    let ids = setup.corpus.path("../ids/written/buildings.ids");
    let check = |model: &Path| with(setup.ours("ids"), [&ids, &model]);
    for (name, model, least) in [
        ("house", &house, [20.0, 10.0]),
        ("large model", &large, [1.0, 1.0]),
    ] {
        let jobs = [
            check(model),
            peers.ids("ifctester", &ids, model),
            peers.ids("ifcfast", &ids, model),
        ];
        let [ours, ifctester, ifcfast] = in_turns(setup.few_runs(), jobs.map(Job::on_one_core))?;
        print_speedup(
            &format!("`ids`, {name}"),
            ours,
            "ifctester",
            ifctester,
            least[0],
        );
        print_speedup(
            &format!("`ids`, {name}"),
            ours,
            "ifcfast",
            ifcfast,
            least[1],
        );
    }

    let [small, grown] = in_turns(
        setup.runs,
        [check(&house), check(&tenfold)].map(Job::on_one_core),
    )?;
    print_growth(
        "`ids`, ten houses",
        [(&house, small), (&tenfold, grown)],
        1.2,
    )
}
