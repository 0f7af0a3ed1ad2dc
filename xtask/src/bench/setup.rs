//! What every group of benchmarks is given.

use crate::corpus::Corpus;
use crate::project::offline;
use anyhow::Result;
use std::path::{Path, PathBuf};
use std::process::Command;

pub(super) struct Setup {
    pub(super) corpus: Corpus,
    pub(super) program: PathBuf,
    pub(super) scratch: PathBuf,
    pub(super) runs: usize,
    pub(super) profile: String,
}

impl Setup {
    pub(super) fn ours(&self, subcommand: &str) -> Command {
        let mut command = offline(&self.program, &self.scratch.join("cache"));
        command.arg(subcommand);
        command
    }

    /// The model, that many times over.
    pub(super) fn repeated(&self, model: &Path, times: usize) -> Result<PathBuf> {
        let out = self.scratch.join(format!(
            "{times}-{}",
            model.file_name().unwrap_or_default().display()
        ));
        self.corpus.make(
            "repeat_model.py",
            [model.as_ref(), times.to_string().as_ref()],
            out,
        )
    }

    pub(super) fn few_runs(&self) -> usize {
        self.runs.div_ceil(3)
    }
}

pub(super) fn with<const N: usize>(
    mut command: Command,
    arguments: [&dyn AsRef<std::ffi::OsStr>; N],
) -> Command {
    command.args(arguments.map(AsRef::as_ref));
    command
}
