//! Every model goes to each other release of IFC with no new error, and the mappings speak of all that they cannot carry.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ifc_express_codegen::Schema;
use ifc_express_codegen::migrate::Migration;
use serde_json::Value;

use super::setup::Setup;
use crate::peers::{Description, IfcOpenShell, Shapes};
use crate::project::{bundled_schema, exit_with, root};

/// The folder of its models, and its name in the catalogue.
const RELEASES: [(&str, &str); 3] = [
    ("ifc2x3", "IFC2X3_TC1"),
    ("ifc4", "IFC4_ADD2_TC1"),
    ("ifc4x3_add2", "IFC4X3_ADD2"),
];

pub(super) fn check(setup: &Setup) -> Result<String> {
    let gaps = list_gaps(setup)?;
    let folder = tempfile::tempdir()?;
    let mut count = 0;
    let mut differences = Vec::new();
    for (release, from) in RELEASES {
        let mut models = setup.corpus.files(&format!("models/{release}"), "ifc")?;
        models.push(root().join(format!("xtask/models/{release}.ifc")));
        models.extend(
            setup
                .corpus
                .files("models/ifczip", "ifczip")?
                .into_iter()
                .filter(|_| release == "ifc2x3"),
        );
        for model in models {
            let targets = RELEASES.iter().map(|&(_, to)| to).filter(|&to| to != from);
            let mut results = targets
                .map(|to| migrate(setup, &model, to, folder.path()))
                .collect::<Result<Vec<_>>>()?;
            count += results.len();

            // The longer steps only chain the others, and the geometry of alignments has no way down.
            results.truncate(match release {
                "ifc2x3" => 1,
                "ifc4" => 2,
                _ => 0,
            });
            if let Some(peer) = setup.peer.as_ref().filter(|_| !results.is_empty()) {
                differences.extend(
                    compare(peer, &model, &results)
                        .err()
                        .map(|error| format!("{error:#}")),
                );
            }
        }
    }

    ensure!(differences.is_empty(), "{}", differences.join("\n"));
    let seen = if setup.peer.is_some() {
        ", and IfcOpenShell sees the same elements, properties, boxes, surfaces and volumes"
    } else {
        ""
    };
    count += migrate_editions(setup, folder.path())?;
    Ok(format!("{count} migrations add no error{seen}; {gaps}"))
}

/// The samples of alignments in an early edition keep their segments on the way to the last one.
fn migrate_editions(setup: &Setup, folder: &Path) -> Result<usize> {
    let out = migrate(
        setup,
        &root().join("xtask/models/ifc4x3_rc1.ifc"),
        "IFC4X3_ADD2",
        folder,
    )?;
    let text = std::fs::read_to_string(out)?;

    // The arc turns to the right, and the crest takes 2% off the gradient over 40 m.
    for expected in [
        ",0.,-500.,-500.,60.,$,.CIRCULARARC.)",
        ",0.,40.,12.,0.01,-0.01,-2000.,.PARABOLICARC.)",
    ] {
        ensure!(
            text.contains(expected),
            "the migrated alignment lacks {expected}:\n{text}"
        );
    }
    Ok(1)
}

fn list_gaps(setup: &Setup) -> Result<String> {
    let open = |name| Schema::open(&[setup.corpus.schema(name)]);
    let ifc2x3 = open("IFC2X3_TC1")?;
    let ifc4 = open("IFC4_ADD2_TC1")?;
    let ifc4x3 = open("IFC4X3_ADD2")?;
    let ifc151 = bundled_schema("ifc151")?;
    let ifc20 = bundled_schema("ifc20")?;

    let mut lines = Vec::new();
    for (from, to) in [
        (&ifc2x3, &ifc4),
        (&ifc4, &ifc2x3),
        (&ifc4, &ifc4x3),
        (&ifc4x3, &ifc4),
        (&ifc151, &ifc20),
    ] {
        for gap in Migration::new(from, to)?.gaps() {
            let line = format!(
                "{} to {}\t{}\t{}",
                from.name(),
                to.name(),
                gap.path,
                gap.what
            );
            lines.push(format!(
                "{line}\t{}\n",
                gap.reason
                    .with_context(|| format!("the mapping is silent on this: {line}"))?
            ));
        }
    }

    let list = setup.scratch.join("migration-gaps.tsv");
    std::fs::write(&list, lines.concat())?;
    Ok(format!(
        "{} lists {} differences, each with its reason",
        list.display(),
        lines.len()
    ))
}

fn migrate(setup: &Setup, model: &Path, to: &str, folder: &Path) -> Result<PathBuf> {
    let out = folder.join(format!(
        "{}-{to}.ifc",
        model.file_stem().unwrap_or_default().display()
    ));
    let mut command = setup.command("migrate");
    command
        .arg(model)
        .args(["--to", to, "--allow-loss", "--format", "json", "-o"])
        .arg(&out);
    let report: Value = serde_json::from_str(&exit_with(&[0, 1], &mut command)?)?;
    ensure!(
        report["new_errors"] == Value::Array(Vec::new()),
        "{} has new errors: {:.3000}",
        out.display(),
        report["new_errors"].to_string()
    );
    std::fs::write(out.with_extension("json"), report["counts"].to_string())?;

    let mut counts = report["counts"].as_array().into_iter().flatten();
    let failure = counts
        .find(|count| count["action"] == "faulty" && count["detail"].to_string().contains("fails"));
    ensure!(failure.is_none(), "{}: {failure:?}", out.display());
    Ok(out)
}

fn compare(peer: &IfcOpenShell, model: &Path, results: &[PathBuf]) -> Result<()> {
    let before: Description = peer.ask("describe", model)?;
    let shapes: Shapes = peer.ask("shapes", model)?;
    for result in results {
        let name = result.display();
        let after: Description = peer.ask("describe", result)?;
        for (global_id, old) in &before.elements {
            let new = after
                .elements
                .get(global_id)
                .with_context(|| format!("{name} lacks the element {global_id}"))?;
            let difference =
                old.differing_property(|set, property| new.sets.get(set)?.get(property));
            ensure!(difference.is_none(), "{name}, {global_id}: {difference:?}");
        }

        // A shape may change only if the report has said that it would.
        let report = std::fs::read_to_string(result.with_extension("json"))?;
        let is_told = [
            "programs may not show its curved",
            "IFC2X3 has no B-splines",
            "IFC2X3 lacks this",
            "EndSweptArea",
        ];
        if is_told.iter().any(|reason| report.contains(reason)) {
            continue;
        }

        let now: Shapes = peer.ask("shapes", result)?;
        for (global_id, old) in &shapes {
            let new = now.get(global_id);
            let is_same = new.is_some_and(|new| new.has_box_of(old) && new.has_size_of(old));
            ensure!(
                is_same,
                "{name}, {global_id}: its shape is {new:?}; expected {old:?}"
            );
        }
    }
    Ok(())
}
