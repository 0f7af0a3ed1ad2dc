//! The crate of each published schema has all its rules, and compiles with no warning.

use std::fs;

use anyhow::{Result, ensure};

use super::setup::Setup;
use crate::project::{cargo, succeed};

/// Each schema, and the number of WHERE rules of its entities and types where that is published.
const SCHEMAS: [(&str, Option<usize>); 7] = [
    ("IFC2X3_TC1.exp", Some(363)),
    ("IFC4_ADD2_TC1.exp", Some(677)),
    ("IFC4X3_ADD2.exp", Some(777)),
    ("AP203.exp", None),
    ("AP214E3.exp", None),
    ("AP242.exp", Some(2261)),
    ("resources", None),
];

/// All sets of all three releases must compile.
fn options_for(schema: &str) -> &'static [&'static str] {
    if schema.starts_with("IFC") {
        &["--property-sets", "all"]
    } else {
        &[]
    }
}

pub(super) fn check(setup: &Setup) -> Result<String> {
    let folder = setup.scratch.join("crates");
    fs::create_dir_all(&folder)?;
    let names = SCHEMAS.map(|(file, _)| file.trim_end_matches(".exp").to_ascii_lowercase());

    // As members of one workspace they share a runtime, and build side by side.
    fs::write(
        folder.join("Cargo.toml"),
        format!("[workspace]\nresolver = \"3\"\nmembers = {names:?}\n"),
    )?;

    let mut total = 0;
    for ((file, expected), name) in SCHEMAS.iter().zip(&names) {
        let schema = setup.corpus.path(&format!("schemas/{file}"));
        succeed(
            setup
                .command("generate")
                .arg(&schema)
                .args(options_for(file))
                .args(["--name", name, "--runtime"])
                .arg(crate::project::root())
                .arg("--out")
                .arg(folder.join(name)),
        )?;
        let generated = |part: &str| {
            fs::read_to_string(folder.join(name).join(format!("src/generated/{part}.rs")))
        };

        let rules = generated("rules")? + &generated("algorithms")? + &generated("constant")?;
        let count = generated("tables")?.matches("code: &Method(").count();
        ensure!(
            expected.is_none_or(|expected| expected == count),
            "{file} has {expected:?} rules, and its crate has {count}"
        );
        ensure!(
            *file != "AP242.exp" || rules.matches("```text\n/// FUNCTION ").count() == 280,
            "the crate of {file} lacks functions"
        );
        let mistakes = rules.matches("the schema has a mistake").count();
        let known = if *file == "resources" {
            rules.matches("`representation_item`").count()
        } else {
            0
        };
        ensure!(
            mistakes == known,
            "{mistakes} expressions of {file} cannot be evaluated"
        );
        total += count;
    }

    succeed(
        cargo(&folder)
            .args(["clippy", "--workspace", "--", "-D", "warnings"])
            // Only so are the quick checks of structure compiled.
            .env("CARGO_PROFILE_DEV_DEBUG_ASSERTIONS", "false")
            .env("CARGO_INCREMENTAL", "0"),
    )?;
    succeed(
        cargo(&folder)
            .args(["doc", "--no-deps", "--package", "resources"])
            .env("RUSTDOCFLAGS", "-D warnings"),
    )?;

    Ok(format!(
        "{} crates with {total} WHERE rules compile with no warning",
        names.len()
    ))
}
