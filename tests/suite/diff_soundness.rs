//! The diff never calls a change safe that breaks a model or the generated API, and never the reverse for a harmless one.

use std::collections::BTreeSet;

use ifc_express_codegen::{Change, ChangeKind, Config, Diff, Schema};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::setup::{model_of, schema_of, seeded};

/// Each `{a|b|c}` is a choice. A mutation makes some of them differently.
const TEMPLATE: &str = "
TYPE grade = ENUMERATION OF ({low, high|high, low|low, mid, high|low|Low, High}); END_TYPE;
TYPE span = {INTEGER|REAL|NUMBER}; {|WHERE w : SELF >= 0;} END_TYPE;
TYPE side = STRING{|(4)|(5)}; {|WHERE w : SELF IN ['left'];|WHERE w : SELF IN ['left', 'right'];} END_TYPE;
TYPE any_part = {|EXTENSIBLE} SELECT ({bolt|bolt, nut|part|nut, bolt}); END_TYPE;
CONSTANT most : INTEGER := {2|1|3}; END_CONSTANT;
ENTITY part {|SUPERTYPE OF (ONEOF (bolt, nut))|SUPERTYPE OF (bolt AND nut)|ABSTRACT SUPERTYPE};
  {size|Size|size_} : {span|INTEGER|OPTIONAL span}; {|-- @default 1}
DERIVE half : {INTEGER|REAL} := {1|limit(2)|2};
INVERSE held : {SET|BAG|SET [0:1]|BAG [0:1]} OF box FOR {parts|spares};
{|UNIQUE u : half;}
{|WHERE w : SIZEOF(held) < most;|WHERE w : 'S.ANY_PART' IN TYPEOF(SELF);|WHERE w : SIZEOF(TYPEOF(SELF)) < 4;|WHERE w : half < 2;}
END_ENTITY;
ENTITY bolt SUBTYPE OF (part{|, stock}); END_ENTITY;
ENTITY nut SUBTYPE OF (part); END_ENTITY;
ENTITY stock; {|WHERE w : FALSE;} END_ENTITY;
ENTITY washer {|SUBTYPE OF (stock)}; {|-- @opaque}
END_ENTITY;
ENTITY box;
  parts : {LIST|SET|BAG|LIST [0:2]|LIST [1:?]} OF {part|bolt|any_part};
  spares : LIST OF part;
  {a, b|b, a|a, c} : grade;
  slots : {ARRAY [0:1]|ARRAY [1:2]|LIST [2:2]|LIST [1:3]} OF {INTEGER|span|REAL};
  {hand : OPTIONAL side;|hand : side;|hand : OPTIONAL STRING;|grip : OPTIONAL side;}
{|WHERE w : a <= a;|WHERE w : a <> low;|WHERE w : a <= low;|WHERE w : slots[1] > 0;|WHERE w : SIZEOF(slots) = HIBOUND(slots);|WHERE w : NOT ('S.SPAN' IN TYPEOF(slots[1]));|WHERE w : 'INTEGER' IN TYPEOF(slots[1]);}
END_ENTITY;
FUNCTION limit ({n : INTEGER|n : NUMBER}) : INTEGER; RETURN ({1|n|most}); END_FUNCTION;
{|RULE few FOR (stock); WHERE w : SIZEOF(stock) <= 1; END_RULE;}";

const MODELS: &[&str] = &[
    "#1=PART(1);",
    "#1=BOLT(-1);#2=NUT(2);",
    "#1=BOLT($);",
    "#1=BOLT(1.5);",
    "#1=(BOLT()NUT()PART(1));",
    "#1=(BOLT()NUT()PART(1)STOCK());",
    "#1=STOCK();#2=WASHER();",
    "#1=WASHER(1,2);",
    "#1=STOCK();#2=BOLT(1);",
    "#1=BOLT(1);#2=BOX((#1,#1),(),.LOW.,.HIGH.,(0,1),$);",
    "#1=BOLT(1);#2=BOX((#1),(#1,#1),.HIGH.,.LOW.,(1,0),'left');#3=BOX((),(#1),.LOW.,.LOW.,(1,1),'left');",
    "#1=NUT(1);#2=BOX((#1),(),.MID.,.LOW.,(1,1),'right');#3=BOX((#1),(),.LOW.,.LOW.,(1,1),'left');",
    "#2=BOX((),(),.HIGH.,.HIGH.,(1,-1),'other');",
    "#2=BOX((),(),.LOW.,.LOW.,(0,1),'left');",
    "#2=BOX((),(),.LOW.,.LOW.,(1,0.5),'left');",
    "#2=BOX((),(),.LOW.,.LOW.,(1,2,3),'left');",
];

fn instantiate(choices: &[usize]) -> Option<Schema> {
    let mut text = String::new();
    for (piece, position) in TEMPLATE.split(['{', '}']).zip(0..) {
        let options: Vec<_> = piece.split('|').collect();
        text += if position % 2 == 0 {
            piece
        } else {
            options[choices[position / 2] % options.len()]
        };
    }
    Schema::parse("s.exp", &format!("SCHEMA s; {text} END_SCHEMA;")).ok()
}

fn valid_models(schema: &Schema) -> BTreeSet<&'static str> {
    let loaded = Config::new().load(schema).unwrap();
    MODELS
        .iter()
        .copied()
        .filter(|data| model_of(loaded, data).validate().is_valid())
        .collect()
}

/// Each line that declares something, under the name of its declaration.
fn api_of(schema: &Schema) -> BTreeSet<String> {
    let mut lines = BTreeSet::new();
    for (name, api) in Config::new().api_listing(schema).unwrap() {
        let declaring = api.lines().map(str::trim).filter(|line| {
            line.starts_with("pub fn")
                || line.starts_with("impl ") && line.contains(" for ")
                || line.ends_with(',') && !line.contains(", ")
        });
        lines.extend(declaring.map(|line| format!("{name}: {line}")));
    }
    lines
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn what_breaks_is_said_to(
        old in vec(prop_oneof![Just(0), 0..840_usize], TEMPLATE.matches('{').count()),
        mutations in vec((any::<proptest::sample::Index>(), 1..840_usize), 1..3),
    ) {
        let mut new = old.clone();
        mutations.into_iter().for_each(|(choice, step)| new[choice.index(old.len())] += step);
        let Some((old, new)) = instantiate(&old).zip(instantiate(&new)) else { return Ok(()) };
        let diff = Diff::between(&old, &new);
        let broken: Vec<_> = valid_models(&old).difference(&valid_models(&new)).copied().collect();
        prop_assert!(broken.is_empty() || diff.changes().iter().any(Change::breaks_data), "{broken:?} break, but:\n{diff}");
        let lost: Vec<_> = api_of(&old).difference(&api_of(&new)).cloned().collect();
        prop_assert!(lost.is_empty() || diff.changes().iter().any(Change::breaks_api), "{lost:?} are lost, but:\n{diff}");
    }
}

/// `«old¦new»` marks the change.
fn diff_of(declarations: &str) -> Diff {
    let side = |side: usize| -> String {
        let pieces = declarations.split(['«', '»']).enumerate();
        pieces
            .map(|(position, piece)| {
                if position % 2 == 0 {
                    piece
                } else {
                    piece.split('¦').nth(side).unwrap()
                }
            })
            .collect()
    };
    Diff::between(&schema_of(&side(0)), &schema_of(&side(1)))
}

#[test]
fn a_change_breaks_data_only_where_a_rule_can_see_it() {
    for (declarations, blind, seeing) in [
        (
            "TYPE t = ENUMERATION OF («a, b¦b, a»); END_TYPE; ENTITY e; x, y : t; WHERE RULE; END_ENTITY;",
            "x <> y",
            "x < y",
        ),
        (
            "ENTITY e; x : LIST [1:«1¦2»] OF REAL; WHERE RULE; END_ENTITY;",
            "x[1] > 0",
            "HIBOUND(x) = 1",
        ),
        (
            "ENTITY e; x : ARRAY [«0:1¦1:2»] OF REAL; WHERE RULE; END_ENTITY;",
            "SIZEOF(x) = 2",
            "x[1] > 0",
        ),
        (
            "ENTITY e; x : REAL; DERIVE d : REAL := «x¦1»; UNIQUE RULE; END_ENTITY;",
            "x",
            "d",
        ),
        (
            "ENTITY e; x : REAL; DERIVE d : REAL := f(x); WHERE RULE; END_ENTITY; FUNCTION f (x : REAL) : REAL; RETURN («x¦1»); END_FUNCTION;",
            "x > 0",
            "d > 0",
        ),
        (
            "ENTITY u; p, q : e; END_ENTITY; ENTITY e; INVERSE i : SET OF u FOR «p¦q»; WHERE RULE; END_ENTITY;",
            "TRUE",
            "SIZEOF(i) > 0",
        ),
        (
            "TYPE t = EXTENSIBLE SELECT (a«¦, e»); END_TYPE; ENTITY a; END_ENTITY; ENTITY e; WHERE RULE; END_ENTITY;",
            "'S.E' IN TYPEOF(SELF)",
            "NOT ('S.T' IN TYPEOF(SELF))",
        ),
        (
            "ENTITY a; END_ENTITY; ENTITY b «¦SUBTYPE OF (a)»; END_ENTITY; ENTITY e; x : b; WHERE RULE; END_ENTITY;",
            "EXISTS(x)",
            "SIZEOF(TYPEOF(x)) = 1",
        ),
    ] {
        let breaks = |rule| {
            diff_of(&declarations.replace("RULE", rule))
                .changes()
                .iter()
                .map(Change::breaks_data)
                .collect::<Vec<_>>()
        };
        assert_eq!(
            [blind, seeing].map(breaks),
            [[false], [true]],
            "{declarations}"
        );
    }
}

#[test]
fn the_api_breaks_exactly_where_the_generated_code_loses_something() {
    for (declarations, path, breaks_api) in [
        (
            "ENTITY e; «RefHeight¦Refheight» : REAL; END_ENTITY;",
            "e.Refheight",
            true,
        ),
        (
            "ENTITY «Wall_Type¦WALL_TYPE»; x : «REAL¦NUMBER»; END_ENTITY;",
            "WALL_TYPE.x",
            false,
        ),
        ("ENTITY «WallType¦Walltype»; END_ENTITY;", "Walltype", true),
        (
            "ENTITY e; x : REAL; «-- @default 1¦»\nEND_ENTITY;",
            "e",
            true,
        ),
        (
            "ENTITY e; x : REAL; «¦-- @name y»\nEND_ENTITY;",
            "e.x",
            true,
        ),
        (
            "TYPE t = STRING; WHERE w : SELF IN ['a'«, 'b'¦»]; END_TYPE;",
            "t.w",
            true,
        ),
        (
            "TYPE t = STRING; WHERE w : SELF IN ['a'«¦, 'b'»]; END_TYPE;",
            "t.w",
            false,
        ),
        (
            "ENTITY e; «foo_bar¦FooBar» : REAL; END_ENTITY;",
            "e.FooBar",
            false,
        ),
    ] {
        let diff = diff_of(declarations);
        let verdicts: Vec<_> = diff
            .changes()
            .iter()
            .map(|change| (change.path(), change.breaks_api()))
            .collect();
        assert_eq!(verdicts, [(path, breaks_api)], "{declarations}");
    }
}

#[test]
fn an_attribute_that_is_pushed_along_has_moved_and_a_checked_entity_can_fail() {
    let diff = diff_of("ENTITY e; a : REAL; «¦b : OPTIONAL REAL;» c : REAL; END_ENTITY;");
    assert_eq!(
        diff.changes()
            .iter()
            .map(|change| (change.path(), change.kind()))
            .collect::<Vec<_>>(),
        [("e.b", ChangeKind::Added), ("e.c", ChangeKind::Moved)]
    );
    assert!(diff_of("«-- @opaque¦»\nENTITY e; END_ENTITY;").changes()[0].breaks_data());
}

#[test]
fn a_choice_among_thousands_of_subtypes_is_compared_as_a_whole() {
    let names: Vec<_> = (0..3000).map(|number| format!("e{number}")).collect();
    let subtypes: String = names
        .iter()
        .map(|name| format!("ENTITY {name} SUBTYPE OF (top); END_ENTITY;"))
        .collect();
    let diff = diff_of(&format!(
        "ENTITY top SUPERTYPE OF (ONEOF ({}«) ANDOR last¦, last)»); END_ENTITY; ENTITY last SUBTYPE OF (top); END_ENTITY; {subtypes}",
        names.join(", ")
    ));

    assert_eq!(
        diff.changes()
            .iter()
            .map(Change::breaks_data)
            .collect::<Vec<_>>(),
        [true]
    );
}
