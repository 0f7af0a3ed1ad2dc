//! Time and memory beside the peers, as a Markdown table. `docs/performance.md` has the method.

mod compiling;
mod measure;
mod models;

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::corpus::Corpus;
use crate::project::{build_command, target};
use measure::Cost;

#[derive(clap::Args)]
pub struct Bench {
    /// The folder with `expected.jsonl`; the folder `tools` lies beside it
    #[arg(long)]
    corpus: PathBuf,
    /// Runs of each quick job. The slow ones run a third as often
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u8).range(1..))]
    runs: u8,
    /// Run only this group
    #[arg(long, value_parser = ["models", "compiling"])]
    only: Option<String>,
}

struct Setup {
    corpus: Corpus,
    program: PathBuf,
    scratch: PathBuf,
    runs: usize,
}

impl Setup {
    fn ours(&self, subcommand: &str) -> Command {
        let mut command = Command::new(&self.program);
        command.arg(subcommand).env("IFC_EXPRESS_CACHE", self.scratch.join("cache"));
        command
    }

    fn few_runs(&self) -> usize {
        self.runs.div_ceil(3)
    }
}

enum Target {
    AtLeast(f64),
    AtMost(f64),
}

fn with<const N: usize>(mut command: Command, arguments: [&dyn AsRef<std::ffi::OsStr>; N]) -> Command {
    command.args(arguments.map(AsRef::as_ref));
    command
}

fn describe(cost: Cost) -> String {
    let time =
        if cost.seconds < 1.0 { format!("{:.0} ms", cost.seconds * 1e3) } else { format!("{:.1} s", cost.seconds) };
    format!("{time}, {:.0} MB", cost.peak_bytes / 1e6)
}

fn print_row(work: &str, ours: &str, beside: &str, ratio: f64, meaning: &str, target: Target) {
    let (bound, is_met) = match target {
        Target::AtLeast(least) => (format!("at least {least}"), ratio >= least),
        Target::AtMost(most) => (format!("at most {most}"), ratio <= most),
    };
    println!("| {work} | {ours} | {beside} | {ratio:.2} {meaning} | {bound}{} |", if is_met { "" } else { ": MISSED" });
}

fn print_speedup(work: &str, ours: Cost, peer: &str, theirs: Cost, least: f64) {
    let (beside, ratio) = (format!("{peer}: {}", describe(theirs)), theirs.seconds / ours.seconds);
    print_row(work, &describe(ours), &beside, ratio, "times as fast", Target::AtLeast(least));
}

fn print_duration(work: &str, ours: Cost, peer: &str, theirs: Cost, most: f64) {
    let (beside, ratio) = (format!("{peer}: {}", describe(theirs)), ours.seconds / theirs.seconds);
    print_row(work, &describe(ours), &beside, ratio, "times as long", Target::AtMost(most));
}

impl Bench {
    pub fn run(self) -> Result<()> {
        let setup = Setup {
            corpus: Corpus::open(&self.corpus)?,
            program: build_command()?,
            scratch: target().join("bench"),
            runs: self.runs.into(),
        };
        std::fs::create_dir_all(&setup.scratch)?;
        println!("| Work | Ours | Beside | Ratio | Target |\n| --- | --- | --- | --- | --- |");
        let is_wanted = |group| self.only.as_deref().is_none_or(|only| only == group);
        is_wanted("models").then(|| models::run(&setup)).transpose()?;
        is_wanted("compiling").then(|| compiling::run(&setup)).transpose()?;
        Ok(())
    }
}
