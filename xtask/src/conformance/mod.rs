//! The product, run as users run it, against the corpus.

mod browser;
mod crates;
mod examples;
mod findings;
mod releases;
mod round_trip;
mod schemas;

use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::corpus::Corpus;
use crate::project::{build_command, target};

#[derive(clap::Args)]
pub struct Conformance {
    /// The folder with `expected.jsonl`; the folders `cases` and `tools` lie beside it
    #[arg(long)]
    corpus: PathBuf,
    /// Also test the HTML report in this Chromium
    #[arg(long, value_name = "PROGRAM")]
    browser: Option<PathBuf>,
    /// Also install IfcOpenShell with pip, and have it read what we write
    #[arg(long)]
    ifcopenshell: bool,
    /// Run only these steps
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
}

/// What every step needs.
struct Setup {
    corpus: Corpus,
    program: PathBuf,
    scratch: PathBuf,
}

impl Setup {
    fn command(&self, subcommand: &str) -> Command {
        let mut command = Command::new(&self.program);
        command.arg(subcommand).env("IFC_EXPRESS_CACHE", self.scratch.join("cache"));
        command
    }
}

impl Conformance {
    pub fn run(self) -> Result<()> {
        let setup = Setup {
            corpus: Corpus::open(&self.corpus)?,
            program: build_command()?,
            scratch: target().join("conformance"),
        };
        std::fs::create_dir_all(&setup.scratch)?;
        let not_asked = |flag| Ok(format!("not run; it needs {flag}"));
        // Each gives a line on what it has compared.
        let steps: [(&str, &dyn Fn() -> Result<String>); 8] = [
            ("schemas", &|| schemas::check(&setup)),
            ("round-trip", &|| round_trip::check(&setup)),
            ("releases", &|| releases::check(&setup)),
            ("findings", &|| findings::check(&setup)),
            ("crates", &|| crates::check(&setup)),
            ("examples", &|| examples::check(&setup)),
            ("browser", &|| {
                self.browser.as_ref().map_or_else(|| not_asked("--browser"), |program| browser::check(&setup, program))
            }),
            ("ifcopenshell", &|| {
                if self.ifcopenshell { examples::check_with_ifcopenshell(&setup) } else { not_asked("--ifcopenshell") }
            }),
        ];
        ensure!(
            self.only.iter().all(|name| steps.iter().any(|step| step.0 == name)),
            "the steps are {:?}",
            steps.map(|step| step.0)
        );
        let mut failed = Vec::new();
        for (name, step) in
            steps.iter().filter(|(name, _)| self.only.is_empty() || self.only.iter().any(|wanted| wanted == name))
        {
            let start = Instant::now();
            match step() {
                Ok(line) => println!("{name}: {line} ({:.0?})", start.elapsed()),
                Err(error) => {
                    println!("{name}: FAILED: {error:#}");
                    failed.push(name);
                }
            }
        }
        ensure!(failed.is_empty(), "these steps failed: {failed:?}");
        Ok(())
    }
}
