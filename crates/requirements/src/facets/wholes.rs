//! What an element is a part of.

use foldhash::HashSet;
use ifc_express_runtime::Instance;
use ifc_express_runtime::building::names::related;

/// A relationship, its attribute for the part, and that for the whole.
pub(crate) type Relation = (&'static str, &'static str, &'static str);

pub(crate) const GROUPING: Relation = ("IfcRelAssignsToGroup", "RelatedObjects", "RelatingGroup");

pub(crate) const RELATIONS: [Relation; 6] = [
    ("IfcRelAggregates", "RelatedObjects", "RelatingObject"),
    (
        "IfcRelContainedInSpatialStructure",
        "RelatedElements",
        "RelatingStructure",
    ),
    ("IfcRelNests", "RelatedObjects", "RelatingObject"),
    (
        "IfcRelVoidsElement",
        "RelatedOpeningElement",
        "RelatingBuildingElement",
    ),
    (
        "IfcRelFillsElement",
        "RelatedBuildingElement",
        "RelatingOpeningElement",
    ),
    GROUPING,
];

/// All that these relations lead up to, at any depth and the nearest first. Nothing is a part of itself.
pub(crate) fn wholes<'m>(part: Instance<'m>, relations: &[Relation]) -> Vec<Instance<'m>> {
    let mut seen = HashSet::from_iter([part]);
    let mut found = vec![part];
    let mut done = 0;

    while let Some(&below) = found.get(done) {
        for &(relationship, part, whole) in relations {
            found.extend(
                related(below, (relationship, part), whole)
                    .into_iter()
                    .filter(|&above| seen.insert(above)),
            );
        }
        done += 1;
    }
    found.split_off(1)
}
