//! Building the Python module, and running its tests, its lints and its type checks.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::project::{build_command, cargo, offline, python_environment, root, succeed, target};

#[derive(clap::Args)]
pub struct Python {
    /// The profile of cargo to build the module and the command with
    #[arg(long, default_value = "dev")]
    profile: String,
}

/// Builds the module, and gives a folder to put on `PYTHONPATH`. The packaging task tries the wheel itself.
pub fn build_module(profile: &str) -> Result<PathBuf> {
    let arguments = [
        "build",
        "--package",
        "ifc-express-python",
        "--profile",
        profile,
    ];
    succeed(
        cargo(root())
            .args(arguments)
            .env("PYO3_BUILD_EXTENSION_MODULE", "1"),
    )?;

    let site = target().join("python").join(profile);
    let package = site.join("ifc_express");
    fs::create_dir_all(&package)?;
    for entry in fs::read_dir(root().join("python/ifc_express"))? {
        let entry = entry?;
        if entry.path().is_file() {
            fs::copy(entry.path(), package.join(entry.file_name()))?;
        }
    }

    let built = target().join(if profile == "dev" { "debug" } else { profile });
    let library = format!(
        "{}_native{}",
        std::env::consts::DLL_PREFIX,
        std::env::consts::DLL_SUFFIX
    );
    fs::copy(
        built.join(library),
        package.join(if cfg!(windows) {
            "_native.pyd"
        } else {
            "_native.abi3.so"
        }),
    )?;
    Ok(site)
}

impl Python {
    pub fn run(self) -> Result<()> {
        let packages = ["mypy", "pandas", "pyright", "pytest", "ruff"].map(AsRef::as_ref);
        let tools = python_environment(&target().join("python/tools"), &packages)?;
        let site = build_module(&self.profile)?;
        let program = build_command(&self.profile)?;

        let run = |tool: &str, arguments: &str| -> Result<()> {
            let mut command = in_project(&tools.join(tool), &site, &program);
            let status = command.args(arguments.split(' ')).status()?;
            ensure!(status.success(), "`{tool} {arguments}` ended with {status}");
            Ok(())
        };
        run("ruff", "check --no-cache python xtask")?;
        run("ruff", "format --no-cache --check python xtask")?;

        let mypy = "--strict --ignore-missing-imports --cache-dir target/mypy";
        run(
            "mypy",
            &format!("{mypy} python/ifc_express python/backend python/tests xtask/peers"),
        )?;
        run("pytest", "--quiet -p no:cacheprovider python/tests")
    }
}

fn in_project(tool: &Path, site: &Path, program: &Path) -> Command {
    let mut command = offline(tool, &target().join("python/cache"));
    command
        .current_dir(root())
        .env("IFC_EXPRESS_PROGRAM", program)
        .env("PYTHONDONTWRITEBYTECODE", "1");
    if tool.ends_with("pytest") {
        command.env("PYTHONPATH", site);
    }
    command
}
