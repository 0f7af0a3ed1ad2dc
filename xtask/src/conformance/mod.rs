//! The product, run as users run it, against the corpus.

mod back_ends;
mod browser;
mod building;
mod cad;
mod catalogue;
mod crates;
mod examples;
mod findings;
mod meaning;
mod merging;
mod migrations;
mod python;
mod releases;
mod requirements;
mod round_trip;
mod schemas;
mod setup;
mod shortcuts;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::corpus::Corpus;
use crate::peers::IfcOpenShell;
use crate::project::{build_command, succeed, target};
use setup::Setup;

#[derive(clap::Args)]
pub struct Conformance {
    /// The folder with `expected.jsonl`; the folders `agreements`, `cad`, `cases`, `catalogue`, `faults`, `ids` and `tools` lie beside it
    #[arg(long)]
    corpus: PathBuf,
    /// Also test the HTML report in this Chromium
    #[arg(long, value_name = "PROGRAM")]
    browser: Option<PathBuf>,
    /// Also install IfcOpenShell with pip, and compare with what it reads
    #[arg(long)]
    ifcopenshell: bool,
    /// Run only these steps
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
}

impl Conformance {
    pub fn run(self) -> Result<()> {
        let setup = Setup {
            corpus: Corpus::open(&self.corpus)?,
            program: build_command("release")?,
            scratch: target().join("conformance"),
            peer: self.ifcopenshell.then(IfcOpenShell::install).transpose()?,
        };
        std::fs::create_dir_all(&setup.scratch)?;
        succeed(
            setup
                .command("schemas")
                .arg("add")
                .args(setup.corpus.published_schemas()?)
                .args(setup.corpus.templates()?),
        )?;
        let not_asked = |flag| Ok(format!("not run; it needs {flag}"));
        let with_peer = |step: fn(&Setup, &IfcOpenShell) -> Result<String>| {
            setup
                .peer
                .as_ref()
                .map_or_else(|| not_asked("--ifcopenshell"), |peer| step(&setup, peer))
        };

        // Each gives a line on what it has compared.
        let steps: [(&str, &dyn Fn() -> Result<String>); 20] = [
            ("catalogue", &|| catalogue::check(&setup)),
            ("schemas", &|| schemas::check(&setup)),
            ("round-trip", &|| round_trip::check(&setup)),
            ("releases", &|| releases::check(&setup)),
            ("findings", &|| findings::check(&setup)),
            ("cad", &|| cad::check(&setup)),
            ("shortcuts", &|| shortcuts::check(&setup)),
            ("meaning", &|| meaning::check(&setup)),
            ("agreements", &|| requirements::check_agreements(&setup)),
            ("ids", &|| requirements::check_ids(&setup)),
            ("selectors", &|| with_peer(requirements::check_selectors)),
            ("python", &|| with_peer(python::check)),
            ("building", &|| building::check(&setup)),
            ("merging", &|| merging::check(&setup)),
            ("migrations", &|| migrations::check(&setup)),
            ("crates", &|| crates::check(&setup)),
            ("back-ends", &|| back_ends::check(&setup)),
            ("examples", &|| examples::check(&setup)),
            ("browser", &|| {
                self.browser.as_ref().map_or_else(
                    || not_asked("--browser"),
                    |program| browser::check(&setup, program),
                )
            }),
            ("ifcopenshell", &|| {
                with_peer(examples::check_with_ifcopenshell)
            }),
        ];
        ensure!(
            self.only
                .iter()
                .all(|name| steps.iter().any(|step| step.0 == name)),
            "the steps are {:?}",
            steps.map(|step| step.0)
        );
        let mut failed = Vec::new();
        for (name, step) in steps.iter().filter(|(name, _)| {
            self.only.is_empty() || self.only.iter().any(|wanted| wanted == name)
        }) {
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
