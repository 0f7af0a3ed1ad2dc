//! Running the filters of one group, from left to right.

use std::cmp::Ordering;

use foldhash::HashSet;
use ifc_express_runtime::building::Element;
use ifc_express_runtime::building::names::{all, related, text};
use ifc_express_runtime::{Instance, UntypedModel, Value};
use ifc_express_schema::did_you_mean;

use super::syntax::{Comparison, Filter, Form, SelectorError, Subject, Word};
use crate::facets::associations::{classifications, material_parts, names_and_categories};
use crate::facets::entity::predefined_types;
use crate::facets::properties::SetReader;
use crate::facets::wholes::GROUPING;

pub(super) struct Picker<'a, 'm> {
    selector: &'a str,
    model: &'m UntypedModel,
    sets: SetReader<'m>,
    pub warnings: Vec<SelectorError>,
}

impl<'a, 'm> Picker<'a, 'm> {
    pub fn new(selector: &'a str, model: &'m UntypedModel) -> Self {
        Self {
            selector,
            model,
            sets: SetReader::default(),
            warnings: Vec::new(),
        }
    }

    pub fn group(&mut self, filters: &[Filter]) -> Result<HashSet<Instance<'m>>, SelectorError> {
        let mut picked = HashSet::default();
        if !matches!(
            filters.first(),
            Some(Filter::Named {
                is_negated: false,
                ..
            })
        ) {
            picked.extend(all(self.model, "IfcProduct").chain(all(self.model, "IfcTypeProduct")));
        }

        for filter in filters {
            match filter {
                Filter::Named {
                    name,
                    is_negated: false,
                } => picked.extend(self.named(name)?),
                Filter::Named {
                    name,
                    is_negated: true,
                } => {
                    for instance in self.named(name)? {
                        picked.remove(&instance);
                    }
                }
                Filter::Test {
                    subject,
                    comparison,
                    is_negated,
                    value,
                } => {
                    self.check_names(subject)?;
                    picked.retain(|&element| {
                        passes(&self.values_of(element, subject), *comparison, value) != *is_negated
                    });
                }
            }
        }
        Ok(picked)
    }

    fn mistake<'c>(
        &self,
        word: &Word,
        lacks: &str,
        candidates: impl IntoIterator<Item = &'c str>,
    ) -> SelectorError {
        let name = word.text().unwrap_or_default();
        let help = did_you_mean(name, candidates)
            .map(|help| format!("; {help}"))
            .unwrap_or_default();
        SelectorError {
            selector: self.selector.to_owned(),
            place: word.place.clone(),
            message: format!("{lacks} `{name}`{help}"),
        }
    }

    fn named(&mut self, word: &Word) -> Result<Vec<Instance<'m>>, SelectorError> {
        let schema = self.model.schema();
        let name = word.text().unwrap_or_default();

        if schema.entity(name).is_some() {
            return Ok(all(self.model, name).collect());
        }
        if let Some(element) = Element::with_global_id(self.model, name) {
            return Ok(vec![*element]);
        }
        if name.len() == 22 && name.starts_with(|first: char| first.is_ascii_digit()) {
            self.warnings
                .push(self.mistake(word, "the model has no GlobalId", []));
            return Ok(Vec::new());
        }
        Err(self.mistake(
            word,
            &format!("{} has no entity", schema.name()),
            schema.entities().map(|entity| entity.name()),
        ))
    }

    /// An attribute that no entity has is a mistake. A property that this model lacks may be just what is asked for.
    fn check_names(&mut self, subject: &Subject) -> Result<(), SelectorError> {
        match subject {
            Subject::Attribute(word) => {
                let names = || {
                    self.model
                        .schema()
                        .entities()
                        .flat_map(|entity| entity.attributes())
                        .map(|attribute| attribute.name())
                };
                if !names().any(|name| word.matches(name)) {
                    return Err(self.mistake(word, "no entity has an attribute", names()));
                }
            }
            Subject::Property(set, property) => {
                for (word, lacks, entities) in [
                    (
                        set,
                        "the model has no set",
                        ["IfcPropertySetDefinition", "IfcExtendedProperties"],
                    ),
                    (
                        property,
                        "the model has no property",
                        ["IfcProperty", "IfcPhysicalQuantity"],
                    ),
                ] {
                    let names = || {
                        entities
                            .into_iter()
                            .flat_map(|entity| all(self.model, entity))
                            .filter_map(|it| text(it, "Name"))
                    };

                    if word.text().is_some() && !names().any(|name| word.matches(&name)) {
                        let known: HashSet<_> = names().collect();
                        self.warnings.push(self.mistake(
                            word,
                            lacks,
                            known.iter().map(String::as_str),
                        ));
                        break;
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// All that a comparison may match in the element. None of them is unset.
    fn values_of(&self, instance: Instance<'m>, subject: &Subject) -> Vec<Value> {
        let element = Element::from(instance);
        let known_by = |others: &mut dyn Iterator<Item = Element>| {
            others
                .flat_map(|other| [other.name(), other.global_id()])
                .flatten()
                .collect()
        };

        let texts: Vec<String> = match subject {
            Subject::Attribute(word) if word.matches("PredefinedType") => {
                predefined_types(instance).pop().into_iter().collect()
            }
            Subject::Attribute(word) => {
                return match instance.attribute(word.text().unwrap_or_default()) {
                    Ok(Value::Unset) | Err(_) => Vec::new(),
                    Ok(Value::List(elements)) => elements,
                    Ok(value) => vec![value],
                };
            }
            Subject::Property(set, name) => {
                let properties = self
                    .sets
                    .sets(instance, |own| set.matches(own))
                    .into_iter()
                    .flat_map(|set| set.properties);
                let named = properties.filter(|property| name.matches(&property.name));
                return named
                    .flat_map(|property| property.values.clone())
                    .map(|stated| stated.value)
                    .collect();
            }
            Subject::Type if instance.is_a("IfcTypeObject") => known_by(&mut [element].into_iter()),
            Subject::Type => known_by(&mut element.type_object().into_iter()),
            Subject::Material => material_parts(instance)
                .into_iter()
                .filter(|part| part.is_a("IfcMaterial"))
                .flat_map(names_and_categories)
                .collect(),
            Subject::Classification => classifications(instance)
                .into_iter()
                .flat_map(|own| own.codes.into_iter().chain(own.name))
                .collect(),
            Subject::Location => known_by(
                &mut element
                    .ancestors()
                    .filter(|above| !above.is_a("IfcElement") && !above.is_a("IfcProject")),
            ),
            Subject::Parent => known_by(&mut element.ancestors()),
            Subject::Group => known_by(
                &mut related(instance, (GROUPING.0, GROUPING.1), GROUPING.2)
                    .into_iter()
                    .map(Element::from),
            ),
        };
        texts.into_iter().map(Value::String).collect()
    }
}

fn passes(values: &[Value], comparison: Comparison, wanted: &Word) -> bool {
    if wanted.is_keyword("NULL") {
        return values.is_empty();
    }
    values
        .iter()
        .any(|value| compares(value, comparison, wanted))
}

/// The model's type decides how the text in the selector is read.
fn compares(value: &Value, comparison: Comparison, wanted: &Word) -> bool {
    let own_text = value.as_str().or(value.as_item());
    let text = match &wanted.form {
        Form::Pattern(pattern) => return own_text.is_some_and(|own| pattern.is_match(own)),
        Form::Bare(text) | Form::Quoted(text) => text.as_str(),
    };

    let order = match (value.as_logical(), value.as_f64(), own_text) {
        (Some(truth), ..) => truth
            .to_string()
            .eq_ignore_ascii_case(text)
            .then_some(Ordering::Equal),
        (_, Some(number), _) => text
            .parse()
            .ok()
            .and_then(|wanted| number.partial_cmp(&wanted)),
        (.., Some(own)) if comparison == Comparison::Contains => return own.contains(text),
        // Text has no order that a user could rely on: "10" would be less than "9".
        (.., Some(own)) if comparison != Comparison::Equal => own
            .parse::<f64>()
            .ok()
            .zip(text.parse().ok())
            .and_then(|(own, wanted)| own.partial_cmp(&wanted)),
        (.., own) => own.map(|own| own.cmp(text)),
    };
    order.is_some_and(|order| match comparison {
        Comparison::Equal | Comparison::Contains => order.is_eq(),
        Comparison::Greater => order.is_gt(),
        Comparison::GreaterOrEqual => order.is_ge(),
        Comparison::Less => order.is_lt(),
        Comparison::LessOrEqual => order.is_le(),
    })
}
