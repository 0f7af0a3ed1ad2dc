//! `properties`, `extract`, `remove` and `merge` on every real IFC model, beside IfcOpenShell if it is asked for.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ifc_express_runtime::building::Element;
use ifc_express_runtime::{ReadOptions, UntypedModel};
use serde_json::Value;

use super::setup::Setup;
use crate::peers::{Description, IfcOpenShell};
use crate::project::{output, succeed};

const RELEASES: [(&str, &str); 3] = [
    ("ifc2x3", "IFC2X3_TC1"),
    ("ifc4", "IFC4_ADD2_TC1"),
    ("ifc4x3_add2", "IFC4X3_ADD2"),
];

pub(super) fn check(setup: &Setup) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let mut written = Vec::new();
    let mut compared = 0;
    for (release, schema) in RELEASES {
        let schema = ifc_express_codegen::load(&[setup.corpus.schema(schema)])?;
        let paths = setup.corpus.files(&format!("models/{release}"), "ifc")?;
        for path in &paths {
            let model = UntypedModel::open_as(schema, path, &ReadOptions::new())?;
            let context = || path.display().to_string();
            written.extend(cut(setup, path, &model, folder.path()).with_context(context)?);
            if let Some(peer) = &setup.peer {
                compared += compare(setup, peer, path, &model).with_context(context)?;
            }
        }

        let merged = folder.path().join(format!("{release}.ifc"));
        write(setup.command("merge").args(&paths), &merged)?;
        let projects = UntypedModel::open_as(schema, &merged, &ReadOptions::new())?
            .instances_of("IfcProject")?
            .len();
        ensure!(
            projects == 1,
            "the merged {release} has {projects} projects"
        );
        written.push(merged);
    }

    let Some(peer) = &setup.peer else {
        return Ok(format!(
            "{} models written with no new error",
            written.len()
        ));
    };

    for (count, path) in peer.count(&written)?.into_iter().zip(&written) {
        ensure!(
            count == UntypedModel::open(path, &ReadOptions::new())?.len(),
            "IfcOpenShell reads {count} instances of {path:?}"
        );
    }

    Ok(format!(
        "{} models written with no new error, which IfcOpenShell opens; it agrees on {compared} elements",
        written.len()
    ))
}

/// The commands hold their result against their input by themselves.
fn write(command: &mut std::process::Command, out: &Path) -> Result<()> {
    let ran = output(command.arg("-o").arg(out))?;
    let warnings = String::from_utf8_lossy(&ran.stderr);
    let new_errors: Vec<_> = warnings
        .lines()
        .filter(|line| line.contains("new error"))
        .collect();
    ensure!(
        ran.status.success() && new_errors.is_empty(),
        "{command:?}: {new_errors:#?} {warnings:.1000}"
    );
    Ok(())
}

/// Extracts each storey and one element, and removes the first storey and every third element.
fn cut(setup: &Setup, path: &Path, model: &UntypedModel, folder: &Path) -> Result<Vec<PathBuf>> {
    let ids = |entity| -> Result<Vec<_>> {
        Ok(model
            .instances_of(entity)?
            .map(|instance| instance.id())
            .collect())
    };
    let storeys = ids("IfcBuildingStorey")?;
    let elements = ids("IfcElement")?;

    let mut jobs: Vec<_> = storeys
        .iter()
        .chain(elements.last())
        .map(|&id| ("extract", vec![id]))
        .collect();
    jobs.push(("remove", storeys.iter().copied().take(1).collect()));
    jobs.push(("remove", elements.iter().copied().step_by(3).collect()));

    let mut written = Vec::new();
    for (subcommand, selection) in jobs
        .into_iter()
        .filter(|(_, selection)| !selection.is_empty())
    {
        let out = folder.join(format!(
            "{}-{}.ifc",
            path.file_stem().unwrap_or_default().display(),
            written.len()
        ));
        write(
            setup
                .command(subcommand)
                .arg(path)
                .arg("--select")
                .args(selection.iter().map(|id| format!("#{id}"))),
            &out,
        )?;
        if subcommand == "extract" && storeys.contains(&selection[0]) {
            let part = UntypedModel::open(&out, &ReadOptions::new())?;
            let kept: HashSet<_> = part.instances().map(|instance| instance.id()).collect();
            for element in model.instances_of("IfcElement")?.map(Element::from) {
                let is_on_it = element
                    .storey()
                    .is_some_and(|storey| storey.id() == selection[0]);
                ensure!(
                    kept.contains(&element.id()) == is_on_it,
                    "the part with storey #{} is wrong about {}",
                    selection[0],
                    *element
                );
            }
        }
        written.push(out);
    }
    Ok(written)
}

fn compare(setup: &Setup, peer: &IfcOpenShell, path: &Path, model: &UntypedModel) -> Result<usize> {
    let theirs: Description = peer.ask("describe", path)?;
    let mut rows = BTreeMap::new();
    for line in succeed(
        setup
            .command("properties")
            .arg(path)
            .args(["--format", "json"]),
    )?
    .lines()
    {
        let row: Value = serde_json::from_str(line)?;
        rows.insert(
            row["global_id"].as_str().unwrap_or_default().to_owned(),
            row,
        );
    }

    ensure!(
        theirs.instances == model.len() && rows.keys().eq(theirs.elements.keys()),
        "it sees other elements"
    );

    for (seen, row) in theirs.elements.values().zip(rows.values()) {
        let element = Element::from(
            model
                .instance(row["instance"].as_u64().unwrap_or_default())
                .context("a row of no instance")?,
        );
        let difference = seen.differing_property(|set, name| row["sets"].get(set)?.get(name));
        ensure!(difference.is_none(), "{}: {difference:?}", *element);
        ensure!(
            row["container"].as_str() == seen.container.as_deref(),
            "{}: its container is {:?}",
            *element,
            seen.container
        );
        if let Some(matrix) = seen.placement {
            let ours = element
                .placement()?
                .context("it has no placement")?
                .matrix();
            let is_near = ours
                .as_flattened()
                .iter()
                .zip(matrix.as_flattened())
                .all(|(a, b)| (a - b).abs() <= 1e-6 * a.abs().max(1.0));
            ensure!(
                is_near,
                "{}: it is placed at {ours:?}; expected {matrix:?}",
                *element
            );
        }
    }
    Ok(rows.len())
}
