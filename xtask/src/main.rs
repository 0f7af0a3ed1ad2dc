//! The project's own tasks. They use the compiler without its command, so that stale output never keeps them from building.

mod api;
mod bench;
mod bundle;
mod check;
mod codegen;
mod conformance;
mod corpus;
mod diff;
mod packaging;
mod peers;
mod project;
mod python;
mod report;
mod snapshot_impls;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run every check that needs no corpus: the lints, the tests, the docs and the generated code
    Check,
    /// Write the bundled crate, the snapshots and the pictures in the docs from `schemas`
    Codegen {
        /// Write nothing, and fail if they are stale
        #[arg(long)]
        check: bool,
    },
    /// Check that the crates still have every public item of the last release
    Api {
        /// Write the listings instead, from this checkout of a release
        #[arg(long, value_name = "FOLDER")]
        record: Option<std::path::PathBuf>,
    },
    /// Compare two schemas: folders of `schemas` such as ifc151, names of the catalogue such as IFC4X3, or files
    Diff { old: String, new: String },
    /// Hold the product against published schemas, real models and their expected findings
    Conformance(conformance::Conformance),
    /// Build the Python module, and run its tests, lints and type checks
    Python(python::Python),
    /// Time the product beside its peers
    Bench(bench::Bench),
    /// Install from git, from packages and from a wheel, and use what is installed with the checkout gone
    Packaging,
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Check => check::run(),
        Task::Api { record: None } => api::check(),
        Task::Api {
            record: Some(checkout),
        } => api::record(&checkout),
        Task::Codegen { check } => codegen::run(check),
        Task::Diff { old, new } => diff::run(&old, &new),
        Task::Conformance(conformance) => conformance.run(),
        Task::Bench(bench) => bench.run(),
        Task::Python(python) => python.run(),
        Task::Packaging => packaging::run(),
    };

    result
        .inspect_err(|error| eprintln!("error: {error:#}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
