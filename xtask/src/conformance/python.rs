//! The same scripts print the same under IfcOpenShell and under our module.

use anyhow::{Result, ensure};

use super::setup::Setup;
use crate::peers::IfcOpenShell;
use crate::project::succeed;
use crate::python::build_module;

/// IfcOpenShell takes ten seconds and more to print all of a larger one.
const LARGEST_MODEL: u64 = 1_000_000;

pub(super) fn check(setup: &Setup, peer: &IfcOpenShell) -> Result<String> {
    let site = build_module("release")?;
    let cache = setup.scratch.join("cache");

    let mut models = 0;
    let mut lines = 0;
    for release in ["ifc2x3", "ifc4", "ifc4x3_add2"] {
        for model in setup.corpus.files(&format!("models/{release}"), "ifc")? {
            if model.metadata()?.len() > LARGEST_MODEL {
                continue;
            }

            let theirs = succeed(&mut peer.habits(None, "compare", &model))?;
            let ours = succeed(&mut peer.habits(Some((&site, &cache)), "compare", &model))?;

            let difference = ours
                .lines()
                .zip(theirs.lines())
                .find(|(ours, theirs)| ours != theirs);
            ensure!(
                ours == theirs,
                "{}: we and IfcOpenShell print {difference:.1000?}",
                model.display()
            );
            models += 1;
            lines += ours.lines().count();
        }
    }
    Ok(format!(
        "the scripts print the same {lines} lines on {models} models"
    ))
}
