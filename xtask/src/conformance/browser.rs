//! The search and the filters of the HTML report, in headless Chromium, on the largest pair of releases.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::Setup;
use crate::project::succeed;

/// What a user enters, and the changes that must then show.
type Trial<'a> = (Value, &'a dyn Fn(&Value) -> bool);

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --dump-dom";

pub(super) fn check(setup: &Setup, browser: &Path) -> Result<String> {
    let diff = |format| {
        succeed(
            setup
                .command("diff")
                .args(["IFC2X3_TC1", "IFC4_ADD2_TC1"].map(|name| setup.corpus.schema(name)))
                .args(["--format", format]),
        )
    };
    let report: Value = serde_json::from_str(&diff("json")?)?;
    let changes = report["changes"]
        .as_array()
        .context("the JSON has no changes")?;
    let mentions = |change: &Value, word| {
        ["path", "old", "new", "reason", "affects"]
            .iter()
            .any(|key| change[key].to_string().to_lowercase().contains(word))
    };

    let trials: [Trial; 7] = [
        (json!({}), &|_| true),
        (json!({"search": "IFCWINDOW"}), &|change| {
            mentions(change, "ifcwindow")
        }),
        (json!({"search": "ifcdoor  operationtype"}), &|change| {
            mentions(change, "ifcdoor") && mentions(change, "operationtype")
        }),
        (json!({"search": "<script>"}), &|_| false),
        (json!({"kind": "removed", "subject": "entity"}), &|change| {
            change["kind"] == "removed" && change["subject"] == "entity"
        }),
        (json!({"data": true}), &|change| {
            change["breaks_data"] == true
        }),
        (json!({"api": true, "kind": "renamed"}), &|change| {
            change["breaks_api"] == true && change["kind"] == "renamed"
        }),
    ];
    let inputs = Value::from_iter(trials.iter().map(|(input, _)| input.clone()));
    let driver = format!(
        "<script id=\"trials\" type=\"application/json\">{}</script><script>{}</script></body>",
        inputs.to_string().replace('<', "\\u003c"),
        include_str!("browser.js")
    );
    let folder = tempfile::tempdir()?;
    let page = folder.path().join("report.html");
    fs::write(&page, diff("html")?.replace("</body>", &driver))?;

    let mut command = Command::new(browser);
    command.args(FLAGS.split(' ')).arg(format!(
        "--user-data-dir={}",
        folder.path().join("profile").display()
    ));
    // Chromium refuses to start its sandbox as root.
    command.args(
        succeed(Command::new("id").arg("-u"))
            .is_ok_and(|user| user.trim() == "0")
            .then_some("--no-sandbox"),
    );
    let dom = succeed(command.arg(&page))?;
    let shown = dom
        .split_once("data-counts=\"")
        .and_then(|(_, rest)| rest.split_once('"'))
        .context("the page's script did not run")?
        .0;
    let expected: Vec<_> = trials
        .iter()
        .map(|(_, is_shown)| {
            changes
                .iter()
                .filter(|change| is_shown(change))
                .count()
                .to_string()
        })
        .collect();
    ensure!(
        shown == expected.join(" "),
        "the page shows {shown} rows; expected {expected:?}"
    );
    Ok(format!(
        "{} searches and filters show the right rows of {}",
        trials.len(),
        changes.len()
    ))
}
