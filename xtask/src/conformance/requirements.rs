//! The agreements, IDS and selectors, against the expected verdicts and against IfcOpenShell.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::Value;

use super::setup::Setup;
use crate::corpus::HOUSE;
use crate::peers::IfcOpenShell;
use crate::project::{exit_with, output, succeed};
use crate::report::Report;

#[derive(Deserialize)]
struct AgreementRow {
    model: PathBuf,
    fails: Vec<String>,
    passes: Vec<String>,
}

pub(super) fn check_agreements(setup: &Setup) -> Result<String> {
    let (rows, folder) = setup.corpus.expected::<AgreementRow>("agreements")?;
    let mut validate = setup.command("validate");
    validate
        .args(["--agreements", "--format", "json"])
        .args(rows.iter().map(|row| folder.join(&row.model)));
    let reports = Report::parse_all(&exit_with(&[0, 1], &mut validate)?)?;
    ensure!(
        reports.len() == rows.len(),
        "{} models give {} reports",
        rows.len(),
        reports.len()
    );

    let mut rules = BTreeSet::new();
    for (row, report) in rows.iter().zip(&reports) {
        let agreements = report
            .findings
            .iter()
            .filter(|finding| finding.kind == "agreement");
        let failed: BTreeSet<_> = agreements
            .filter_map(|finding| finding.rule.as_ref()?.split('.').next())
            .collect();
        let is_failed = |rule: &String| failed.contains(rule.as_str());
        ensure!(
            row.fails.iter().all(is_failed) && !row.passes.iter().any(is_failed),
            "{} fails {failed:?}; it must fail {:?} and pass {:?}",
            row.model.display(),
            row.fails,
            row.passes
        );
        rules.extend(row.fails.iter().chain(&row.passes));
    }
    Ok(format!(
        "{} models get the expected verdicts on {} rules",
        rows.len(),
        rules.len()
    ))
}

#[derive(Deserialize)]
struct IdsRow {
    ids: PathBuf,
    model: PathBuf,
    outcome: Option<String>,
    #[serde(default)]
    specifications: Vec<Specification>,
}

#[derive(Deserialize)]
struct Specification {
    index: usize,
    passed: bool,
    applicable: usize,
    failed: Vec<u64>,
}

pub(super) fn check_ids(setup: &Setup) -> Result<String> {
    let (rows, folder) = setup.corpus.expected::<IdsRow>("ids")?;
    for row in &rows {
        let name = format!("{} on {}", row.ids.display(), row.model.display());
        let ran = output(
            setup
                .command("ids")
                .current_dir(&folder)
                .args([&row.ids, &row.model])
                .args(["--format", "json"]),
        )?;
        if let Some(outcome) = &row.outcome {
            let expected = i32::from(outcome != "pass");
            ensure!(
                ran.status.code() == Some(expected),
                "{name} ends with {}; expected {outcome}",
                ran.status
            );
        }

        for expected in &row.specifications {
            let report: Value =
                serde_json::from_slice(&ran.stdout).with_context(|| name.clone())?;
            let found = &report["specifications"][expected.index];
            let failed: Vec<_> = found["failed"]
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(|it| it["instance"].as_u64())
                .collect();
            let is_right = found["passed"] == expected.passed
                && found["applicable"] == expected.applicable
                && failed == expected.failed;
            ensure!(
                is_right,
                "{name}, specification {}: {:.1000}",
                expected.index,
                found.to_string()
            );
        }
    }
    Ok(format!(
        "{} pairs of an IDS and a model get the expected verdicts",
        rows.len()
    ))
}

/// None compares a material, a classification or a group with `NULL`. IfcOpenShell then does not give the elements
/// that have none, as its documentation says and as we do.
const SELECTORS: [&str; 16] = [
    "IfcWall",
    "IfcElement, ! IfcWall",
    "IfcDoor + IfcWindow",
    "IfcSlab, IfcBeam, Name=/.*[Dd]ach.*/",
    "IfcElement, Name*=and",
    "IfcElement, Description=NULL",
    "IfcElement, Tag!=NULL",
    "IfcSlab, PredefinedType=ROOF",
    "IfcElement, Pset_WallCommon.IsExternal=TRUE",
    "IfcElement, Pset_WallCommon.ThermalTransmittance>1",
    "IfcElement, /Pset_.*Common/.ThermalTransmittance!=NULL",
    "IfcElement, material=/.*[Bb]eton.*/",
    "IfcElement, type!=NULL",
    "IfcElement, location=Erdgeschoss",
    "IfcSpace, parent=Dachgeschoss",
    "IfcProduct, classification=/.+/",
];

pub(super) fn check_selectors(setup: &Setup, peer: &IfcOpenShell) -> Result<String> {
    let models = [
        HOUSE,
        "models/ifc2x3/archicad_office.ifc",
        "models/ifc2x3/revit_duplex.ifc",
    ];
    let models = models.map(|model| setup.corpus.path(model));

    let mut picked = 0;
    for model in &models {
        let theirs: Vec<Vec<u64>> =
            serde_json::from_str(&succeed(peer.task("select", model).args(SELECTORS))?)?;
        for (selector, expected) in SELECTORS.iter().zip(theirs) {
            let rows = succeed(
                setup
                    .command("properties")
                    .arg(model)
                    .args(["--where", selector, "--format", "json"]),
            )?;
            let id_in = |row| serde_json::from_str::<Value>(row).ok()?["instance"].as_u64();
            let ours: Vec<_> = rows.lines().filter_map(id_in).collect();
            ensure!(
                ours == expected,
                "`{selector}` picks {ours:?} of {}; IfcOpenShell picks {expected:?}",
                model.display()
            );
            picked += ours.len();
        }
    }
    Ok(format!(
        "{} selectors pick the same {picked} elements as IfcOpenShell's",
        SELECTORS.len()
    ))
}
