//! A facet as a sentence, in the words of its IDS.

use ifc_express_runtime::building::Units;

use super::constraint::Constraint;
use super::document::{Cardinality, EntityQuestion, Facet, Question};
use crate::facets::wholes::RELATIONS;

impl EntityQuestion {
    fn in_words(&self) -> String {
        let predefined = self
            .predefined_type
            .as_ref()
            .map(|predefined| format!(" of the predefined type {}", predefined.as_name()));
        self.name.as_name() + &predefined.unwrap_or_default()
    }
}

impl Facet {
    /// Such as `Pset_WallCommon.FireRating must be "REI 60"`.
    pub(super) fn as_requirement(&self) -> String {
        let (subject, state) = self.subject_and_state();
        let has_value = |value: &Option<Constraint>| value.is_some();
        let is_demanding = match &self.question {
            Question::Property {
                value, data_type, ..
            } => has_value(value) || data_type.is_some(),
            Question::Attribute { value, .. } | Question::Material(value) => has_value(value),
            _ => true,
        };

        match self.cardinality {
            Cardinality::Required => format!("{subject} must be {state}"),
            Cardinality::Optional if is_demanding => {
                format!("{subject}, if there is one, must be {state}")
            }
            Cardinality::Optional => format!("{subject} may be {state}"),
            Cardinality::Prohibited => format!("{subject} must not be {state}"),
        }
    }

    pub(super) fn as_condition(&self) -> String {
        let (subject, state) = self.subject_and_state();
        format!("{subject} is {state}")
    }

    fn subject_and_state(&self) -> (String, String) {
        let state = |value: &Option<Constraint>| {
            value
                .as_ref()
                .map_or("given".to_owned(), Constraint::to_string)
        };

        match &self.question {
            Question::Entity(entity) => ("the entity".to_owned(), entity.in_words()),
            Question::Attribute { name, value } => {
                (format!("the attribute {}", name.as_name()), state(value))
            }
            Question::Material(value) => ("the material".to_owned(), state(value)),
            Question::Property {
                set,
                name,
                data_type,
                value,
            } => {
                let mut state = state(value);
                if let Some(data_type) = data_type {
                    let si = Units::default();
                    state.extend(
                        si.symbol(data_type)
                            .filter(|_| value.is_some())
                            .map(|symbol| format!(" {symbol}")),
                    );
                    state += &format!(", as {data_type}");
                }
                (
                    format!("the property {}.{}", set.as_name(), name.as_name()),
                    state,
                )
            }
            Question::Classification { system, value } => {
                let system = system
                    .as_ref()
                    .map(|system| format!(" in {}", system.as_name()));
                (
                    format!("the classification{}", system.unwrap_or_default()),
                    state(value),
                )
            }
            Question::PartOf(whole, relations) => {
                let names: Vec<_> = relations.iter().map(|relation| relation.0).collect();
                let way = if relations.len() == RELATIONS.len() {
                    String::new()
                } else {
                    format!(", through {}", names.join(" and "))
                };
                (
                    "the element".to_owned(),
                    format!("part of {}{way}", whole.in_words()),
                )
            }
        }
    }
}
