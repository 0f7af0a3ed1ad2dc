//! The corpus: published schemas, real models, and what is expected of them. It is not in this repository.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::project::succeed;

pub const HOUSE: &str = "models/ifc4/archicad_fzk_haus.ifc";
/// What `cad_shapes.py` makes, each with a size that gives about a megabyte.
pub const CAD_SHAPES: [(&str, usize); 5] = [
    ("pcurves", 4000),
    ("colours", 6000),
    ("shared", 10_000),
    ("bolts", 2000),
    ("nested", 400),
];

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
        ensure!(
            folder.join("expected.jsonl").is_file(),
            "{} is no corpus: it has no expected.jsonl",
            folder.display()
        );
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

    /// The files with this extension in a folder, by name.
    pub fn files(&self, folder: &str, extension: &str) -> Result<Vec<PathBuf>> {
        let entries = fs::read_dir(self.path(folder))
            .with_context(|| format!("the corpus has no {folder}"))?;
        let mut files = entries
            .map(|entry| Ok(entry?.path()))
            .collect::<Result<Vec<_>>>()?;
        files.retain(|file| file.extension().is_some_and(|own| own == extension));
        files.sort();
        Ok(files)
    }

    /// The published schemas that come with it.
    pub fn published_schemas(&self) -> Result<Vec<PathBuf>> {
        let mut schemas = [
            self.files("schemas", "exp")?,
            self.files("../catalogue", "exp")?,
            self.files("../catalogue/ifc4x3", "exp")?,
        ]
        .concat();

        // The edition of 2013 is not in the catalogue.
        schemas.retain(|schema| *schema != self.schema("IFC4"));
        Ok(schemas)
    }

    /// The published templates of property sets.
    pub fn templates(&self) -> Result<Vec<PathBuf>> {
        self.files("../catalogue/templates", "ifc")
    }

    /// The rows of `expected.jsonl` in a folder beside the corpus, and that folder.
    pub fn expected<T: serde::de::DeserializeOwned>(
        &self,
        name: &str,
    ) -> Result<(Vec<T>, PathBuf)> {
        let folder = self.0.with_file_name(name);
        let path = folder.join("expected.jsonl");
        let text = fs::read_to_string(&path).with_context(|| path.display().to_string())?;
        Ok((
            text.lines()
                .map(serde_json::from_str)
                .collect::<Result<_, _>>()?,
            folder,
        ))
    }

    /// Runs one of its scripts, and keeps what that prints in a file, unless the file is there.
    pub fn make(&self, tool: &str, arguments: [&OsStr; 2], out: PathBuf) -> Result<PathBuf> {
        if !out.exists() {
            let temporary = out.with_extension("tmp");
            succeed(
                Command::new("python3")
                    .arg(self.tool(tool))
                    .args(arguments)
                    .stdout(fs::File::create(&temporary)?),
            )?;
            fs::rename(temporary, &out)?;
        }
        Ok(out)
    }

    /// Those of the corpus and of the folder `cases` beside it, with full paths.
    pub fn rows(&self) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for folder in [self.0.clone(), self.0.with_file_name("cases")] {
            let path = folder.join("expected.jsonl");
            for line in fs::read_to_string(&path)
                .with_context(|| path.display().to_string())?
                .lines()
            {
                let row: Row = serde_json::from_str(line)?;
                rows.push(Row {
                    file: folder.join(&row.file),
                    schema: folder.join(&row.schema),
                    ..row
                });
            }
        }
        Ok(rows)
    }
}
