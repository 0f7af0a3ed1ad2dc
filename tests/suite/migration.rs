//! Migrating between small schemas. The mappings for IFC need the published schemas, and are in `xtask conformance`.

use ifc_express_codegen::migrate::{Migration, Report};
use ifc_express_codegen::{Config, Error, Schema};
use serde_json::{Value, json};

use crate::setup::{Folder, assert_contains, data_of, file, model_of, schema_of};

fn migration(old: &str, new: &str, mapping: &str) -> Result<Migration, Error> {
    let folder = Folder::new().with("m.map", mapping);
    let new = Schema::parse("t.exp", &format!("SCHEMA t; {new} END_SCHEMA;")).unwrap();
    if mapping.is_empty() {
        return Migration::new(&schema_of(old), &new);
    }
    Migration::with_mappings(&schema_of(old), &new, &[folder.path("m.map")])
}

fn cases(report: &Report) -> Vec<String> {
    let mut cases = Vec::new();
    for case in report.cases() {
        let attribute = case
            .attribute
            .as_ref()
            .map(|name| format!(".{name} {}", case.old))
            .unwrap_or_default();
        cases.push(format!(
            "{} #{}{attribute}{}",
            case.action,
            case.instance,
            if case.is_inferred { " inferred" } else { "" }
        ));
    }

    cases.extend(
        report
            .new_errors()
            .iter()
            .map(|error| format!("error {}", error.name())),
    );
    cases
}

#[track_caller]
fn assert_migrates(
    [old, new, mapping]: [&str; 3],
    data: &str,
    expected: &str,
    expected_cases: &[&str],
) {
    let model = model_of(Config::new().load(&schema_of(old)).unwrap(), data);
    let (result, report) = migration(old, new, mapping).unwrap().run(&model).unwrap();
    assert_eq!(
        (data_of(&result).as_str(), cases(&report)),
        (
            expected,
            expected_cases
                .iter()
                .map(|case| (*case).to_owned())
                .collect()
        ),
        "{report}"
    );
    assert_eq!(result.header().schema_name(), Some("T"));
}

#[test]
fn attributes_move_come_and_go() {
    let old = "ENTITY top; END_ENTITY; ENTITY e SUBTYPE OF (top); a : INTEGER; gone : STRING; b : BOOLEAN; END_ENTITY;";
    let new = "TYPE kind = ENUMERATION OF (big, notdefined); END_TYPE; ENTITY top; b : LOGICAL; END_ENTITY;
        ENTITY e SUBTYPE OF (top); extra : OPTIONAL REAL; sort : kind; a : REAL; END_ENTITY;";
    assert_migrates(
        [old, new, ""],
        "#7=E(1,'x',.T.);",
        "#7=E(.T.,$,.NOTDEFINED.,1.);",
        &["filled #7.sort $", "dropped #7.gone 'x'"],
    );
}

#[test]
fn renames_are_inferred_and_said_to_be() {
    let old = "TYPE tint = ENUMERATION OF (red, grey); END_TYPE; ENTITY lorry; axles : INTEGER; plate : STRING; paint : tint; END_ENTITY;
        ENTITY sign; title : STRING; END_ENTITY;";
    let new = &old
        .replace("lorry", "truck")
        .replace("grey", "gray")
        .replace("title", "heading");
    let expected = [
        "converted #1.paint .GREY. inferred",
        "converted #1 inferred",
        "converted #2.title 'x' inferred",
    ];

    assert_migrates(
        [old, new, ""],
        "#1=LORRY(2,'a',.GREY.);#2=SIGN('x');",
        "#1=TRUCK(2,'a',.GRAY.);#2=SIGN('x');",
        &expected,
    );
}

#[test]
fn values_gain_and_lose_wrappers_and_aggregates_change_their_kind() {
    let types = "TYPE size = REAL; END_TYPE; TYPE word = STRING; END_TYPE; TYPE any = SELECT (size, word); END_TYPE;";
    let old = format!(
        "{types} ENTITY e; a : size; b : any; c : OPTIONAL any; d : LIST OF INTEGER; f : INTEGER; END_ENTITY;"
    );
    let new = format!(
        "{types} ENTITY e; a : any; b : word; c : OPTIONAL word; d : SET OF INTEGER; f : BAG OF INTEGER; END_ENTITY;"
    );

    let expected = [
        "converted #1.a 1.",
        "converted #1.b WORD('w')",
        "dropped #1.d 3",
        "converted #1.f 5",
        "dropped #1.c SIZE(2.)",
    ];

    assert_migrates(
        [&old, &new, ""],
        "#1=E(1.,WORD('w'),SIZE(2.),(3,4,3),5);",
        "#1=E(SIZE(1.),'w',$,(3,4),(5));",
        &expected,
    );
}

#[test]
fn a_value_that_becomes_derived_is_lost_only_if_it_differs() {
    let old = "ENTITY top; a, b : INTEGER; END_ENTITY; ENTITY e SUBTYPE OF (top); END_ENTITY;";
    let new = &old.replace("(top);", r"(top); DERIVE SELF\top.b : INTEGER := 2 * a;");
    assert_migrates(
        [old, new, ""],
        "#1=E(1,2);#2=E(1,3);",
        "#1=E(1,*);#2=E(1,*);",
        &["converted #1.b 2", "dropped #2.b 3"],
    );

    assert_migrates(
        [new, old, ""],
        "#1=E(4,*);",
        "#1=E(4,8);",
        &["converted #1.b 8"],
    );
}

#[test]
fn what_cannot_do_without_a_dropped_instance_goes_with_it() {
    let new = "ENTITY thing; END_ENTITY; ENTITY link; to_all : SET [1:?] OF part; END_ENTITY; ENTITY tag; on_link : OPTIONAL link; END_ENTITY;
        ENTITY part ABSTRACT SUPERTYPE; END_ENTITY; ENTITY kept SUBTYPE OF (part); END_ENTITY;";
    let old = &format!(
        "{new} ENTITY gone SUBTYPE OF (part); x : REAL; END_ENTITY; ENTITY special SUBTYPE OF (kept); END_ENTITY;"
    );
    let data = "#1=GONE(1.);#2=SPECIAL();#3=LINK((#1));#4=LINK((#1,#2));#5=TAG(#3);";
    let expected = [
        "dropped #1",
        "converted #2 inferred",
        "dropped #3",
        "dropped #4.to_all #1",
        "dropped #5.on_link #3",
    ];

    assert_migrates(
        [old, new, ""],
        data,
        "#2=KEPT();#4=LINK((#2));#5=TAG($);",
        &expected,
    );
}

#[test]
fn what_may_not_stand_alone_goes_with_its_owner_though_a_layer_lists_it() {
    let new = "ENTITY owner ABSTRACT SUPERTYPE; owns : shape; END_ENTITY; ENTITY kept SUBTYPE OF (owner); END_ENTITY;
        ENTITY shape; INVERSE of_owner : owner FOR owns; END_ENTITY; ENTITY layer; shapes : SET [1:?] OF shape; END_ENTITY;";
    let old = &format!("{new} ENTITY gone SUBTYPE OF (owner); x : REAL; END_ENTITY;");
    let data = "#1=SHAPE();#2=SHAPE();#3=GONE(#1,1.);#4=KEPT(#2);#5=LAYER((#1,#2));#6=LAYER((#1));";
    let expected = ["dropped #3", "dropped #1", "dropped #6"];
    assert_migrates(
        [old, new, ""],
        data,
        "#2=SHAPE();#4=KEPT(#2);#5=LAYER((#2));",
        &expected,
    );
}

#[test]
fn faults_of_the_input_are_reported_and_kept_and_no_fact_is_invented() {
    let old = "ENTITY e; a : INTEGER; next : OPTIONAL e; END_ENTITY; ENTITY f; END_ENTITY;";
    let new = &old.replace("ENTITY f;", "ENTITY f; needed : REAL;");
    let data = "#1=E('x',#9);#2=ODD(#1);#3=E(1.#INF,#2);#4=E(1,$,2);#5=F();";
    let expected = [
        "unconverted #2",
        "faulty #4",
        "dropped #4",
        "faulty #3",
        "error f.needed",
    ];

    assert_migrates(
        [old, new, ""],
        data,
        "#1=E('x',#9);#2=ODD(#1);#3=E(1.#INF,#2);#4=E(1,$);#5=F($);",
        &expected,
    );
}

#[test]
fn a_complex_instance_is_migrated_part_by_part() {
    let old = "ENTITY a; x : INTEGER; END_ENTITY; ENTITY b SUBTYPE OF (a); y : INTEGER; END_ENTITY; ENTITY c SUBTYPE OF (a); END_ENTITY;";
    let new = "ENTITY a; x, y : INTEGER; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY; ENTITY c SUBTYPE OF (a); END_ENTITY;";
    assert_migrates(
        [old, new, ""],
        "#1=(A(1)B(2)C());",
        "#1=(A(1,2)B()C());",
        &[],
    );
}

const OLD: &str = "TYPE cut = ENUMERATION OF (square, round, oval); END_TYPE; ENTITY day; year : INTEGER; END_ENTITY;
    ENTITY beam; inches : REAL; form : cut; made : day; note : OPTIONAL STRING; END_ENTITY; ENTITY memo; END_ENTITY;";
const NEW: &str = "TYPE cut = ENUMERATION OF (square, circular, other, notdefined); END_TYPE; ENTITY maker; name : STRING; END_ENTITY;
    ENTITY member; by_whom : maker; form : cut; form_name : OPTIONAL STRING; made : STRING; millimetres : REAL; END_ENTITY;
    ENTITY remark; about : member; text : STRING; END_ENTITY;";
const MAPPING: &str = "MAPPING FROM s TO t;
MAP beam AS member;
  millimetres := in_millimetres(SELF.inches);
  FILL by_whom := SHARED maker(name := 'unknown');
END_MAP;
MAP beam WHEN EXISTS(SELF.note); ADD NEW remark(about := SELF, text := SELF.note); END_MAP;
ITEM cut.round AS circular;
KEEP form AS other IN form_name;
CONVERT day := FORMAT(SELF.year, '####');
DROP memo BECAUSE 'nobody reads them';
FUNCTION in_millimetres (inches : REAL) : REAL; RETURN (25 * inches); END_FUNCTION;";

#[test]
fn a_mapping_says_what_a_diff_cannot() {
    let data = "#1=DAY(1999);#2=BEAM(2.,.ROUND.,#1,'bent');#3=BEAM(1.,.OVAL.,#1,$);#4=MEMO();";
    let model = model_of(Config::new().load(&schema_of(OLD)).unwrap(), data);
    let migration = migration(OLD, NEW, MAPPING).unwrap();
    let (result, report) = migration.run(&model).unwrap();
    let expected = "#5=REMARK(#2,'bent');#6=MAKER('unknown');#2=MEMBER(#6,.CIRCULAR.,$,'1999',50.);#3=MEMBER(#6,.OTHER.,'OVAL','1999',25.);";
    assert_eq!(data_of(&result), expected);
    insta::assert_snapshot!(report.to_string());

    assert_eq!(
        migration
            .gaps()
            .iter()
            .map(|gap| (gap.path.as_str(), gap.reason.as_deref()))
            .collect::<Vec<_>>(),
        [("memo", Some("nobody reads them"))]
    );
}

#[test]
fn what_a_mapping_leaves_unsaid_is_a_gap() {
    let gaps = migration(OLD, NEW, "MAP beam AS member; END_MAP;")
        .unwrap()
        .gaps();
    let paths: Vec<_> = gaps
        .iter()
        .filter(|gap| gap.reason.is_none())
        .map(|gap| gap.path.as_str())
        .collect();

    assert_eq!(
        paths,
        [
            "beam.form",
            "beam.inches",
            "beam.note",
            "day",
            "member.by_whom",
            "member.millimetres",
            "memo"
        ]
    );
}

#[test]
fn a_mapping_is_checked_against_both_schemas() {
    let errors = [
        ("SELF.inches", "SELF.inchs"),
        ("millimetres :=", "milimetres :="),
        ("AS member", "AS membr"),
        ("maker(name", "maker(nome"),
        ("AS circular", "AS circle"),
        ("DROP memo", "DROP mem"),
        ("25 * inches", "25 * "),
        ("END_MAP;\nMAP", "\nMAP"),
        ("FROM s", "FROM x"),
    ];

    let message = |(right, wrong)| {
        let text = migration(OLD, NEW, &MAPPING.replace(right, wrong))
            .unwrap_err()
            .to_string();
        text.lines()
            .map(|line| {
                line.rsplit_once("m.map")
                    .map_or(line.to_owned(), |(_, rest)| format!("m.map{rest}"))
                    + "\n"
            })
            .collect::<String>()
    };
    insta::assert_snapshot!(errors.map(message).join("\n"));
}

#[test]
fn an_expression_that_fails_or_never_ends_stops_nothing() {
    let schema = "ENTITY e; a : OPTIONAL REAL; next : OPTIONAL e; END_ENTITY;";
    let model = model_of(
        Config::new().load(&schema_of(schema)).unwrap(),
        "#1=E(0.,#1);",
    );
    let (_, report) = migration(
        schema,
        schema,
        "MAP e; a := 1 / SELF.a; next := COPY OF (SELF); END_MAP;",
    )
    .unwrap()
    .run(&model)
    .unwrap();
    assert_contains(report, "m.map:1 fails: it divides by zero");
}

#[test]
fn the_command_writes_in_any_case_and_fails_on_a_loss() {
    let folder = Folder::new()
        .with("s.exp", format!("SCHEMA s; {OLD} END_SCHEMA;"))
        .with("t.exp", format!("SCHEMA t; {NEW} END_SCHEMA;"))
        .with("m.map", MAPPING)
        .with(
            "m.stp",
            file("S", "#1=DAY(1999);#2=BEAM(2.,.SQUARE.,#1,$);#4=MEMO();"),
        );

    let run = |more: &str| {
        folder.run(&format!(
            "migrate m.stp --schema s.exp --to t.exp -o out.stp {more}"
        ))
    };
    assert_eq!(
        [
            "--mapping m.map",
            "--mapping m.map --allow-loss",
            "--mapping absent.map"
        ]
        .map(|more| run(more).status),
        [1, 0, 2]
    );

    assert_contains(folder.read("out.stp"), "FILE_SCHEMA(('T'))");
    let report: Value = serde_json::from_str(&run("--mapping m.map --format json").out).unwrap();
    let dropped = json!({"action": "dropped", "entity": "memo", "attribute": null, "detail": "nobody reads them", "inferred": false, "instance": 4, "old": "MEMO()"});
    assert!(
        report["cases"].as_array().unwrap().contains(&dropped),
        "{report}"
    );

    assert_eq!(
        (&report["counts"][0]["count"], &report["new_errors"]),
        (&json!(1), &json!([]))
    );
}

#[test]
fn the_bundled_ifc_151_goes_to_20() {
    let data =
        "#1=IFCACTORROLE(.OTHER.,$);#2=IFCADDRESS($,(),$,$,$,$,(),(),(),$,'w',$);#3=IFCWALL(#1);";
    let folder = Folder::new().with("old.ifc", file("IFC151", data));
    let ran = folder.run("migrate old.ifc --to IFC20_LONGFORM -o new.ifc");
    assert_eq!(ran.status, 0, "{}{}", ran.out, ran.err);
    assert_contains(
        folder.read("new.ifc"),
        "#1=IFCACTORROLE(.USERDEFINED.,$);\n#2=IFCADDRESS($,(),$,$,$,$,(),(),(),$,'w',$,$);\n#3=IFCWALL(#1);",
    );
    assert_contains(ran.out, "1 unconverted");
}

#[test]
fn a_text_that_is_read_but_does_not_arrive_is_dropped() {
    let old = "ENTITY part; code, spare : STRING; END_ENTITY;";
    let new = "ENTITY part; name : STRING; size : OPTIONAL REAL; END_ENTITY;";
    assert_migrates(
        [
            old,
            new,
            "MAP part; name := NVL(SELF.code, SELF.spare); END_MAP;",
        ],
        "#1=PART('a7','b9');",
        "#1=PART('a7',$);",
        &["converted #1.code 'a7'", "dropped #1.spare 'b9'"],
    );
}

#[test]
fn of_two_maps_that_set_one_attribute_the_narrower_prevails() {
    let part = "ENTITY part; size : INTEGER; END_ENTITY;";
    let mapping = "MAP part; size := 1; END_MAP; MAP part WHEN SELF.size > 5; size := 2; END_MAP;";
    let model = model_of(
        Config::new().load(&schema_of(part)).unwrap(),
        "#1=PART(3);#2=PART(9);",
    );
    assert_eq!(
        data_of(
            &migration(part, part, mapping)
                .unwrap()
                .run(&model)
                .unwrap()
                .0
        ),
        "#1=PART(1);#2=PART(2);"
    );
}

#[test]
fn a_named_loss_is_accepted_and_no_other() {
    let old = "ENTITY part; paint, weight : STRING; END_ENTITY;";
    let model = model_of(
        Config::new().load(&schema_of(old)).unwrap(),
        "#1=PART('red','heavy');",
    );
    let (_, report) = migration(old, "ENTITY part; END_ENTITY;", "")
        .unwrap()
        .run(&model)
        .unwrap();

    let left = |accepted: &[&str]| report.losses_beyond(accepted).len();
    assert_eq!(
        [
            left(&[]),
            left(&["part.paint"]),
            left(&["*.WEIGHT"]),
            left(&["part"])
        ],
        [2, 1, 1, 0]
    );
}

#[test]
fn a_conversion_that_never_applies_and_a_role_that_does_not_exist_are_named() {
    let old = "TYPE feet = REAL; END_TYPE; ENTITY plate; width : feet; END_ENTITY;";
    let new = "TYPE metres = REAL; END_TYPE; ENTITY plate; width : metres; END_ENTITY;";

    let idle = migration(old, new, "CONVERT feet := NEW metres(SELF * 0.3048);").unwrap();
    assert_contains(
        idle.warnings().collect::<String>(),
        "never applies to plate.width",
    );

    let typo = migration(
        old,
        new,
        "MAP plate; width := SIZEOF(USEDIN(SELF, 'S.NO.ROLE')); END_MAP;",
    );
    assert_contains(typo.unwrap_err(), "names no role");
}

#[test]
fn an_unchanged_entity_is_copied_only_where_its_values_still_fit() {
    let shape =
        "ENTITY shape; corners : LIST OF point; size : REAL; END_ENTITY; ENTITY point; END_ENTITY;";
    let old = format!("{shape} ENTITY mark SUBTYPE OF (point); END_ENTITY;");
    let new = format!("{shape} ENTITY mark; END_ENTITY;");

    // A mark is no longer a point, and an integer stands for a real.
    assert_migrates(
        [&old, &new, ""],
        "#1=POINT();#2=MARK();#3=SHAPE((#1),1.5);#4=SHAPE((#1,#2),1.5);#5=SHAPE((#1),2);",
        "#1=POINT();#2=MARK();#3=SHAPE((#1),1.5);#4=SHAPE((#1),1.5);#5=SHAPE((#1),2.);",
        &["dropped #4.corners #2"],
    );
}
