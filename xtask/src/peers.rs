//! The programs that we are measured against. They are installed under `target`, and only ever run as processes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::corpus::Corpus;
use crate::project::{cargo, python_environment, root, succeed, target};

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

/// What its task `describe` gives.
#[derive(Deserialize)]
pub struct Description {
    pub instances: usize,
    /// By their GlobalIds.
    pub elements: BTreeMap<String, SeenElement>,
}

#[derive(Deserialize)]
pub struct SeenElement {
    pub container: Option<String>,
    pub placement: Option<[[f64; 4]; 4]>,
    pub sets: BTreeMap<String, BTreeMap<String, Value>>,
}

impl SeenElement {
    /// The first of its properties that `value_of` lacks or has another value for.
    pub fn differing_property<'a>(&self, value_of: impl Fn(&str, &str) -> Option<&'a Value>) -> Option<String> {
        let mut all =
            self.sets.iter().flat_map(|(set, values)| values.iter().map(move |(name, value)| (set, name, value)));
        let (set, name, value) =
            all.find(|(set, name, value)| !is_alike(value, value_of(set, name).unwrap_or(&Value::Null)))?;
        Some(format!("{set}.{name} is {:?}; expected {value}", value_of(set, name)))
    }
}

fn is_alike(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Number(_), Value::Number(_)) => one.as_f64() == other.as_f64(),
        (Value::Array(ones), Value::Array(others)) => {
            ones.len() == others.len() && ones.iter().zip(others).all(|(one, other)| is_alike(one, other))
        }
        _ => one == other,
    }
}

impl IfcOpenShell {
    pub fn install() -> Result<Self> {
        let packages = ["ifcopenshell", "ifcpatch", "pytest"].map(AsRef::as_ref);
        Ok(Self(python_environment(&folder().join("python"), &packages)?.join("python")))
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

    /// A task of `xtask/peers/ifcopenshell_peer.py`.
    pub fn task(&self, name: &str, model: &Path) -> Command {
        let mut command = Command::new(&self.0);
        command.arg(root().join("xtask/peers/ifcopenshell_peer.py")).arg(name).arg(model);
        command
    }

    pub fn ask<T: DeserializeOwned>(&self, task: &str, model: &Path) -> Result<T> {
        Ok(serde_json::from_str(&succeed(&mut self.task(task, model))?)?)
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
