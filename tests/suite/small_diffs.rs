//! A small change to a schema is a small change to its crate, and two such changes merge.

use std::collections::BTreeMap;
use std::ops::Range;

use ifc_express_codegen::Config;
use similar::{DiffTag, TextDiff};

use crate::setup::{brief, model, schema_of};

/// Many declarations, so that anything that is numbered shows.
fn declarations() -> String {
    let names: Vec<_> = (100..300).map(|number| format!("e{number}")).collect();
    let mut text = format!(
        "TYPE any = SELECT (root); END_TYPE;\nENTITY root SUPERTYPE OF (ONEOF ({}));\nname : STRING;\nEND_ENTITY;\n",
        names.join(", ")
    );
    for name in names {
        text += &format!(
            "TYPE {name}_kind = ENUMERATION OF ({name}_a, {name}_b); END_TYPE;\n\
             ENTITY {name} SUBTYPE OF (root);\nkind : {name}_kind;\nWHERE known : {name}_test(kind);\nEND_ENTITY;\n\
             FUNCTION {name}_test (k : {name}_kind) : LOGICAL;\nRETURN (k <> {name}_a);\nEND_FUNCTION;\n"
        );
    }
    text
}

/// Where in the old text, and the lines that stand there now.
type Change = (Range<usize>, Vec<String>);

/// By file.
fn changes_from(old: &str, new: &str) -> BTreeMap<String, Vec<Change>> {
    let text = declarations();
    assert!(text.contains(old), "the schema has no {old:?}");
    let [before, after] = [text.clone(), text.replacen(old, new, 1)]
        .map(|text| Config::new().module(&schema_of(&text)).unwrap());

    let mut changes = BTreeMap::new();
    for ((path, before), (_, after)) in before.iter().zip(after.iter()) {
        let lines: Vec<_> = after.lines().map(str::to_owned).collect();
        let diff = TextDiff::from_lines(before, after);
        let changed = diff.ops().iter().filter(|op| op.tag() != DiffTag::Equal);
        let changed = changed.map(|op| (op.old_range(), lines[op.new_range()].to_vec()));
        changes.insert(path.to_owned(), changed.collect());
    }
    changes
}

fn changed_lines(old: &str, new: &str) -> usize {
    let changes = changes_from(old, new);
    let sizes = changes.values().flatten();
    sizes
        .map(|(removed, added)| removed.len() + added.len())
        .sum()
}

#[test]
fn a_new_declaration_or_remark_changes_few_lines() {
    let first = "TYPE any";
    for (addition, most) in [
        (
            "ENTITY a SUBTYPE OF (root); size : REAL; WHERE big : size > 1.; END_ENTITY;",
            200,
        ),
        ("TYPE a = ENUMERATION OF (a_1, a_2); END_TYPE;", 60),
        (
            "FUNCTION a (x : REAL) : REAL; RETURN (x); END_FUNCTION;",
            60,
        ),
        ("(* Two\nlines. *)", 10),
    ] {
        let count = changed_lines(first, &format!("{addition}\n{first}"));
        assert!((1..=most).contains(&count), "{count} lines for {addition}");
    }
    assert!(changed_lines("name : STRING;", "name : STRING; -- Every subtype has it.") <= 20);
}

#[test]
fn edits_of_neighbouring_declarations_merge() {
    let edits_of = |name: &str| {
        let (attribute, rule) = (
            format!("kind : {name}_kind;"),
            format!("known : {name}_test(kind);"),
        );
        [
            (attribute.clone(), format!("{attribute}\nextra : REAL;")),
            (attribute.clone(), format!("first : REAL;\n{attribute}")),
            (rule.clone(), format!("{rule}\nnamed : EXISTS(name);")),
            (format!("{name}_b)"), format!("{name}_b, {name}_c)")),
            (
                format!("RETURN (k <> {name}_a);"),
                format!("\nRETURN (k = {name}_b);"),
            ),
        ]
        .map(|(old, new)| changes_from(&old, &new))
    };

    assert_all_merge(&edits_of("e150"), &edits_of("e151"));
}

#[test]
fn two_new_subtypes_of_one_entity_merge() {
    let [ours, theirs] =
        [("TYPE e110_kind", "e110a"), ("TYPE e112_kind", "e112a")].map(|(next, name)| {
            changes_from(
                next,
                &format!("ENTITY {name} SUBTYPE OF (root); END_ENTITY;\n{next}"),
            )
        });
    assert_all_merge(&[ours], &[theirs]);
}

/// Each of ours with each of theirs.
fn assert_all_merge(
    ours: &[BTreeMap<String, Vec<Change>>],
    theirs: &[BTreeMap<String, Vec<Change>>],
) {
    for (our_changes, their_changes) in ours
        .iter()
        .flat_map(|ours| theirs.iter().map(move |theirs| (ours, theirs)))
    {
        for (path, changes) in our_changes {
            // Git takes two changes that are the same, or that have an unchanged line between them.
            for (one, other) in changes
                .iter()
                .flat_map(|one| their_changes[path].iter().map(move |other| (one, other)))
            {
                let are_apart = one.0.end < other.0.start || other.0.end < one.0.start;
                assert!(
                    are_apart || one == other,
                    "in {path}: {one:?} and {other:?}"
                );
            }
        }
    }
}

/// `model` holds the whole findings against those of the interpreter, which counts lines by itself.
#[test]
fn a_finding_still_names_the_line_of_the_schema() {
    let report = model::<ifc_express_tests::flow::Schema>("#1=RATIO(0.);").validate();
    assert_eq!(brief(&report), ["undecided #1 ratio.small"]);

    let source = std::fs::read_to_string(crate::setup::fixture("flow")).unwrap();
    let line = 1 + source
        .lines()
        .position(|line| line.contains("DERIVE inverse_of"))
        .unwrap();
    crate::setup::assert_contains(&report.findings()[0], &format!("line {line} of the schema"));
}
