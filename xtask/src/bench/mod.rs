//! Time and memory beside the peers, as a Markdown table. `docs/performance.md` has the method.

mod cad;
mod compiling;
mod editing;
mod measure;
mod migrating;
mod models;
mod python;
mod requirements;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::corpus::Corpus;
use crate::project::{build_command, offline, succeed, target};
use measure::Cost;

type Group = (&'static str, fn(&Setup) -> Result<()>);

const GROUPS: [Group; 7] = [
    ("models", models::run),
    ("cad", cad::run),
    ("editing", editing::run),
    ("migrating", migrating::run),
    ("requirements", requirements::run),
    ("python", python::run),
    ("compiling", compiling::run),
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

struct Setup {
    corpus: Corpus,
    program: PathBuf,
    scratch: PathBuf,
    runs: usize,
    profile: String,
}

impl Setup {
    fn ours(&self, subcommand: &str) -> Command {
        let mut command = offline(&self.program, &self.scratch.join("cache"));
        command.arg(subcommand);
        command
    }

    /// The model, that many times over.
    fn repeated(&self, model: &Path, times: usize) -> Result<PathBuf> {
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

    fn few_runs(&self) -> usize {
        self.runs.div_ceil(3)
    }
}

enum Target {
    AtLeast(f64),
    AtMost(f64),
}

fn with<const N: usize>(
    mut command: Command,
    arguments: [&dyn AsRef<std::ffi::OsStr>; N],
) -> Command {
    command.args(arguments.map(AsRef::as_ref));
    command
}

fn describe(cost: Cost) -> String {
    let time = if cost.seconds < 1.0 {
        format!("{:.0} ms", cost.seconds * 1e3)
    } else {
        format!("{:.1} s", cost.seconds)
    };
    format!("{time}, {:.0} MB", cost.peak_bytes / 1e6)
}

fn print_row(work: &str, ours: &str, beside: &str, ratio: f64, meaning: &str, target: Target) {
    let (bound, is_met) = match target {
        Target::AtLeast(least) => (format!("at least {least}"), ratio >= least),
        Target::AtMost(most) => (format!("at most {most}"), ratio <= most),
    };
    println!(
        "| {work} | {ours} | {beside} | {ratio:.2} {meaning} | {bound}{} |",
        if is_met { "" } else { ": MISSED" }
    );
}

fn print_speedup(work: &str, ours: Cost, peer: &str, theirs: Cost, least: f64) {
    let beside = format!("{peer}: {}", describe(theirs));
    let ratio = theirs.seconds / ours.seconds;
    print_row(
        work,
        &describe(ours),
        &beside,
        ratio,
        "times as fast",
        Target::AtLeast(least),
    );
}

fn print_duration(work: &str, ours: Cost, peer: &str, theirs: Cost, most: f64) {
    let beside = format!("{peer}: {}", describe(theirs));
    let ratio = ours.seconds / theirs.seconds;
    print_row(
        work,
        &describe(ours),
        &beside,
        ratio,
        "times as long",
        Target::AtMost(most),
    );
}

/// How much more a byte of the larger model costs, in time or in memory, whichever has grown more.
fn growth_for_a_byte([(small, before), (large, after)]: [(&Path, Cost); 2]) -> Result<f64> {
    let growth = large.metadata()?.len() as f64 / small.metadata()?.len() as f64;
    Ok((after.seconds / before.seconds).max(after.peak_bytes / before.peak_bytes) / growth)
}

fn print_growth(work: &str, costs: [(&Path, Cost); 2], most: f64) -> Result<()> {
    let beside = format!("a tenth of it: {}", describe(costs[0].1));
    let ratio = growth_for_a_byte(costs)?;
    print_row(
        work,
        &describe(costs[1].1),
        &beside,
        ratio,
        "times the time or memory for a byte",
        Target::AtMost(most),
    );
    Ok(())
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
