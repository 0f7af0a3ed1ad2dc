//! The examples that need a published schema or a real model, and IfcOpenShell's view of what we write.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::round_trip::LEGACY_INSTANCES;
use super::round_trip::LEGACY_MODEL;
use super::setup::Setup;
use crate::corpus::HOUSE;
use crate::peers::IfcOpenShell;
use crate::project::{cargo, outside_target, root, succeed};

fn examples(setup: &Setup) -> std::process::Command {
    let mut command = cargo(&root().join("examples"));
    command
        .env("IFC4_SCHEMA", setup.corpus.schema("IFC4_ADD2_TC1"))
        .env("CARGO_TARGET_DIR", outside_target());
    command
}

fn run(setup: &Setup, example: &str, arguments: &[&Path]) -> Result<String> {
    succeed(
        examples(setup)
            .args(["run", "--quiet", "--package", example, "--"])
            .args(arguments),
    )
}

fn author(setup: &Setup) -> Result<PathBuf> {
    let model = setup.scratch.join("authored.ifc");
    run(setup, "author-model", &[&model]).map(|_| model)
}

pub(super) fn check(setup: &Setup) -> Result<String> {
    succeed(examples(setup).args(["clippy", "--workspace", "--", "-D", "warnings"]))?;
    ensure!(
        run(setup, "nameless-person", &[])?.contains("IfcPerson.WR1"),
        "the person with no name is not reported"
    );

    let house = setup.corpus.path(HOUSE);
    let listed = run(setup, "take-off", &[&house])?;
    let walls = listed
        .lines()
        .filter(|line| line.contains(" on ") && !line.starts_with(' '))
        .count();
    let expected = String::from_utf8_lossy(&fs::read(&house)?)
        .matches("= IFCWALLSTANDARDCASE(")
        .count();
    ensure!(
        walls == expected && listed.contains("Pset_WallCommon.ThermalTransmittance = 1.5"),
        "{walls} of {expected} walls are listed:\n{listed:.2000}"
    );

    for (schema, model) in [
        ("IFC2X3_TC1", "models/ifc2x3/bricscad_roof.ifc"),
        ("AP203", "../cad/solidworks_ship_ap203.stp"),
    ] {
        let trimmed = setup.scratch.join("trimmed.stp");
        let arguments = [
            &*setup.corpus.schema(schema),
            &setup.corpus.path(model),
            &trimmed,
        ];
        let printed = run(setup, "any-schema", &arguments)?;
        ensure!(
            printed.contains(&format!(
                "in {} instances",
                setup.validate(&trimmed, &[])?.instances
            )),
            "it prints {printed}"
        );
    }

    let edited = setup.scratch.join("edited.ifc");
    let printed = run(
        setup,
        "edit-model",
        &[&setup.corpus.path(LEGACY_MODEL), &edited],
    )?;
    for line in [
        "person #6 FamilyName",
        "organization #8 Graphisoft",
        "classification #69 AC60",
    ] {
        ensure!(printed.contains(line), "`{line}` is not among:\n{printed}");
    }

    let saved = fs::read_to_string(&edited)?;
    ensure!(
        saved.contains("#6=IFCPERSON('Lovelace'")
            && saved.matches("\n#").count() == LEGACY_INSTANCES,
        "the edited model is not whole"
    );

    succeed(
        setup
            .command("validate")
            .arg("--strict")
            .arg("--schema")
            .arg(setup.corpus.schema("IFC4_ADD2_TC1"))
            .arg(author(setup)?),
    )?;
    Ok(format!(
        "5 examples run; {walls} walls listed, and {LEGACY_INSTANCES} instances saved after an edit"
    ))
}

pub(super) fn check_with_ifcopenshell(setup: &Setup, peer: &IfcOpenShell) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let verdict = peer.validate(&setup.corpus, &author(setup)?)?;
    let faults = [verdict.rules, verdict.structure, verdict.undecided].concat();
    ensure!(
        verdict.instances > 0 && faults.is_empty(),
        "it faults the authored model: {faults:?}"
    );

    let mut rows = setup.corpus.rows()?;
    rows.retain(|row| row.file.starts_with(setup.corpus.path("models")));
    let rewritten: Vec<_> = (0..rows.len())
        .map(|number| {
            folder
                .path()
                .join(format!("{number}.{}", ["ifc", "ifczip"][number % 2]))
        })
        .collect();
    rows.iter()
        .zip(&rewritten)
        .try_for_each(|(row, out)| super::round_trip::rewrite(setup, &row.file, out))?;
    let counts = peer.count(&rewritten)?;
    let expected = rows.iter().map(|row| row.instances).collect::<Vec<_>>();
    ensure!(
        counts == expected,
        "it reads {counts:?} instances; expected {expected:?}"
    );
    Ok(format!(
        "version {} reads {} rewritten models whole, half of them zipped, and finds no fault in an authored one",
        peer.version()?,
        rows.len()
    ))
}
