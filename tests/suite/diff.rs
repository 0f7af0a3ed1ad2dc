//! Comparing releases. Each verdict on data is held against a file.

use ifc_express_codegen::ChangeKind::{self, Added, Changed, Moved, Removed, Renamed};
use ifc_express_codegen::{Change, Diff, Schema};
use ifc_express_tests::{after, before};

use crate::setup::{assert_contains, bundled, fixture, model};

/// Each change between the two fixtures, whether it breaks the API, and data that uses what changes.
const CASES: &[(&str, ChangeKind, bool, &str)] = &[
    ("gone", Removed, true, "#1=GONE(.T.);"),
    ("fresh", Added, false, ""),
    ("truck", Renamed, true, "#1=LORRY(2,'x');"),
    ("beast", Renamed, true, "#1=CAT(4);"),
    ("shape", Changed, true, "#1=SHAPE();"),
    ("tool", Changed, false, "#1=SAW();"),
    ("grown.b", Added, true, "#1=GROWN_CHILD(1);"),
    ("shrunk.b", Removed, true, "#1=SHRUNK(1,'x');"),
    ("retitled.heading", Renamed, true, "#1=RETITLED('x');"),
    ("reordered.a", Changed, true, "#1=REORDERED(1,'x');"),
    ("reordered.b", Changed, true, "#1=REORDERED(1,'x');"),
    ("demanded.a", Changed, true, "#1=DEMANDED($);"),
    ("excused.a", Changed, true, "#1=EXCUSED(1);"),
    ("retyped.a", Changed, true, "#1=RETYPED(1);"),
    ("widened.a", Changed, true, "#1=WIDENED(.T.);"),
    ("tightened.a", Changed, false, "#1=TIGHTENED(());"),
    ("loosened.a", Changed, false, "#1=LOOSENED((1,2));"),
    ("distinct.a", Changed, false, "#1=DISTINCT((1,1));"),
    ("shortened.a", Changed, false, "#1=SHORTENED('four');"),
    ("picky.a", Changed, true, "#1=PICKY(#2);#2=DRILL();"),
    ("lenient.a", Changed, true, "#1=LENIENT(#2);#2=SAW();"),
    ("computing.b", Added, false, "#1=COMPUTING(1);"),
    ("judging.b", Changed, false, "#1=JUDGING(1);"),
    ("ruled.w", Added, false, "#1=RULED(1);"),
    ("freed.w", Removed, false, "#1=FREED(1);"),
    ("stricter.w", Changed, false, "#1=STRICTER(1);"),
    ("relabelled.positive", Renamed, false, "#1=RELABELLED(1);"),
    ("singular.u", Added, false, "#1=SINGULAR(1);#2=SINGULAR(1);"),
    ("book.place", Added, false, "#1=BOOK();"),
    ("placement.origin", Moved, true, "#1=GRID('a1');"),
    ("oak.rings", Moved, true, "#1=OAK(9);"),
    ("smart.reading", Changed, true, "#1=SMART(1);"),
    ("orphan", Changed, true, "#1=ORPHAN();"),
    ("tomato", Changed, true, "#1=BOWL(#2);#2=TOMATO();"),
    ("letter", Changed, true, "#1=LETTER();"),
    ("drink", Changed, false, "#1=(DRINK()HOT()ICED());"),
    ("tint.green", Removed, true, "#1=SKY(.GREEN.);"),
    ("tint.grey", Added, true, "#1=SKY(.BLUE.);"),
    ("dose.cups", Removed, true, "#1=RECIPE(CUPS(1));"),
    ("dose.pinch", Added, true, "#1=RECIPE(GRAMS(1.));"),
    ("meters", Renamed, true, "#1=TRIP(METRES(1.));"),
    ("handle", Renamed, true, "#1=PLAYER('x');"),
    ("score.w", Added, true, "#1=EXAM(1);"),
    ("fits", Changed, false, "#1=CALLER(1);"),
    ("spare", Changed, true, ""),
    ("least", Changed, false, "#1=LIMITED(1);"),
    ("one_sun", Added, false, "#1=SUN();#2=SUN();"),
];

fn of_fixtures() -> Diff {
    Diff::between(
        &Schema::open(&[fixture("before")]).unwrap(),
        &Schema::open(&[fixture("after")]).unwrap(),
    )
}

fn of_texts(old: &str, new: &str) -> Diff {
    Diff::between(
        &Schema::parse("old.exp", old).unwrap(),
        &Schema::parse("new.exp", new).unwrap(),
    )
}

#[track_caller]
fn find<'a>(diff: &'a Diff, path: &str, kind: ChangeKind) -> &'a Change {
    diff.changes()
        .iter()
        .find(|change| (change.path(), change.kind()) == (path, kind))
        .unwrap_or_else(|| panic!("{path} is not {kind} in:\n{diff}"))
}

#[test]
fn an_old_file_fails_exactly_where_a_change_is_said_to_break_data() {
    let diff = of_fixtures();
    for &(path, kind, breaks_api, data) in CASES {
        assert!(
            model::<before::Schema>(data).validate().is_valid(),
            "{data} must be valid under the old schema"
        );
        let change = find(&diff, path, kind);
        let fails = !model::<after::Schema>(data).validate().is_valid();
        assert_eq!(
            (change.breaks_data(), change.breaks_api()),
            (fails, breaks_api),
            "{change}"
        );
    }
    assert_eq!(diff.changes().len(), CASES.len(), "{diff}");
}

#[test]
fn a_change_to_a_supertype_is_reported_once_with_what_it_affects() {
    let diff = of_fixtures();
    assert_eq!(find(&diff, "grown.b", Added).affects(), ["grown_child"]);
    assert_eq!(find(&diff, "placement.origin", Moved).affects(), ["grid"]);
    assert!(
        model::<after::Schema>("#1=RELATIVE(1);")
            .validate()
            .is_valid()
    );
}

#[test]
fn case_layout_remarks_order_and_the_name_of_the_schema_are_no_changes() {
    let old = "SCHEMA one; ENTITY a SUPERTYPE OF (ONEOF (b, c)); x, y : LIST [0:?] OF a; WHERE w : SIZEOF(QUERY(e <* x | 'ONE.B' IN TYPEOF(e))) = f('ONE.' + 'TYPO'); END_ENTITY;
        ENTITY b SUBTYPE OF (a); END_ENTITY; ENTITY c SUBTYPE OF (a); END_ENTITY; FUNCTION f (s : STRING) : INTEGER; RETURN (1); END_FUNCTION; END_SCHEMA;";
    let new = "schema TWO; function F(t:string):integer; begin return ((1)); end; end_function; entity C subtype of (A); end_entity; -- remark
        entity B subtype of (A); end_entity; entity A supertype of (oneof (C, B)); X : list of A; Y : list of A;
        where W : sizeof(query(Item <* self.X | ('two.b' in typeof(Item)))) = F('Two.Typo'); end_entity; end_schema;";
    assert_eq!(of_texts(old, new).changes(), []);

    for name in ["language", "names", "selects", "inheritance", "extensible"] {
        let text = std::fs::read_to_string(fixture(name)).unwrap();
        assert_eq!(
            of_texts(&text, &text.replace(" : ", "\n(* x *):")).changes(),
            [],
            "{name}"
        );
    }
}

#[test]
fn from_ifc_151_to_20() {
    let diff = Diff::between(&bundled("ifc151"), &bundled("ifc20"));
    let verdict = |path, kind| {
        let change = find(&diff, path, kind);
        (
            change.before().unwrap_or_default(),
            change.breaks_data(),
            change.breaks_api(),
        )
    };

    assert_eq!(
        verdict("IfcRoleEnum", Renamed),
        ("IfcRoleTypeEnum", false, true)
    );
    assert_eq!(verdict("IfcRoleEnum.Other", Removed), ("Other", true, true));
    assert_eq!(
        ["IfcRoleEnum.UserDefined", "IfcRoleEnum.NotDefined"].map(|path| verdict(path, Added)),
        [("", false, true); 2]
    );
    assert_eq!(verdict("IfcActorRole.Role", Renamed), ("Name", false, true));

    assert_eq!(
        verdict("IfcAddress.WWWHomePageURL", Renamed),
        ("WWWHomePage", false, true)
    );
    assert_eq!(verdict("IfcAddress.PostalBox", Added), ("", true, true));
    assert_eq!(verdict("IfcPerson", Changed), ("IfcProperty", false, true));
    assert_eq!(
        ["IfcPerson", "IfcNotationFacet"].map(|path| find(&diff, path, Moved).after().unwrap()),
        ["IfcActorResource", "IfcClassificationResource"]
    );

    assert_eq!(
        diff.changes()
            .iter()
            .filter(|change| change.kind() == Renamed)
            .count(),
        3
    );

    assert!(
        !diff
            .changes()
            .iter()
            .any(|change| change.path().ends_with(".WR1")),
        "a rename must not show again in the rule that uses it"
    );
}

#[test]
fn each_format_keeps_text_as_text() {
    let schema = |text| {
        format!("SCHEMA s; ENTITY e; x : STRING; WHERE w : x <> '{text}'; END_ENTITY; END_SCHEMA;")
    };
    let diff = of_texts(&schema("a"), &schema("</code><script>|`\"&"));
    insta::assert_snapshot!([diff.to_string(), diff.to_markdown(), diff.to_json()].join("\n"));
    assert_contains(diff.to_html(), "'&lt;/code&gt;&lt;script&gt;|`&quot;&amp;'");
    assert_eq!(diff.to_html().matches("<script>").count(), 1);
}
