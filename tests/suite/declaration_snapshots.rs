//! The snapshots of declarations: those of the bundled schemas, what an edit changes, and the command.

use std::collections::BTreeMap;
use std::fs;
use std::panic::catch_unwind;
use std::path::Path;

use ifc_express_codegen::{Config, Files};

use crate::setup::{Folder, assert_contains, bundled, root, schema_of};

/// Says which differ. Each goes through insta, so that `cargo insta review` has them all.
fn assert_each(snapshots: &Files, folder: &Path) -> Vec<String> {
    let mut failed = Vec::new();
    for (file, text) in snapshots.iter() {
        let (name, (_, body)) = (
            file.trim_end_matches(".snap"),
            text.split_once("\n---\n").unwrap(),
        );
        let outcome = catch_unwind(|| {
            insta::with_settings!({snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true}, {
                insta::assert_snapshot!(name, body);
            });
        });
        failed.extend(
            outcome
                .is_err()
                .then(|| format!("{} differs", folder.join(file).display())),
        );
    }

    // `cargo insta test` lets every assertion pass, and deals with those that have gone by `--unreferenced`.
    if std::env::var_os("INSTA_CARGO_INSTA").is_none() {
        let is_wanted = |path: &Path| snapshots.iter().any(|(file, _)| path.ends_with(file));
        let gone = snapshots
            .outdated(folder)
            .into_iter()
            .filter(|path| !is_wanted(path));
        failed.extend(gone.map(|path| format!("the declaration of {} has gone", path.display())));
    }
    failed
}

#[test]
fn the_bundled_schemas_are_as_their_snapshots_say() {
    let mut failed = Vec::new();
    for entry in fs::read_dir(root().join("schemas")).unwrap() {
        let release = entry.as_ref().unwrap().file_name().into_string().unwrap();
        if !entry.unwrap().path().is_dir() || release == "agreements" || release.starts_with('.') {
            continue;
        }
        let (config, schema) = (Config::new(), bundled(&release));
        for (folder, snapshots) in [
            ("api", config.snapshots(&schema)),
            ("rule_code", config.rule_snapshots(&schema)),
        ] {
            failed.extend(assert_each(
                &snapshots.unwrap(),
                &root().join("tests").join(folder).join(&release),
            ));
        }
    }
    assert!(
        failed.is_empty(),
        "{}\nRun `cargo insta review`, or `cargo xtask codegen` to accept all.",
        failed.join("\n")
    );
}

const DECLARATIONS: &str = "
    CONSTANT most : INTEGER := 9; END_CONSTANT;
    TYPE code = STRING(8); WHERE filled : SELF <> ''; END_TYPE;
    TYPE side = ENUMERATION OF (left, right); END_TYPE;
    TYPE held = SELECT (part, code); END_TYPE;
    ENTITY part SUPERTYPE OF (ONEOF (bolt, nut));
      name : code; sizes : SET [1:3] OF REAL; hand : OPTIONAL side;
    DERIVE count : INTEGER := SIZEOF(sizes);
    INVERSE kits : SET [0:1] OF kit FOR parts;
    UNIQUE one : name;
    WHERE sound : EXISTS(hand) AND is_few(count);
    END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); END_ENTITY;
    ENTITY nut SUBTYPE OF (part); WHERE odd_one : 'S.BOLT' IN TYPEOF(SELF); END_ENTITY;
    ENTITY kit; parts : LIST OF part; spare : part; END_ENTITY;
    FUNCTION is_few (n : INTEGER) : LOGICAL;
      FUNCTION half (m : INTEGER) : INTEGER; RETURN (m DIV 2); END_FUNCTION;
      IF n > most THEN RETURN (FALSE); END_IF; RETURN (half(n) < 4);
    END_FUNCTION;
    RULE some_kit FOR (kit); WHERE SIZEOF(kit) > 0; END_RULE;";

fn snapshots_of(declarations: &str) -> BTreeMap<String, String> {
    let snapshots = Config::new().snapshots(&schema_of(declarations)).unwrap();
    let owned =
        |(file, text): (&str, &str)| (file.trim_end_matches(".snap").to_owned(), text.to_owned());
    snapshots.iter().map(owned).collect()
}

#[test]
fn a_snapshot_has_the_constraints_and_the_impls() {
    let snapshots = snapshots_of(DECLARATIONS);
    let bodies = snapshots
        .iter()
        .map(|(name, text)| format!("== {name}\n{}", text.split_once("\n\n").unwrap().1));
    insta::assert_snapshot!(bodies.collect::<String>());
}

#[test]
fn an_edit_changes_its_own_file_and_another_only_with_its_api() {
    let before = snapshots_of(DECLARATIONS);
    for (old, new, expected) in [
        ("WHERE sound", "WHERE named : name <> 'x'; sound", "part"),
        ("hand) AND", "hand) OR", "part"),
        ("[1:3]", "[1:4]", "part"),
        ("SET [1:3]", "LIST [1:3]", "part"),
        ("LIST OF part", "LIST OF UNIQUE part", "kit"),
        ("STRING(8)", "STRING(8) FIXED", "code"),
        ("one : name", "one : name, sizes", "part"),
        ("SET [0:1]", "SET [1:1]", "part"),
        ("FOR parts", "FOR spare", "part"),
        ("SIZEOF(sizes)", "HIINDEX(sizes)", "part"),
        ("ONEOF (bolt, nut)", "bolt AND nut", "part"),
        ("n > most", "n >= most", "is_few"),
        ("DIV 2", "DIV 3", "is_few-half"),
        (":= 9", ":= 10", "most"),
        ("> 0; END_RULE", "> 1; END_RULE", "some_kit"),
        ("left, right", "left, right, both", "side"),
        ("OPTIONAL side", "side", "bolt nut part"),
        (
            "name : code;",
            "(* A remark. *)\n\n name   :   CODE; -- Another.\n",
            "",
        ),
    ] {
        assert!(DECLARATIONS.contains(old), "{old}");
        let after = snapshots_of(&DECLARATIONS.replace(old, new));
        let changed: Vec<_> = before
            .keys()
            .filter(|&name| before[name] != after[name])
            .cloned()
            .collect();
        assert_eq!(changed.join(" "), expected, "{old} to {new}");
    }
}

#[test]
fn an_edit_shows_where_only_the_meaning_of_a_name_changes() {
    let text = "SCHEMA s; REFERENCE FROM one (most); USE FROM one (a AS x);
        TYPE side = ENUMERATION OF (left, right); END_TYPE;
        ENTITY e; v : INTEGER; hand, left : side;
        WHERE v < most; hand = side.left; 'S.E' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;
        SCHEMA one; CONSTANT most : INTEGER := 1; END_CONSTANT; ENTITY a; END_ENTITY; END_SCHEMA;
        SCHEMA two; CONSTANT most : INTEGER := 9; END_CONSTANT; END_SCHEMA;";
    let snapshots = |text: &str| {
        let schema = ifc_express_codegen::Schema::parse("s.exp", text).unwrap();
        Config::new().snapshots(&schema).unwrap()
    };
    for (old, new) in [
        ("FROM one (most)", "FROM two (most)"),
        ("AS x", "AS y"),
        ("side.left", "left"),
        ("'S.E'", "'T.E'"),
    ] {
        assert_ne!(
            snapshots(text),
            snapshots(&text.replace(old, new)),
            "{old} to {new}"
        );
    }
}

#[test]
fn every_declaration_gets_a_file_that_any_system_can_have() {
    let text = "SCHEMA one; ENTITY aux; END_ENTITY; ENTITY Wall; END_ENTITY; END_SCHEMA;
                SCHEMA two; ENTITY wall; END_ENTITY; END_SCHEMA;";
    let schema = ifc_express_codegen::Schema::parse("s.exp", text).unwrap();
    let snapshots = Config::new().snapshots(&schema).unwrap();
    let files: Vec<_> = snapshots.iter().map(|(file, _)| file).collect();
    assert_eq!(files, ["Wall.snap", "one-aux.snap", "two-wall.snap"]);
}

#[test]
fn the_command_writes_checks_and_removes_only_its_own() {
    let schema = |declarations: &str| format!("SCHEMA s; {declarations} END_SCHEMA;");
    let folder = Folder::new()
        .with(
            "old.exp",
            schema("ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; ENTITY same; END_ENTITY;"),
        )
        .with(
            "new.exp",
            schema(
                "ENTITY a; x : REAL; END_ENTITY; ENTITY c; END_ENTITY; ENTITY same; END_ENTITY;",
            ),
        )
        .with("mine.exp", schema("ENTITY mine; END_ENTITY;"));
    let snapshot = |arguments: &str| folder.run(&format!("snapshot --out out {arguments}"));
    assert_eq!(snapshot("old.exp --check").status, 1);
    assert!(!folder.path("out").exists());
    assert_eq!(snapshot("old.exp").status, 0);
    fs::write(
        folder.path("out/mine.snap"),
        "---\nsource: mine.rs\n---\nMine.\n",
    )
    .unwrap();

    // Neither a header of insta's nor the line ends of Windows are a change.
    let reviewed = folder
        .read("out/same.snap")
        .replace("source: ifc-express", "source: tests/it.rs");
    fs::write(folder.path("out/same.snap"), reviewed.replace('\n', "\r\n")).unwrap();
    assert_eq!(snapshot("old.exp --check").status, 0);

    let check = snapshot("new.exp --check");
    let listed: Vec<_> = check
        .out
        .lines()
        .take(3)
        .map(|line| line.replace('\\', "/"))
        .collect();
    assert_eq!(check.status, 1);
    assert_eq!(
        listed,
        [
            "changed  out/a.snap",
            "removed  out/b.snap",
            "added    out/c.snap"
        ]
    );

    assert_eq!(snapshot("new.exp").status, 0);
    let exists = |name: &str| folder.path(&format!("out/{name}.snap")).exists();
    assert_eq!(
        ["a", "b", "c", "mine"].map(exists),
        [true, false, true, true]
    );

    let refused = snapshot("mine.exp");
    assert_eq!((refused.status, exists("a")), (2, true));
    assert_contains(refused.err, "was not generated by ifc-express");
}
