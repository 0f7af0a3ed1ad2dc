//! Whatever a random change to a schema breaks, the diff says that something of that kind breaks.
//!
//! The judges are not the diff: the validator says which models a schema takes, and the listing what its API is.

use std::collections::BTreeSet;

use ifc_express_codegen::{Change, Config, Diff, Schema};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::setup::{model_of, seeded};

/// As many as [`schema_for`] makes.
const CHOICES: usize = 30;

/// Each number picks one of the options for one part of the schema. None if the parts do not go together.
fn schema_for(choices: &[usize]) -> Option<Schema> {
    let mut choices = choices.iter();
    let mut pick = |options: &[&'static str]| options[choices.next().unwrap() % options.len()];

    let grades = pick(&[
        "low, high",
        "high, low",
        "low, mid, high",
        "low",
        "Low, High",
    ]);
    let number = pick(&["INTEGER", "REAL", "NUMBER"]);
    let span_rule = pick(&["", "WHERE w : SELF >= 0;"]);
    let width = pick(&["", "(4)", "(5)"]);
    let side_rule = pick(&[
        "",
        "WHERE w : SELF IN ['left'];",
        "WHERE w : SELF IN ['left', 'right'];",
    ]);
    let extensible = pick(&["", "EXTENSIBLE"]);
    let members = pick(&["bolt", "bolt, nut", "part", "nut, bolt"]);
    let most = pick(&["2", "1", "3"]);
    let types = format!(
        "TYPE grade = ENUMERATION OF ({grades}); END_TYPE;
         TYPE span = {number}; {span_rule} END_TYPE;
         TYPE side = STRING{width}; {side_rule} END_TYPE;
         TYPE any_part = {extensible} SELECT ({members}); END_TYPE;
         CONSTANT most : INTEGER := {most}; END_CONSTANT;"
    );

    let supertype = pick(&[
        "",
        "SUPERTYPE OF (ONEOF (bolt, nut))",
        "SUPERTYPE OF (bolt AND nut)",
        "ABSTRACT SUPERTYPE",
    ]);
    let size = pick(&["size", "Size", "size_"]);
    let size_type = pick(&["span", "INTEGER", "OPTIONAL span"]);
    let default = pick(&["", "-- @default 1"]);
    let half = pick(&[
        "INTEGER := 1",
        "INTEGER := limit(2)",
        "INTEGER := 2",
        "REAL := 1",
        "REAL := limit(2)",
    ]);
    let held = pick(&["SET", "BAG", "SET [0:1]", "BAG [0:1]"]);
    let role = pick(&["parts", "spares"]);
    let unique = pick(&["", "UNIQUE u : half;"]);
    let part_rule = pick(&[
        "",
        "WHERE w : SIZEOF(held) < most;",
        "WHERE w : 'S.ANY_PART' IN TYPEOF(SELF);",
        "WHERE w : SIZEOF(TYPEOF(SELF)) < 4;",
        "WHERE w : half < 2;",
    ]);
    let part = format!(
        "ENTITY part {supertype};
           {size} : {size_type}; {default}
         DERIVE half : {half};
         INVERSE held : {held} OF box FOR {role};
         {unique}
         {part_rule}
         END_ENTITY;"
    );

    let bolt_supertypes = pick(&["part", "part, stock"]);
    let stock_rule = pick(&["", "WHERE w : FALSE;"]);
    let washer = pick(&[";", "SUBTYPE OF (stock);", "; -- @opaque"]);
    let subtypes = format!(
        "ENTITY bolt SUBTYPE OF ({bolt_supertypes}); END_ENTITY;
         ENTITY nut SUBTYPE OF (part); END_ENTITY;
         ENTITY stock; {stock_rule} END_ENTITY;
         ENTITY washer {washer}
         END_ENTITY;"
    );

    let parts = pick(&["LIST", "SET", "BAG", "LIST [0:2]", "LIST [1:?]"]);
    let part_type = pick(&["part", "bolt", "any_part"]);
    let two_grades = pick(&["a, b", "b, a", "a, c"]);
    let slots = pick(&["ARRAY [0:1]", "ARRAY [1:2]", "LIST [2:2]", "LIST [1:3]"]);
    let slot_type = pick(&["INTEGER", "span", "REAL"]);
    let hand = pick(&[
        "hand : OPTIONAL side;",
        "hand : side;",
        "hand : OPTIONAL STRING;",
        "grip : OPTIONAL side;",
    ]);
    let box_rule = pick(&[
        "",
        "WHERE w : a <= a;",
        "WHERE w : a <> low;",
        "WHERE w : a <= low;",
        "WHERE w : slots[1] > 0;",
        "WHERE w : SIZEOF(slots) = HIBOUND(slots);",
        "WHERE w : NOT ('S.SPAN' IN TYPEOF(slots[1]));",
        "WHERE w : 'INTEGER' IN TYPEOF(slots[1]);",
    ]);
    let container = format!(
        "ENTITY box;
           parts : {parts} OF {part_type};
           spares : LIST OF part;
           {two_grades} : grade;
           slots : {slots} OF {slot_type};
           {hand}
         {box_rule}
         END_ENTITY;"
    );

    let parameter = pick(&["INTEGER", "NUMBER"]);
    let result = pick(&["1", "n", "most"]);
    let global_rule = pick(&[
        "",
        "RULE few FOR (stock); WHERE w : SIZEOF(stock) <= 1; END_RULE;",
    ]);
    let algorithms = format!(
        "FUNCTION limit (n : {parameter}) : INTEGER; RETURN ({result}); END_FUNCTION; {global_rule}"
    );

    Schema::parse(
        "s.exp",
        &format!("SCHEMA s; {types} {part} {subtypes} {container} {algorithms} END_SCHEMA;"),
    )
    .ok()
}

/// Each is valid under some of those schemas.
const MODELS: &[&str] = &[
    "#1=PART(1);",
    "#1=BOLT(-1); #2=NUT(2);",
    "#1=BOLT($);",
    "#1=BOLT(1.5);",
    "#1=(BOLT()NUT()PART(1));",
    "#1=(BOLT()NUT()PART(1)STOCK());",
    "#1=STOCK(); #2=WASHER();",
    "#1=WASHER(1,2);",
    "#1=STOCK(); #2=BOLT(1);",
    "#1=BOLT(1); #2=BOX((#1,#1),(),.LOW.,.HIGH.,(0,1),$);",
    "#1=BOLT(1); #2=BOX((#1),(#1,#1),.HIGH.,.LOW.,(1,0),'left'); #3=BOX((),(#1),.LOW.,.LOW.,(1,1),'left');",
    "#1=NUT(1); #2=BOX((#1),(),.MID.,.LOW.,(1,1),'right'); #3=BOX((#1),(),.LOW.,.LOW.,(1,1),'left');",
    "#2=BOX((),(),.HIGH.,.HIGH.,(1,-1),'other');",
    "#2=BOX((),(),.LOW.,.LOW.,(0,1),'left');",
    "#2=BOX((),(),.LOW.,.LOW.,(1,0.5),'left');",
    "#2=BOX((),(),.LOW.,.LOW.,(1,2,3),'left');",
];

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
    let is_declaring = |line: &&str| {
        let is_trait = line.starts_with("impl ") && line.contains(" for ");
        let is_field_or_variant = line.ends_with(',') && !line.contains(", ");
        line.starts_with("pub fn") || is_trait || is_field_or_variant
    };

    let mut lines = BTreeSet::new();
    for (name, api) in Config::new().api_listing(schema).unwrap() {
        let declaring = api.lines().map(str::trim).filter(is_declaring);
        lines.extend(declaring.map(|line| format!("{name}: {line}")));
    }
    lines
}

fn assert_breaks_are_reported(old: &Schema, new: &Schema) {
    let diff = Diff::between(old, new);

    let broken = &valid_models(old) - &valid_models(new);
    assert!(
        broken.is_empty() || diff.changes().iter().any(Change::breaks_data),
        "{broken:?} break, but:\n{diff}"
    );

    let lost = &api_of(old) - &api_of(new);
    assert!(
        lost.is_empty() || diff.changes().iter().any(Change::breaks_api),
        "{lost:?} are lost, but:\n{diff}"
    );
}

#[test]
fn the_first_choices_make_a_schema() {
    assert!(schema_for(&[0; CHOICES]).is_some());
}

proptest! {
    #![proptest_config(seeded(400))]

    // Every count of options divides 840, so each option is as likely as the others.
    #[test]
    fn what_breaks_is_said_to(
        old in vec(prop_oneof![Just(0), 0..840_usize], CHOICES),
        mutations in vec((0..CHOICES, 1..840_usize), 1..3),
    ) {
        let mut new = old.clone();
        for (choice, step) in mutations {
            new[choice] += step;
        }

        if let (Some(old), Some(new)) = (schema_for(&old), schema_for(&new)) {
            assert_breaks_are_reported(&old, &new);
        }
    }
}
