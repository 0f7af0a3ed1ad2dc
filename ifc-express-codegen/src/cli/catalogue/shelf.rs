//! The schemas at hand in the cache. Each appears by one rename, so two runs at once do each other no harm.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs};

use ifc_express_runtime::__private::command::{NameMatch, replace_file};

use super::Entry;
use super::download::{address_of, download};
use crate::cli::cache_folder::CacheFolder;
use crate::cli::failure::{Failure, Result};
use crate::cli::terminal::{self, harmless};
use crate::schema_files::decode;
use crate::source::Source;

/// Starts the name of a file that a user added and the catalogue lacks. The name of its schema follows.
const ADDED: &str = "added-";

#[derive(clap::Args, Clone, Copy)]
pub(in crate::cli) struct Access {
    /// Never download a schema. IFC_EXPRESS_OFFLINE=1 does the same
    #[arg(long, global = true)]
    offline: bool,
}

pub(in crate::cli) struct Shelf {
    cache: CacheFolder,
    is_offline: bool,
}

impl Shelf {
    pub fn open(access: Access) -> Result<Self> {
        let is_set =
            env::var_os("IFC_EXPRESS_OFFLINE").is_some_and(|value| !["", "0", "false"].iter().any(|off| value == *off));
        Ok(Self { cache: CacheFolder::locate()?, is_offline: access.offline || is_set })
    }

    fn path_of(&self, name: &str) -> PathBuf {
        self.cache.schemas().join(format!("{name}.exp"))
    }

    /// A file that has changed since it was stored counts as missing.
    fn stored(&self, entry: &Entry) -> Option<Vec<u8>> {
        fs::read(self.path_of(entry.name)).ok().filter(|bytes| entry.is(bytes))
    }

    pub fn has(&self, entry: &Entry) -> bool {
        self.stored(entry).is_some()
    }

    /// The schema of an entry, which is downloaded unless it is at hand.
    pub fn get(&self, entry: &Entry) -> Result<Arc<Source>> {
        let bytes = self.stored(entry).map_or_else(|| self.fetch(entry), Ok)?;
        Ok(decode(&self.path_of(entry.name), &bytes)?)
    }

    fn fetch(&self, entry: &Entry) -> Result<Vec<u8>> {
        let address = address_of(entry);
        let downloaded = if self.is_offline {
            Err("it is not in the cache, and the command is offline".to_owned())
        } else {
            terminal::eprint(&format!(
                "Downloading {} ({} kB), once, from {}\n",
                entry.name,
                entry.bytes / 1000,
                harmless(&address)
            ));
            download(entry, &address)
        };
        let bytes = downloaded.map_err(|cause| {
            Failure::cannot_run(format!(
                "cannot get the schema {}: {cause}\nIts address is {address}\nSave that file by other means, and run: ifc-express schemas add FILE",
                entry.name
            ))
        })?;
        self.store(entry.name, &bytes)?;
        Ok(bytes)
    }

    pub fn store(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let write = |()| replace_file(&self.path_of(name), &mut |file| file.write_all(bytes));
        fs::create_dir_all(self.cache.schemas()).and_then(write).map_err(|cause| self.cache.failure(cause))
    }

    /// Keeps a file that the catalogue lacks, for the headers that name `schema`.
    pub fn store_added(&self, schema: &str, bytes: &[u8]) -> Result<()> {
        self.store(&format!("{ADDED}{}", schema.to_ascii_uppercase()), bytes)
    }

    /// The name of each such schema, and its file.
    pub fn added(&self) -> Vec<(String, PathBuf)> {
        let schema_in =
            |path: &Path| Some(path.file_name()?.to_str()?.strip_prefix(ADDED)?.strip_suffix(".exp")?.to_owned());
        self.cache.files().into_iter().filter_map(|path| Some((schema_in(&path)?, path))).collect()
    }

    pub fn added_for(&self, header_name: &str) -> Option<PathBuf> {
        let fits = self.added().into_iter().map(|(schema, path)| (NameMatch::of(header_name, &schema), path));
        fits.max().filter(|(fit, _)| *fit != NameMatch::Different).map(|(_, path)| path)
    }
}
