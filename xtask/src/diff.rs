//! Comparing two schemas: their snapshots as text, and the report of changes.
//!
//! The command does the work, since the catalogue is in it.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use similar::{Algorithm, TextDiff};

use crate::project::{build_command, exit_with, releases, root, succeed};

/// `ifc4` is our folder, and `IFC4` the published schema.
fn argument_for(name: &str) -> Result<OsString> {
    Ok(if releases()?.iter().any(|release| release == name) {
        root().join("schemas").join(name).into()
    } else {
        name.into()
    })
}

/// The text of each snapshot, by the name of its file.
fn snapshots(program: &Path, schema: &OsString) -> Result<BTreeMap<String, String>> {
    let folder = tempfile::tempdir()?;
    succeed(
        Command::new(program)
            .arg("snapshot")
            .arg("--out")
            .arg(folder.path())
            .arg("--")
            .arg(schema),
    )?;
    let mut texts = BTreeMap::new();
    for entry in fs::read_dir(folder.path())? {
        let entry = entry?;
        let text = fs::read_to_string(entry.path())?;
        let (_header, body) = text.split_once("\n\n").unwrap_or_default();
        texts.insert(entry.file_name().display().to_string(), body.to_owned());
    }
    Ok(texts)
}

pub fn run(old: &str, new: &str) -> Result<()> {
    let program = build_command("dev")?;
    let schemas = [argument_for(old)?, argument_for(new)?];
    let (before, after) = (
        snapshots(&program, &schemas[0])?,
        snapshots(&program, &schemas[1])?,
    );

    let mut text = String::new();
    for file in before.keys().chain(after.keys()).collect::<BTreeSet<_>>() {
        let [before, after] =
            [&before, &after].map(|texts| texts.get(file).map_or("", String::as_str));
        let lines = TextDiff::configure()
            .algorithm(Algorithm::Patience)
            .diff_lines(before, after);
        text += &lines
            .unified_diff()
            .header(&format!("{old}/{file}"), &format!("{new}/{file}"))
            .to_string();
    }
    text += "\n";
    text += &exit_with(
        &[0, 1],
        Command::new(program).args(["diff", "--"]).args(schemas),
    )?;

    // A reader such as `head` may stop early.
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
