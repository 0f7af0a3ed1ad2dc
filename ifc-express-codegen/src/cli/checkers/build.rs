//! Building a checker with cargo. All checkers share one project, so the runtime is compiled once.

use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use ifc_express_runtime::__private::command::FINGERPRINT;
use indicatif::ProgressBar;

use super::folder::{CacheFolder, Checker, remove_folder};
use crate::cli::failure::{Failure, Result};
use crate::cli::terminal;
use crate::emit::Serde;
use crate::package::{add_runtime, package_table};
use crate::{Config, Files, Schema};

/// The time goes in the runtime, so it is optimised in full. Rules are a list of calls to it, and
/// optimising them further would only lengthen the wait.
const PROFILE: &str = r#"
[profile.release]
debug = false
incremental = false
opt-level = 1
panic = "abort"
strip = true

[profile.release.package."*"]
opt-level = 3

[profile.release.package.ifc-express-runtime]
opt-level = 3
"#;

const NO_CARGO: &str = "`cargo` is not on the PATH, and the first use of a schema needs it to build that schema's checker\n\
    Install Rust from https://rustup.rs, open a new terminal, and run this again. `summary` and `rewrite` need no cargo.";

pub(super) fn build(cache: &CacheFolder, key: &str, schema: &Schema, config: &Config) -> Result<Checker> {
    let progress = terminal::progress(format!("Building the checker for {}, once", schema.name()));
    progress.set_message("waiting for another run");
    let _lock = cache.lock()?;
    if let Some(checker) = cache.find(key)? {
        return Ok(checker);
    }
    progress.set_message("generating");
    // A cargo that outlives a killed run may still be at work, so each checker has its own name and sources.
    let (project, name) = (cache.builds()?.join(FINGERPRINT), format!("checker-{key}"));
    let mut files = Files::default();
    add_runtime(&mut files, "ifc-express-runtime");
    let tables = format!(
        "[[bin]]\nname = \"{name}\"\npath = \"{key}/mod.rs\"\n\n[dependencies]\nifc-express-runtime.path = \"runtime\"\n\n[workspace]"
    );
    files.add("Cargo.toml", &format!("{}\n{tables}\n{PROFILE}", package_table("checker")));
    for (path, text) in config.emit(schema, Serde::Off, |emitter| emitter.checker().into_files())? {
        files.add(format!("{key}/{path}"), &text);
    }
    files.write(&project)?;

    let run = |arguments| cargo(&project, arguments, &progress);
    // Most users have the few crates already, and need not wait for the registry.
    let offline = run(&["fetch", "--offline"])?.is_ok();
    let built = run(if offline {
        &["build", "--release", "--message-format=json-render-diagnostics", "--offline"]
    } else {
        &["build", "--release", "--message-format=json-render-diagnostics"]
    })?;
    let failed = |log: String| {
        Failure::cannot_run(format!(
            "cargo could not build the checker for {} in {}:\n{log}",
            schema.name(),
            project.display()
        ))
    };
    let program = built.and_then(|program| program.ok_or_else(|| "it named no program".to_owned())).map_err(failed)?;

    let paths: Vec<_> = schema.set.sources.iter().map(|source| source.path.to_string_lossy()).collect();
    let origin = format!("from {}, by version {}", paths.join(", "), env!("CARGO_PKG_VERSION"));
    let checker = cache.install(key, &program, &schema.name().to_ascii_uppercase(), &origin)?;
    remove_folder(&project.join(key)).map_err(|cause| Failure::io(&project, cause))?;
    Ok(checker)
}

/// Gives the program that cargo built, if any, or else the end of what it said.
fn cargo(
    project: &Path,
    arguments: &[&str],
    progress: &ProgressBar,
) -> Result<std::result::Result<Option<PathBuf>, String>> {
    let failure = |cause: io::Error| match cause.kind() {
        io::ErrorKind::NotFound => Failure::cannot_run(NO_CARGO),
        _ => Failure::cannot_run(format!("cannot run cargo: {cause}")),
    };
    let mut command = Command::new("cargo");
    command
        .args(arguments)
        .current_dir(project)
        .env("CARGO_TARGET_DIR", project.join("target"))
        .env("CARGO_TERM_COLOR", "never");
    // These are meant for the user's own projects, and the checker must run here.
    for variable in ["CARGO_BUILD_TARGET", "CARGO_ENCODED_RUSTFLAGS", "RUSTFLAGS", "RUSTC_WORKSPACE_WRAPPER"] {
        command.env_remove(variable);
    }
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(failure)?;
    let lines = child.stderr.take().into_iter().flat_map(|log| BufReader::new(log).lines().map_while(io::Result::ok));
    let (output, log) = std::thread::scope(|scope| {
        let reader = scope.spawn(|| {
            lines
                .inspect(|line| progress.set_message(line.split(" (").next().unwrap_or_default().trim().to_owned()))
                .collect::<Vec<_>>()
        });
        (child.wait_with_output(), reader.join().unwrap_or_default())
    });
    let output = output.map_err(failure)?;
    if !output.status.success() {
        return Ok(Err(log[log.len().saturating_sub(30)..].join("\n")));
    }
    let messages = output
        .stdout
        .split(|&byte| byte == b'\n')
        .filter_map(|line| serde_json::from_slice::<serde_json::Value>(line).ok());
    Ok(Ok(messages.rev().find_map(|message| message["executable"].as_str().map(PathBuf::from))))
}
