//! Findings for machines, at size and with hostile text.

use serde_json::Value;

use crate::setup::{Folder, assert_contains, file};

fn folder(count: usize, name: &str) -> Folder {
    let schema = "SCHEMA s; ENTITY e; n : INTEGER; t : STRING; WHERE w : {0 < n < 9} OR (t = ''); END_ENTITY; ENTITY f; WHERE never : FALSE; END_ENTITY; END_SCHEMA;";
    let data: String = (1..=count)
        .map(|id| format!("#{id}=E(0,'{name}');\n"))
        .collect();
    Folder::new()
        .with("s.exp", schema)
        .with("m.stp", file("S", &format!("{data}#0=F();")))
}

#[test]
fn sarif_stays_within_the_limit_of_github_and_says_what_it_leaves_out() {
    let log: Value = serde_json::from_str(
        &folder(26_000, "x")
            .run("validate -s s.exp --format sarif m.stp")
            .out,
    )
    .unwrap();
    let results = log["runs"][0]["results"].as_array().unwrap();
    assert!(results.len() <= 25_000 && results.iter().any(|result| result["ruleId"] == "f.never"));
    let note =
        &log["runs"][0]["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"];

    assert_contains(
        note,
        &format!("{} findings are left out", 26_001 - results.len()),
    );
    assert_contains(&results[0]["message"]["text"], "{{0 < n < 9}}");
}

#[test]
fn junit_has_a_case_for_each_rule() {
    insta::assert_snapshot!(
        folder(2, r"<&\X2\FFFF202E\X0\")
            .run("validate -s s.exp --format junit m.stp")
            .out
    );
}

#[test]
fn no_text_starts_a_command_of_github() {
    insta::assert_snapshot!(
        folder(1, r"%\X\0A::stop-commands::x")
            .run("validate -s s.exp --format github m.stp")
            .out
    );
}

#[test]
fn text_has_short_lines_and_nothing_that_a_terminal_obeys() {
    let out = folder(1, &format!(r"\X2\202E\X0\{}", "x".repeat(5000)))
        .run("validate -s s.exp m.stp")
        .out;
    assert!(
        !out.contains('\u{202E}') && out.lines().all(|line| line.len() < 500),
        "{out}"
    );
}

#[test]
fn a_picture_holds_no_character_that_xml_forbids() {
    let folder = Folder::new().with(
        "s.exp",
        "SCHEMA s; ENTITY e; x : REAL; -- @name a\u{FFFF}\u{202E}b\nEND_ENTITY; END_SCHEMA;",
    );
    let ran = folder.run("graph s.exp --format svg");
    assert!(!(ran.out + &ran.err).contains(['\u{FFFF}', '\u{202E}']));
}
