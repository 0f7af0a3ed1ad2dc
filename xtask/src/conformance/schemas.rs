//! `check` accepts the published schemas, and finds the faults that they are known to have.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use super::setup::Setup;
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
            let found = report
                .to_ascii_uppercase()
                .matches(&format!("{name}' NAMES NO TYPE"))
                .count();
            ensure!(
                standing == found,
                "{} has {name} {standing} times, and `check` warns {found} times",
                path.display()
            );
            misspellings += found;
        }
        schemas += 1;
    }
    ensure!(
        schemas > 0 && misspellings > 0,
        "the corpus lacks its schemas"
    );

    let resource = |part: &str| setup.corpus.schema(&format!("resources/10303-{part}"));
    succeed(setup.command("check").args(["041", "043"].map(resource)))?;
    let report = exit_with(
        &[1],
        setup
            .command("check")
            .args(["041", "042", "043"].map(resource)),
    )?;
    let mut errors = report.lines().filter(|line| line.starts_with("error"));
    ensure!(
        errors.all(|line| line.contains("`representation_item`")),
        "the resources have one kind of mistake, but `check` says:\n{report}"
    );
    let warnings = compare_warnings(setup)?;
    let mistakes = find_planted_mistakes(setup)?;
    Ok(format!(
        "{schemas} schemas and the resources accepted, with {misspellings} misspelt names among {warnings} known \
         warnings; {mistakes} planted mistakes found"
    ))
}

/// The line and the name of each diagnostic.
fn diagnostics_of(setup: &Setup, schema: &Path) -> Result<Vec<(u64, String)>> {
    let printed = exit_with(
        &[0, 1],
        setup
            .command("check")
            .args(["--format", "github"])
            .arg(schema),
    )?;
    let parse = |annotation: &str| {
        let (line, rest) = annotation.split_once(",line=")?.1.split_once(",title=")?;
        Some((line.parse().ok()?, rest.split_once("::")?.0.to_owned()))
    };
    Ok(printed.lines().filter_map(parse).collect())
}

/// A warning on a published schema that is not in the list is a true mistake to add, or a fault of ours.
fn compare_warnings(setup: &Setup) -> Result<usize> {
    let mut found = BTreeSet::new();
    for schema in setup.corpus.published_schemas()? {
        let name = schema.file_stem().unwrap_or_default().display();
        found.extend(
            diagnostics_of(setup, &schema)?
                .iter()
                .map(|(line, lint)| format!("{name}\t{line}\t{lint}")),
        );
    }

    let rows = include_str!("published-warnings.tsv")
        .lines()
        .filter(|line| !line.starts_with('#'));
    let known: BTreeSet<_> = rows.map(str::to_owned).collect();
    ensure!(
        found == known,
        "these differ from the list: {:#?}",
        found.symmetric_difference(&known).collect::<Vec<_>>()
    );
    Ok(known.len())
}

fn find_planted_mistakes(setup: &Setup) -> Result<usize> {
    let mistaken = setup.corpus.files("../faults/schemas/mistaken", "exp")?;
    for schema in &mistaken {
        ensure!(
            !diagnostics_of(setup, schema)?.is_empty(),
            "`check` is silent on {}",
            schema.display()
        );
    }
    for schema in setup.corpus.files("../faults/schemas/sound", "exp")? {
        succeed(setup.command("check").arg("--strict").arg(schema))?;
    }
    Ok(mistaken.len())
}
