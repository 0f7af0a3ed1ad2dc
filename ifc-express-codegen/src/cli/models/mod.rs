//! What the commands that read models share: their options, their files, and the choice of a schema.

mod selection;

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use ifc_express_runtime::__private::command::check_schema_name;
use ifc_express_runtime::{Encoding, Finding, ReadOptions, Severity, UntypedModel};
use indicatif::ProgressBar;

pub(super) use selection::{Choice, SchemaFiles};

use super::failure::{Failure, Outcome, Result};
use super::terminal;
use crate::Schema;

/// From this size on, reading takes long enough to show progress.
const LARGE_MODEL_BYTES: u64 = 16 << 20;

#[derive(clap::Args)]
pub(super) struct Reading {
    /// An EXPRESS file, or a folder of them. Among several schemas, each model's header picks its own
    #[arg(long = "schema", short, value_name = "FILE")]
    pub schemas: Vec<PathBuf>,
    /// Read text that is not UTF-8 in this encoding, such as shift_jis, gbk or windows-1251 [default: windows-1252]
    #[arg(long)]
    encoding: Option<Encoding>,
    /// Make errors of the warnings: any departure from the standard fails
    #[arg(long)]
    strict: bool,
    /// Read a model even if its header names another schema
    #[arg(long)]
    pub ignore_schema_name: bool,
    /// Use at most this many threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Refuse a model of more mebibytes than this, once unzipped [default: 4096]
    #[arg(long, value_name = "MIB")]
    size_limit: Option<u64>,
}

/// A model that can be read more than once, which one from a pipe only can as a copy.
pub(super) struct ModelFile {
    pub name: String,
    pub path: PathBuf,
    size: u64,
    _copy: Option<tempfile::TempPath>,
}

impl ModelFile {
    pub fn open(given: &Path, reading: &Reading) -> Result<Self> {
        let (name, failure) = (given.to_string_lossy().into_owned(), |cause| Failure::io(given, cause));
        let metadata = if name == "-" { None } else { Some(given.metadata().map_err(failure)?) };
        match metadata {
            Some(metadata) if metadata.is_dir() => Err(Failure::io(given, "this is a folder; expected a model")),
            Some(metadata) if metadata.is_file() => {
                Ok(Self { name, path: given.to_owned(), size: metadata.len(), _copy: None })
            }
            _ => {
                let source: Box<dyn io::Read> =
                    if name == "-" { Box::new(io::stdin()) } else { Box::new(File::open(given).map_err(failure)?) };
                let mut copy = tempfile::NamedTempFile::new().map_err(failure)?;
                let limit = reading.size_limit.unwrap_or(4096).saturating_mul(1 << 20).saturating_add(1);
                let size = io::copy(&mut io::Read::take(source, limit), &mut copy).map_err(failure)?;
                Ok(Self { name, path: copy.path().to_owned(), size, _copy: Some(copy.into_temp_path()) })
            }
        }
    }

    pub fn progress(&self, verb: &str) -> Option<ProgressBar> {
        (self.size >= LARGE_MODEL_BYTES)
            .then(|| terminal::progress(format!("{verb} {} ({} MB)", self.name, self.size / 1_000_000)))
    }
}

/// A model that was read with no checker, and what is known of its schema.
pub(super) struct Opened {
    pub model: UntypedModel,
    pub schema: Option<Schema>,
    pub outcome: Outcome,
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        let options = ReadOptions::new()
            .strict(self.strict)
            .ignore_schema_name(self.ignore_schema_name)
            .threads(self.threads.unwrap_or(0));
        let options = self
            .size_limit
            .into_iter()
            .fold(options, |options, mebibytes| options.size_limit(mebibytes.saturating_mul(1 << 20)));
        self.encoding.into_iter().fold(options, ReadOptions::encoding)
    }

    /// Reads a model, and prints what is wrong with its text.
    pub fn open(&self, path: &Path) -> Result<Opened> {
        let (file, options) = (ModelFile::open(path, self)?, self.options());
        let files = (!self.schemas.is_empty()).then(|| SchemaFiles::read(&self.schemas)).transpose()?;
        let progress = file.progress("Reading");
        let model = UntypedModel::open(&file.path, &options)?;
        drop(progress);
        let schema = files
            .map(|files| {
                Ok::<_, Failure>(Schema::from_sources(files.choose(model.header(), &file.name, self)?.sources)?)
            })
            .transpose()?;
        let names: Vec<_> =
            schema.iter().flat_map(|schema| &schema.set.modules).map(|module| module.name.as_str()).collect();
        let mismatch = check_schema_name(model.header(), &names, &options)
            .map_err(|error| Failure::from(error).in_file(&file.name))?;
        let findings: Vec<&Finding> = mismatch.iter().chain(model.read_findings()).collect();
        for finding in findings.iter().take(20) {
            let message = format!("{}:{}: {}", file.name, finding.line().unwrap_or(1), finding.message());
            if finding.severity() == Severity::Error {
                terminal::error(&terminal::harmless(&message))
            } else {
                terminal::warning(&message)
            }
        }
        if findings.len() > 20 {
            terminal::warning(&format!(
                "{} more are not shown; `ifc-express validate --all` lists them",
                findings.len() - 20
            ));
        }
        let outcome = Outcome::faulty_if(findings.iter().any(|finding| finding.severity() == Severity::Error));
        Ok(Opened { model, schema, outcome })
    }
}
