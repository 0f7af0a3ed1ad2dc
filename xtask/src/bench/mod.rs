//! Time and memory beside the peers, as a Markdown table. `docs/performance.md` has the method.

mod back_ends;
mod cad;
mod compiling;
mod editing;
mod measure;
mod migrating;
mod models;
mod python;
mod requirements;
mod setup;
mod table;

use std::path::PathBuf;

use anyhow::Result;

use crate::corpus::Corpus;
use crate::project::{build_command, succeed, target};
use setup::Setup;

type Group = (&'static str, fn(&Setup) -> Result<()>);

const GROUPS: [Group; 8] = [
    ("models", models::run),
    ("cad", cad::run),
    ("editing", editing::run),
    ("migrating", migrating::run),
    ("requirements", requirements::run),
    ("python", python::run),
    ("compiling", compiling::run),
    ("back-ends", back_ends::run),
];

#[derive(clap::Args)]
pub struct Bench {
    /// The folder with `expected.jsonl`; the folder `tools` lies beside it
    #[arg(long)]
    corpus: PathBuf,
    /// Runs of each quick job. The slow ones run a third as often
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u8).range(1..))]
    runs: u8,
    /// Run only this group
    #[arg(long, value_parser = GROUPS.map(|(name, _)| name))]
    only: Option<String>,

    /// The profile of cargo to measure: `dist` as it is published, or `release` as `cargo install` builds it
    #[arg(long, default_value = "dist")]
    profile: String,
}

impl Bench {
    pub fn run(self) -> Result<()> {
        let setup = Setup {
            corpus: Corpus::open(&self.corpus)?,
            program: build_command(&self.profile)?,
            profile: self.profile.clone(),
            scratch: target().join("bench"),
            runs: self.runs.into(),
        };

        std::fs::create_dir_all(&setup.scratch)?;
        println!("| Work | Ours | Beside | Ratio | Target |\n| --- | --- | --- | --- | --- |");
        succeed(
            setup
                .ours("schemas")
                .arg("add")
                .args(setup.corpus.published_schemas()?)
                .args(setup.corpus.templates()?),
        )?;

        let mut wanted = GROUPS
            .iter()
            .filter(|(name, _)| self.only.as_deref().is_none_or(|only| only == *name));
        wanted.try_for_each(|(_, run)| run(&setup))
    }
}
