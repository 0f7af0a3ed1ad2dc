//! `check` accepts the published schemas, and finds the faults that they are known to have.

use std::fs;

use anyhow::{Result, ensure};

use super::Setup;
use crate::project::{exit_with, succeed};

const MISSPELT: [&str; 2] = ["IFCTRANFORMERTYPE", "IFCSWEPTDISCSOLID"];

pub(super) fn check(setup: &Setup) -> Result<String> {
    let mut schemas = 0;
    let mut misspellings = 0;
    for entry in fs::read_dir(setup.corpus.path("schemas"))? {
        let path = entry?.path();
        if path.is_dir() {
            continue;
        }
        let report = succeed(setup.command("check").arg(&path))?;
        let text = String::from_utf8_lossy(&fs::read(&path)?).to_ascii_uppercase();
        for name in MISSPELT {
            let standing = text.matches(&format!("{name}'")).count();
            let found = report.to_ascii_uppercase().matches(&format!("{name}' NAMES NO TYPE")).count();
            ensure!(
                standing == found,
                "{} has {name} {standing} times, and `check` warns {found} times",
                path.display()
            );
            misspellings += found;
        }
        schemas += 1;
    }
    ensure!(schemas > 0 && misspellings > 0, "the corpus lacks its schemas");

    let resource = |part: &str| setup.corpus.schema(&format!("resources/10303-{part}"));
    succeed(setup.command("check").args(["041", "043"].map(resource)))?;
    let report = exit_with(&[1], setup.command("check").args(["041", "042", "043"].map(resource)))?;
    let mut errors = report.lines().filter(|line| line.starts_with("error"));
    ensure!(
        errors.all(|line| line.contains("`representation_item`")),
        "the resources have one kind of mistake, but `check` says:\n{report}"
    );
    Ok(format!("{schemas} schemas and the resources accepted, {misspellings} misspelt names found"))
}
