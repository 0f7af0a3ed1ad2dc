//! The programs that `validate` builds, one for each schema: finding one, and running it on a model.

mod build;
mod folder;

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, Stdio};

use ifc_express_runtime::__private::command;
use ifc_express_runtime::{self as runtime, Header, ReadOptions, Report};
use sha2::{Digest, Sha256};

pub(super) use folder::CacheFolder;

use super::failure::{Failure, Result};
use super::models::{Choice, ModelFile};
use super::terminal;
use crate::{Config, Schema};

/// All of this program that a checker depends on.
const TOOL: &str = concat!(env!("CARGO_PKG_VERSION"), " ", env!("IFC_EXPRESS_FINGERPRINT"));

fn digest<'a>(parts: impl IntoIterator<Item = &'a str>) -> String {
    let hasher = parts
        .into_iter()
        .fold(Sha256::new(), |hasher, part| hasher.chain_update(part.len().to_le_bytes()).chain_update(part));
    hasher.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

pub(super) struct Checkers {
    config: Config,
    /// What kept a checker from being built, which a second try would only repeat.
    failures: HashMap<String, Failure>,
}

impl Checkers {
    pub fn new(config: Config) -> Self {
        Self { config, failures: HashMap::new() }
    }

    /// Gives the name of the schema, and what its checker says of the model.
    pub fn check(
        &mut self,
        choice: Choice,
        header: &Header,
        model: &ModelFile,
        options: &ReadOptions,
    ) -> Result<(Option<String>, runtime::Result<Report>)> {
        let mut texts: Vec<_> = choice.sources.iter().map(|source| source.text.as_str()).collect();
        texts.sort_unstable();
        let (cache, key) = (
            CacheFolder::locate()?,
            digest([TOOL, command::FINGERPRINT, &format!("{:?}", self.config)].into_iter().chain(texts)),
        );
        if let Some(failure) = self.failures.get(&key) {
            return Err(failure.clone());
        }
        let checker = match cache.find(&key)? {
            Some(checker) => checker,
            None => {
                let schema = Schema::from_sources(choice.sources)?;
                let names: Vec<_> = schema.set.modules.iter().map(|module| module.name.as_str()).collect();
                // A build takes long, and this model would not need it.
                if let Err(error) = command::check_schema_name(header, &names, options) {
                    return Ok((Some(schema.name().to_ascii_uppercase()), Err(error)));
                }
                terminal::eprint(&terminal::diagnostics(schema.mistakes()));
                build::build(&cache, &key, &schema, &self.config)
                    .inspect_err(|failure| _ = self.failures.insert(key.clone(), failure.clone()))?
            }
        };
        let _progress = model.progress("Checking");
        let damaged = |cause| {
            Failure::cannot_run(format!(
                "{}: its checker failed: {cause}\n`ifc-express cache clear` has it built anew",
                model.name
            ))
        };
        Ok((Some(checker.schema), run(&checker.program, &model.path, options).map_err(damaged)?))
    }
}

fn run(program: &Path, model: &Path, options: &ReadOptions) -> io::Result<runtime::Result<Report>> {
    let mut start = [0; 2];
    let is_zipped = File::open(model).and_then(|mut file| file.read_exact(&mut start)).is_ok() && &start == b"PK";
    let arguments = command::arguments(Some(model).filter(|_| !is_zipped), options);
    let mut child = Command::new(program).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let pipe = child.stdin.take().filter(|_| is_zipped);
    let (output, unpacked) = std::thread::scope(|scope| {
        let feeder = pipe.map(|mut pipe| scope.spawn(move || command::unpack(model, options, &mut pipe)));
        (child.wait_with_output(), feeder.and_then(|feeder| feeder.join().ok()))
    });
    let output = output?;
    let verdict = command::decode(&output.stdout).filter(|_| output.status.success());
    match unpacked {
        // A checker that stops reading has its own reason, and breaks the pipe.
        Some(Err(error)) if error.kind() != runtime::ErrorKind::Io => Ok(Err(error)),
        Some(Err(error)) if verdict.as_ref().is_some_and(|verdict| verdict.is_ok()) => Ok(Err(error)),
        _ => verdict.ok_or_else(|| io::Error::other(output.status.to_string())),
    }
}
