//! `diff` on published releases, and our IFC4 types against the published ones.

use anyhow::{Result, ensure};
use ifc_express_codegen::{Change, ChangeKind, Diff, Schema};

use super::setup::Setup;
use crate::project::bundled_schema;

fn count_entities(diff: &Diff, kind: ChangeKind) -> usize {
    diff.changes()
        .iter()
        .filter(|change| {
            change.subject() == "entity" && [kind, ChangeKind::Renamed].contains(&change.kind())
        })
        .count()
}

pub(super) fn check(setup: &Setup) -> Result<String> {
    let open = |name| Schema::open(&[setup.corpus.schema(name)]);
    let ifc2x3 = open("IFC2X3_TC1")?;
    let ifc4 = open("IFC4_ADD2_TC1")?;
    let ifc4x3 = open("IFC4X3_ADD2")?;
    let earlier = Diff::between(&ifc2x3, &ifc4);
    let later = Diff::between(&ifc4, &ifc4x3);
    for (diff, expected) in [(&earlier, [237, 114]), (&later, [116, 16])] {
        let counts =
            [ChangeKind::Added, ChangeKind::Removed].map(|kind| count_entities(diff, kind));
        ensure!(
            counts == expected,
            "{counts:?} entities are new and gone; expected {expected:?}"
        );
    }

    let has = |test: &dyn Fn(&Change) -> bool| later.changes().iter().any(test);
    ensure!(
        has(&|change| (change.kind(), change.before(), change.path())
            == (
                ChangeKind::Renamed,
                Some("IfcBuildingElement"),
                "IfcBuiltElement"
            )),
        "the rename is missed"
    );
    let breaks = |entity: &str| {
        has(&|change| {
            change.path().ends_with(".PlacementRelTo")
                && change.kind() == ChangeKind::Moved
                && change.breaks_data()
                && change.affects().iter().any(|name| name == entity)
        })
    };
    ensure!(
        breaks("IfcGridPlacement") && !breaks("IfcLocalPlacement"),
        "the move of PlacementRelTo is misjudged"
    );
    for name in ["IFC4_ADD2_TC1", "AP242"] {
        ensure!(
            Diff::between(&open(name)?, &open(name)?)
                .changes()
                .is_empty(),
            "{name} differs from itself"
        );
    }

    // Ours are only the defined types, in several partial schemas, and one has a default.
    let is_by_design = |change: &&Change| match (change.kind(), change.subject()) {
        (ChangeKind::Added, "type") => change
            .after()
            .is_some_and(|kind| ["ENUMERATION", "SELECT"].contains(&kind)),
        (ChangeKind::Added, "entity" | "function") | (ChangeKind::Moved, _) => true,
        (ChangeKind::Changed, "schema") => true,
        (ChangeKind::Changed, "type") => {
            change.path() == "IfcBoxAlignment" && !change.breaks_data()
        }
        (ChangeKind::Added, "rule") => !change.path().contains('.'),
        _ => change.path().split('.').next() == Some("IfcPropertySetDefinition"),
    };

    let bundled = Diff::between(&bundled_schema("ifc4")?, &ifc4);
    let faults: Vec<_> = bundled
        .changes()
        .iter()
        .filter(|change| !is_by_design(change))
        .map(Change::to_string)
        .collect();
    ensure!(
        faults.is_empty(),
        "our IFC4 types differ from the release:\n{}",
        faults.join("\n")
    );
    let agreeing = bundled
        .changes()
        .iter()
        .filter(|change| change.kind() == ChangeKind::Moved && change.subject() == "type")
        .count();
    Ok(format!(
        "{} and {} changes between releases; {agreeing} bundled IFC4 types agree",
        earlier.changes().len(),
        later.changes().len()
    ))
}
