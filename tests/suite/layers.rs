//! The modules of each crate import one another in one direction only.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::setup::root;

/// The code of a file or of a folder, without its comments.
fn code_in(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .map(|entry| code_in(&entry.unwrap().path()))
            .collect();
    }
    let text = fs::read_to_string(path).unwrap();
    text.lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .flat_map(|line| [line, "\n"])
        .collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphanumeric() && character != '_')
        .filter(|word| !word.is_empty())
}

/// The first word of each path that starts with `crate::`. Macros expand elsewhere, so `$crate` does not count.
fn names_used(code: &str) -> Vec<String> {
    let mut names = Vec::new();
    for rest in code.replace("$crate::", "").split("crate::").skip(1) {
        let paths = rest.strip_prefix('{').map_or(vec![rest], |group| {
            group.split('}').next().unwrap().split(',').collect()
        });
        names.extend(
            paths
                .into_iter()
                .filter_map(|path| words(path).next())
                .map(str::to_owned),
        );
    }
    names
}

fn imports(source: &Path) -> BTreeMap<String, BTreeSet<String>> {
    let paths = fs::read_dir(source)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut modules: BTreeMap<_, _> = paths
        .map(|path| {
            (
                path.file_stem().unwrap().to_str().unwrap().to_owned(),
                code_in(&path),
            )
        })
        .collect();

    let top = modules.remove("lib").unwrap();
    let mut homes: BTreeMap<_, _> = modules
        .keys()
        .map(|name| (name.as_str(), name.as_str()))
        .collect();
    for export in top.split("\npub use ").skip(1) {
        let mut names = words(export.split(';').next().unwrap());
        let module = names.next().unwrap();
        homes.extend(
            names
                .filter(|_| modules.contains_key(module))
                .map(|name| (name, module))
                .filter(|(name, _)| !modules.contains_key(*name)),
        );
    }

    let used_by = |module: &String| {
        let used = names_used(&modules[module])
            .into_iter()
            .filter_map(|name| homes.get(name.as_str()).copied());
        used.filter(|home| home != module)
            .map(str::to_owned)
            .collect()
    };

    modules
        .keys()
        .map(|module| (module.clone(), used_by(module)))
        .collect()
}

/// The folder of each library.
fn libraries() -> Vec<PathBuf> {
    let crates = fs::read_dir(root().join("crates"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    crates
        .chain(["ifc-express-runtime", "ifc-express-codegen"].map(|name| root().join(name)))
        .collect()
}

#[test]
fn the_imports_are_seen() {
    let imports = imports(&root().join("ifc-express-runtime/src"));
    assert!(imports["model"].contains("store") && !imports["store"].contains("model"));
}

#[test]
fn no_library_depends_on_the_facade() {
    for library in libraries()
        .iter()
        .filter(|library| !library.ends_with("ifc-express-codegen"))
    {
        let manifest = fs::read_to_string(library.join("Cargo.toml")).unwrap();
        assert!(
            !manifest.contains("ifc-express-codegen"),
            "{}",
            library.display()
        );
    }
}

#[test]
fn no_modules_import_one_another_in_a_circle() {
    for library in libraries() {
        let package = library.display();
        let mut left = imports(&library.join("src"));
        while let Some(lowest) = left
            .iter()
            .find(|(_, used)| used.iter().all(|other| !left.contains_key(other)))
        {
            left.remove(&lowest.0.clone());
        }
        assert!(
            left.is_empty(),
            "these modules of {package} are in a circle, or above one: {left:#?}"
        );
    }
}

#[test]
fn nothing_imports_the_top_layers() {
    for (package, top) in [
        ("ifc-express-runtime", "building"),
        ("ifc-express-codegen", "cli"),
    ] {
        let users: Vec<_> = imports(&root().join(package).join("src"))
            .into_iter()
            .filter(|(_, used)| used.contains(top))
            .collect();
        assert_eq!(users, []);
    }
}

#[test]
fn the_engine_of_migration_names_nothing_of_ifc() {
    let files = fs::read_dir(root().join("crates/releases/src/migrate"))
        .unwrap()
        .map(|entry| entry.unwrap().path());

    // That file lists the mappings that come with the library.
    let code: String = files
        .filter(|file| !file.ends_with("shipped.rs"))
        .map(|file| code_in(&file))
        .collect();
    assert_eq!(
        words(&code)
            .filter(|word| word.starts_with("Ifc") || word.starts_with("IFC"))
            .collect::<Vec<_>>(),
        [""; 0]
    );
}
