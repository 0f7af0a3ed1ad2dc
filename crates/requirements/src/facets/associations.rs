//! The classifications and the materials of an element, its own or else its type's.

use foldhash::HashSet;
use ifc_express_runtime::Instance;
use ifc_express_runtime::building::Element;
use ifc_express_runtime::building::names::{related, target, targets, text};

/// The attributes that lead from a usage, a set, a list, a layer, a profile or a constituent towards materials.
const TOWARDS_MATERIALS: [&str; 8] = [
    "ForLayerSet",
    "ForProfileSet",
    "ForProfileEndSet",
    "MaterialLayers",
    "MaterialProfiles",
    "MaterialConstituents",
    "Materials",
    "Material",
];

/// One place in a classification system.
pub(crate) struct Classified {
    pub system: Option<String>,
    /// The code of the reference, and then those of the references above it.
    pub codes: Vec<String>,
    pub name: Option<String>,
}

pub(crate) fn classifications(instance: Instance) -> Vec<Classified> {
    let of = |object: Instance| {
        let references = [
            related(
                object,
                ("IfcRelAssociatesClassification", "RelatedObjects"),
                "RelatingClassification",
            ),
            related(
                object,
                ("IfcExternalReferenceRelationship", "RelatedResourceObjects"),
                "RelatingReference",
            ),
            related(
                object,
                (
                    "IfcMaterialClassificationRelationship",
                    "ClassifiedMaterial",
                ),
                "MaterialClassifications",
            ),
        ];
        let is_classification = |it: &Instance| {
            it.is_a("IfcClassificationReference") || !it.is_a("IfcExternalReference")
        };
        references
            .into_iter()
            .flatten()
            .filter(is_classification)
            .map(classified)
            .collect::<Vec<_>>()
    };

    let mut own = of(instance);
    let mut inherited = Element::from(instance)
        .type_object()
        .map(|object| of(*object))
        .unwrap_or_default();
    inherited.retain(|theirs| own.iter().all(|ours| ours.system != theirs.system));
    own.append(&mut inherited);
    own
}

fn classified(reference: Instance) -> Classified {
    let mut seen = HashSet::default();
    let chain = std::iter::successors(Some(reference), |&step| target(step, "ReferencedSource"));
    let (systems, references): (Vec<_>, Vec<_>) = chain
        .take_while(|&step| seen.insert(step))
        .partition(|step| step.is_a("IfcClassification"));

    let code =
        |&step: &Instance| text(step, "Identification").or_else(|| text(step, "ItemReference"));
    Classified {
        system: systems.first().and_then(|&system| text(system, "Name")),
        codes: references.iter().filter_map(code).collect(),
        name: references
            .first()
            .and_then(|&reference| text(reference, "Name")),
    }
}

/// What is associated with the element, and every set, layer, profile, constituent and material within that.
pub(crate) fn material_parts(instance: Instance<'_>) -> Vec<Instance<'_>> {
    let associated = |object| {
        related(
            object,
            ("IfcRelAssociatesMaterial", "RelatedObjects"),
            "RelatingMaterial",
        )
    };
    let mut parts = associated(instance);
    if parts.is_empty() {
        parts = Element::from(instance)
            .type_object()
            .map(|object| associated(*object))
            .unwrap_or_default();
    }

    let mut seen: HashSet<_> = parts.iter().copied().collect();
    let mut done = 0;
    while let Some(&part) = parts.get(done) {
        let within = TOWARDS_MATERIALS
            .iter()
            .flat_map(|attribute| targets(part, attribute));
        parts.extend(within.filter(|&inner| seen.insert(inner)));
        done += 1;
    }
    parts
}

pub(crate) fn names_and_categories(part: Instance) -> impl Iterator<Item = String> {
    ["Name", "LayerSetName", "Category"]
        .into_iter()
        .filter_map(move |attribute| text(part, attribute))
}
