//! Checking a schema, generating its crate, and building that.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::SystemTime;

use anyhow::{Result, ensure};

use super::measure::{Job, in_turns};
use super::setup::{Setup, with};
use super::table::{print_duration, print_speedup};

use crate::peers;
use crate::project::{cargo, succeed};

/// The peer reads no remarks. Those of this schema do not nest.
fn without_remarks(text: &str) -> String {
    let mut pieces = text.split("(*");
    pieces
        .next()
        .into_iter()
        .chain(pieces.filter_map(|piece| Some(piece.split_once("*)")?.1)))
        .collect()
}

fn build(folder: &Path) -> Command {
    let mut command = cargo(folder);
    command
        .args(["build", "--target-dir", "target"])
        .env("CARGO_INCREMENTAL", "0");
    command
}

fn touch(folder: &Path) -> Result<()> {
    Ok(File::options()
        .append(true)
        .open(folder.join("src/lib.rs"))?
        .set_modified(SystemTime::now())?)
}

pub(super) fn run(setup: &Setup) -> Result<()> {
    let schema = setup.corpus.schema("IFC4");
    let [ours, theirs] = ["ours", "theirs"].map(|name| setup.scratch.join(name));
    let text = without_remarks(&String::from_utf8_lossy(&fs::read(&schema)?));
    fs::create_dir_all(theirs.join("src"))?;
    fs::write(theirs.join("IFC4.exp"), &text)?;
    fs::write(theirs.join("src/lib.rs"), "pub mod parser;\n")?;
    fs::write(
        theirs.join("Cargo.toml"),
        "[package]\nname = \"theirs\"\nedition = \"2021\"\n\n[dependencies]\niso-10303 = \"=0.5.0\"\n\n[workspace]\n",
    )?;
    let gencode = with(
        Command::new(peers::gencode()?),
        [
            &theirs.join("IFC4.exp"),
            &theirs.join("src/parser.rs"),
            &"Ifc4",
        ],
    );
    let check = || with(setup.ours("check"), [&schema]);
    ensure!(
        succeed(&mut check())?.contains(&format!(
            "has {} entities",
            text.matches("END_ENTITY").count()
        )),
        "we miscount the entities"
    );

    // An unchanged file is not written again, so each run starts without them.
    let remove_output = || {
        Ok(fs::remove_dir_all(ours.join("src")).or_else(|error| {
            if ours.join("src").exists() {
                Err(error)
            } else {
                Ok(())
            }
        })?)
    };

    let generate = Job::on_one_core(with(setup.ours("generate"), [&schema, &"--out", &ours]))
        .after(&remove_output);
    let [checked, generated, peer] = in_turns(
        setup.runs,
        [
            Job::on_one_core(check()),
            generate,
            Job::on_one_core(gencode),
        ],
    )?;
    print_speedup("`check` of IFC4", checked, "gencode", peer, 150.0);
    print_speedup("`generate` of IFC4", generated, "gencode", peer, 20.0);

    let diff = with(setup.ours("diff"), [&"IFC4", &"IFC4X3"]);
    let [compared, loaded] = in_turns(setup.runs, [diff, check()].map(Job::on_one_core))?;
    print_duration(
        "`diff IFC4 IFC4X3`",
        compared,
        "our `check` of IFC4",
        loaded,
        4.0,
    );

    let with_serde = || with(build(&ours), [&"--features", &"serde"]);
    for mut command in [build(&ours), with_serde(), build(&theirs)] {
        succeed(&mut command)?;
    }
    let touch_ours = || touch(&ours);
    let touch_theirs = || touch(&theirs);
    let jobs = [
        Job::on_one_core(build(&ours)).after(&touch_ours),
        Job::on_one_core(with_serde()).after(&touch_ours),
        Job::on_one_core(build(&theirs)).after(&touch_theirs),
    ];
    let [built, serde, peer] = in_turns(setup.few_runs(), jobs)?;
    print_duration(
        "debug build of its crate, with all rules",
        built,
        "gencode's crate, with none",
        peer,
        1.3,
    );
    print_duration("the same with `serde`", serde, "the same", peer, 2.0);
    Ok(())
}
