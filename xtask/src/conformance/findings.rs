//! `validate` finds exactly what is expected of each model.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use anyhow::{Result, ensure};

use super::setup::Setup;
use crate::corpus::Row;
use crate::project::exit_with;
use crate::report::{Finding, Report};

pub(super) fn check(setup: &Setup) -> Result<String> {
    let rows = setup.corpus.rows()?;
    let mut by_schema: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in rows.iter() {
        by_schema.entry(&row.schema).or_default().push(row);
    }
    let mut disagreements = Vec::new();
    for (schema, rows) in by_schema {
        let mut command = setup.command("validate");
        command
            .args(["--format", "json", "--schema"])
            .arg(schema)
            .args(rows.iter().map(|row| &row.file));
        let reports = Report::parse_all(&exit_with(&[0, 1], &mut command)?)?;
        ensure!(
            reports.len() == rows.len(),
            "{} reports for {} models",
            reports.len(),
            rows.len()
        );
        for (row, report) in rows.iter().zip(&reports) {
            disagreements.extend(
                compare(row, report)
                    .into_iter()
                    .map(|text| format!("{}: {text}", row.file.display())),
            );
        }
    }
    ensure!(
        disagreements.is_empty(),
        "{} disagreements in {} rows:\n{}",
        disagreements.len(),
        rows.len(),
        disagreements.join("\n")
    );

    let legacy = setup.corpus.path(super::round_trip::LEGACY_MODEL);
    let reports = Report::parse_all(&exit_with(
        &[0],
        setup
            .command("validate")
            .args(["--format", "json"])
            .arg(legacy),
    )?)?;
    ensure!(
        reports[0].unchecked > 0 && reports[0].unchecked < reports[0].instances,
        "the bundled IFC 2.0 must check a part of its model"
    );
    Ok(format!("{} rows compared, and all agree", rows.len()))
}

fn difference<T: Ord + Debug>(
    what: &str,
    expected: Option<impl Iterator<Item = T>>,
    found: impl Iterator<Item = T>,
) -> Option<String> {
    let (expected, found): (BTreeSet<_>, BTreeSet<_>) = (expected?.collect(), found.collect());
    let (missed, extra): (Vec<_>, Vec<_>) = (
        expected.difference(&found).take(8).collect(),
        found.difference(&expected).take(8).collect(),
    );
    (expected != found).then(|| format!("{what}: missed {missed:?}, and wrongly found {extra:?}"))
}

fn compare(row: &Row, report: &Report) -> Vec<String> {
    let is_open = |instance: Option<u64>| instance.is_some_and(|id| row.open.contains(&id));
    let errors = |kind: &'static str| report.errors().filter(move |finding| finding.kind == kind);
    let settled = |kind| errors(kind).filter(|finding| !is_open(finding.instance));
    let rule = |finding: &Finding| {
        finding
            .rule
            .as_deref()
            .unwrap_or_default()
            .to_ascii_lowercase()
    };

    let of_instances = |kind, expected: &Option<Vec<(u64, String)>>| {
        let expected = expected.as_ref().map(|all| {
            all.iter()
                .filter(|(id, _)| !is_open(Some(*id)))
                .map(|(id, rule)| (Some(*id), rule.to_ascii_lowercase()))
        });
        difference(
            kind,
            expected,
            settled(kind).map(|finding| (finding.instance, rule(finding))),
        )
    };

    let unexpected = |kind| {
        difference(
            kind,
            Some(std::iter::empty()),
            settled(kind).map(|finding| &finding.message),
        )
    };

    let structure = row
        .structure
        .as_ref()
        .map(|ids| ids.iter().copied().map(Some).filter(|&id| !is_open(id)));
    let differences = [
        (row.instances != report.instances)
            .then(|| format!("{} instances; expected {}", report.instances, row.instances)),
        of_instances("where", &row.domain_rules),
        of_instances("unique", &row.unique),
        difference(
            "global",
            row.global
                .as_ref()
                .map(|rules| rules.iter().map(|rule| rule.to_ascii_lowercase())),
            errors("global").map(rule),
        ),
        difference(
            "structure",
            structure,
            settled("structure").map(|finding| finding.instance),
        ),
        difference(
            "header fault",
            row.header_fault.map(std::iter::once),
            std::iter::once(errors("header").next().is_some()),
        ),
        unexpected("syntax"),
        unexpected("undecided"),
    ];
    differences.into_iter().flatten().collect()
}
