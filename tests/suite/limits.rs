//! Input past a limit is refused with a message that names it, and long input below the limits works.

use std::process::Command;

use ifc_express_codegen::{Config, Diff, Schema};
use ifc_express_tests::site;

use crate::setup::{Folder, PROGRAM, assert_contains, brief, file, loaded, model_of, run, zipped};

const MANY: usize = 100_000;

/// Runs the command with at most 1 GB of address space and 20 s of processor time, where a shell can set those.
#[track_caller]
fn assert_refused(arguments: &str, content: impl AsRef<[u8]>, limit: &str) {
    let folder = Folder::new().with("input", content);
    let mut capped = Command::new("sh");
    capped.current_dir(folder.path("")).args([
        "-c",
        &format!("ulimit -v 1000000; ulimit -t 20; exec \"$0\" {arguments} input"),
        PROGRAM,
    ]);

    let ran = run(&mut if cfg!(unix) {
        capped
    } else {
        folder.command(&format!("{arguments} input"))
    });
    assert_eq!(ran.status, 1, "{:.500}", ran.err);
    assert_contains(
        format!("{:.2000}{:.2000}", ran.out, ran.err),
        &format!("limit of {limit}"),
    );
}

fn rule(condition: &str) -> String {
    format!("SCHEMA s; ENTITY e; x : e; WHERE w : {condition}; END_ENTITY; END_SCHEMA;")
}

#[test]
fn deep_nesting_in_a_schema() {
    let nested =
        |open: &str, middle: &str, close: &str| open.repeat(MANY) + middle + &close.repeat(MANY);
    let declarations = |text: String| format!("SCHEMA s; {text} END_SCHEMA;");
    let chain = |link: fn(usize) -> String, last: &str| {
        declarations((0..5000).map(link).collect::<String>() + last)
    };

    for (text, limit) in [
        (rule(&nested("(", "1", ")")), "128"),
        (rule(&nested("[", "1", "]")), "128"),
        (rule(&nested("(* ", "", " *)")), "128"),
        (rule(&nested("NOT ", "TRUE", "")), "1000"),
        (rule(&nested("1 + ", "1", "")), "1000"),
        (rule(&nested("", "x", ".x")), "1000"),
        (
            declarations(format!(
                "TYPE t = {}; END_TYPE;",
                nested("LIST OF ", "REAL", "")
            )),
            "128",
        ),
        (
            declarations(format!("TYPE t = {}REAL; END_TYPE;", "LIST OF ".repeat(33))),
            "32",
        ),
        (
            declarations(format!(
                "PROCEDURE p; {} END_PROCEDURE;",
                nested("IF TRUE THEN ", ";", " END_IF;")
            )),
            "128",
        ),
        (
            declarations(nested("PROCEDURE p; ", "", " END_PROCEDURE;")),
            "128",
        ),
        (
            chain(
                |n| format!("ENTITY e{n} SUBTYPE OF (e{}); END_ENTITY;\n", n + 1),
                "ENTITY e5000; END_ENTITY;",
            ),
            "100",
        ),
        (
            chain(
                |n| format!("TYPE t{n} = t{}; END_TYPE;\n", n + 1),
                "TYPE t5000 = REAL; END_TYPE;",
            ),
            "100",
        ),
    ] {
        assert_refused("check", text, limit);
    }
}

#[test]
fn a_schema_just_below_the_limits_is_generated_and_compared() {
    for condition in [
        "(".repeat(127) + "TRUE" + &")".repeat(127),
        "x".to_owned() + &".x".repeat(990) + " = x",
        "1 + ".repeat(990) + "1 > 0",
    ] {
        let schema = Schema::parse("s.exp", &rule(&condition)).unwrap();
        assert!(
            Config::new()
                .module(&schema)
                .unwrap()
                .iter()
                .any(|(_, text)| text.contains("fn w("))
        );
        assert_eq!(Diff::between(&schema, &schema).changes(), []);
        assert_eq!(
            brief(&model_of(Config::new().load(&schema).unwrap(), "#1=E(#1);").validate()),
            [""; 0]
        );
    }
}

#[test]
fn deep_nesting_in_a_model() {
    for (open, close) in [("(", ")"), ("T(", ")")] {
        assert_refused(
            "summary",
            file(
                "S",
                &format!("#1=A({}1{});", open.repeat(MANY), close.repeat(MANY)),
            ),
            "128",
        );
    }
}

#[test]
fn a_model_or_a_zip_past_the_size_limit() {
    let padded = |bytes| file("S", &" ".repeat(bytes));
    assert_refused("summary --size-limit 1", padded(2 << 20), "1048576 bytes");
    assert_refused(
        "summary --size-limit 1",
        zipped(&[("m.ifc", padded(2 << 20).as_bytes())]),
        "1048576 bytes",
    );
    assert_refused(
        "summary",
        zipped(&[("m.ifc", padded(80 << 20).as_bytes())]),
        "400",
    );
}

#[test]
fn a_chain_of_a_million_references() {
    let data: String = (1..=1_000_000)
        .map(|id| format!("#{id}=NOTE(LABEL(''),#{},$,$);", id % 1_000_000 + 1))
        .collect();
    let model = site::Model::from_bytes(file("SITE", &data)).unwrap();
    assert!(model.validate().is_valid());
    assert_eq!(model.extract([500_u64]).unwrap().len(), 1_000_000);
}

#[test]
fn what_is_just_at_a_limit_is_accepted() {
    let lists = file(
        "S",
        &format!("#1=A({}1{});", "(".repeat(128), ")".repeat(128)),
    );
    assert_eq!(
        Folder::new()
            .with("m.stp", lists)
            .run("summary m.stp")
            .status,
        0
    );

    let types: String = (0..100)
        .map(|n| format!("TYPE t{n} = t{}; END_TYPE;", n + 1))
        .collect();
    let schema = loaded(&format!(
        "{types} TYPE t100 = REAL; END_TYPE; ENTITY e; x : t0; END_ENTITY;"
    ));
    assert!(model_of(schema, "#1=E(1.);").validate().is_valid());
}

#[test]
fn a_derived_attribute_is_followed_along_a_chain_of_any_length() {
    let schema = loaded(
        "ENTITY link; before : OPTIONAL link; DERIVE size : INTEGER := NVL(before.size, 3); WHERE same : size = 3; END_ENTITY;",
    );
    let forwards: String = (2..=20_000)
        .map(|id| format!("#{id}=LINK(#{});", id - 1))
        .collect();
    let backwards: String = (1..20_000)
        .map(|id| format!("#{id}=LINK(#{});", id + 1))
        .collect();

    for data in [
        format!("#1=LINK($);{forwards}"),
        format!("{backwards}#20000=LINK($);"),
    ] {
        assert_eq!(brief(&model_of(schema, &data).validate()), [""; 0]);
    }
}
