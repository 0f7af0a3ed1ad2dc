//! Resolved schemas on disk, so that one that never changes is parsed only once, and likewise what follows from them.
//!
//! A file is named by the sum of the texts and of our own build, and starts with the sum of its name and its content.
//! One that is stale is therefore never asked for, and one that is damaged is never believed. It appears by one rename,
//! so no process sees half of it. Whatever goes wrong here only costs the time of doing the work again.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{env, fs};

use ifc_express_runtime::building::functions::FUNCTIONS;
use ifc_express_runtime::tooling::replace_file;
use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::Xxh3;

use crate::diagnostic::Problem;
use crate::resolved::SchemaSet;
use crate::source::Source;

/// A smaller schema is parsed in about the time that it takes to open a file.
const LEAST_BYTES: usize = 32 << 10;

/// Each edit of a user's rules or mappings gives a new file, so the oldest must go.
const MOST_FILES: usize = 64;

/// Whether the running program is all of our build, as the command is. A library is only a part of another program.
static IS_WHOLE_PROGRAM: OnceLock<()> = OnceLock::new();

/// Lets [`recall_derived`] keep what other crates work out. It then tells builds apart by the program's own file.
pub fn keep_derived_results() {
    IS_WHOLE_PROGRAM.get_or_init(|| ());
}

type Resolved = (SchemaSet, Vec<Problem>);

/// What `resolve` gives for these sources, from the folder that the first one names if it is there.
pub(crate) fn recall_or(
    sources: &[Arc<Source>],
    own_files: usize,
    resolve: impl FnOnce() -> Resolved,
) -> Resolved {
    let (set, problems) = recall(
        sources,
        &format!("resolved, with {own_files} own files"),
        resolve,
    );
    (
        SchemaSet {
            sources: sources.to_vec(),
            ..set
        },
        problems,
    )
}

/// What `derive` gives. It must depend on nothing but these schemas, and `name` must tell it from all else that does.
pub fn recall_derived<T: Serialize + DeserializeOwned>(
    schemas: &[&SchemaSet],
    name: &str,
    derive: impl FnOnce() -> T,
) -> T {
    let Some(program) = this_program() else {
        return derive();
    };

    let sources: Vec<_> = schemas
        .iter()
        .flat_map(|schema| &schema.sources)
        .cloned()
        .collect();
    let counts: Vec<_> = schemas
        .iter()
        .map(|schema| (schema.sources.len(), schema.modules.len()))
        .collect();
    recall(
        &sources,
        &format!("{name} of {counts:?} by {program}"),
        derive,
    )
}

/// As [`recall_derived`], for what follows from something that is no schema. `name` must hold the sum of its input.
pub fn recall_in<T: Serialize + DeserializeOwned>(
    folder: &Path,
    name: &str,
    derive: impl FnOnce() -> T,
) -> T {
    match this_program() {
        Some(program) => kept(folder, key_of(&[], &format!("{name} by {program}")), derive),
        None => derive(),
    }
}

/// What tells this build of the command from others. There is none for a library.
fn this_program() -> Option<String> {
    IS_WHOLE_PROGRAM.get()?;
    let path = env::current_exe().ok()?;
    let file = fs::metadata(&path).ok()?;
    Some(format!(
        "{path:?} {} {:?}",
        file.len(),
        file.modified().ok()?
    ))
}

fn recall<T: Serialize + DeserializeOwned>(
    sources: &[Arc<Source>],
    purpose: &str,
    make: impl FnOnce() -> T,
) -> T {
    let bytes: usize = sources.iter().map(|source| source.text.len()).sum();
    let folder = sources.first().and_then(|source| source.compiled_in.get());
    match folder.filter(|_| bytes >= LEAST_BYTES) {
        Some(folder) => kept(folder, key_of(sources, purpose), make),
        None => make(),
    }
}

fn kept<T: Serialize + DeserializeOwned>(folder: &Path, key: u128, make: impl FnOnce() -> T) -> T {
    let path = folder.join(format!("{key:032x}"));
    if let Some(known) = read(&path, key) {
        return known;
    }

    let made = make();
    if write(&path, key, &made).is_some() {
        remove_oldest(folder);
    }
    made
}

fn key_of(sources: &[Arc<Source>], purpose: &str) -> u128 {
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

    add(purpose.as_bytes());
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

fn read<T: DeserializeOwned>(path: &Path, key: u128) -> Option<T> {
    // Opening a pipe would wait for ever.
    if !path.is_file() {
        return None;
    }

    let bytes = fs::read(path).ok()?;
    let (sum, content) = bytes.split_first_chunk()?;
    if *sum != seal(key, content) {
        return None;
    }
    postcard::from_bytes(content).ok()
}

fn write(path: &Path, key: u128, value: &impl Serialize) -> Option<()> {
    fs::create_dir_all(path.parent()?).ok()?;
    let content = postcard::to_allocvec(value).ok()?;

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
