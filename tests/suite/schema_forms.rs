//! Schemas as people really have them.

use ifc_express_codegen::{Config, Diff, ErrorKind, Schema};

use crate::setup::{Folder, assert_contains, file};

const CLEAN: &str = "(* é *)\nSCHEMA s;\nENTITY e;\n  generic_tag, not_set, Inherited : STRING;\nWHERE\n  w : not_set <> 'é';\n  v : mistake;\nEND_ENTITY;\nEND_SCHEMA;\n";

fn open(bytes: impl AsRef<[u8]>) -> Result<Schema, ifc_express_codegen::Error> {
    Schema::open(&[Folder::new()
        .with("mon schéma.exp", bytes)
        .path("mon schéma.exp")])
}

#[test]
fn encodings_line_ends_and_case_change_nothing() {
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{CLEAN}")
            .encode_utf16()
            .flat_map(order)
            .collect::<Vec<_>>()
    };
    let texts = [
        format!("\u{FEFF}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(" : STRING", "\t:\u{C}STRING"),
        CLEAN.trim_end().to_owned(),
        format!("{CLEAN}\u{1A}"),
        format!("{CLEAN}\0\0"),
        CLEAN.to_ascii_lowercase(),
        CLEAN.to_ascii_uppercase(),
        CLEAN.replace(
            "SCHEMA s;",
            "Schema s '{ iso 1 }'; (* a (* b *) -- c *) -- d (*",
        ),
    ];

    let latin1 = CLEAN.chars().map(|character| character as u8).collect();
    for bytes in texts.map(String::into_bytes).into_iter().chain([
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        latin1,
    ]) {
        let schema = open(&bytes).unwrap();
        assert_eq!(Diff::between(&open(CLEAN).unwrap(), &schema).changes(), []);
        assert_eq!(
            schema
                .warnings()
                .iter()
                .map(|warning| (warning.line(), warning.column()))
                .collect::<Vec<_>>(),
            [(7, 7)]
        );
    }
}

#[test]
fn a_file_of_another_kind_is_named() {
    let model = file("S", "");
    for (content, kind) in [
        ("", "empty"),
        ("<html>", "an HTML page"),
        ("<ifcXML>", "ifcXML"),
        ("version https://git-lfs.", "a Git LFS pointer"),
        (&model, "a Part 21 model"),
    ] {
        assert_contains(open(content).unwrap_err(), &format!("the file is {kind}"));
    }

    let error = Schema::open(&[Folder::new().path("")]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
    assert_contains(error, "a folder with no `.exp` file");
}

#[test]
fn the_order_of_files_does_not_change_the_output() {
    let folder = Folder::new()
        .with("a.exp", "SCHEMA a; USE FROM b (y AS z); ENTITY x; next : z; END_ENTITY; END_SCHEMA;")
        .with("b.exp", "SCHEMA b; USE FROM c; ENTITY y SUBTYPE OF (w); END_ENTITY; END_SCHEMA; SCHEMA c; REFERENCE FROM a; ENTITY w; back : x; END_ENTITY; END_SCHEMA;");
    let generate = |names: &[&str]| {
        Config::new()
            .module(
                &Schema::open(
                    &names
                        .iter()
                        .map(|name| folder.path(name))
                        .collect::<Vec<_>>(),
                )
                .unwrap(),
            )
            .unwrap()
    };

    assert_eq!(
        generate(&["a.exp", "b.exp"]),
        generate(&["b.exp", "a.exp", "b.exp"])
    );
    assert_eq!(generate(&["a.exp", "b.exp"]), generate(&[""]));
}

#[test]
fn a_missing_schema_is_one_error() {
    let text = "SCHEMA a; USE FROM far (x, y); REFERENCE FROM far; ENTITY e SUBTYPE OF (x); p : y; q : z; WHERE f(r) = s.t; END_ENTITY; END_SCHEMA;";
    let error = open(text).unwrap_err();
    assert_eq!(
        error
            .diagnostics()
            .iter()
            .map(|diagnostic| diagnostic.message())
            .collect::<Vec<_>>(),
        ["the schema `far` is in none of the files given"]
    );
}
