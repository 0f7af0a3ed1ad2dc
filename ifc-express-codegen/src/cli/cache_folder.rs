//! The cache on disk. The user may point it at a folder that holds other things, so ours have names of their own.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use etcetera::BaseStrategy;

use super::failure::{Failure, Result};

const SCHEMAS: &str = "ifc-express-schemas";
/// What version 0.1 built for each schema. Nothing reads these any more.
const OUTDATED: [&str; 3] = ["ifc-express-checkers", "ifc-express-builds", "ifc-express.lock"];

pub(super) struct CacheFolder(PathBuf);

pub(super) fn size_of(path: &Path) -> u64 {
    match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_dir() => {
            fs::read_dir(path).into_iter().flatten().flatten().map(|entry| size_of(&entry.path())).sum()
        }
        other => other.map_or(0, |metadata| metadata.len()),
    }
}

impl CacheFolder {
    pub fn locate() -> Result<Self> {
        let given = env::var_os("IFC_EXPRESS_CACHE").filter(|folder| !folder.is_empty()).map(PathBuf::from);
        let usual = || Some(etcetera::choose_base_strategy().ok()?.cache_dir().join("ifc-express"));
        let folder = given
            .or_else(usual)
            .ok_or_else(|| Failure::cannot_run("there is no home folder for the cache; set IFC_EXPRESS_CACHE"))?;
        std::path::absolute(&folder).map(Self).map_err(|cause| Failure::io(&folder, cause))
    }

    pub fn root(&self) -> &Path {
        &self.0
    }

    pub fn schemas(&self) -> PathBuf {
        self.0.join(SCHEMAS)
    }

    /// The schemas, by name.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut files: Vec<_> =
            fs::read_dir(self.schemas()).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
        files.retain(|file| file.extension().is_some_and(|extension| extension == "exp"));
        files.sort();
        files
    }

    pub fn outdated_bytes(&self) -> u64 {
        OUTDATED.iter().map(|name| size_of(&self.0.join(name))).sum()
    }

    pub fn failure(&self, cause: io::Error) -> Failure {
        Failure::cannot_run(format!(
            "{}: {cause}\nIFC_EXPRESS_CACHE can name another folder for the cache",
            self.0.display()
        ))
    }

    pub fn clear(&self) -> Result<()> {
        for path in OUTDATED.iter().chain(&[SCHEMAS]).map(|name| self.0.join(name)) {
            let removed = if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) };
            if let Some(cause) = removed.err().filter(|cause| cause.kind() != io::ErrorKind::NotFound) {
                return Err(self.failure(cause));
            }
        }
        Ok(())
    }
}
