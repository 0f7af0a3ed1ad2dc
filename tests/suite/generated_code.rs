//! Snapshots of the output, one for each concept.

use std::fs;

use ifc_express_codegen::{Config, Runtime, Schema};

use crate::setup::{Folder, assert_contains, fixture, root};

/// These parts of the module for these declarations.
fn generated(declarations: &str, parts: &[&str]) -> String {
    let files = Config::new()
        .module(
            &Schema::parse("s.exp", &format!("SCHEMA s;\n{declarations}\nEND_SCHEMA;")).unwrap(),
        )
        .unwrap();
    let text_of = |part: &&str| {
        files
            .iter()
            .find(|(path, _)| *path == format!("{part}.rs"))
            .unwrap()
            .1
            .split_once("\n\n")
            .unwrap()
            .1
    };

    parts
        .iter()
        .map(|part| format!("// {part}.rs\n{}\n", text_of(part)))
        .collect()
}

macro_rules! concepts {
    ($($name:ident: $parts:expr, $($line:literal)*;)*) => {$(
        #[test]
        fn $name() {
            insta::assert_snapshot!(generated(&[$($line),*].join("\n"), &$parts));
        }
    )*};
}

concepts! {
    module_root: ["mod"], "ENTITY e; END_ENTITY;";
    defined_type: ["types", "rules"], "TYPE span = REAL; END_TYPE;" "-- Above zero." "TYPE gap = span; WHERE positive : SELF > 0.; END_TYPE;";
    enumeration: ["types"], "-- @default left" "TYPE side = ENUMERATION OF (left, -- Port." "far_right); END_TYPE;";
    select: ["types", "view"], "TYPE n = INTEGER; END_TYPE; ENTITY e; END_ENTITY;" "TYPE one = SELECT (n); END_TYPE; TYPE any = SELECT (one, e); END_TYPE;";
    entity: ["entities", "view", "subtypes", "tables", "sieves"],
        "ENTITY node ABSTRACT SUPERTYPE; name : OPTIONAL STRING; INVERSE links : SET OF link FOR ends; END_ENTITY;"
        "ENTITY link SUBTYPE OF (node); ends : LIST [2:2] OF node;" "weight : REAL; -- @default 1" "UNIQUE ends; END_ENTITY;";
    rules: ["rules", "algorithms", "positions", "lines"],
        "ENTITY e; parts : SET OF e; DERIVE count : INTEGER := SIZEOF(parts);"
        "WHERE flat : SIZEOF(QUERY(p <* parts | 'S.E' IN TYPEOF(p))) = 0;"
        "either : NOT EXISTS(parts) OR (count > 1) AND (count <> 3); END_ENTITY;"
        "RULE one FOR (e); WHERE SIZEOF(e) = 1; END_RULE;";
    function: ["functions", "algorithms", "call"],
        "FUNCTION evens (limit : INTEGER) : SET OF INTEGER;"
        "  LOCAL found : SET OF INTEGER := []; END_LOCAL;"
        "  REPEAT i := 1 TO limit; IF NOT ODD(i) THEN found := found + i; END_IF; END_REPEAT;"
        "  RETURN (found);"
        "END_FUNCTION;";
}

#[test]
fn remarks_become_docs_with_no_markup() {
    let files = Config::new()
        .module(&Schema::open(&[fixture("remarks")]).unwrap())
        .unwrap();
    let docs = files
        .iter()
        .filter(|(path, _)| ["mod.rs", "entities.rs", "functions.rs"].contains(path))
        .flat_map(|(_, text)| text.lines());

    insta::assert_snapshot!(
        docs.map(str::trim)
            .filter(|line| line.starts_with("///"))
            .collect::<Vec<_>>()
            .join("\n")
    );
}

/// Users pin this text, so it never changes.
#[test]
fn a_listing_stays_as_it_was_released() {
    let released = root().join("tests/released/b39e8fa");
    let schema = Schema::open(&[released.join("typed.exp")]).unwrap();
    let listing = Config::new().api_listing(&schema).unwrap();
    let text: String = listing
        .iter()
        .map(|(name, api)| format!("// {name}\n{api}"))
        .collect();
    assert_eq!(
        text,
        fs::read_to_string(released.join("typed.listing")).unwrap()
    );
}

#[test]
fn a_listing_depends_on_no_remark_order_or_other_declaration() {
    let listing = |text| {
        Config::new()
            .api_listing(&Schema::parse("s.exp", text).unwrap())
            .unwrap()
    };
    let plain =
        listing("SCHEMA s; TYPE t = REAL; END_TYPE; ENTITY e; x : t; END_ENTITY; END_SCHEMA;");
    let grown = listing(
        "SCHEMA other; ENTITY e; x : t; (* A remark. *) END_ENTITY; ENTITY a; y : t; END_ENTITY; TYPE t = REAL; END_TYPE; END_SCHEMA;",
    );
    assert_eq!(plain, grown[1..]);
}

#[test]
fn only_generates_what_is_needed() {
    let schema = Schema::open(&[fixture("subset")]).unwrap();
    let names: Vec<_> = Config::new()
        .only(["WANTED"])
        .api_listing(&schema)
        .unwrap()
        .into_iter()
        .map(|(name, _)| name)
        .collect();

    assert_eq!(names, ["Needed", "Size", "Wanted"]);
    assert_contains(
        Config::new().only(["wonted"]).module(&schema).unwrap_err(),
        "did you mean `wanted`?",
    );
}

#[test]
fn the_copy_of_the_runtime_has_the_dependencies_of_the_original() {
    let folder = Folder::new();
    Config::new()
        .write_crate(&Schema::open(&[fixture("empty")]).unwrap(), folder.path(""))
        .unwrap();
    let table = |manifest: &str, name: &str| -> Vec<String> {
        manifest
            .split_once(name)
            .unwrap()
            .1
            .lines()
            .skip(1)
            .take_while(|line| !line.starts_with('['))
            .filter(|line| !line.is_empty())
            .map(str::to_owned)
            .collect()
    };

    let read = |path| fs::read_to_string(root().join(path)).unwrap();
    let name_of = |line: &String| line.split([' ', '.']).next().unwrap().to_owned();
    let used: Vec<_> = table(&read("ifc-express-runtime/Cargo.toml"), "[dependencies]")
        .iter()
        .map(name_of)
        .collect();
    let mut original = table(&read("Cargo.toml"), "[workspace.dependencies]");
    original.retain(|line| used.contains(&name_of(line)));

    assert_eq!(
        table(
            &folder
                .read("runtime/Cargo.toml")
                .replace(", optional = true", ""),
            "[dependencies]"
        ),
        original
    );
}

#[test]
fn a_crate_inside_a_workspace_is_its_own_unless_it_is_listed() {
    let schema = Schema::open(&[fixture("empty")]).unwrap();
    let config = Config::new().runtime(Runtime::Git("https://example.org/\"x\"".into()));
    let folder = Folder::new().with("Cargo.toml", "[workspace]\nmembers = [\"crates/*\"]\n");
    for name in ["crates/listed", "apart"].iter() {
        config.write_crate(&schema, folder.path(name)).unwrap();
    }
    assert_eq!(
        ["crates/listed/Cargo.toml", "apart/Cargo.toml"]
            .map(|name| folder.read(name).contains("[workspace]")),
        [false, true]
    );

    assert_contains(
        folder.read("apart/Cargo.toml"),
        r#"git = "https://example.org/\"x\"""#,
    );
}
