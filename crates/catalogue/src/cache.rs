//! The cache on disk. The user may point it at a folder that holds other things, so ours have names of their own.
//!
//! Each file appears by one rename, so two runs at once do each other no harm.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use etcetera::BaseStrategy;
use ifc_express_runtime::tooling::replace_file;
use ifc_express_schema::Error;
use ifc_express_schema::source::Source;

const SCHEMAS: &str = "ifc-express-schemas";

/// Resolved schemas, which can be made again at any time.
const COMPILED: &str = "ifc-express-compiled";

/// What version 0.1 built for each schema. Nothing reads these any more.
const OUTDATED: [&str; 3] = [
    "ifc-express-checkers",
    "ifc-express-builds",
    "ifc-express.lock",
];

/// The folder that keeps downloaded and added schemas and templates.
#[derive(Clone, Debug)]
pub struct Cache(pub(crate) PathBuf);

fn size_of(path: &Path) -> u64 {
    match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_dir() => files_in(path).map(|file| size_of(&file)).sum(),
        other => other.map_or(0, |metadata| metadata.len()),
    }
}

fn files_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
}

impl Cache {
    /// The folder that `IFC_EXPRESS_CACHE` names, or else the usual one of the system.
    pub fn locate() -> Result<Self, Error> {
        let given = env::var_os("IFC_EXPRESS_CACHE").filter(|folder| !folder.is_empty());
        let usual = || {
            Some(
                etcetera::choose_base_strategy()
                    .ok()?
                    .cache_dir()
                    .join("ifc-express"),
            )
        };
        let Some(folder) = given.map(PathBuf::from).or_else(usual) else {
            return Err(Error::usage(
                "there is no home folder for the cache; set IFC_EXPRESS_CACHE",
            ));
        };

        std::path::absolute(&folder)
            .map(Self)
            .map_err(|cause| Error::io(&folder, cause))
    }

    /// Where it is.
    pub fn root(&self) -> &Path {
        &self.0
    }

    pub(crate) fn path_of(&self, file_name: &str) -> PathBuf {
        self.0.join(SCHEMAS).join(file_name)
    }

    /// Lets a set of schemas that starts with this file be kept here in its resolved form.
    pub(crate) fn keep_compiled(&self, source: &Source) {
        source.compiled_in.get_or_init(|| self.compiled());
    }

    /// The folder of the compiled forms.
    pub(crate) fn compiled(&self) -> PathBuf {
        self.0.join(COMPILED)
    }

    /// The files of its schemas and templates, by name.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut files: Vec<_> = files_in(&self.0.join(SCHEMAS)).collect();
        files.retain(|file| {
            file.extension()
                .is_some_and(|extension| extension == "exp" || extension == "ifc")
        });
        files.sort();
        files
    }

    /// The size of what earlier versions left and nothing reads.
    pub fn outdated_bytes(&self) -> u64 {
        OUTDATED
            .iter()
            .map(|name| size_of(&self.0.join(name)))
            .sum()
    }

    pub(crate) fn store(&self, file_name: &str, bytes: &[u8]) -> Result<(), Error> {
        fs::create_dir_all(self.0.join(SCHEMAS)).map_err(|cause| self.failure(cause))?;
        replace_file(&self.path_of(file_name), &mut |file| file.write_all(bytes))
            .map_err(|cause| self.failure(cause))
    }

    fn failure(&self, cause: io::Error) -> Error {
        Error::usage(format!(
            "{}: {cause}\nIFC_EXPRESS_CACHE can name another folder for the cache",
            self.0.display()
        ))
    }

    /// Removes all that ifc-express has put there, and nothing else.
    pub fn clear(&self) -> Result<(), Error> {
        for path in OUTDATED
            .iter()
            .chain(&[SCHEMAS, COMPILED])
            .map(|name| self.0.join(name))
        {
            let removed = if path.is_dir() {
                fs::remove_dir_all(path)
            } else {
                fs::remove_file(path)
            };
            if let Some(cause) = removed
                .err()
                .filter(|cause| cause.kind() != io::ErrorKind::NotFound)
            {
                return Err(self.failure(cause));
            }
        }
        Ok(())
    }
}
