//! The programs that we are measured against. They are installed under `target`, and only ever run as processes.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use serde::Deserialize;

use crate::corpus::Corpus;
use crate::project::{cargo, root, succeed, target};

pub fn folder() -> PathBuf {
    target().join("peers")
}

/// openbim-step and ifc-validate, behind one command.
pub fn rust_peers() -> Result<PathBuf> {
    succeed(cargo(&root().join("xtask/peers")).args(["build", "--release", "--target-dir"]).arg(folder()))?;
    Ok(folder().join("release/peers"))
}

/// The generator of iso-10303.
pub fn gencode() -> Result<PathBuf> {
    succeed(
        cargo(root())
            .args(["install", "iso-10303", "--version", "0.5.0", "--features", "gencode", "--root"])
            .arg(folder()),
    )?;
    Ok(folder().join("bin/gencode"))
}

pub struct IfcOpenShell(PathBuf);

/// What IfcOpenShell finds in a model.
#[derive(Deserialize)]
pub struct Verdict {
    pub instances: usize,
    pub rules: Vec<(Option<u64>, String)>,
    pub structure: Vec<(Option<u64>, String)>,
    pub undecided: Vec<(Option<u64>, String)>,
}

impl IfcOpenShell {
    pub fn install() -> Result<Self> {
        let environment = folder().join("python");
        succeed(Command::new("python3").args(["-m", "venv"]).arg(&environment))?;
        let python = environment.join("bin/python");
        succeed(Command::new(&python).args(["-m", "pip", "install", "--quiet", "ifcopenshell", "pytest"]))?;
        Ok(Self(python))
    }

    pub fn version(&self) -> Result<String> {
        Ok(succeed(Command::new(&self.0).args(["-c", "import ifcopenshell; print(ifcopenshell.version)"]))?
            .trim()
            .to_owned())
    }

    /// The command that prints a [`Verdict`].
    pub fn validation(&self, corpus: &Corpus, model: &Path) -> Command {
        let mut command = Command::new(&self.0);
        command.arg(corpus.tool("reference_findings.py")).arg(model);
        command
    }

    pub fn validate(&self, corpus: &Corpus, model: &Path) -> Result<Verdict> {
        Ok(serde_json::from_str(&succeed(&mut self.validation(corpus, model))?)?)
    }

    /// How many instances it reads from each model.
    pub fn count(&self, models: &[PathBuf]) -> Result<Vec<usize>> {
        let script = "import ifcopenshell, sys; print(*(len(list(ifcopenshell.open(path))) for path in sys.argv[1:]))";
        succeed(Command::new(&self.0).args(["-c", script]).args(models))?
            .split_whitespace()
            .map(|count| Ok(count.parse()?))
            .collect()
    }
}
