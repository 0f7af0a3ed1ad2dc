//! Resolved schemas on disk, so that one that never changes is parsed only once.
//!
//! A file is named by the sum of the texts and of our own build, and starts with the sum of its name and its content.
//! One that is stale is therefore never asked for, and one that is damaged is never believed. It appears by one rename,
//! so no process sees half of it. Whatever goes wrong here only costs the time of resolving the texts again.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ifc_express_runtime::building::functions::FUNCTIONS;
use ifc_express_runtime::tooling::replace_file;
use xxhash_rust::xxh3::Xxh3;

use crate::diagnostic::Problem;
use crate::resolved::SchemaSet;
use crate::source::Source;

/// A smaller schema is parsed in about the time that it takes to open a file.
const LEAST_BYTES: usize = 32 << 10;

/// Each edit of a user's rules or mappings gives a new file, so the oldest must go.
const MOST_FILES: usize = 48;

type Resolved = (SchemaSet, Vec<Problem>);

/// What `resolve` gives for these sources, from the folder that the first one names if it is there.
pub(crate) fn recall_or(
    sources: &[Arc<Source>],
    own_files: usize,
    resolve: impl FnOnce() -> Resolved,
) -> Resolved {
    let is_worth_it = sources
        .iter()
        .map(|source| source.text.len())
        .sum::<usize>()
        >= LEAST_BYTES;
    let Some(folder) = sources
        .first()
        .and_then(|source| source.compiled_in.get())
        .filter(|_| is_worth_it)
    else {
        return resolve();
    };

    let key = key_of(sources, own_files);
    let path = folder.join(format!("{key:032x}"));
    if let Some((set, problems)) = read(&path, key) {
        return (
            SchemaSet {
                sources: sources.to_vec(),
                ..set
            },
            problems,
        );
    }

    let resolved = resolve();
    if write(&path, key, &resolved).is_some() {
        remove_oldest(folder);
    }
    resolved
}

fn key_of(sources: &[Arc<Source>], own_files: usize) -> u128 {
    let mut sum = Xxh3::new();
    let mut add = |bytes: &[u8]| {
        sum.update(&bytes.len().to_le_bytes());
        sum.update(bytes);
    };

    add(concat!(env!("CARGO_PKG_VERSION"), env!("SOURCE_SUM")).as_bytes());
    for function in FUNCTIONS {
        add(format!(
            "{} {:?} {}",
            function.name, function.parameters, function.gives as u8
        )
        .as_bytes());
    }
    add(&own_files.to_le_bytes());
    for source in sources {
        // Messages name the file.
        add(source.path.as_os_str().as_encoded_bytes());
        add(source.text.as_bytes());
    }
    sum.digest128()
}

fn seal(key: u128, content: &[u8]) -> [u8; 16] {
    (xxhash_rust::xxh3::xxh3_128(content) ^ key).to_le_bytes()
}

fn read(path: &Path, key: u128) -> Option<Resolved> {
    // Opening a pipe would wait for ever.
    let bytes = fs::read(Some(path).filter(|path| path.is_file())?).ok()?;
    let (sum, content) = bytes.split_first_chunk()?;
    (*sum == seal(key, content)).then(|| postcard::from_bytes(content).ok())?
}

fn write(path: &Path, key: u128, resolved: &Resolved) -> Option<()> {
    fs::create_dir_all(path.parent()?).ok()?;
    let content = postcard::to_allocvec(resolved).ok()?;
    replace_file(path, &mut |file| {
        file.write_all(&[&seal(key, &content)[..], &content].concat())
    })
    .ok()
}

fn remove_oldest(folder: &Path) {
    let with_age =
        |entry: fs::DirEntry| Some((entry.metadata().ok()?.modified().ok()?, entry.path()));
    let mut files: Vec<(_, PathBuf)> = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(with_age)
        .collect();
    files.sort();

    for (_, path) in &files[..files.len().saturating_sub(MOST_FILES)] {
        // Another process may have been first.
        let _ = fs::remove_file(path);
    }
}
