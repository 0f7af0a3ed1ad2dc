//! What rules mean.

use ifc_express_runtime::{FindingKind, GeneratedSchema};
use ifc_express_tests::language::Schema;

use crate::setup::{assert_contains, brief, model};

const PARTS: &str = "#1=PART('a',2.,$);#2=PART('a',2.,$);#3=HEAVY_PART('h',50.,$,'big');#4=PART('r',1.,#4);#5=PART('r',1.,#6);#6=PART('r',1.,#5);";

#[test]
fn every_true_statement_is_true() {
    let truths = r"#9=TRUTHS($,$,.U.,#1,#2,#3,#4,#5,-1,(7,$,9),SIZE(.SMALL.),ROW((5,6)),WEIGHT(1.),'a\X\E9\X4\0001F600\X0\');";
    let report =
        model::<Schema>(&format!("{PARTS}#7=KIT((#1,#1));#8=BIG_KIT((#1));{truths}")).validate();
    let mut expected: Vec<_> = Schema::schema()
        .entity("truths")
        .unwrap()
        .rules()
        .map(|(label, _)| format!("where #9 truths.{label}"))
        .collect();

    assert!(expected.len() > 50);
    expected.push("global loads.light".to_owned());
    let found = brief(&report);
    let missed: Vec<_> = expected
        .iter()
        .filter(|finding| !found.contains(finding))
        .collect();
    assert_eq!(found, expected, "missed: {missed:?}");
}

#[test]
fn only_false_violates_a_rule() {
    assert_eq!(brief(&model::<Schema>("#1=DOUBTS($);").validate()), [""; 0]);
}

#[test]
fn a_rule_that_cannot_be_evaluated_is_undecided_and_the_run_goes_on() {
    let report = model::<Schema>("#4=PART('r',1.,#4);#9=FAILURES(#4);").validate();
    let [undecided @ .., last] = report.findings() else {
        panic!("no findings")
    };
    let reasons = [
        "divides by zero",
        "overflows",
        "limit of recursion",
        "steps",
    ];

    assert_eq!(undecided.len(), reasons.len());
    for (finding, reason) in undecided.iter().zip(reasons) {
        assert_eq!(finding.kind(), FindingKind::Undecided);
        assert_contains(finding, reason);
    }

    assert_eq!(last.rule(), Some("failures.after_them"));
    assert!(!report.is_valid());
}

#[test]
fn declared_types_decide_between_element_and_aggregate_and_a_group_is_partial() {
    let data = "#1=GUEST();#2=HEAD_COUNT(3.);#3=(ANIMAL(2)FLYER(2)SWIMMER(0));#4=FLYER(2,4);
        #5=KEEPER((1,2,3),((4),(5)),((1,2,3),(4)),PAIR((1,2)),KEPT_TOKEN(WORD('w')),#3,#4,#1);";
    assert_eq!(
        brief(&model::<ifc_express_tests::declared::Schema>(data).validate()),
        [""; 0]
    );
}
