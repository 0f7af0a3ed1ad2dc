//! What a report says beyond "this rule is false": who breaks it, where it stopped, and what follows from one fault.

use ifc_express_runtime::ValidateOptions;
use serde_json::{Value, json};

use crate::setup::{Folder, assert_contains, brief, file, loaded, model_of};

const PIPES: &str = "ENTITY pipe; bore : REAL; feeder : OPTIONAL pipe;
      WHERE narrowing : NOT EXISTS(feeder) OR (feeder.bore >= bore); flowing : ratio(bore) > 0; END_ENTITY;
    ENTITY valve; on_pipe : pipe; WHERE fitted : EXISTS(on_pipe.bore); END_ENTITY;
    FUNCTION ratio (bore : REAL) : REAL; RETURN (1 / bore); END_FUNCTION;
    RULE slim FOR (pipe); WHERE all : SIZEOF(QUERY(it <* pipe | it.bore > 5)) = 0; END_RULE;";

#[test]
fn an_undecided_rule_names_the_function_and_its_line() {
    let report = model_of(loaded(PIPES), "#1=PIPE(0.,$);").validate();
    assert_contains(&report, "divides by zero (in ratio, line 5 of the schema)");
}

#[test]
fn a_violated_global_rule_names_the_instances() {
    let data: String = (1..=9).map(|id| format!("#{id}=PIPE({id}.,$);")).collect();
    let folder = Folder::new()
        .with("s.exp", format!("SCHEMA s; {PIPES} END_SCHEMA;"))
        .with("m.stp", file("S", &data));
    assert_contains(
        folder.run("validate -s s.exp m.stp").out,
        "violated by #6 pipe, #7 pipe, #8 pipe",
    );
    let report: Value =
        serde_json::from_str(&folder.run("validate -s s.exp --format json m.stp").out).unwrap();
    assert_eq!(report["findings"][0]["instances"], json!([6, 7, 8, 9]));
}

#[test]
fn what_follows_from_an_unknown_entity_or_a_missing_instance_is_counted_under_it() {
    let report = model_of(
        loaded(PIPES),
        "#1=TUBE(1.);#2=PIPE(1.,#1);#3=PIPE(1.,#1);#4=VALVE(#9);",
    )
    .validate();
    assert_eq!(
        brief(&report),
        ["structure #1", "structure #4 valve.on_pipe"]
    );

    let consequences = |position: usize| {
        report.findings()[position]
            .consequences()
            .collect::<Vec<_>>()
    };
    assert!(consequences(0).contains(&("pipe.narrowing", 2)));
    assert_eq!(consequences(1), [("valve.fitted", 1)]);
}

#[test]
fn a_skipped_rule_is_not_run_and_the_report_says_so() {
    let report = model_of(loaded(PIPES), "#1=PIPE(0.,$);#2=PIPE(9.,$);")
        .validate_with(&ValidateOptions::new().skip("pipe.flowing").skip("slim.*"));
    assert_eq!(
        (brief(&report), report.skipped()),
        (
            vec![],
            &["pipe.flowing".to_owned(), "slim.all".to_owned()][..]
        )
    );

    let folder = Folder::new()
        .with("s.exp", format!("SCHEMA s; {PIPES} END_SCHEMA;"))
        .with("m.stp", file("S", "#1=PIPE(0.,$);"));
    let ran = folder.run("validate -s s.exp --skip pipe.flowing,pipe.absent m.stp");
    assert_eq!(
        (ran.status, ran.err.as_str()),
        (0, "warning: `--skip pipe.absent` matches no rule\n")
    );
    assert_contains(ran.out, "Skipped, so not checked: pipe.flowing");
}

#[test]
fn every_finding_can_be_waived_by_its_name() {
    let mut report = model_of(
        loaded(PIPES),
        "#1=TUBE(1.);#2=PIPE(1.);#2=PIPE(1.,$);#3=PIPE(1.#INF,$);#4=PIPE(;",
    )
    .validate();
    assert!(report.findings().len() >= 5);

    for name in report
        .findings()
        .iter()
        .map(|finding| finding.name().to_owned())
        .collect::<Vec<_>>()
    {
        report.waive(&name);
    }
    assert_eq!(report.findings(), []);
}
