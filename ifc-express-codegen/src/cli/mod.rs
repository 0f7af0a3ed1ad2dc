//! The `ifc-express` command: arguments in, text out. It is no part of the library's API.

mod cache;
mod check;
mod checkers;
mod diff;
mod failure;
mod findings;
mod generate;
mod graph;
mod models;
mod rewrite;
mod summary;
mod terminal;
mod validate;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use failure::{Failure, Outcome};

/// Compiles EXPRESS schemas to Rust, and reads, checks and rewrites IFC and STEP models.
#[derive(Parser)]
#[command(
    name = "ifc-express",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  ifc-express validate --schema IFC4.exp house.ifc
  ifc-express generate IFC4.exp --out ifc4
  ifc-express diff IFC4.exp IFC4X3_ADD2.exp --format html > changes.html

Exit status: 0 if all is well, 1 if the input has errors, 2 for a wrong call or a file that cannot be opened."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Check),
    Generate(generate::Generate),
    Validate(validate::Validate),
    Summary(summary::Summary),
    Rewrite(rewrite::Rewrite),
    Diff(diff::Diff),
    Graph(graph::Graph),
    #[command(subcommand)]
    Cache(cache::Cache),
    /// Print a script that completes this command in a shell
    #[command(
        after_help = "Example:\n  ifc-express completions bash > ~/.local/share/bash-completion/completions/ifc-express"
    )]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let result = match Arguments::parse().command {
        Command::Check(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Validate(command) => command.run(),
        Command::Summary(command) => command.run(),
        Command::Rewrite(command) => command.run(),
        Command::Diff(command) => command.run(),
        Command::Graph(command) => command.run(),
        Command::Cache(command) => command.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "ifc-express", &mut script);
            terminal::print(&String::from_utf8_lossy(&script)).map(|()| Outcome::Clean)
        }
    };
    ExitCode::from(result.unwrap_or_else(Failure::report) as u8)
}
