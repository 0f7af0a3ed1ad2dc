//! The diff never calls a change safe that breaks a model or the generated API, and never the reverse for a harmless one.

use ifc_express_codegen::{Change, ChangeKind, Diff};

use crate::setup::schema_of;

fn diff_of(before: &str, after: &str) -> Diff {
    Diff::between(&schema_of(before), &schema_of(after))
}

/// One change, in a schema whose `THE_RULE` is first a rule that cannot see the change, and then one that can.
#[track_caller]
fn assert_only_seen_by(before: &str, after: &str, blind_rule: &str, seeing_rule: &str) {
    let breaks_data = |rule| -> Vec<bool> {
        let diff = diff_of(
            &before.replace("THE_RULE", rule),
            &after.replace("THE_RULE", rule),
        );
        diff.changes().iter().map(Change::breaks_data).collect()
    };

    assert_eq!(breaks_data(blind_rule), [false]);
    assert_eq!(breaks_data(seeing_rule), [true]);
}

#[test]
fn the_order_of_items_matters_only_to_a_rule_that_orders_them() {
    assert_only_seen_by(
        "TYPE t = ENUMERATION OF (a, b); END_TYPE; ENTITY e; x, y : t; WHERE THE_RULE; END_ENTITY;",
        "TYPE t = ENUMERATION OF (b, a); END_TYPE; ENTITY e; x, y : t; WHERE THE_RULE; END_ENTITY;",
        "x <> y",
        "x < y",
    );
}

#[test]
fn a_wider_bound_matters_only_to_a_rule_that_reads_it() {
    assert_only_seen_by(
        "ENTITY e; x : LIST [1:1] OF REAL; WHERE THE_RULE; END_ENTITY;",
        "ENTITY e; x : LIST [1:2] OF REAL; WHERE THE_RULE; END_ENTITY;",
        "x[1] > 0",
        "HIBOUND(x) = 1",
    );
}

#[test]
fn the_first_index_of_an_array_matters_only_to_a_rule_that_indexes_it() {
    assert_only_seen_by(
        "ENTITY e; x : ARRAY [0:1] OF REAL; WHERE THE_RULE; END_ENTITY;",
        "ENTITY e; x : ARRAY [1:2] OF REAL; WHERE THE_RULE; END_ENTITY;",
        "SIZEOF(x) = 2",
        "x[1] > 0",
    );
}

#[test]
fn a_derivation_matters_only_to_a_rule_that_reads_it() {
    assert_only_seen_by(
        "ENTITY e; x : REAL; DERIVE d : REAL := x; UNIQUE THE_RULE; END_ENTITY;",
        "ENTITY e; x : REAL; DERIVE d : REAL := 1; UNIQUE THE_RULE; END_ENTITY;",
        "x",
        "d",
    );
}

#[test]
fn a_function_matters_only_to_a_rule_that_reaches_it() {
    let entity = "ENTITY e; x : REAL; DERIVE d : REAL := f(x); WHERE THE_RULE; END_ENTITY;";

    assert_only_seen_by(
        &format!("{entity} FUNCTION f (x : REAL) : REAL; RETURN (x); END_FUNCTION;"),
        &format!("{entity} FUNCTION f (x : REAL) : REAL; RETURN (1); END_FUNCTION;"),
        "x > 0",
        "d > 0",
    );
}

#[test]
fn the_role_of_an_inverse_matters_only_to_a_rule_that_reads_it() {
    assert_only_seen_by(
        "ENTITY u; p, q : e; END_ENTITY; ENTITY e; INVERSE i : SET OF u FOR p; WHERE THE_RULE; END_ENTITY;",
        "ENTITY u; p, q : e; END_ENTITY; ENTITY e; INVERSE i : SET OF u FOR q; WHERE THE_RULE; END_ENTITY;",
        "TRUE",
        "SIZEOF(i) > 0",
    );
}

#[test]
fn a_new_member_of_a_select_matters_only_to_a_rule_that_names_the_select() {
    let entities = "ENTITY a; END_ENTITY; ENTITY e; WHERE THE_RULE; END_ENTITY;";

    assert_only_seen_by(
        &format!("TYPE t = EXTENSIBLE SELECT (a); END_TYPE; {entities}"),
        &format!("TYPE t = EXTENSIBLE SELECT (a, e); END_TYPE; {entities}"),
        "'S.E' IN TYPEOF(SELF)",
        "NOT ('S.T' IN TYPEOF(SELF))",
    );
}

#[test]
fn a_new_supertype_matters_only_to_a_rule_that_reads_types() {
    let others = "ENTITY a; END_ENTITY; ENTITY e; x : b; WHERE THE_RULE; END_ENTITY;";

    assert_only_seen_by(
        &format!("ENTITY b; END_ENTITY; {others}"),
        &format!("ENTITY b SUBTYPE OF (a); END_ENTITY; {others}"),
        "EXISTS(x)",
        "SIZEOF(TYPEOF(x)) = 1",
    );
}

/// The path of the one change, and whether it breaks the API.
#[track_caller]
fn assert_api(before: &str, after: &str, expected: (&str, bool)) {
    let diff = diff_of(before, after);
    let verdicts: Vec<_> = diff
        .changes()
        .iter()
        .map(|change| (change.path(), change.breaks_api()))
        .collect();

    assert_eq!(verdicts, [expected]);
}

#[test]
fn a_name_breaks_the_api_only_if_its_rust_name_changes() {
    assert_api(
        "ENTITY e; RefHeight : REAL; END_ENTITY;",
        "ENTITY e; Refheight : REAL; END_ENTITY;",
        ("e.Refheight", true),
    );
    assert_api(
        "ENTITY e; foo_bar : REAL; END_ENTITY;",
        "ENTITY e; FooBar : REAL; END_ENTITY;",
        ("e.FooBar", false),
    );
    assert_api(
        "ENTITY WallType; END_ENTITY;",
        "ENTITY Walltype; END_ENTITY;",
        ("Walltype", true),
    );
    assert_api(
        "ENTITY Wall_Type; x : REAL; END_ENTITY;",
        "ENTITY WALL_TYPE; x : NUMBER; END_ENTITY;",
        ("WALL_TYPE.x", false),
    );
}

#[test]
fn an_annotation_can_break_the_api() {
    assert_api(
        "ENTITY e; x : REAL; -- @default 1\nEND_ENTITY;",
        "ENTITY e; x : REAL; END_ENTITY;",
        ("e", true),
    );
    assert_api(
        "ENTITY e; x : REAL; END_ENTITY;",
        "ENTITY e; x : REAL; -- @name y\nEND_ENTITY;",
        ("e.x", true),
    );
}

#[test]
fn a_word_that_a_rule_no_longer_allows_takes_its_constructor_with_it() {
    let one_word = "TYPE t = STRING; WHERE w : SELF IN ['a']; END_TYPE;";
    let two_words = "TYPE t = STRING; WHERE w : SELF IN ['a', 'b']; END_TYPE;";

    assert_api(two_words, one_word, ("t.w", true));
    assert_api(one_word, two_words, ("t.w", false));
}

#[test]
fn an_attribute_that_is_pushed_along_has_moved() {
    let diff = diff_of(
        "ENTITY e; a : REAL; c : REAL; END_ENTITY;",
        "ENTITY e; a : REAL; b : OPTIONAL REAL; c : REAL; END_ENTITY;",
    );
    let changes: Vec<_> = diff
        .changes()
        .iter()
        .map(|change| (change.path(), change.kind()))
        .collect();

    assert_eq!(
        changes,
        [("e.b", ChangeKind::Added), ("e.c", ChangeKind::Moved)]
    );
}

#[test]
fn an_entity_that_is_now_checked_can_fail() {
    let diff = diff_of("-- @opaque\nENTITY e; END_ENTITY;", "ENTITY e; END_ENTITY;");
    assert!(diff.changes()[0].breaks_data());
}

#[test]
fn a_choice_among_thousands_of_subtypes_is_compared_as_a_whole() {
    let names: Vec<_> = (0..3000).map(|number| format!("e{number}")).collect();
    let declaration = |name: &String| format!("ENTITY {name} SUBTYPE OF (top); END_ENTITY;");
    let subtypes = names.iter().map(declaration).collect::<String>()
        + "ENTITY last SUBTYPE OF (top); END_ENTITY;";
    let names = names.join(", ");

    let diff = diff_of(
        &format!("ENTITY top SUPERTYPE OF (ONEOF ({names}) ANDOR last); END_ENTITY; {subtypes}"),
        &format!("ENTITY top SUPERTYPE OF (ONEOF ({names}, last)); END_ENTITY; {subtypes}"),
    );

    let verdicts: Vec<_> = diff.changes().iter().map(Change::breaks_data).collect();
    assert_eq!(verdicts, [true]);
}
