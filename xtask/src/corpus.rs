//! The corpus: published schemas, real models, and what is expected of them. It is not in this repository.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

pub const HOUSE: &str = "models/ifc4/archicad_fzk_haus.ifc";

pub struct Corpus(PathBuf);

/// One model. What is absent is not compared.
#[derive(Deserialize)]
pub struct Row {
    pub file: PathBuf,
    pub schema: PathBuf,
    pub instances: usize,
    #[serde(rename = "where")]
    pub domain_rules: Option<Vec<(u64, String)>>,
    pub unique: Option<Vec<(u64, String)>>,
    pub global: Option<Vec<String>>,
    pub structure: Option<Vec<u64>>,
    /// Instances that are too broken for one right answer.
    #[serde(default)]
    pub open: Vec<u64>,
    pub header_fault: Option<bool>,
}

impl Corpus {
    pub fn open(folder: &Path) -> Result<Self> {
        ensure!(folder.join("expected.jsonl").is_file(), "{} is no corpus: it has no expected.jsonl", folder.display());
        Ok(Self(folder.canonicalize()?))
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.0.join(relative)
    }

    pub fn schema(&self, name: &str) -> PathBuf {
        self.path(&format!("schemas/{name}.exp"))
    }

    /// The scripts that come with the corpus.
    pub fn tool(&self, name: &str) -> PathBuf {
        self.0.with_file_name("tools").join(name)
    }

    /// Those of the corpus and of the folder `cases` beside it, with full paths.
    pub fn rows(&self) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for folder in [self.0.clone(), self.0.with_file_name("cases")] {
            let path = folder.join("expected.jsonl");
            for line in fs::read_to_string(&path).with_context(|| path.display().to_string())?.lines() {
                let row: Row = serde_json::from_str(line)?;
                rows.push(Row { file: folder.join(&row.file), schema: folder.join(&row.schema), ..row });
            }
        }
        Ok(rows)
    }
}
