//! Where things are in this project, and running its programs.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use anyhow::{Context, Result, ensure};
use ifc_express_codegen::Schema;

/// Those that users depend on, each after those that it needs.
pub const CRATES: [&str; 10] = [
    "ifc-express-runtime",
    "ifc-resources-generated",
    "ifc-express-schema",
    "ifc-express-rules",
    "ifc-express-generator",
    "ifc-express-releases",
    "ifc-express-requirements",
    "ifc-express-catalogue",
    "ifc-express-reports",
    "ifc-express-codegen",
];
/// The folder of `schemas` that holds rules for other schemas, and is none itself.
pub const AGREEMENTS: &str = "agreements";

/// The other folders of `schemas`, sorted. Each is a module of the bundled crate.
pub fn releases() -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in std::fs::read_dir(root().join("schemas"))? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.path().is_dir() && name != AGREEMENTS && !name.starts_with('.') {
            names.push(name);
        }
    }
    names.sort();
    Ok(names)
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .parent()
        .expect("xtask is in the workspace")
}

/// Where cargo builds, and where tasks keep what they can make again.
pub fn target() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR")
        .map_or_else(|| root().join("target"), |folder| root().join(folder))
}

/// One folder for the projects outside the workspace, so that the crates that they depend on build once.
pub fn outside_target() -> PathBuf {
    target().join("outside")
}

pub fn bundled_schema(release: &str) -> Result<Schema> {
    let schema = Schema::open(&[root().join("schemas").join(release)])?.strict()?;
    ensure!(
        schema.warnings().is_empty(),
        "our own schemas must have no warnings: {:#?}",
        schema.warnings()
    );
    Ok(schema)
}

pub fn cargo(folder: &Path) -> Command {
    let mut command = Command::new("cargo");
    command.current_dir(folder);
    command
}

/// Builds the command: with `release` as `cargo install` does, or with `dist` as it is published.
pub fn build_command(profile: &str) -> Result<PathBuf> {
    succeed(cargo(root()).args([
        "build",
        "--profile",
        profile,
        "--package",
        "ifc-express-codegen",
    ]))?;

    let folder = if profile == "dev" { "debug" } else { profile };
    Ok(target()
        .join(folder)
        .join(format!("ifc-express{}", std::env::consts::EXE_SUFFIX)))
}

/// Our command, which never reaches for the internet here.
pub fn offline(program: &Path, cache: &Path) -> Command {
    let mut command = Command::new(program);
    command
        .env("IFC_EXPRESS_CACHE", cache)
        .env("IFC_EXPRESS_OFFLINE", "1");
    command
}

/// A virtual environment with these packages. Gives the folder of its programs.
pub fn python_environment(folder: &Path, packages: &[&std::ffi::OsStr]) -> Result<PathBuf> {
    succeed(Command::new("python3").args(["-m", "venv"]).arg(folder))?;
    succeed(
        Command::new(folder.join("bin/python"))
            .args(["-m", "pip", "install", "--quiet"])
            .args(packages),
    )?;
    Ok(folder.join("bin"))
}

pub fn output(command: &mut Command) -> Result<Output> {
    command
        .output()
        .with_context(|| format!("cannot run {command:?}"))
}

/// The standard output of a command that must exit with one of `statuses`.
pub fn exit_with(statuses: &[i32], command: &mut Command) -> Result<String> {
    let Output {
        status,
        stdout,
        stderr,
    } = output(command)?;
    let [stdout, stderr] =
        [stdout, stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    ensure!(
        status.code().is_some_and(|code| statuses.contains(&code)),
        "{command:?} ended with {status}\n{stdout:.4000}\n{stderr:.8000}"
    );
    Ok(stdout)
}

pub fn succeed(command: &mut Command) -> Result<String> {
    exit_with(&[0], command)
}
