//! Whether a generated crate lies in a workspace that would not take it.

use std::fs;
use std::path::{Component, Path, PathBuf};

use toml::de::{DeTable, DeValue};

/// The paths that a manifest lists in its `[workspace]`, and those of its dependencies; none if it has no such table.
fn listed_paths(folder: &Path) -> Option<Vec<String>> {
    let text = fs::read_to_string(folder.join("Cargo.toml")).ok()?;
    let manifest = DeTable::parse(&text).ok()?.into_inner();
    let workspace = manifest.get("workspace")?.get_ref();
    let lists = ["members", "exclude"]
        .into_iter()
        .filter_map(|key| workspace.get(key)?.get_ref().as_array());
    let dependencies = [manifest.get("dependencies"), workspace.get("dependencies")];

    let dependencies = dependencies
        .into_iter()
        .filter_map(|table| table?.get_ref().as_table())
        .flat_map(|table| table.values());
    let paths = lists
        .flat_map(|list| list.iter())
        .chain(dependencies.filter_map(|source| source.get_ref().get("path")));

    Some(
        paths
            .filter_map(|path| DeValue::as_str(path.get_ref()).map(str::to_owned))
            .collect(),
    )
}

fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => drop(plain.pop()),
            _ => plain.push(part),
        }
    }
    plain
}

/// The root of the workspace around `folder`, if that does not name it. Cargo refuses to build such a crate there,
/// unless it is a workspace itself.
pub fn unaware_workspace(folder: &Path) -> Option<PathBuf> {
    let folder = without_dots(&std::path::absolute(folder).ok()?);
    let (root, listed) = folder
        .ancestors()
        .skip(1)
        .find_map(|root| Some((root, listed_paths(root)?)))?;
    let inside = folder.strip_prefix(root).ok()?;
    let options = glob::MatchOptions {
        require_literal_separator: true,
        ..glob::MatchOptions::new()
    };

    let names_it = |path: &String| {
        let pattern = glob::Pattern::new(&without_dots(Path::new(path)).to_string_lossy());
        pattern.is_ok_and(|pattern| pattern.matches_path_with(inside, options))
    };
    (!listed.iter().any(names_it)).then(|| root.to_owned())
}

/// Whether the crate needs a `[workspace]` of its own. An earlier manifest that has none may have lost it on purpose.
pub(crate) fn must_stand_alone(folder: &Path) -> bool {
    let has_lost_it = folder.join("Cargo.toml").is_file() && listed_paths(folder).is_none();
    !has_lost_it && unaware_workspace(folder).is_some()
}
