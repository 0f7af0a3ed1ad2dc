//! Finding the elements that each specification applies to, and holding them against its requirements.

use ifc_express_runtime::building::Element;
use ifc_express_runtime::building::names::all;
use ifc_express_runtime::{Instance, UntypedModel};

use super::document::{Cardinality, Document, Facet, Question, Specification};
use super::judging::{Judge, Verdict, is_entity};
use super::report::{Failure, IdsReport, SpecificationResult};
use crate::facets::entity::stand_ins;

/// What can have properties, classifications, materials or wholes.
const DESCRIBED: [&str; 4] = [
    "IfcObjectDefinition",
    "IfcMaterialDefinition",
    "IfcMaterial",
    "IfcProfileDef",
];

pub(super) fn check(document: &Document, model: &UntypedModel) -> IdsReport {
    let checker = Checker {
        model,
        judge: Judge::new(model),
        entities: model
            .entity_counts()
            .into_keys()
            .map(|name| name.to_ascii_uppercase())
            .collect(),
        stand_ins: stand_ins(model.schema()),
    };

    let specifications = document
        .specifications
        .iter()
        .map(|specification| checker.check(specification))
        .collect();
    IdsReport {
        title: document.title.clone(),
        specifications,
    }
}

struct Checker<'m> {
    model: &'m UntypedModel,
    judge: Judge<'m>,
    /// Those that the model has instances of, in upper case.
    entities: Vec<String>,
    stand_ins: Vec<(String, &'static str)>,
}

impl<'m> Checker<'m> {
    fn check(&self, specification: &Specification) -> SpecificationResult {
        let applicable = self.applicable(&specification.applicability);
        let requirements: Vec<_> = specification
            .requirements
            .iter()
            .map(Facet::as_requirement)
            .collect();
        let is_prohibited = specification.cardinality == Cardinality::Prohibited;

        let mut failed = Vec::new();
        for &element in &applicable {
            let mut reasons = Vec::new();
            if is_prohibited {
                reasons.push("the model must have no such element".to_owned());
            } else {
                let missed = |(facet, wording)| self.missed(facet, wording, element);
                reasons.extend(
                    specification
                        .requirements
                        .iter()
                        .zip(&requirements)
                        .filter_map(missed),
                );
            }

            if !reasons.is_empty() {
                let element = Element::from(element);
                let entity = element.entity_name().into_owned();
                failed.push(Failure {
                    instance: element.id(),
                    entity,
                    global_id: element.global_id(),
                    name: element.name(),
                    reasons,
                });
            }
        }

        let reason = match specification.cardinality {
            Cardinality::Required if applicable.is_empty() => {
                Some("the model must have such an element, and has none")
            }
            Cardinality::Prohibited if !requirements.is_empty() => Some(
                "a specification that prohibits its elements cannot also require something of them",
            ),
            _ => None,
        };
        SpecificationResult {
            name: specification.name.clone(),
            description: specification.description.clone(),
            instructions: specification.instructions.clone(),
            line: specification.line,
            applies_to: specification
                .applicability
                .iter()
                .map(Facet::as_condition)
                .collect(),
            requirements: specification
                .requirements
                .iter()
                .zip(requirements)
                .map(with_instructions)
                .collect(),
            passed: failed.is_empty() && reason.is_none(),
            reason: reason.map(str::to_owned),
            applicable: applicable.len(),
            failed,
        }
    }

    /// Why the element does not meet the requirement, if it does not.
    fn missed(&self, facet: &Facet, wording: &String, element: Instance<'m>) -> Option<String> {
        let (verdict, found) = self.judge.answer(&facet.question, element);
        let is_met = match facet.cardinality {
            Cardinality::Required => verdict == Verdict::Holds,
            Cardinality::Optional => verdict != Verdict::Differs,
            Cardinality::Prohibited => verdict != Verdict::Holds,
        };
        (!is_met).then(|| format!("{wording}, but {found}"))
    }

    fn applicable(&self, facets: &[Facet]) -> Vec<Instance<'m>> {
        let mut elements = self.candidates(facets);
        elements.sort_by_key(|element| element.id());
        elements.dedup();

        for Facet { question, .. } in facets {
            elements.retain(|&element| match question {
                Question::Entity(entity) => is_entity(entity, element),
                other => self.judge.answer(other, element).0 == Verdict::Holds,
            });
        }
        elements
    }

    /// A short list that has every element which can apply, so that most of a model is never looked at.
    fn candidates(&self, facets: &[Facet]) -> Vec<Instance<'m>> {
        let model = self.model;
        let entity = facets.iter().find_map(|facet| {
            if let Question::Entity(entity) = &facet.question {
                Some(entity)
            } else {
                None
            }
        });

        let names: Vec<_> = if let Some(entity) = entity {
            let own = self.entities.iter().map(|name| (name, name.as_str()));
            let all = own.chain(
                self.stand_ins
                    .iter()
                    .map(|(name, stand_in)| (name, *stand_in)),
            );
            all.filter(|(name, _)| entity.name.allows_text(name))
                .map(|(_, entity)| entity)
                .collect()
        } else if facets
            .iter()
            .any(|facet| !matches!(facet.question, Question::Attribute { .. }))
        {
            DESCRIBED.to_vec()
        } else if let Some(Question::Attribute { name, .. }) =
            facets.first().map(|facet| &facet.question)
        {
            let has_it = |entity: &&str| {
                model
                    .schema()
                    .entity(entity)
                    .is_some_and(|it| it.attributes().any(|own| name.allows_text(own.name())))
            };
            self.entities
                .iter()
                .map(String::as_str)
                .filter(has_it)
                .collect()
        } else {
            Vec::new()
        };
        names
            .into_iter()
            .flat_map(|name| all(model, name))
            .collect()
    }
}

fn with_instructions((facet, wording): (&Facet, String)) -> String {
    match &facet.instructions {
        Some(instructions) => format!("{wording} ({instructions})"),
        None => wording,
    }
}
