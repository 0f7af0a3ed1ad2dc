//! The loaders of this process. A loaded schema is never freed, so each is kept and serves every later model.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::SystemTime;

use ifc_express_catalogue::{Catalogue, Loaded, Loader, Notice};
use ifc_express_releases::migrate::Migration;
use ifc_express_runtime::{Header, ReadOptions};
use pyo3::prelude::*;

use crate::errors::OrRaise;
use crate::work::warn;

static LOADERS: LazyLock<Mutex<HashMap<Key, Loader>>> = LazyLock::new(Mutex::default);

static MIGRATIONS: LazyLock<Mutex<HashMap<Route, Arc<Migration>>>> = LazyLock::new(Mutex::default);

/// The source, the names in its header, and the target with the mappings.
type Route = (Key, Vec<String>, Key);

/// What a model is read and checked by.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Choice {
    /// None if the header picks it.
    pub schema: Option<PathBuf>,
    pub rules: Vec<PathBuf>,
    pub has_agreements: bool,
}

/// A file that was edited, or a changed setting, gives a new loader.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    choice: Choice,
    edited: Vec<Option<SystemTime>>,
    settings: Vec<(std::ffi::OsString, std::ffi::OsString)>,
}

fn catalogue() -> Catalogue {
    Catalogue::new()
        .online(true)
        .on_notice(|notice| match notice {
            Notice::Warning(message) => warn(message),
            Notice::Diagnostic(diagnostic) => warn(diagnostic.to_string()),
            _ => {}
        })
}

impl Choice {
    /// The schema for a header, and the options to read its model with.
    pub fn load(&self, header: &Header, model: &str) -> PyResult<(Loaded, ReadOptions)> {
        let key = self.key();
        let mut loaders = LOADERS.lock().unwrap_or_else(PoisonError::into_inner);
        let mut loader = match loaders.remove(&key) {
            Some(loader) => loader,
            None => self.loader().or_raise()?,
        };

        // One that fails is not kept, so that the next try looks again.
        let loaded = loader.schema_for(header, model).or_raise()?;
        let options = loader.read_options();
        loaders.insert(key, loader);
        Ok((loaded, options))
    }

    /// The way from the schema of a header to another. It is kept, since it holds loaded schemas too.
    pub fn migration(
        &self,
        header: &Header,
        to: &Path,
        mappings: &[PathBuf],
    ) -> PyResult<Arc<Migration>> {
        let target = Self {
            schema: Some(to.to_owned()),
            rules: mappings.to_vec(),
            has_agreements: false,
        };
        let key = (self.key(), header.schema_identifiers.clone(), target.key());
        let mut migrations = MIGRATIONS.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = migrations.get(&key) {
            return Ok(known.clone());
        }

        let sources = self
            .loader()
            .and_then(|mut loader| loader.sources(header, "the model"))
            .or_raise()?;
        let migration = Arc::new(catalogue().migration(&sources, to, mappings).or_raise()?);
        migrations.insert(key, migration.clone());
        Ok(migration)
    }

    fn loader(&self) -> Result<Loader, ifc_express_schema::Error> {
        let loader = Loader::new(catalogue())
            .schemas(self.schema.as_slice())?
            .rules(&self.rules)?;
        Ok(loader.agreements(self.has_agreements))
    }

    fn key(&self) -> Key {
        let edited = |path: &PathBuf| {
            Path::metadata(path)
                .and_then(|metadata| metadata.modified())
                .ok()
        };
        let is_ours = |(name, _): &(std::ffi::OsString, _)| {
            name.to_string_lossy().starts_with("IFC_EXPRESS_")
        };

        Key {
            choice: self.clone(),
            edited: self.schema.iter().chain(&self.rules).map(edited).collect(),
            settings: std::env::vars_os().filter(is_ours).collect(),
        }
    }
}
