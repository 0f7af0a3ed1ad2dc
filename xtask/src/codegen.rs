//! Writing the bundled crate and the pictures in the docs from `schemas`.

use std::fs;

use anyhow::{Result, ensure};
use ifc_express_codegen::{Config, Graph};

use crate::project::{RELEASES, bundled_schema, root};

/// The release, what is drawn of it, and the name of the picture.
const PICTURES: [(&str, &str, &str); 8] = [
    ("ifc151", "IfcPropertyResource", "ifc151-property-resource"),
    ("ifc151", "IfcProductExtensionPsets", "ifc151-property-sets"),
    ("ifc20", "IfcActorResource", "ifc20-actor-resource"),
    ("ifc20", "IfcClassificationResource", "ifc20-classification-resource"),
    ("ifc4", "IfcDateTimeResource", "ifc4-date-time-resource"),
    ("ifc4", "IfcMeasureResource", "ifc4-measure-resource"),
    ("ifc4", "IfcPresentationResource", "ifc4-presentation-resource"),
    ("ifc4", "IfcReferenceTypes", "ifc4-reference-types"),
];

pub fn run(only_checks: bool) -> Result<()> {
    let mut stale = Vec::new();
    for release in RELEASES {
        let schema = bundled_schema(release)?;
        let (files, folder) =
            (Config::new().module(&schema)?, root().join("ifc-resources-generated/src/generated").join(release));
        stale.extend(files.outdated(&folder));
        if !only_checks {
            files.write(&folder)?;
        }
        for (_, name, file) in PICTURES.iter().filter(|picture| picture.0 == release) {
            let (svg, path) =
                (Graph::around(&schema, name)?.to_svg()?, root().join("docs/pictures").join(format!("{file}.svg")));
            if fs::read_to_string(&path).is_ok_and(|old| old == svg) {
                continue;
            }
            if !only_checks {
                let temporary = path.with_extension("tmp");
                fs::write(&temporary, svg).and_then(|()| fs::rename(&temporary, &path))?;
            }
            stale.push(path);
        }
    }
    ensure!(!only_checks || stale.is_empty(), "these are stale; run `cargo xtask codegen`: {stale:#?}");
    stale.iter().for_each(|path| println!("updated {}", path.display()));
    Ok(())
}
