//! Each kind of mistake in the types of a schema gets its warning, and its correction gets none.

use crate::setup::{Folder, assert_contains, schema_of};

/// A rule with a mistake, the name of its warning, and what was meant.
const RULES: [(&str, &str, &str); 8] = [
    ("SIZEOF(name) > 0", "argument-type", "LENGTH(name) > 0"),
    ("name > 3", "comparison-type", "width > 3"),
    ("width + name > 3", "operand-type", "width + 1 > 3"),
    ("width", "condition-type", "width > 0"),
    ("name <> ?", "comparison-with-indeterminate", "EXISTS(name)"),
    ("is_open = 'TRUE'", "comparison-type", "is_open = TRUE"),
    ("NOT name LIKE 'x*'", "operand-type", "NOT (name LIKE 'x*')"),
    (
        "SIZEOF(QUERY(it <* width | it > 0)) = 0",
        "source-type",
        "SIZEOF(QUERY(it <* holes | it > 0)) = 0",
    ),
];

fn door_with(rule: &str) -> String {
    format!(
        "ENTITY door; name : STRING; width : REAL; is_open : BOOLEAN; holes : LIST OF REAL; WHERE w : {rule}; END_ENTITY;"
    )
}

fn warnings_of(declarations: &str) -> Vec<String> {
    schema_of(declarations)
        .warnings()
        .iter()
        .map(|warning| warning.name().to_owned())
        .collect()
}

#[test]
fn a_mistake_of_type_is_named_and_its_correction_is_not() {
    for (mistaken, name, meant) in RULES {
        assert_eq!(warnings_of(&door_with(mistaken)), [name], "{mistaken}");
        assert_eq!(warnings_of(&door_with(meant)), [""; 0], "{meant}");
    }
}

#[test]
fn strict_fails_on_a_warning_unless_it_is_allowed() {
    let folder = Folder::new().with(
        "s.exp",
        format!("SCHEMA s; {} END_SCHEMA;", door_with("SIZEOF(name) > 0")),
    );
    assert_contains(folder.run("check s.exp").out, "LENGTH");

    let calls = [
        "check s.exp",
        "check --strict s.exp",
        "check --strict --allow argument-type s.exp",
    ];
    assert_eq!(calls.map(|call| folder.run(call).status), [0, 1, 0]);
}

#[test]
fn a_chain_of_comparisons_is_a_mistake() {
    let folder = Folder::new().with(
        "s.exp",
        format!("SCHEMA s; {} END_SCHEMA;", door_with("0 < width < 2")),
    );
    let ran = folder.run("check s.exp");
    assert_eq!(ran.status, 1);
    assert_contains(ran.out, "interval");
}
