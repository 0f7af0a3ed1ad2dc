//! Compiled rules give every model the very findings that interpreted ones do.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use ifc_express_runtime::{Header, ReadOptions};
use serde_json::Value;

use super::setup::Setup;
use crate::project::{cargo, exit_with, root, succeed};

const MANIFEST: &str = r#"[package]
name = "compiled"
edition = "2024"

[workspace]
members = ["schema-*"]

# A generated crate has its quick checks of structure only where this is off.
[profile.dev]
debug-assertions = false

[profile.dev.package.ifc-express-runtime]
opt-level = 1
debug-assertions = true

[dependencies]
serde_json = "1"
"#;

const MAIN: &str = r#"use ifc_express_runtime::building::{EditBuilding, Templates};
use ifc_express_runtime::{GeneratedSchema, ReadOptions, UntypedModel, ValidateOptions};

fn main() {
    let arguments: Vec<_> = std::env::args().collect();
    let schema = [SCHEMAS][arguments[1].parse::<usize>().unwrap()];
    let templates = std::env::var("TEMPLATES").ok().map(|path| Templates::open(path).unwrap());
    for path in &arguments[2..] {
        let mut model = UntypedModel::open_as(schema, path, &ReadOptions::new()).unwrap();
        if let Some(templates) = &templates {
            model.use_templates(templates);
        }
        let report = model.validate_with(&ValidateOptions::new().agreements(templates.is_some()));
        println!("{}", serde_json::to_string(report.findings()).unwrap());
    }
}
"#;

/// Its crate has the agreements too. They run only where they are asked for.
const WITH_AGREEMENTS: &str = "IFC4X3_ADD2.exp";

/// A program that checks models by the crate of the schema at a given position.
fn build<'a>(setup: &Setup, schemas: impl Iterator<Item = &'a PathBuf>) -> Result<PathBuf> {
    let folder = setup.scratch.join("compiled");
    fs::create_dir_all(folder.join("src"))?;
    let runtime = root().join("ifc-express-runtime");
    let mut manifest = format!(
        "{MANIFEST}ifc-express-runtime = {{ path = {runtime:?}, features = [\"serde\"] }}\n"
    );
    let mut table = String::new();
    fs::write(folder.join("Cargo.toml"), &manifest)?;

    for (number, schema) in schemas.enumerate() {
        let name = format!("schema-{number}");
        let mut generate = setup.command("generate");
        generate.args(schema.ends_with(WITH_AGREEMENTS).then_some("--agreements"));
        succeed(
            generate
                .arg(schema)
                .args(["--name", &name, "--runtime"])
                .arg(root())
                .arg("--out")
                .arg(folder.join(&name)),
        )?;
        manifest += &format!("{name}.path = {name:?}\n");
        table += &format!("schema_{number}::Schema::schema(), ");
    }

    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("src/main.rs"), MAIN.replace("SCHEMAS", &table))?;
    succeed(
        cargo(&folder)
            .args(["build", "--target-dir", "target"])
            .env("CARGO_INCREMENTAL", "0")
            .env("CARGO_PROFILE_DEV_DEBUG", "0"),
    )?;
    Ok(folder.join("target/debug/compiled"))
}

/// Only the command knows the faults of published schemas.
fn interpreted_findings(line: &str) -> Result<Value> {
    let mut findings = serde_json::from_str::<Value>(line)?["findings"].take();
    for finding in findings
        .as_array_mut()
        .into_iter()
        .flatten()
        .filter_map(Value::as_object_mut)
    {
        finding.remove("schema_fault");
    }
    Ok(findings)
}

/// On each test model of the agreements that is of the schema at this position in the program.
fn compare_agreements(setup: &Setup, program: &Path, number: usize) -> Result<usize> {
    let (rows, folder) = setup.corpus.expected::<Value>("agreements")?;
    let is_of_schema = |model: &PathBuf| {
        Header::open(model, &ReadOptions::new())
            .is_ok_and(|header| header.schema_name() == Some("IFC4X3_ADD2"))
    };
    let models: Vec<_> = rows
        .iter()
        .filter_map(|row| Some(folder.join(row["model"].as_str()?)))
        .filter(is_of_schema)
        .collect();

    let templates = setup.corpus.path("../catalogue/templates/Pset_IFC4X3.ifc");
    let compiled = succeed(
        Command::new(program)
            .env("TEMPLATES", templates)
            .arg(number.to_string())
            .args(&models),
    )?;
    let interpreted = exit_with(
        &[0, 1],
        setup
            .command("validate")
            .args(["--agreements", "--format", "json"])
            .args(&models),
    )?;

    for ((compiled, interpreted), model) in compiled.lines().zip(interpreted.lines()).zip(&models) {
        let is_same =
            serde_json::from_str::<Value>(compiled)? == interpreted_findings(interpreted)?;
        ensure!(
            is_same,
            "{}:\ncompiled: {compiled:.3000}\ninterpreted: {interpreted:.3000}",
            model.display()
        );
    }
    Ok(compiled.lines().count())
}

pub(super) fn check(setup: &Setup) -> Result<String> {
    let mut by_schema: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in setup.corpus.rows()? {
        by_schema.entry(row.schema).or_default().push(row.file);
    }

    for (schema, model) in [
        ("AP203", "solidworks_ship_ap203"),
        ("AP214E3", "kicad_board_ap214"),
        ("AP242", "nist_ctc_03_ap242"),
    ] {
        by_schema
            .entry(setup.corpus.schema(schema))
            .or_default()
            .push(setup.corpus.path(&format!("../cad/{model}.stp")));
    }

    let program = build(setup, by_schema.keys())?;
    let mut compared = 0;
    for (number, (schema, models)) in by_schema.iter().enumerate() {
        let compiled = succeed(Command::new(&program).arg(number.to_string()).args(models))?;
        let interpreted = exit_with(
            &[0, 1],
            setup
                .command("validate")
                .args(["--format", "json", "--schema"])
                .arg(schema)
                .args(models),
        )?;
        for ((compiled, interpreted), model) in compiled
            .lines()
            .zip(interpreted.lines())
            .zip(models.iter().map(Path::new))
        {
            let is_same =
                serde_json::from_str::<Value>(compiled)? == interpreted_findings(interpreted)?;
            ensure!(
                is_same,
                "{}:\ncompiled: {compiled:.3000}\ninterpreted: {interpreted:.3000}",
                model.display()
            );
            compared += 1;
        }
    }

    let number = by_schema
        .keys()
        .position(|schema| schema.ends_with(WITH_AGREEMENTS));
    let with_agreements =
        compare_agreements(setup, &program, number.context("no row has that schema")?)?;

    ensure!(
        compared == by_schema.values().flatten().count(),
        "only {compared} models are compared"
    );
    Ok(format!(
        "{compared} models of {} schemas get the same findings from both, messages too, and {with_agreements} with the agreements",
        by_schema.len()
    ))
}
