//! Checking CAD files: how it grows with their size, and what it costs beside merely reading them.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::measure::{Job, in_turns};
use super::setup::{Setup, with};
use super::table::{print_duration, print_growth};
use crate::corpus::CAD_SHAPES;
use crate::peers;

pub(super) fn run(setup: &Setup) -> Result<()> {
    let validate = |model: &Path| Job::on_one_core(with(setup.ours("validate"), [&model]));
    let print_scaling = |name: &str, small: &Path, large: &Path| {
        let [before, after] = in_turns(setup.few_runs(), [validate(small), validate(large)])?;
        print_growth(
            &format!("`validate`, {name}"),
            [(small, before), (large, after)],
            1.3,
        )
    };

    for (shape, size) in CAD_SHAPES {
        let [small, large] = [size, 10 * size].map(|size| {
            let out = setup.scratch.join(format!("{shape}-{size}.stp"));
            setup.corpus.make(
                "cad_shapes.py",
                [shape.as_ref(), size.to_string().as_ref()],
                out,
            )
        });
        print_scaling(&format!("{shape} {}", 10 * size), &small?, &large?)?;
    }

    let peers = peers::rust_peers()?;
    for model in setup.corpus.files("../cad", "stp")? {
        let name = model.file_stem().unwrap_or_default().display();
        print_scaling(
            &format!("{name} ten times over"),
            &model,
            &setup.repeated(&model, 10)?,
        )?;
        let fivefold = setup.repeated(&model, 5)?;
        let read = Job::on_one_core(with(Command::new(&peers), [&"read", &fivefold]));
        let [ours, theirs] = in_turns(setup.runs, [validate(&fivefold), read])?;
        print_duration(
            "the same five times over",
            ours,
            "openbim-step, reading",
            theirs,
            6.0,
        );
    }
    Ok(())
}
