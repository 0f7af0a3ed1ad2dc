//! Input past a limit is refused with a message that names it, and long input below the limits works.

use std::process::Command;

use ifc_express_codegen::{Config, Diff, Schema};
use ifc_express_tests::site;

use crate::setup::{Folder, PROGRAM, assert_contains, file, model, run, zipped};

const MANY: usize = 100_000;

/// Runs the command with at most 1 GB of address space and 20 s of processor time, where a shell can set those.
#[track_caller]
fn assert_refused(arguments: &str, content: impl AsRef<[u8]>) {
    let folder = Folder::new().with("input", content);
    let mut capped = Command::new("sh");
    capped.current_dir(folder.path("")).args([
        "-c",
        &format!("ulimit -v 1000000; ulimit -t 20; exec \"$0\" {arguments} input"),
        PROGRAM,
    ]);
    let ran = run(&mut if cfg!(unix) { capped } else { folder.command(&format!("{arguments} input")) });
    assert_eq!(ran.status, 1, "{:.500}", ran.err);
    assert_contains(format!("{:.2000}{:.2000}", ran.out, ran.err), "limit");
}

fn rule(condition: &str) -> String {
    format!("SCHEMA s; ENTITY e; x : e; WHERE w : {condition}; END_ENTITY; END_SCHEMA;")
}

#[test]
fn deep_nesting_in_a_schema() {
    let nested = |open: &str, middle: &str, close: &str| open.repeat(MANY) + middle + &close.repeat(MANY);
    let declarations = |text: String| format!("SCHEMA s; {text} END_SCHEMA;");
    let chain = |link: fn(usize) -> String, last: &str| declarations((0..5000).map(link).collect::<String>() + last);
    for text in [
        rule(&nested("(", "1", ")")),
        rule(&nested("[", "1", "]")),
        rule(&nested("(* ", "", " *)")),
        rule(&nested("NOT ", "TRUE", "")),
        rule(&nested("1 + ", "1", "")),
        rule(&nested("", "x", ".x")),
        declarations(format!("TYPE t = {}; END_TYPE;", nested("LIST OF ", "REAL", ""))),
        declarations(format!("PROCEDURE p; {} END_PROCEDURE;", nested("IF TRUE THEN ", ";", " END_IF;"))),
        declarations(nested("PROCEDURE p; ", "", " END_PROCEDURE;")),
        chain(|n| format!("ENTITY e{n} SUBTYPE OF (e{}); END_ENTITY;\n", n + 1), "ENTITY e5000; END_ENTITY;"),
        chain(|n| format!("TYPE t{n} = t{}; END_TYPE;\n", n + 1), "TYPE t5000 = REAL; END_TYPE;"),
    ] {
        assert_refused("check", text);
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
        assert!(Config::new().module(&schema).unwrap().iter().any(|(_, text)| text.contains("fn e_w(")));
        assert_eq!(Diff::between(&schema, &schema).changes(), []);
    }
}

#[test]
fn deep_nesting_in_a_model() {
    for (open, close) in [("(", ")"), ("T(", ")")] {
        assert_refused("summary", file("S", &format!("#1=A({}1{});", open.repeat(MANY), close.repeat(MANY))));
    }
}

#[test]
fn a_model_or_a_zip_past_the_size_limit() {
    let padded = |bytes| file("S", &" ".repeat(bytes));
    assert_refused("summary --size-limit 1", padded(2 << 20));
    assert_refused("summary --size-limit 1", zipped(&[("m.ifc", padded(2 << 20).as_bytes())]));
    assert_refused("summary", zipped(&[("m.ifc", padded(80 << 20).as_bytes())]));
}

#[test]
fn a_chain_of_a_million_references() {
    let data: String =
        (1..=1_000_000).map(|id| format!("#{id}=NOTE(LABEL(''),#{},$,$);", id % 1_000_000 + 1)).collect();
    let model: site::Model = model(&data);
    assert!(model.validate().is_valid());
    assert_eq!(model.extract([500_u64]).unwrap().len(), 1_000_000);
}
