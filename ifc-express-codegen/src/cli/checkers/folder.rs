//! The cache on disk. A checker appears in it by one rename, so a run that is killed leaves no half of one.

use std::env::{self, consts::EXE_SUFFIX};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;

use crate::cli::failure::{Failure, Result};

/// The user may point the cache at a folder that holds other things, so ours have names of their own.
const CHECKERS: &str = "ifc-express-checkers";
const BUILDS: &str = "ifc-express-builds";
const LOCK: &str = "ifc-express.lock";
/// The name of the schema, and then what it was built from.
const ABOUT: &str = "about.txt";

pub(in crate::cli) struct CacheFolder(PathBuf);

pub(super) struct Checker {
    pub program: PathBuf,
    pub schema: String,
}

/// Creates the folder for this user alone.
fn create_private(folder: &Path) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)
}

/// Programs in the folder get run, so nobody else may have written them. Only its owner can set its mode.
fn ensure_private(folder: &Path) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        let mode = fs::symlink_metadata(folder)?.permissions().mode();
        if mode & 0o022 != 0 {
            return Err(io::Error::other(
                "other users can write to this folder of the cache; run `ifc-express cache clear`",
            ));
        }
        match fs::set_permissions(folder, fs::Permissions::from_mode(0o700)) {
            Err(cause) if cause.kind() != io::ErrorKind::ReadOnlyFilesystem => return Err(cause),
            _ => {}
        }
    }
    fs::metadata(folder).map(drop)
}

fn size_of(path: &Path) -> u64 {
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
        let folder = given.or_else(|| Some(etcetera::choose_base_strategy().ok()?.cache_dir().join("ifc-express")));
        let folder = folder
            .ok_or_else(|| Failure::cannot_run("there is no home folder for the cache; set IFC_EXPRESS_CACHE"))?;
        std::path::absolute(&folder).map(Self).map_err(|cause| Failure::io(&folder, cause))
    }

    pub fn root(&self) -> &Path {
        &self.0
    }

    fn failure(&self, cause: io::Error) -> Failure {
        Failure::cannot_run(format!(
            "{}: {cause}\nIFC_EXPRESS_CACHE can name another folder for the cache",
            self.0.display()
        ))
    }

    fn own_folder(&self, name: &str) -> Result<PathBuf> {
        let folder = self.0.join(name);
        create_private(&folder).and_then(|()| ensure_private(&folder)).map_err(|cause| self.failure(cause))?;
        Ok(folder)
    }

    /// Where checkers are built. Hold the lock while using it.
    pub(super) fn builds(&self) -> Result<PathBuf> {
        self.own_folder(BUILDS)
    }

    /// Waits for any other run that builds or clears. The system frees the lock if this one is killed.
    pub(super) fn lock(&self) -> Result<File> {
        let open = || File::options().create(true).truncate(false).write(true).open(self.0.join(LOCK));
        create_private(&self.0)
            .and_then(|()| open())
            .and_then(|file| file.lock().map(|()| file))
            .map_err(|cause| self.failure(cause))
    }

    pub(super) fn find(&self, key: &str) -> Result<Option<Checker>> {
        let folder = self.0.join(CHECKERS).join(key);
        let program = folder.join(format!("checker{EXE_SUFFIX}"));
        let Some(about) = fs::read_to_string(folder.join(ABOUT)).ok().filter(|_| program.is_file()) else {
            return Ok(None);
        };
        self.own_folder(CHECKERS)?;
        Ok(Some(Checker { program, schema: about.split(' ').next().unwrap_or_default().to_owned() }))
    }

    /// Hold the lock.
    pub(super) fn install(&self, key: &str, built: &Path, schema: &str, origin: &str) -> Result<Checker> {
        let (folder, staged, name) =
            (self.own_folder(CHECKERS)?.join(key), self.builds()?.join("staged"), format!("checker{EXE_SUFFIX}"));
        let install = || {
            create_private(&staged)?;
            fs::copy(built, staged.join(&name))?;
            fs::write(staged.join(ABOUT), format!("{schema} {origin}"))?;
            remove_folder(&folder)?;
            fs::rename(&staged, &folder)
        };
        install().map_err(|cause| self.failure(cause))?;
        Ok(Checker { program: folder.join(name), schema: schema.to_owned() })
    }

    /// The key of each checker, and what it is for.
    pub fn entries(&self) -> Vec<(String, String)> {
        let describe = |entry: fs::DirEntry| {
            Some((entry.file_name().to_string_lossy().into_owned(), fs::read_to_string(entry.path().join(ABOUT)).ok()?))
        };
        let mut entries: Vec<_> =
            fs::read_dir(self.0.join(CHECKERS)).into_iter().flatten().flatten().filter_map(describe).collect();
        entries.sort_by(|a, b| (&a.1, &a.0).cmp(&(&b.1, &b.0)));
        entries
    }

    pub fn size(&self) -> u64 {
        size_of(&self.0.join(CHECKERS)) + size_of(&self.0.join(BUILDS))
    }

    pub fn clear(&self) -> Result<()> {
        let _lock = self.0.exists().then(|| self.lock()).transpose()?;
        [CHECKERS, BUILDS]
            .iter()
            .try_for_each(|name| remove_folder(&self.0.join(name)))
            .map_err(|cause| self.failure(cause))
    }
}

pub(super) fn remove_folder(folder: &Path) -> io::Result<()> {
    fs::remove_dir_all(folder)
        .or_else(|cause| if cause.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(cause) })
}
