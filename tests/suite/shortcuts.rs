//! Shortcuts for speed change no verdict: on both sides of each threshold, and on functions that are nearly an idiom.

use ifc_express_codegen::Config;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::setup::{brief, loaded, model_of, schema_of, seeded};

/// Values that look alike, and that the standard tells apart by their type or counts as equal numbers.
const VALUES: [&str; 6] = [
    "FEET(1.)",
    "METRES(1.)",
    "FEET(2.)",
    "COLOUR(.RED.)",
    "WINE(.RED.)",
    "WORD('RED')",
];

const BAGS: &str = "
    TYPE feet = REAL; END_TYPE; TYPE metres = REAL; END_TYPE; TYPE word = STRING; END_TYPE; TYPE filler = INTEGER; END_TYPE;
    TYPE colour = ENUMERATION OF (red); END_TYPE; TYPE wine = ENUMERATION OF (red); END_TYPE;
    TYPE any = SELECT (feet, metres, word, colour, wine, filler); END_TYPE;
    ENTITY trial; probe : any; short, long : BAG OF any;
    WHERE
      membership : (probe IN short) = (probe IN long);
      difference : SIZEOF(short) - SIZEOF(short - probe) = SIZEOF(long) - SIZEOF(long - probe);
      intersection : SIZEOF(short * [probe]) = SIZEOF(long * [probe]);
      uniqueness : VALUE_UNIQUE(short) = VALUE_UNIQUE(long);
    END_ENTITY;";

/// A search through the users of a node, with one part of the idiom open.
fn search(first_value: &str, assignment: &str, found: &str, step: &str) -> String {
    format!(
        "ENTITY node; parts : SET OF node; size : INTEGER; WHERE reaches : is_under_large(SELF); END_ENTITY;
         FUNCTION is_under_large (it : node) : BOOLEAN;
           LOCAL wholes : BAG OF node {first_value}; END_LOCAL;
           IF {found} THEN RETURN (TRUE); END_IF;
           {assignment}
           REPEAT i := {step};
             IF is_under_large(wholes[i]) THEN RETURN (TRUE); END_IF;
           END_REPEAT;
           RETURN (FALSE);
         END_FUNCTION;"
    )
}

fn near_idiom() -> impl Strategy<Value = String> {
    let pick = |choices: &'static [&'static str]| proptest::sample::select(choices);
    let first_value = pick(&["", ":= []", ":= USEDIN(it, 'S.NODE.PARTS')"]);
    let assignment = pick(&[
        "wholes := USEDIN(it, 'S.NODE.PARTS');",
        "wholes := QUERY(user <* USEDIN(it, '') | user.size <> 1);",
        "IF it.size = 0 THEN wholes := USEDIN(it, ''); END_IF;",
        "wholes := USEDIN(it, ''); wholes := QUERY(user <* wholes | user.size >= it.size);",
    ]);

    let found = pick(&["it.size = 2", "it.size > SIZEOF(it.parts)"]);
    let step = pick(&[
        "1 TO HIINDEX(wholes)",
        "1 TO SIZEOF(wholes)",
        "2 TO SIZEOF(wholes)",
        "1 TO SIZEOF(wholes) BY 2",
    ]);

    (first_value, assignment, found, step)
        .prop_map(|(first, assignment, found, step)| search(first, assignment, found, step))
}

/// Each part has a higher id than its whole, so there is no circle.
fn tree() -> impl Strategy<Value = String> {
    vec(
        (proptest::collection::btree_set(1..=6_usize, 0..3), 0..3),
        6,
    )
    .prop_map(|nodes| {
        let node = |((parts, size), id): ((std::collections::BTreeSet<usize>, i32), usize)| {
            let parts: Vec<_> = parts
                .range(id + 1..)
                .map(|part| format!("#{part}"))
                .collect();
            format!("#{id}=NODE(({}),{size});", parts.join(","))
        };
        nodes.into_iter().zip(1..).map(node).collect()
    })
}

/// Which of three nodes, of which the last is a leaf, a rule blames when it demands that none passes `condition`.
fn blamed(condition: &str, body: &str) -> Vec<u64> {
    let schema = loaded(&format!(
        "ENTITY node; size : INTEGER; END_ENTITY;
         ENTITY leaf SUBTYPE OF (node); END_ENTITY;
         FUNCTION f (it : node; names : SET OF STRING) : LOGICAL; {body} END_FUNCTION;
         RULE r FOR (node); WHERE w : SIZEOF(QUERY(n <* node | {condition})) = 0; END_RULE;"
    ));

    let report = model_of(schema, "#1=NODE(1); #2=NODE(2); #3=LEAF(1);").validate();
    report.findings()[0].culprits().to_vec()
}

#[test]
fn one_answer_serves_an_entity_only_if_nothing_but_the_type_is_seen() {
    let by_type = "RETURN (SIZEOF(names * TYPEOF(it)) = 0);";
    let by_size = "RETURN ((SIZEOF(names * TYPEOF(it)) = 0) AND (it.size = 2));";
    let by_alias = "ALIAS same FOR it; RETURN (same.size = 2); END_ALIAS;";
    let call = "f(n, ['S.LEAF'])";

    assert_eq!(blamed(call, by_type), [1, 2]);
    assert_eq!(blamed(call, by_size), [2]);
    assert_eq!(blamed(call, by_alias), [2]);
    assert_eq!(blamed("f(n, ['S.LEAF']) AND (n.size = 2)", by_type), [2]);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn elements_that_play_no_part_change_no_answer(probe in 0..6_usize, held in vec(0..6_usize, 1..5), fillers in 8..80) {
        static SCHEMA: std::sync::LazyLock<&ifc_express_runtime::Schema> = std::sync::LazyLock::new(|| loaded(BAGS));

        let short: Vec<_> = held.iter().map(|&position| VALUES[position]).collect();
        let padding: String = (100..100 + fillers).map(|number| format!(",FILLER({number})")).collect();
        let data = format!("#1=TRIAL({},({1}),({1}{padding}));", VALUES[probe], short.join(","));
        prop_assert_eq!(brief(&model_of(*SCHEMA, &data).validate()), [""; 0]);
    }

    #[test]
    fn a_function_near_an_idiom_means_what_it_says(declarations in near_idiom(), data in tree()) {
        let source = schema_of(&declarations);
        let [quick, plain] = [Config::new(), Config::new().plain_rules()].map(|config| config.load(&source).unwrap());
        prop_assert_eq!(brief(&model_of(quick, &data).validate()), brief(&model_of(plain, &data).validate()));
    }
}
