//! The files of each crate import from one another in one direction only, and so do their folders.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::imports::{Imports, circles, imports_of};
use crate::setup::{Folder, root};

/// The folder of each library.
fn libraries() -> Vec<PathBuf> {
    let crates = fs::read_dir(root().join("crates"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    crates
        .chain(["ifc-express-runtime", "ifc-express-codegen"].map(|name| root().join(name)))
        .collect()
}

/// The imports between the top-level modules, each taken with all that is inside it.
fn imports_between_modules(package: &Path) -> Imports {
    let top = |file: &str| file.split("::").next().unwrap().to_owned();

    let mut modules = Imports::new();
    for (file, used) in imports_of(&package.join("src")) {
        let others = used
            .iter()
            .map(|other| top(other))
            .filter(|other| *other != top(&file));
        modules.entry(top(&file)).or_default().extend(others);
    }
    modules
}

#[test]
fn a_circle_is_seen_through_a_re_export_a_glob_and_a_path() {
    let folder = Folder::new()
        .with(
            "lib.rs",
            "mod a; mod b; mod c; mod d; pub use a::A; pub use b::B;",
        )
        .with("a.rs", "use crate::B; pub struct A(B);")
        .with("b.rs", "pub struct B; fn make() { super::c::make(); }")
        .with("c.rs", "use super::*; pub fn make() -> A { todo!() }")
        .with("d.rs", "use crate::A;");

    let imports = imports_of(&folder.path(""));
    assert_eq!(
        circles(&imports),
        BTreeSet::from([BTreeSet::from(["a", "b", "c"])])
    );
}

#[test]
fn no_files_import_one_another_in_a_circle() {
    let mut found = Vec::new();

    for package in libraries()
        .into_iter()
        .chain(["python", "xtask"].map(|name| root().join(name)))
    {
        let imports = imports_of(&package.join("src"));
        for circle in circles(&imports) {
            found.push(format!("In {}:", package.display()));
            for &file in &circle {
                let within: Vec<_> = imports[file]
                    .iter()
                    .filter(|other| circle.contains(other.as_str()))
                    .collect();
                found.push(format!("  {file} imports from {within:?}"));
            }
        }
    }

    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn no_top_level_modules_import_one_another_in_a_circle() {
    for library in libraries() {
        assert_eq!(
            circles(&imports_between_modules(&library)),
            BTreeSet::new(),
            "in {}",
            library.display()
        );
    }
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
fn nothing_imports_the_layer_of_ifc_or_the_command() {
    for (package, top) in [
        ("ifc-express-runtime", "building"),
        ("ifc-express-codegen", "cli"),
    ] {
        let mut modules = imports_between_modules(&root().join(package));
        assert!(modules.contains_key(top));

        modules.retain(|_, used| used.contains(top));
        assert_eq!(modules, Imports::new());
    }
}

#[test]
fn the_engine_of_migration_names_nothing_of_ifc() {
    let engine = root().join("crates/releases/src/migrate");
    let entries = [engine.join("mapping"), engine].map(|folder| fs::read_dir(folder).unwrap());
    let paths = entries
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path());

    // `shipped.rs` lists the mappings that come with the library.
    for path in paths.filter(|path| path.is_file() && !path.ends_with("shipped.rs")) {
        let text = fs::read_to_string(&path).unwrap();
        let mut code = text
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"));

        let naming = code.find(|line| line.contains("Ifc") || line.contains("IFC"));
        assert_eq!(naming, None, "in {}", path.display());
    }
}
