//! The project's own tasks. They use the compiler without its command, so that stale output never keeps them from building.

mod codegen;
mod diff;
mod project;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Write the bundled crate and the pictures in the docs from `schemas`
    Codegen {
        /// Write nothing, and fail if they are stale
        #[arg(long)]
        check: bool,
    },
    /// Compare two bundled releases, such as ifc151 and ifc20
    Diff { old: String, new: String },
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Codegen { check } => codegen::run(check),
        Task::Diff { old, new } => diff::run(&old, &new),
    }
}
