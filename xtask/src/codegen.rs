//! Writing the bundled crate, the snapshots and the pictures in the docs from `schemas`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use ifc_express_codegen::{Config, Files, Graph, Schema};

use crate::bundle::{self, Release};
use crate::project::{releases, root};

/// The release, what is drawn of it, and the name of the picture.
const PICTURES: [(&str, &str, &str); 8] = [
    ("ifc151", "IfcPropertyResource", "ifc151-property-resource"),
    ("ifc151", "IfcProductExtensionPsets", "ifc151-property-sets"),
    ("ifc20", "IfcActorResource", "ifc20-actor-resource"),
    (
        "ifc20",
        "IfcClassificationResource",
        "ifc20-classification-resource",
    ),
    ("ifc4", "IfcDateTimeResource", "ifc4-date-time-resource"),
    ("ifc4", "IfcMeasureResource", "ifc4-measure-resource"),
    (
        "ifc4",
        "IfcPresentationResource",
        "ifc4-presentation-resource",
    ),
    ("ifc4", "IfcReferenceTypes", "ifc4-reference-types"),
];

pub fn run(only_checks: bool) -> Result<()> {
    let releases = releases()?.into_iter().map(Release::open);
    let releases = releases.collect::<Result<Vec<_>>>()?;
    let folders = folders(&releases)?;
    let mut texts = [bundle::files(&releases)?, pictures(&releases)?].concat();
    texts.retain(|(path, text)| {
        !fs::read_to_string(path).is_ok_and(|old| old.lines().eq(text.lines()))
    });

    let mut stale: Vec<_> = texts.iter().map(|(path, _)| path.clone()).collect();
    stale.extend(
        folders
            .iter()
            .flat_map(|(folder, files)| files.outdated(folder)),
    );
    let stale: Vec<_> = stale
        .iter()
        .map(|path| {
            path.strip_prefix(root())
                .unwrap_or(path)
                .display()
                .to_string()
        })
        .collect();
    if only_checks {
        ensure!(
            stale.is_empty(),
            "these are stale; run `cargo xtask codegen`:\n{}",
            stale.join("\n")
        );
        return Ok(());
    }

    for (folder, files) in &folders {
        files.write(folder)?;
        if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_none()) {
            fs::remove_dir(folder)?;
        }
    }
    for (path, text) in texts {
        let temporary = path.with_extension("tmp");
        fs::write(&temporary, text).and_then(|()| fs::rename(&temporary, &path))?;
    }
    for path in stale {
        println!("updated {path}");
    }
    Ok(())
}

/// Each folder of generated files, with those that it should have. That of a release that has gone should have none.
fn folders(releases: &[Release]) -> Result<Vec<(PathBuf, Files)>> {
    let config = Config::new();
    let (code, api, bodies) = (
        bundle::generated_folder(),
        root().join("tests/api"),
        root().join("tests/rule_code"),
    );

    let mut folders = Vec::new();
    for Release {
        name,
        schema,
        code: module,
    } in releases
    {
        folders.push((code.join(name), module.clone()));
        folders.push((api.join(name), config.snapshots(schema)?));
        folders.push((bodies.join(name), config.rule_snapshots(schema)?));
    }

    let no_snapshots = config.snapshots(&Schema::parse("none.exp", "SCHEMA none; END_SCHEMA;")?)?;
    for (parent, none) in [
        (code, Files::default()),
        (api, no_snapshots.clone()),
        (bodies, no_snapshots),
    ] {
        let is_gone = |folder: &PathBuf| {
            !releases
                .iter()
                .any(|release| folder.ends_with(&release.name))
        };
        let gone = subfolders(&parent).into_iter().filter(is_gone);
        folders.extend(gone.map(|folder| (folder, none.clone())));
    }
    Ok(folders)
}

fn subfolders(parent: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(parent).into_iter().flatten().flatten();
    entries
        .map(|entry| entry.path())
        .filter(|path| path.is_dir())
        .collect()
}

fn pictures(releases: &[Release]) -> Result<Vec<(PathBuf, String)>> {
    let mut pictures = Vec::new();
    for release in releases {
        for (_, subject, file) in PICTURES.iter().filter(|picture| picture.0 == release.name) {
            let path = root().join(format!("docs/pictures/{file}.svg"));
            pictures.push((path, Graph::around(&release.schema, subject)?.to_svg()?));
        }
    }
    Ok(pictures)
}
