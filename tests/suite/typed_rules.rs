//! Typed rules mean what their EXPRESS says, also where a file holds a value of another type.

use ifc_express_codegen::Config;
use ifc_express_tests::typed::Schema;

use crate::setup::{brief, model, model_of, source_of};

/// The entity and the values of each instance of a sound model, whose ids are 1, 2, 3 and 4.
const SOUND: [(&str, &[&str]); 4] = [
    ("POINT", &["(1.,2.)"]),
    ("TEXT", &["(3.,4.)", "2", "#1"]),
    ("POINT", &["(5.,6.)"]),
    ("LIST_OF_POINTS", &["(#1,#2)", ".PLAIN.", "$", "2.", "#3"]),
];

/// Each is wrong for most attributes, and right for some.
const ANY_VALUE: [&str; 26] = [
    "$",
    "*",
    "0",
    "7",
    "9223372036854775807",
    "-1.5",
    "0.5",
    "1.E308",
    "nan",
    "'words'",
    "\"0F\"",
    ".T.",
    ".OTHER.",
    ".CALM.",
    ".UNHEARD_OF.",
    "#2",
    "#4",
    "#99",
    "SPAN(2.)",
    "UNHEARD_OF(1)",
    "()",
    "(1.,2.,3.)",
    "(1,$)",
    "(#1,#99)",
    "(#2,#2,#4,$)",
    "((#1),'words')",
];

/// The sound model with one value replaced.
fn sound_but(id: usize, position: usize, value: &str) -> String {
    let mut data = String::new();

    for ((entity, values), own_id) in SOUND.into_iter().zip(1..) {
        let mut values = values.to_vec();
        if own_id == id {
            values[position] = value;
        }
        data += &format!("#{own_id}={entity}({});\n", values.join(","));
    }
    data
}

fn findings(id: usize, position: usize, value: &str) -> Vec<String> {
    brief(&model::<Schema>(&sound_but(id, position, value)).validate())
}

#[test]
fn each_rule_fails_where_its_express_is_false() {
    assert_eq!(findings(1, 0, "(1.,2.)"), [""; 0]);

    assert_eq!(
        findings(1, 0, "(1.,2.,3.)"),
        ["where #4 list_of_points.same_dim"]
    );
    assert_eq!(findings(3, 0, "(5.)"), ["where #3 point.at_least_flat"]);
    assert_eq!(
        findings(3, 0, "(25.,6.)"),
        ["where #4 list_of_points.anchored"]
    );
    assert_eq!(findings(2, 2, "#2"), ["where #2 text.cast"]);
    assert_eq!(findings(4, 2, "'both'"), ["where #4 list_of_points.one_of"]);
    assert_eq!(findings(4, 4, "#1"), ["where #4 list_of_points.distinct"]);
    assert_eq!(
        findings(4, 1, ".OTHER."),
        ["where #4 list_of_points.explained"]
    );
    assert_eq!(findings(4, 1, ".REFUSED."), ["where #4 item.allowed"]);

    // (7 - (1 - 7)) / (2 * 7) is 0.93.
    assert_eq!(
        findings(2, 1, "7"),
        ["where #2 text.is", "where #4 list_of_points.small_text"]
    );
    assert_eq!(findings(2, 1, "0"), ["undecided #2 text.is"]);
}

#[test]
fn a_value_of_another_type_is_taken_as_it_is() {
    // A text has no order with a number, so the comparison is UNKNOWN. It cannot be multiplied at all.
    assert_eq!(
        findings(4, 3, "'wide'"),
        [
            "structure #4 list_of_points.width",
            "undecided #4 list_of_points.anchored"
        ]
    );

    // A number where a text is wanted still exists.
    assert_eq!(
        findings(4, 2, "7"),
        [
            "structure #4 list_of_points.note",
            "where #4 list_of_points.one_of"
        ]
    );
}

#[test]
fn compiled_typed_and_plain_evaluation_agree_on_any_value_in_any_place() {
    let (source, _) = source_of::<Schema>();
    let plain = Config::new().plain_rules().load(&source).unwrap();

    for ((_, values), id) in SOUND.into_iter().zip(1..) {
        for position in 0..values.len() {
            for value in ANY_VALUE {
                let data = sound_but(id, position, value);

                // `model` holds the compiled rules against the interpreted ones.
                assert_eq!(
                    model::<Schema>(&data).validate(),
                    model_of(plain, &data).validate(),
                    "{data}"
                );
            }
        }
    }
}
