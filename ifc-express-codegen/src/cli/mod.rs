//! The `ifc-express` command: arguments in, text out. It is no part of the library's API.

mod access;
mod cache;
mod check;
mod cut;
mod diff;
mod failure;
mod generate;
mod graph;
mod ids;
mod merge;
mod migrate;
mod models;
mod properties;
mod rewrite;
mod schemas;
mod snapshot;
mod stubs;
mod summary;
mod terminal;
mod validate;
mod waivers;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use failure::{Failure, Outcome};

/// Compiles EXPRESS schemas to Rust, and reads, checks, edits and migrates IFC and STEP models.
#[derive(Parser)]
#[command(
    name = "ifc-express",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  ifc-express validate house.ifc
  ifc-express generate IFC4 --out ifc4
  ifc-express diff IFC4 IFC4X3 --format html > changes.html

Exit status: 0 if all is well, 1 if the input has errors, 2 for a wrong call or a file that cannot be opened."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    access: access::Access,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Check),
    Generate(generate::Generate),
    Snapshot(snapshot::Snapshot),
    Stubs(stubs::Stubs),
    Validate(validate::Validate),
    Ids(ids::CheckIds),
    Summary(summary::Summary),
    Rewrite(rewrite::Rewrite),
    Properties(properties::Properties),
    Extract(cut::Extract),
    Remove(cut::Remove),
    Merge(merge::Merge),
    Migrate(migrate::Migrate),
    Diff(diff::Diff),
    Graph(graph::Graph),
    #[command(subcommand)]
    Schemas(schemas::Schemas),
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
    ifc_express_schema::compiled::keep_derived_results();
    let Arguments { command, access } = Arguments::parse_from(wild::args_os());
    let result = match command {
        Command::Check(command) => command.run(access),
        Command::Generate(command) => command.run(access),
        Command::Snapshot(command) => command.run(access),
        Command::Stubs(command) => command.run(access),
        Command::Validate(command) => command.run(access),
        Command::Ids(command) => command.run(access),
        Command::Summary(command) => command.run(access),
        Command::Rewrite(command) => command.run(access),
        Command::Properties(command) => command.run(access),
        Command::Extract(command) => command.run(access),
        Command::Remove(command) => command.run(access),
        Command::Merge(command) => command.run(access),
        Command::Migrate(command) => command.run(access),
        Command::Diff(command) => command.run(access),
        Command::Graph(command) => command.run(access),
        Command::Schemas(command) => command.run(access),
        Command::Cache(command) => command.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "ifc-express", &mut script);
            terminal::print(&String::from_utf8_lossy(&script)).map(|()| Outcome::Clean)
        }
    };
    ExitCode::from(result.unwrap_or_else(Failure::report) as u8)
}

impl Failure {
    /// Prints it to standard error.
    pub fn report(self) -> Outcome {
        if self.diagnostics.is_empty() {
            terminal::error(&self.message);
        } else {
            terminal::eprint(&terminal::diagnostics(
                self.diagnostics
                    .iter()
                    .filter(|diagnostic| diagnostic.is_error()),
            ));
        }
        self.outcome
    }
}
