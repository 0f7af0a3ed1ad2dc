//! The options of every command that reads a model.

use std::path::PathBuf;

use ifc_express_catalogue::Loader;
use ifc_express_runtime::{Encoding, ReadOptions};

use crate::cli::access::Access;
use crate::cli::failure::Result;

#[derive(clap::Args)]
pub(in crate::cli) struct Reading {
    /// An EXPRESS file, a folder of them, or a name from `schemas list`. Among several, each model's header picks its own
    #[arg(long = "schema", short, value_name = "FILE")]
    pub schemas: Vec<PathBuf>,
    /// Read text that is not UTF-8 in this encoding, such as shift_jis, gbk or windows-1251 [default: windows-1252]
    #[arg(long)]
    encoding: Option<Encoding>,
    /// Make errors of the warnings: any departure from the standard fails
    #[arg(long)]
    pub strict: bool,
    /// Read a model even if its header names another schema
    #[arg(long)]
    pub ignore_schema_name: bool,
    /// Read every whole instance of a file that is cut short
    #[arg(long)]
    salvage: bool,
    /// Use at most this many threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Refuse a model of more mebibytes than this, once unzipped
    #[arg(long, value_name = "MIB", default_value_t = 4096)]
    size_limit: u64,
}

impl Reading {
    pub fn loader(&self, access: Access) -> Result<Loader> {
        let loader = Loader::new(access.catalogue())
            .reading(self.options())
            .ignore_schema_name(self.ignore_schema_name);
        Ok(loader.schemas(&self.schemas)?)
    }

    pub fn most_bytes(&self) -> u64 {
        self.size_limit.saturating_mul(1 << 20)
    }

    pub fn threads(&self) -> usize {
        self.threads.unwrap_or(0)
    }

    pub fn options(&self) -> ReadOptions {
        let options = ReadOptions::new()
            .strict(self.strict)
            .ignore_schema_name(self.ignore_schema_name)
            .salvage(self.salvage)
            .size_limit(self.most_bytes())
            .threads(self.threads());
        match self.encoding {
            Some(encoding) => options.encoding(encoding),
            None => options,
        }
    }
}
