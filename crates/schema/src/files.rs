//! Finding and reading the files of a schema.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ifc_express_runtime::tooling::describe_foreign_file;

use crate::Error;
use crate::limits;
use crate::source::Source;

/// Files, and the `.exp` files directly in folders. A file that is named twice counts once.
pub fn read_sources(paths: &[impl AsRef<Path>]) -> Result<Vec<Arc<Source>>, Error> {
    let mut files = paths
        .iter()
        .map(|path| files_at(path.as_ref()))
        .collect::<Result<Vec<_>, _>>()?
        .concat();
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    if files.is_empty() {
        return Err(Error::usage("no schema file is given"));
    }

    files
        .iter()
        .map(|file| decode(file, &read_bytes(file)?))
        .collect()
}

/// At most one byte past the limit.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let read = |file: File| {
        let mut bytes =
            Vec::with_capacity(file.metadata()?.len().min(limits::SCHEMA_BYTES) as usize + 1);
        file.take(limits::SCHEMA_BYTES + 1)
            .read_to_end(&mut bytes)
            .map(|_| bytes)
    };
    File::open(path)
        .and_then(read)
        .map_err(|cause| Error::io(path, cause))
}

pub fn decode(path: &Path, bytes: &[u8]) -> Result<Arc<Source>, Error> {
    let text = match encoding_rs::Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding.decode(bytes).0,
        None => str::from_utf8(bytes)
            .map_or_else(|_| encoding_rs::WINDOWS_1252.decode(bytes).0, Into::into),
    };

    match describe_foreign_file(text.as_bytes()) {
        Some(what) if what != "an EXPRESS schema" => Err(Error::not_a_schema(
            path,
            format!("the file is {what}; expected an EXPRESS schema"),
        )),
        _ if bytes.len() as u64 > limits::SCHEMA_BYTES => Err(too_large(path)),
        _ => from_text(path, &text),
    }
}

pub fn from_text(path: &Path, text: &str) -> Result<Arc<Source>, Error> {
    if text.len() as u64 > limits::SCHEMA_BYTES {
        return Err(too_large(path));
    }
    Ok(Arc::new(Source::new(path.to_owned(), text)))
}

fn too_large(path: &Path) -> Error {
    Error::not_a_schema(
        path,
        format!(
            "the file is past the limit of {} MiB for a schema",
            limits::SCHEMA_BYTES >> 20
        ),
    )
}

/// `path` if it is a file, or else the `.exp` files directly in it, by name.
fn files_at(path: &Path) -> Result<Vec<PathBuf>, Error> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }

    let entries =
        fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(|cause| Error::io(path, cause))?;
    files.retain(|file| {
        file.extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("exp"))
            && file.is_file()
    });
    files.sort();

    if files.is_empty() {
        return Err(Error::io(
            path,
            std::io::Error::other("this is a folder with no `.exp` file in it"),
        ));
    }

    Ok(files)
}
