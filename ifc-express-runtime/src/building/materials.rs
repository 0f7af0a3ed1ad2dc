//! What an element is made of, and how it is classified.

use foldhash::HashSet;

use super::Element;
use super::names::{related, target, targets, text};
use crate::Instance;

/// The attributes that lead from a usage, a set, a list, a layer, a profile or a constituent towards materials.
const TOWARDS_MATERIALS: [&str; 7] = [
    "ForLayerSet",
    "ForProfileSet",
    "MaterialLayers",
    "MaterialProfiles",
    "MaterialConstituents",
    "Materials",
    "Material",
];

/// An element's place in a classification system.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Classification {
    /// The name of the system, such as `Uniclass`.
    pub system: Option<String>,
    /// The code, such as `EF_25_10`.
    pub identification: Option<String>,
    /// What the code stands for.
    pub name: Option<String>,
}

impl<'m> Element<'m> {
    /// Its `IfcMaterial`s, or else those of its type: each once, in the order of their layers, profiles or constituents.
    pub fn materials(self) -> Vec<Instance<'m>> {
        let associated = |element: Self| {
            related(
                element.0,
                ("IfcRelAssociatesMaterial", "RelatedObjects"),
                "RelatingMaterial",
            )
        };

        let mut pending = associated(self);
        if pending.is_empty() {
            pending = self.type_object().map(associated).unwrap_or_default();
        }

        pending.reverse();
        let mut seen = HashSet::default();
        let mut materials = Vec::new();
        while let Some(next) = pending.pop() {
            if !seen.insert(next) {
                continue;
            }
            if next.is_a("IfcMaterial") {
                materials.push(next);
            }
            pending.extend(
                TOWARDS_MATERIALS
                    .iter()
                    .flat_map(|attribute| targets(next, attribute))
                    .rev(),
            );
        }
        materials
    }

    /// The names of its [`Self::materials`].
    pub fn material_names(self) -> Vec<String> {
        self.materials()
            .into_iter()
            .filter_map(|material| text(material, "Name"))
            .collect()
    }

    /// Its own classifications, and those of its type in the systems where it has none.
    pub fn classifications(self) -> Vec<Classification> {
        let of = |element: Self| -> Vec<_> {
            let role = ("IfcRelAssociatesClassification", "RelatedObjects");
            related(element.0, role, "RelatingClassification")
                .into_iter()
                .map(classification)
                .collect()
        };
        let own = of(self);
        let mut inherited = self.type_object().map(of).unwrap_or_default();
        inherited.retain(|theirs| own.iter().all(|ours| ours.system != theirs.system));
        [own, inherited].concat()
    }
}

fn classification(reference: Instance) -> Classification {
    let mut seen = HashSet::default();
    let sources = std::iter::successors(Some(reference), |&source| {
        target(source, "ReferencedSource")
    });
    let system = sources
        .take_while(|&source| seen.insert(source))
        .find(|source| source.is_a("IfcClassification"));
    let facets = targets(reference, "NotationFacets")
        .into_iter()
        .filter_map(|facet| text(facet, "NotationValue"));
    let notation = facets.reduce(|notation, facet| format!("{notation} {facet}"));

    Classification {
        system: system.and_then(|system| text(system, "Name")),
        identification: text(reference, "Identification")
            .or_else(|| text(reference, "ItemReference"))
            .or(notation),
        name: text(reference, "Name").filter(|_| system != Some(reference)),
    }
}
