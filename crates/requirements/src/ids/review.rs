//! Holding an IDS against a schema: what no model of it could ever meet.

use ifc_express_runtime::{AttributeKind, EntityInfo, Schema};
use ifc_express_schema::did_you_mean;

use super::constraint::{Constraint, as_integer, as_real, as_truth};
use super::document::{
    Cardinality, Document, EntityQuestion, Facet, Problem, Question, Specification,
};
use crate::facets::entity::stand_ins;
use crate::facets::values::{Base, base_of};

struct Reviewer {
    schema: &'static Schema,
    /// Each name that an entity facet can give, and the entity whose attributes it has.
    entities: Vec<(String, EntityInfo)>,
}

pub(super) fn review(document: &Document, schema: &'static Schema) -> Vec<Problem> {
    let mut entities: Vec<_> = schema
        .entities()
        .map(|entity| (entity.name().to_ascii_uppercase(), entity))
        .collect();
    entities.extend(
        stand_ins(schema)
            .into_iter()
            .filter_map(|(name, entity)| Some((name, schema.entity(entity)?))),
    );

    let reviewer = Reviewer { schema, entities };
    document
        .specifications
        .iter()
        .flat_map(|specification| reviewer.specification(specification))
        .collect()
}

impl Reviewer {
    fn specification(&self, specification: &Specification) -> Vec<Problem> {
        let problem = |line, effect: &str, cause: String| Problem {
            line,
            message: format!("\"{}\" {effect}: {cause}", specification.name),
        };
        let mut problems = Vec::new();

        if specification.applicability.is_empty() {
            problems.push(problem(
                specification.line,
                "can never apply",
                "its applicability has no facet".to_owned(),
            ));
        }
        if specification.cardinality == Cardinality::Prohibited
            && !specification.requirements.is_empty()
        {
            problems.push(problem(
                specification.line,
                "can never hold",
                "it prohibits its elements, and yet has requirements".to_owned(),
            ));
        }

        let entity = specification.applicability.iter().find_map(|facet| {
            if let Question::Entity(it) = &facet.question {
                Some(it)
            } else {
                None
            }
        });
        let subjects = entity.map_or_else(
            || self.entities.iter().collect(),
            |entity| self.named_by(entity),
        );
        for facet in &specification.applicability {
            problems.extend(
                self.fault(facet, &subjects)
                    .map(|cause| problem(facet.line, "can never apply", cause)),
            );
        }

        // With nothing to apply to, every requirement would seem to be at fault too.
        for facet in specification
            .requirements
            .iter()
            .filter(|_| !subjects.is_empty())
        {
            let effect = if facet.cardinality == Cardinality::Required {
                "can never hold"
            } else {
                "has a requirement that nothing can match"
            };
            problems.extend(
                self.fault(facet, &subjects)
                    .map(|cause| problem(facet.line, effect, cause)),
            );
        }
        problems
    }

    fn named_by(&self, question: &EntityQuestion) -> Vec<&(String, EntityInfo)> {
        self.entities
            .iter()
            .filter(|(name, _)| question.name.allows_text(name))
            .collect()
    }

    /// `subjects` are the entities that the specification applies to.
    fn fault(&self, facet: &Facet, subjects: &[&(String, EntityInfo)]) -> Option<String> {
        match &facet.question {
            Question::Entity(entity) => self.entity_fault(entity).or_else(|| {
                let is_excluded = !subjects
                    .iter()
                    .any(|(name, _)| entity.name.allows_text(name));
                is_excluded.then(|| {
                    format!(
                        "it requires {}, which its applicability excludes",
                        entity.name.as_name()
                    )
                })
            }),
            Question::PartOf(whole, _) => self.entity_fault(whole),
            Question::Attribute { name, value } => {
                self.attribute_fault(name, value.as_ref(), subjects)
            }
            Question::Property {
                data_type: Some(data_type),
                value,
                ..
            } => match self.schema.named_type(data_type) {
                Some(_) => value_fault(value.as_ref()?, base_of(self.schema, data_type), data_type),
                None => Some(format!(
                    "{} has no data type {data_type}{}",
                    self.schema.name(),
                    hint(data_type, self.schema.types().map(|ty| ty.name()))
                )),
            },
            _ => None,
        }
    }

    fn entity_fault(&self, question: &EntityQuestion) -> Option<String> {
        let named = self.named_by(question);
        let written = question.name.as_name();

        if named.is_empty() {
            return Some(match self.schema.entity(&written) {
                Some(_) => format!(
                    "the name of an entity is written in upper case, as {}",
                    written.to_ascii_uppercase()
                ),
                None => format!(
                    "{} has no entity {written}{}",
                    self.schema.name(),
                    hint(
                        &written,
                        self.entities.iter().map(|(name, _)| name.as_str())
                    )
                ),
            });
        }

        if named.iter().all(|(_, entity)| entity.is_abstract()) {
            return Some(format!(
                "{written} is abstract, and an entity facet does not match subtypes"
            ));
        }

        // Where the user can define a type, it can be any text.
        let wanted = question.predefined_type.as_ref()?;
        let mut holders = named
            .iter()
            .flat_map(|(name, entity)| [Some(*entity), self.schema.entity(&format!("{name}TYPE"))])
            .flatten();
        let can_have_it = holders.any(|holder| {
            let attribute = holder
                .attributes()
                .find(|attribute| attribute.name() == "PredefinedType");
            let mut items = attribute
                .and_then(|attribute| self.schema.named_type(&attribute.type_name()))
                .into_iter()
                .flat_map(|ty| ty.items());
            items.any(|item| item == "USERDEFINED" || wanted.allows_text(item))
        });
        (!can_have_it).then(|| {
            format!(
                "{written} cannot have the predefined type {}",
                wanted.as_name()
            )
        })
    }

    fn attribute_fault(
        &self,
        name: &Constraint,
        value: Option<&Constraint>,
        subjects: &[&(String, EntityInfo)],
    ) -> Option<String> {
        let all = || subjects.iter().flat_map(|(_, entity)| entity.attributes());
        let named: Vec<_> = all()
            .filter(|attribute| name.allows_text(attribute.name()))
            .collect();
        let written = name.as_name();

        if subjects.is_empty() {
            return None;
        }
        if named.is_empty() {
            return Some(format!(
                "its entities have no attribute {written}{}",
                hint(&written, all().map(|attribute| attribute.name()))
            ));
        }

        let explicit: Vec<_> = named
            .iter()
            .filter(|attribute| attribute.kind() == AttributeKind::Explicit)
            .collect();
        if explicit.is_empty() {
            return Some(format!(
                "{written} is a derived or an inverse attribute, and IDS checks only explicit ones"
            ));
        }

        let value = value?;
        let faults = explicit.iter().map(|attribute| {
            value_fault(
                value,
                base_of(self.schema, &attribute.type_name()),
                &attribute.type_name(),
            )
        });
        faults.collect::<Option<Vec<_>>>()?.pop()
    }
}

fn value_fault(value: &Constraint, base: Base, type_name: &str) -> Option<String> {
    let (is_readable, form): (fn(&str) -> bool, _) = match base {
        Base::Text | Base::Enumeration => return None,
        Base::Other => {
            return Some(format!(
                "{type_name} is a reference, a list or a select, for which IDS has no values"
            ));
        }
        Base::Integer => (
            |text| as_integer(text).is_some(),
            "a whole number is written as 42",
        ),
        Base::Real => (
            |text| as_real(text).is_some(),
            "a number is written as 42.3",
        ),
        Base::Truth => (
            |text| as_truth(text).is_some(),
            "a truth value is written as true or false",
        ),
    };

    if value.is_for_text() {
        return Some(format!(
            "a pattern or a length applies only to text, and {type_name} is none"
        ));
    }
    let unreadable_bound = value
        .bounds
        .iter()
        .map(|(_, bound)| bound)
        .find(|bound| as_real(bound).is_none());
    let unreadable = value
        .choices
        .first()
        .filter(|_| !value.choices.iter().any(|choice| is_readable(choice)))
        .or(unreadable_bound)?;
    Some(format!("\"{unreadable}\" is no {type_name}; {form}"))
}

fn hint<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> String {
    did_you_mean(name, candidates)
        .map(|help| format!("; {help}"))
        .unwrap_or_default()
}
