//! Migrating the house, beside ifcpatch.

use std::path::Path;

use anyhow::Result;

use super::measure::{Job, in_turns};
use super::setup::{Setup, with};
use super::table::{print_growth, print_speedup};
use crate::corpus::HOUSE;
use crate::peers::IfcOpenShell;

pub(super) fn run(setup: &Setup) -> Result<()> {
    let peer = IfcOpenShell::install()?;
    let house = setup.corpus.path(HOUSE);
    let tenfold = setup.repeated(&house, 10)?;
    let out = setup.scratch.join("migrated.ifc");

    for release in ["IFC4X3", "IFC2X3"] {
        let ours = |model: &Path| {
            with(
                setup.ours("migrate"),
                [&model, &"--to", &release, &"-o", &out],
            )
        };

        let ifcpatch = with(
            peer.task("migrate", &house),
            [&release, &setup.scratch.join("patched.ifc")],
        );
        let [small, theirs, large] = in_turns(
            setup.runs,
            [ours(&house), ifcpatch, ours(&tenfold)].map(Job::on_one_core),
        )?;
        print_speedup(
            &format!("`migrate` to {release}, house"),
            small,
            "ifcpatch",
            theirs,
            40.0,
        );
        print_growth(
            "the same, ten houses",
            [(&house, small), (&tenfold, large)],
            1.2,
        )?;
    }
    Ok(())
}
