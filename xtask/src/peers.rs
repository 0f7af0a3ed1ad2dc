//! The programs that we are measured against. They are installed under `target`, and only ever run as processes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::corpus::Corpus;
use crate::project::{cargo, offline, python_environment, root, succeed, target};

pub fn folder() -> PathBuf {
    target().join("peers")
}

/// openbim-step and ifc-validate, behind one command.
pub fn rust_peers() -> Result<PathBuf> {
    succeed(
        cargo(&root().join("xtask/peers"))
            .args(["build", "--release", "--target-dir"])
            .arg(folder()),
    )?;
    Ok(folder().join("release/peers"))
}

/// The generator of iso-10303.
pub fn gencode() -> Result<PathBuf> {
    succeed(
        cargo(root())
            .args([
                "install",
                "iso-10303",
                "--version",
                "0.5.0",
                "--features",
                "gencode",
                "--root",
            ])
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

/// What its task `shapes` gives for one element.
#[derive(Deserialize, Debug)]
pub struct Shape {
    /// The lowest corner of its box, and then the highest.
    pub corners: [f64; 6],
    pub area: f64,
    pub volume: f64,
    pub on_map: Option<[f64; 3]>,
}

/// By their GlobalIds.
pub type Shapes = BTreeMap<String, Shape>;

impl Shape {
    /// Curves are cut into other facets in another unit or release, so sizes may differ a little.
    pub fn has_size_of(&self, other: &Self) -> bool {
        let is_near =
            |one: f64, other: f64| (one - other).abs() <= 0.02 * one.abs().max(other.abs()) + 1e-6;
        is_near(self.area, other.area) && is_near(self.volume, other.volume)
    }

    pub fn has_box_of(&self, other: &Self) -> bool {
        const CENTIMETRE: f64 = 0.01;
        self.corners
            .iter()
            .zip(other.corners)
            .all(|(one, other)| (one - other).abs() <= CENTIMETRE)
    }
}

impl SeenElement {
    /// The first of its properties that `value_of` lacks or has another value for.
    pub fn differing_property<'a>(
        &self,
        value_of: impl Fn(&str, &str) -> Option<&'a Value>,
    ) -> Option<String> {
        let mut all = self
            .sets
            .iter()
            .flat_map(|(set, values)| values.iter().map(move |(name, value)| (set, name, value)));
        let (set, name, value) = all.find(|(set, name, value)| {
            !is_alike(value, value_of(set, name).unwrap_or(&Value::Null))
        })?;
        Some(format!(
            "{set}.{name} is {:?}; expected {value}",
            value_of(set, name)
        ))
    }
}

fn is_alike(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Number(_), Value::Number(_)) => one.as_f64() == other.as_f64(),
        (Value::Array(ones), Value::Array(others)) => {
            ones.len() == others.len()
                && ones
                    .iter()
                    .zip(others)
                    .all(|(one, other)| is_alike(one, other))
        }
        _ => one == other,
    }
}

impl IfcOpenShell {
    pub fn install() -> Result<Self> {
        let packages =
            ["ifcopenshell", "ifcpatch", "ifctester", "ifcfast", "pytest"].map(AsRef::as_ref);
        Ok(Self(
            python_environment(&folder().join("python"), &packages)?.join("python"),
        ))
    }

    pub fn version(&self) -> Result<String> {
        Ok(succeed(
            Command::new(&self.0).args(["-c", "import ifcopenshell; print(ifcopenshell.version)"]),
        )?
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
        Ok(serde_json::from_str(&succeed(
            &mut self.validation(corpus, model),
        )?)?)
    }

    /// A task of `xtask/peers/ifcopenshell_peer.py`.
    pub fn task(&self, name: &str, model: &Path) -> Command {
        let mut command = Command::new(&self.0);
        command
            .arg(root().join("xtask/peers/ifcopenshell_peer.py"))
            .arg(name)
            .arg(model);
        command
    }

    pub fn ask<T: DeserializeOwned>(&self, task: &str, model: &Path) -> Result<T> {
        Ok(serde_json::from_str(&succeed(
            &mut self.task(task, model),
        )?)?)
    }

    /// `xtask/peers/habits.py`, which runs under IfcOpenShell, or under our module if its folder is given.
    pub fn habits(&self, ours: Option<(&Path, &Path)>, task: &str, model: &Path) -> Command {
        let mut command = ours.map_or_else(
            || Command::new(&self.0),
            |(_, cache)| offline(&self.0, cache),
        );
        command.envs(ours.map(|(site, _)| ("PYTHONPATH", site)));

        let module = if ours.is_some() {
            "ifc_express"
        } else {
            "ifcopenshell"
        };
        command
            .arg(root().join("xtask/peers/habits.py"))
            .args([module, task])
            .arg(model);
        command
    }

    /// `xtask/peers/ids_peers.py`, for `ifctester` or `ifcfast`.
    pub fn ids(&self, peer: &str, ids: &Path, model: &Path) -> Command {
        let mut command = Command::new(&self.0);
        command
            .arg(root().join("xtask/peers/ids_peers.py"))
            .arg(peer)
            .args([ids, model]);
        command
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
