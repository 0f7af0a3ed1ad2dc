//! The HTML pages in headless Chromium: the search and the filters of the largest diff, and the report on an IDS.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::setup::Setup;
use crate::project::{exit_with, root, succeed};

/// What a user enters, and the changes that must then show.
type Trial<'a> = (Value, &'a dyn Fn(&Value) -> bool);

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --dump-dom";

/// The document as the browser has it, once its scripts have run.
fn rendered(browser: &Path, html: &str) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let page = folder.path().join("report.html");
    fs::write(&page, html)?;

    let mut command = Command::new(browser);
    command.args(FLAGS.split(' ')).arg(format!(
        "--user-data-dir={}",
        folder.path().join("profile").display()
    ));

    // Chromium refuses to start its sandbox as root.
    let is_root = succeed(Command::new("id").arg("-u")).is_ok_and(|user| user.trim() == "0");
    succeed(command.args(is_root.then_some("--no-sandbox")).arg(&page))
}

/// Markup in a model's text is shown on the page of an IDS, and is not run.
fn check_ids_page(setup: &Setup, browser: &Path) -> Result<()> {
    const MARKUP: &str = "<img src=x onerror=document.body.remove()>";

    let fixture = |name: &str| root().join("tests/fixtures").join(name);
    let model = setup.scratch.join("markup.ifc");
    fs::write(
        &model,
        fs::read_to_string(fixture("house.ifc"))?.replace("=North", MARKUP),
    )?;

    let mut ids = setup.command("ids");
    ids.args([fixture("walls.ids"), model])
        .args(["--format", "html", "--schema"])
        .arg(fixture("house.exp"));
    let dom = rendered(browser, &exit_with(&[1], &mut ids)?)?;

    let is_shown = dom.contains("meets 1 of 2 specifications") && dom.contains("&lt;img src=x");
    ensure!(
        is_shown && !dom.contains("<img"),
        "the page of the IDS is:\n{dom:.3000}"
    );
    Ok(())
}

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
    let dom = rendered(browser, &diff("html")?.replace("</body>", &driver))?;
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
    check_ids_page(setup, browser)?;
    Ok(format!(
        "{} searches and filters show the right rows of {}",
        trials.len(),
        changes.len()
    ))
}
