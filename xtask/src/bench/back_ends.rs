//! Validating by a generated crate, beside the same schema loaded: in one program, with Cargo's plain release profile.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::measure::median;

use super::setup::{Setup, with};
use super::table::{Target, print_row};
use crate::corpus::HOUSE;
use crate::project::{cargo, root, succeed};

const SCHEMAS: [&str; 3] = ["IFC4", "AP214E3", "AP203"];

/// The real CAD files that are of one of those, each with the position of its schema.
const CAD_FILES: [(&str, usize); 3] = [
    ("inventor_robot_ap214", 1),
    ("kicad_board_ap214", 1),
    ("solidworks_ship_ap203", 2),
];

/// A program with a crate for each of the [`SCHEMAS`].
fn build(setup: &Setup) -> Result<PathBuf> {
    let folder = setup.scratch.join("back-ends");
    fs::create_dir_all(folder.join("src"))?;
    let mut manifest = format!(
        "[package]\nname = \"back-ends\"\nedition = \"2024\"\n\n[workspace]\nmembers = [\"schema_*\"]\n\n[dependencies]\n\
         ifc-express-generator = {{ path = {:?}, features = [\"load\"] }}\nifc-express-runtime.path = {:?}\n",
        root().join("crates/generator"),
        root().join("ifc-express-runtime"),
    );
    fs::write(folder.join("Cargo.toml"), &manifest)?;

    let mut schemas = String::new();
    for (position, schema) in SCHEMAS.iter().enumerate() {
        let name = format!("schema_{position}");
        let (schema, out) = (setup.corpus.schema(schema), folder.join(&name));
        succeed(&mut with(
            setup.ours("generate"),
            [
                &schema,
                &"--name",
                &name,
                &"--runtime",
                &root(),
                &"--out",
                &out,
            ],
        ))?;
        manifest += &format!("{name}.path = {name:?}\n");
        schemas += &format!("{name}::Schema::schema(), ");
    }
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("src/schemas.rs"), format!("[{schemas}]"))?;
    fs::write(
        folder.join("src/main.rs"),
        include_str!("back_ends_program.rs"),
    )?;
    succeed(cargo(&folder).args(["build", "--release", "--target-dir", "target"]))?;
    Ok(folder.join("target/release/back-ends"))
}

/// The median seconds by the generated crate, and by the loaded schema.
fn measure(setup: &Setup, program: &Path, position: usize, model: &Path) -> Result<[f64; 2]> {
    let schema = setup.corpus.schema(SCHEMAS[position]);
    let (position, runs) = (position.to_string(), setup.runs.to_string());
    let printed = succeed(&mut with(
        Command::new("taskset"),
        [&"-c", &"0", &program, &position, &schema, &model, &runs],
    ))?;
    let mut seconds = [Vec::new(), Vec::new()];
    for line in printed.lines() {
        let (compiled, loaded) = line.split_once(' ').context("a line has two figures")?;
        seconds[0].push(compiled.parse()?);
        seconds[1].push(loaded.trim().parse()?);
    }
    Ok(seconds.map(median))
}

fn print_comparison(work: &str, [compiled, loaded]: [f64; 2]) {
    print_row(
        &format!("`validate` by a generated crate, {work}"),
        &format!("{:.0} ms", compiled * 1e3),
        &format!("the schema loaded: {:.0} ms", loaded * 1e3),
        loaded / compiled,
        "times as fast",
        Target::AtLeast(1.5),
    );
}

pub(super) fn run(setup: &Setup) -> Result<()> {
    let program = build(setup)?;
    let large = setup.repeated(&setup.corpus.path(HOUSE), 19)?;
    print_comparison("the large model", measure(setup, &program, 0, &large)?);

    for (name, position) in CAD_FILES {
        let model = setup.repeated(&setup.corpus.path(&format!("../cad/{name}.stp")), 5)?;
        let seconds = measure(setup, &program, position, &model)?;
        print_comparison(&format!("{name} five times over"), seconds);
    }
    Ok(())
}
