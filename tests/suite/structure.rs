//! The checks that need no WHERE rule, and what a finding says.

use ifc_express_runtime::{Severity, ValidateOptions};
use ifc_express_tests::inheritance;
use ifc_express_tests::site::{Extent, Guid, Label, Schema};

use crate::setup::{assert_contains, assert_refused, brief, model};

const WALL: &str = "#1=WALL('w',$,2.,.BARE.,());#2=POINT((0.,0.));";

#[test]
fn each_fault_in_structure_is_one_finding_on_its_instance() {
    for (instance, cause) in [
        ("WALL('x',$,2.,.BARE.)", "4 attributes; expected 5"),
        ("POINT((0.,0.),1)", "2 attributes; expected 1"),
        ("WALL($,$,2.,.BARE.,())", "name is required"),
        ("WALL(*,$,2.,.BARE.,())", "not derived here"),
        ("WALL(3,$,2.,.BARE.,())", "name = 3 is no label"),
        ("WALL('x',$,EXTENT(2.),.BARE.,())", "is no extent"),
        ("WALL('x',$,2.,.GILDED.,())", "is no finish"),
        (
            "WALL('123456789',$,2.,.BARE.,())",
            "9 characters; expected at most 8",
        ),
        ("WALL('x',$,2.,.BARE.,(#2,#2))", "more than once"),
        ("DOOR('x',$,#2,$)", "#2 point is no wall"),
        ("DOOR('x',$,#99,$)", "#99, which does not exist"),
        ("DOOR('x',$,#18446744073709551615,$)", "does not exist"),
        ("DOOR('x',$,#1,.U.)", "is no BOOLEAN"),
        ("POINT((0.))", "1 elements; expected 2 to 3"),
        ("POINT((0.,$))", "coordinates[2]"),
        ("STOREY((#1,#1))", "more than once"),
        ("NOTE(2.,$,$,$)", "inside the name of their type"),
        ("NOTE(DAY('2020-01-01'),$,$,$)", "is no anything"),
        ("NOTE(DISTANCE(1.),$,$,$)", "is no anything"),
        ("NOTE(#2,$,$,$)", "is no anything"),
        ("NOTE(#1,$,\"0FF\",$)", "8 bits; expected at most 4"),
        ("NOTE(#1,$,$,(1))", "expected 2"),
        ("ELEMENT('x',$)", "abstract"),
        ("WINDOW('x')", "WINDOW is no entity"),
        (
            "(DOOR(#1,$)ELEMENT('x',$)WALL(2.,.BARE.,()))",
            "does not allow the subtypes",
        ),
        (
            "(HIRED('2020-01-01')WALL(2.,.BARE.,()))",
            "lacks the supertype element",
        ),
    ] {
        let report = model::<Schema>(&format!("{WALL}\n#3={instance};")).validate();
        let [finding] = report.findings() else {
            panic!("{instance}: {report}")
        };
        assert_eq!(
            (
                finding.kind().to_string().as_str(),
                finding.instance(),
                finding.line()
            ),
            ("structure", Some(3), Some(3)),
            "{instance}"
        );
        assert_contains(finding, cause);
    }
}

#[test]
fn sound_instances_have_no_finding() {
    let data = r"#3=(ELEMENT('\X2\00E900E900E900E900E900E900E900E9\X0\',$)HIRED('2020-02-29')WALL(2.,.BARE.,(#2)));#4=NOTE(FINISH(.CLAD.),#4,$,($,1));";
    assert_eq!(
        brief(&model::<Schema>(&format!("{WALL}{data}")).validate()),
        [""; 0]
    );
}

#[test]
fn combinations_of_subtypes_follow_their_constraints() {
    for (instance, is_valid) in [
        ("PERSON()", true),
        ("(OLD()PERSON()TALL())", true),
        ("TALL()", false),
        ("(OLD()PERSON()SHORT()TALL())", false),
        ("CAR()", true),
        ("(BOAT()RED()VEHICLE())", true),
        ("VEHICLE()", false),
        ("RED()", false),
        ("(BOAT()CAR()VEHICLE())", false),
        ("(NOTHING()PERSON())", false),
        ("ANONYMOUS(*)", true),
        ("ANONYMOUS('x')", false),
        ("MEASURED('x','s',AMOUNT(1.))", true),
        ("MEASURED('x','s',TITLE('t'))", false),
        ("MEASURED($,'s',AMOUNT(1.))", false),
    ] {
        assert_eq!(
            model::<inheritance::Schema>(&format!("#1={instance};"))
                .validate()
                .is_valid(),
            is_valid,
            "{instance}"
        );
    }
}

#[test]
fn rules_over_many_instances_name_the_one_at_fault() {
    let report = model::<Schema>(&format!(
        "{WALL}\n#3=DOOR('w',$,#1,$);\n#4=STOREY((#1));#5=STOREY((#1));#6=STOREY((#3));"
    ))
    .validate();
    assert_eq!(
        brief(&report),
        [
            "structure #1 element.stands_in",
            "unique #3 element.named_once",
            "global few_storeys.at_most_two"
        ]
    );
    assert_contains(&report.findings()[1], "name = 'w', as in #1 wall");
}

#[test]
fn a_finding_gives_the_line_the_rule_and_the_values() {
    let report = model::<Schema>(
        "#1=WALL('w',$,-1.,.BARE.,());\n#2=NOTE(EXTENT(0.),$,$,$);\n#3=WALL('v',$,12.,.BARE.,());",
    )
    .validate();
    assert_eq!(
        report.to_string(),
        "error: line 2: #1 wall: extent.positive: SELF > 0 is violated with height = -1.0\n\
         error: line 3: #2 note: extent.positive: SELF > 0 is violated with about = 0.0\n\
         error: line 4: #3 wall: wall.not_too_high: height <= 10 is violated with height = 12.0\n"
    );
}

#[test]
fn a_malformed_format_is_a_warning() {
    let report = model::<Schema>("#1=HIRED('h','9999999999999999999999','2023-02-29');").validate();
    assert_eq!(
        brief(&report),
        ["format #1 guid.Format", "format #1 day.Format"]
    );
    assert!(report.is_valid() && report.findings()[0].severity() == Severity::Warning);
}

#[test]
fn one_instance_or_one_value_can_be_checked() {
    let model = model::<Schema>("#1=WALL('w',$,12.,.BARE.,());#2=WALL('w',$,1.,.BARE.,());");
    assert_eq!(
        [1, 2].map(|id| model.instance(id).unwrap().validate().len()),
        [1, 0]
    );
    assert_eq!(
        Extent::new(0.0).unwrap_err().findings()[0].rule(),
        Some("extent.positive")
    );
    assert_eq!(Label::new("éééééééé").unwrap(), "éééééééé");
    assert_refused(Label::new("123456789"), "at most 8");
    assert_refused(Guid::new("short"), "expected 22");
}

#[test]
fn waived_findings_are_dropped_and_counted() {
    let mut report =
        model::<Schema>("#1=WALL('w',$,12.,.BARE.,());#2=WALL('v',$,-1.,.BARE.,());").validate();
    assert_eq!(
        [
            report.waive("WALL.not_too_HIGH"),
            report.waive("ext.*"),
            report.waive("extent.*")
        ],
        [1, 0, 1]
    );
    assert!(report.is_valid() && report.waived() == 2);
}

#[test]
fn threads_do_not_change_the_findings() {
    let model = model::<Schema>(
        &(1..20_000)
            .map(|id| format!("#{id}=WALL('{}',$,{}.,.BARE.,());\n", id % 19_000, id % 12))
            .collect::<String>(),
    );
    let [one, several] =
        [1, 4].map(|threads| model.validate_with(&ValidateOptions::new().threads(threads)));

    assert_eq!(
        one.findings().len(),
        999 + (1..20_000)
            .filter(|id| id % 12 == 0 || id % 12 == 11)
            .count()
    );
    assert_eq!(one, several);
}
