//! Every model goes to each other release of IFC with no new error, and the mappings speak of all that they cannot carry.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ifc_express_codegen::Schema;
use ifc_express_codegen::migrate::Migration;
use serde_json::Value;

use super::Setup;
use crate::peers::{Description, IfcOpenShell};
use crate::project::{bundled_schema, exit_with, root};

/// The folder of its models, and its name in the catalogue.
const RELEASES: [(&str, &str); 3] =
    [("ifc2x3", "IFC2X3_TC1"), ("ifc4", "IFC4_ADD2_TC1"), ("ifc4x3_add2", "IFC4X3_ADD2")];
const CENTIMETRE: f64 = 0.01;

pub(super) fn check(setup: &Setup) -> Result<String> {
    let gaps = list_gaps(setup)?;
    let folder = tempfile::tempdir()?;
    let mut count = 0;
    let mut differences = Vec::new();
    for (release, from) in RELEASES {
        let mut models = setup.corpus.files(&format!("models/{release}"), "ifc")?;
        models.push(root().join(format!("xtask/models/{release}.ifc")));
        models.extend(setup.corpus.files("models/ifczip", "ifczip")?.into_iter().filter(|_| release == "ifc2x3"));
        for model in models {
            let targets = RELEASES.iter().map(|&(_, to)| to).filter(|&to| to != from);
            let mut results =
                targets.map(|to| migrate(setup, &model, to, folder.path())).collect::<Result<Vec<_>>>()?;
            count += results.len();
            // The longer steps only chain the others, and the geometry of alignments has no way down.
            results.truncate(match release {
                "ifc2x3" => 1,
                "ifc4" => 2,
                _ => 0,
            });
            if let Some(peer) = setup.peer.as_ref().filter(|_| !results.is_empty()) {
                differences.extend(compare(peer, &model, &results).err().map(|error| format!("{error:#}")));
            }
        }
    }
    ensure!(differences.is_empty(), "{}", differences.join("\n"));
    let seen =
        if setup.peer.is_some() { ", and IfcOpenShell sees the same elements, properties and extent" } else { "" };
    Ok(format!("{count} migrations add no error{seen}; {gaps}"))
}

fn list_gaps(setup: &Setup) -> Result<String> {
    let open = |name| Schema::open(&[setup.corpus.schema(name)]);
    let ifc2x3 = open("IFC2X3_TC1")?;
    let ifc4 = open("IFC4_ADD2_TC1")?;
    let ifc4x3 = open("IFC4X3_ADD2")?;
    let ifc151 = bundled_schema("ifc151")?;
    let ifc20 = bundled_schema("ifc20")?;
    let mut lines = Vec::new();
    for (from, to) in [(&ifc2x3, &ifc4), (&ifc4, &ifc2x3), (&ifc4, &ifc4x3), (&ifc4x3, &ifc4), (&ifc151, &ifc20)] {
        for gap in Migration::new(from, to)?.gaps() {
            let line = format!("{} to {}\t{}\t{}", from.name(), to.name(), gap.path, gap.what);
            lines.push(format!(
                "{line}\t{}\n",
                gap.reason.with_context(|| format!("the mapping is silent on this: {line}"))?
            ));
        }
    }
    let list = setup.scratch.join("migration-gaps.tsv");
    std::fs::write(&list, lines.concat())?;
    Ok(format!("{} lists {} differences, each with its reason", list.display(), lines.len()))
}

fn migrate(setup: &Setup, model: &Path, to: &str, folder: &Path) -> Result<PathBuf> {
    let out = folder.join(format!("{}-{to}.ifc", model.file_stem().unwrap_or_default().display()));
    let mut command = setup.command("migrate");
    command.arg(model).args(["--to", to, "--allow-loss", "--format", "json", "-o"]).arg(&out);
    let report: Value = serde_json::from_str(&exit_with(&[0, 1], &mut command)?)?;
    ensure!(
        report["new_errors"] == Value::Array(Vec::new()),
        "{} has new errors: {:.3000}",
        out.display(),
        report["new_errors"].to_string()
    );
    let mut counts = report["counts"].as_array().into_iter().flatten();
    let failure = counts.find(|count| count["action"] == "faulty" && count["detail"].to_string().contains("fails"));
    ensure!(failure.is_none(), "{}: {failure:?}", out.display());
    Ok(out)
}

fn compare(peer: &IfcOpenShell, model: &Path, results: &[PathBuf]) -> Result<()> {
    let before: Description = peer.ask("describe", model)?;
    let extent: [f64; 6] = peer.ask("bounding_box", model)?;
    for result in results {
        let name = result.display();
        let after: Description = peer.ask("describe", result)?;
        for (global_id, old) in &before.elements {
            let new = after.elements.get(global_id).with_context(|| format!("{name} lacks the element {global_id}"))?;
            let difference = old.differing_property(|set, property| new.sets.get(set)?.get(property));
            ensure!(difference.is_none(), "{name}, {global_id}: {difference:?}");
        }
        let now: [f64; 6] = peer.ask("bounding_box", result)?;
        ensure!(
            extent.iter().zip(now).all(|(old, new)| (old - new).abs() <= CENTIMETRE),
            "{name} spans {now:?}; expected {extent:?}"
        );
    }
    Ok(())
}
