//! A model that can be read more than once, which one from a pipe only can as a copy.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;

use super::reading::Reading;
use crate::cli::failure::{Failure, Result};
use crate::cli::terminal;

/// From this size on, reading takes long enough to show progress.
const LARGE_MODEL_BYTES: u64 = 16 << 20;

pub(in crate::cli) struct ModelFile {
    pub name: String,
    pub path: PathBuf,
    size: u64,
    _copy: Option<tempfile::TempPath>,
}

impl ModelFile {
    pub fn open(given: &Path, reading: &Reading) -> Result<Self> {
        let name = given.to_string_lossy().into_owned();
        let failure = |cause| Failure::io(given, cause);
        let metadata = if name == "-" {
            None
        } else {
            Some(given.metadata().map_err(failure)?)
        };

        let source: Box<dyn io::Read> = match metadata {
            Some(metadata) if metadata.is_dir() => {
                return Err(Failure::io(given, "this is a folder; expected a model"));
            }
            Some(metadata) if metadata.is_file() => {
                return Ok(Self {
                    name,
                    path: given.to_owned(),
                    size: metadata.len(),
                    _copy: None,
                });
            }
            Some(_) => Box::new(File::open(given).map_err(failure)?),
            None => Box::new(io::stdin()),
        };

        let mut copy = tempfile::NamedTempFile::new().map_err(failure)?;
        let size = io::copy(
            &mut io::Read::take(source, reading.most_bytes().saturating_add(1)),
            &mut copy,
        )
        .map_err(failure)?;
        Ok(Self {
            name,
            path: copy.path().to_owned(),
            size,
            _copy: Some(copy.into_temp_path()),
        })
    }

    pub fn progress(&self, verb: &str) -> Option<ProgressBar> {
        (self.size >= LARGE_MODEL_BYTES).then(|| {
            terminal::progress(format!(
                "{verb} {} ({} MB)",
                self.name,
                self.size / 1_000_000
            ))
        })
    }
}
