//! The command's contract: its output, its exit status, and what it leaves on disk.

use std::io::Read;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::setup::{Folder, assert_contains, file, run, zipped};

const FLAWED: &str = "SCHEMA flawed; ENTITY e; x : INTEGER; WHERE a : (x > 0) OR (y > 0); b : x <> 0; END_ENTITY; END_SCHEMA;";

fn people(count: usize) -> String {
    file(
        "IFC20_LONGFORM",
        &(1..=count)
            .map(|id| format!("#{id}=IFCPERSON($,$,$,$,$,(),());\n"))
            .collect::<String>(),
    )
}

fn folder() -> Folder {
    let faulty = people(5).replace(
        "\nENDSEC;\nEND",
        "#6=IFCORGANIZATION($,(),(),$);#7=IFCWALL(#6);\nENDSEC;\nEND",
    );
    Folder::new()
        .with_fixture("site")
        .with("faulty.ifc", faulty)
        .with("sound.ifc", people(0))
        .with("site.stp", file("SITE", "#1=WALL('w',$,12.,.BARE.,());"))
}

#[test]
fn the_exit_status_tells_faulty_input_from_a_wrong_call() {
    let folder = folder()
        .with(
            "broken.exp",
            "SCHEMA s; ENTITY e; x : y; END_ENTITY; END_SCHEMA;",
        )
        .with("flawed.exp", FLAWED)
        .with("cut.ifc", &people(2)[..150]);

    for (arguments, status) in [
        ("check site.exp", 0),
        ("check broken.exp", 1),
        ("check flawed.exp", 1),
        ("check sound.ifc", 1),
        ("check absent.exp", 2),
        ("check", 2),
        ("generate flawed.exp --out a", 0),
        ("generate broken.exp --out b", 1),
        ("generate site.exp --out c --only nothing", 2),
        ("generate site.exp --out c --name 1st", 2),
        ("generate site.exp --out c --type-format extent=Guid", 2),
        ("validate sound.ifc", 0),
        ("validate faulty.ifc sound.ifc", 1),
        ("validate cut.ifc", 1),
        ("validate site.exp", 1),
        ("validate faulty.ifc absent.ifc", 2),
        ("validate .", 2),
        ("validate --schema broken.exp site.stp", 1),
        ("summary faulty.ifc", 0),
        ("summary cut.ifc", 1),
        ("summary --schema site.exp sound.ifc", 1),
        ("diff site.exp flawed.exp", 0),
        ("diff site.exp flawed.exp --deny data", 1),
        ("diff site.exp site.exp --deny data --deny api", 0),
        ("graph site.exp --around nothing", 2),
        ("frobnicate", 2),
    ] {
        let ran = folder.run(arguments);
        assert_eq!(ran.status, status, "{arguments}: {}{}", ran.out, ran.err);
        assert!(
            !(ran.out + &ran.err).contains('\u{1B}'),
            "{arguments} has colour in a pipe"
        );
    }
}

#[test]
fn text_groups_findings_by_rule() {
    let ran = folder().run("validate faulty.ifc sound.ifc");
    insta::assert_snapshot!(ran.out);
    assert_eq!(
        (
            ran.err.as_str(),
            folder()
                .run("validate --all faulty.ifc")
                .out
                .matches("IfcPerson:")
                .count()
        ),
        ("", 5)
    );
}

#[test]
fn json_is_a_line_for_each_model() {
    let out = folder()
        .with("one.ifc", people(1))
        .run("validate --format json one.ifc sound.ifc")
        .out;
    let lines: Vec<Value> = out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let message = "#1 IfcPerson: IfcPerson.WR1: EXISTS(FamilyName) OR EXISTS(GivenName) is violated with FamilyName = ?, GivenName = ?";
    let finding = json!({"severity": "error", "kind": "where", "rule": "IfcPerson.WR1", "instance": 1, "entity": "IfcPerson", "line": 2, "message": message});

    assert_eq!(
        lines[0],
        json!({"file": "one.ifc", "schema": "IFC20_LONGFORM", "instances": 1, "unchecked": 0, "waived": 0, "findings": [finding]})
    );
    assert_eq!((lines.len(), &lines[1]["findings"]), (2, &json!([])));
}

#[test]
fn sarif_has_a_result_for_each_finding() {
    let folder = Folder::new().with("é#1.ifc", people(1));
    insta::assert_snapshot!(
        folder
            .run("validate --format sarif é#1.ifc")
            .out
            .replace(env!("CARGO_PKG_VERSION"), "VERSION")
    );
}

#[test]
fn rules_are_waived_by_flag_and_by_file() {
    let folder = folder()
        .with(
            "waivers.txt",
            "\u{FEFF}# Known.\r\nifcorganization.* # No name yet.\r\n\r\nIfcAddress.WR1\r\n",
        )
        .with("bad.txt", "a.b\nnonsense");
    let ran = folder.run("validate faulty.ifc --waive IfcPerson.WR1 --waivers waivers.txt");

    assert_eq!(
        (ran.status, ran.err.as_str()),
        (
            0,
            "warning: the waiver `IfcAddress.WR1` matches no finding\n"
        )
    );

    assert_contains(ran.out, "6 findings waived");
    assert_contains(
        folder.run("validate faulty.ifc --waivers bad.txt").err,
        "bad.txt:2: expected the name of a rule",
    );
}

#[test]
fn a_missing_schema_is_explained() {
    let ran = Folder::new()
        .with("house.ifc", file("SHIP_STRUCTURES_MIM_LF", ""))
        .run("validate house.ifc");
    assert_eq!(ran.status, 2);
    insta::assert_snapshot!(ran.err);
}

#[test]
fn the_header_picks_a_schema_from_a_folder() {
    let folder = folder().with_fixture("selects").with(
        "other.ifczip",
        zipped(&[(
            "m.ifc",
            file("SELECTS", "#1=POT(NATURAL(-1),$,$,$);").as_bytes(),
        )]),
    );

    let ran = folder.run("validate --schema . site.stp other.ifczip sound.ifc");
    for part in [
        "wall.not_too_high",
        "natural.not_negative",
        "2 errors, 0 warnings in 2 models",
        "1 other model could not be checked",
    ] {
        assert_contains(&ran.out, part);
    }

    assert_contains(
        ran.err,
        "sound.ifc: its schema is IFC20_LONGFORM, and none of the given files declares it",
    );
}

#[test]
fn only_what_reaches_a_mistake_in_the_schema_is_undecided() {
    let ran = folder()
        .with("flawed.exp", FLAWED)
        .with("m.stp", file("FLAWED", "#1=E(1);#2=E(0);"))
        .run("validate --schema flawed.exp m.stp");
    for part in [
        "error[undecided] e.a",
        "#2 e: the schema has a mistake: unknown name `y`",
        "error[where] e.b",
        "2 errors",
    ] {
        assert_contains(&ran.out, part);
    }
}

#[test]
fn a_model_of_another_schema_is_one_finding() {
    let ran = folder().run("validate --schema site.exp faulty.ifc");
    assert_contains(
        &ran.out,
        "the header names the schema IFC20_LONGFORM, not SITE, so the model was not read; `--ignore-schema-name`",
    );
    assert_contains(ran.out, "1 error, 0 warnings");
}

#[test]
fn summary_prints_the_header_and_the_counts() {
    let folder = folder().with(
        "odd.stp",
        file(
            "SITE",
            "#1=POINT((0.,0.));#2=POINT((1.,0.));#3=(A()WALL());",
        )
        .replace("FILE_NAME('',", r"FILE_NAME('a\X\1B[2Jb',"),
    );

    insta::assert_snapshot!(folder.run("summary --schema site.exp odd.stp").out);
    let piped = run(folder
        .command("summary -")
        .stdin(std::fs::File::open(folder.path("site.stp")).unwrap()));
    assert_contains(piped.out, "1  WALL");
}

#[test]
fn rewrite_replaces_a_model_and_nothing_else() {
    let folder = folder().with(
        "untidy.stp",
        file("SITE", "#02 = point( (1.50, 2.E0) ) ; /* r */"),
    );
    assert_eq!(folder.run("rewrite untidy.stp -o untidy.stp").status, 0);
    assert_contains(folder.read("untidy.stp"), "\n#2=POINT((1.5,2.));\n");
    assert_eq!(
        folder.run("rewrite untidy.stp -o -").out,
        folder.read("untidy.stp")
    );

    assert_eq!(
        ["site.exp", "out.ifczip"]
            .map(|out| folder.run(&format!("rewrite untidy.stp -o {out}")).status),
        [2, 0]
    );
    assert_contains(folder.read("site.exp"), "END_SCHEMA");
    assert_eq!(
        folder.run("rewrite out.ifczip -o -").out,
        folder.read("untidy.stp")
    );
}

#[test]
fn generate_replaces_only_what_it_generated() {
    let folder = folder()
        .with_fixture("empty")
        .with("mine/src/lib.rs", "// Mine.")
        .with("out/src/generated/notes.rs", "// Mine.");
    assert_contains(
        folder.run("generate site.exp --out mine").err,
        "was not generated by ifc-express",
    );
    assert!(
        folder.read("mine/src/lib.rs") == "// Mine." && !folder.path("mine/Cargo.toml").exists()
    );

    let modified = || {
        folder
            .path("out/src/generated/view.rs")
            .metadata()
            .and_then(|metadata| metadata.modified())
            .ok()
    };
    let times = ["site", "site", "empty"].map(|name| {
        (
            folder.run(&format!("generate {name}.exp --out out")).status,
            modified(),
        )
    });
    assert!(times[0].1.is_some() && times == [(0, times[0].1), (0, times[0].1), (0, None)]);
    assert_eq!(folder.read("out/src/generated/notes.rs"), "// Mine.");
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let folder = Folder::new().with("many.ifc", people(5000));
    for (arguments, status) in [("validate --all many.ifc", 1), ("rewrite many.ifc -o -", 0)] {
        let mut child = folder
            .command(arguments)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), output.stderr),
            (Some(status), vec![]),
            "{arguments}"
        );
    }
}

#[test]
fn colour_can_be_forced_and_forbidden() {
    let folder = folder();
    let is_coloured = |variable: &str| {
        run(folder
            .command("validate faulty.ifc")
            .env("CLICOLOR_FORCE", "1")
            .env_remove("NO_COLOR")
            .env(variable, "1"))
        .out
        .contains('\u{1B}')
    };

    assert_eq!(
        ["CLICOLOR_FORCE", "NO_COLOR"].map(is_coloured),
        [true, false]
    );
}

#[test]
fn help_has_examples_and_shells_have_completions() {
    let folder = Folder::new();
    let subcommands = "check generate validate summary rewrite properties extract remove merge migrate diff graph schemas cache completions";
    for subcommand in subcommands.split(' ').chain([""]) {
        assert_contains(
            folder.run(&format!("{subcommand} --help")).out,
            &format!("\n  ifc-express {subcommand}"),
        );
    }

    for shell in ["bash", "zsh", "fish", "powershell"].iter() {
        assert_contains(folder.run(&format!("completions {shell}")).out, "waivers");
    }
}
