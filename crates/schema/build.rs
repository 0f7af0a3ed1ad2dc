//! Sums up this crate's source, so that a build never takes a compiled schema that another build has made.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

fn add(path: &Path, sum: &mut DefaultHasher) -> io::Result<()> {
    if !path.is_dir() {
        fs::read(path)?.hash(sum);
        return Ok(());
    }

    let mut entries = fs::read_dir(path)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| add(entry, sum))
}

fn main() -> io::Result<()> {
    let mut sum = DefaultHasher::new();
    add(Path::new("src"), &mut sum)?;

    println!("cargo::rerun-if-changed=src");
    println!("cargo::rustc-env=SOURCE_SUM={:016x}", sum.finish());
    Ok(())
}
