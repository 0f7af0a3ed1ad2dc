//! What one facet finds in one element.

use std::cell::RefCell;

use foldhash::HashMap;
use ifc_express_runtime::building::{Units, unit_symbol};
use ifc_express_runtime::{AttributeKind, Instance, UntypedModel, Value};

use super::constraint::Constraint;
use super::document::{EntityQuestion, Question};
use crate::facets::associations::{
    Classified, classifications, material_parts, names_and_categories,
};
use crate::facets::entity::{name_by_type, predefined_types};
use crate::facets::properties::{Property, SetReader, Stated};
use crate::facets::values::{Base, base_of, in_words, label, says_something, with_declared_type};
use crate::facets::wholes::{Relation, wholes};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Holds,
    /// The element has nothing of the kind, which an optional facet allows.
    Absent,
    Differs,
}

/// A verdict, and what was found as a clause such as `it is "REI 30"`.
pub(super) type Answer = (Verdict, String);

pub(super) struct Judge<'m> {
    model: &'m UntypedModel,
    /// Or why they cannot be used, which matters only once a measure is compared.
    units: Result<Units, String>,
    sets: SetReader<'m>,
    bases: RefCell<HashMap<String, Base>>,
}

fn verdict(holds: bool) -> Verdict {
    if holds {
        Verdict::Holds
    } else {
        Verdict::Differs
    }
}

fn allows(constraint: &Option<Constraint>, text: Option<&str>) -> bool {
    constraint
        .as_ref()
        .is_none_or(|constraint| text.is_some_and(|text| constraint.allows_text(text)))
}

fn listed(parts: impl IntoIterator<Item = String>) -> String {
    let mut parts: Vec<_> = parts.into_iter().collect();
    parts.dedup();
    if parts.len() > 8 {
        let more = format!("and {} more", parts.len() - 8);
        parts.splice(8.., [more]);
    }
    parts.join(", ")
}

impl<'m> Judge<'m> {
    pub fn new(model: &'m UntypedModel) -> Self {
        let units = Units::of(model).map_err(|error| error.message().to_owned());
        Self {
            model,
            units,
            sets: SetReader::default(),
            bases: RefCell::default(),
        }
    }

    pub fn answer(&self, question: &Question, element: Instance<'m>) -> Answer {
        match question {
            Question::Entity(entity) => (
                verdict(is_entity(entity, element)),
                format!("it is {}", describe_entity(entity, element)),
            ),
            Question::Attribute { name, value } => self.attribute(element, name, value.as_ref()),
            Question::Property {
                set,
                name,
                data_type,
                value,
            } => self.property(element, [set, name], data_type.as_deref(), value.as_ref()),
            Question::Classification { system, value } => classification(element, system, value),
            Question::Material(value) => material(element, value),
            Question::PartOf(whole, relations) => part_of(element, whole, relations),
        }
    }

    fn attribute(
        &self,
        element: Instance<'m>,
        name: &Constraint,
        wanted: Option<&Constraint>,
    ) -> Answer {
        let mut answer = (
            Verdict::Absent,
            format!("{} has no such attribute", element.entity_name()),
        );

        for attribute in element
            .attributes()
            .filter(|it| it.kind() == AttributeKind::Explicit && name.allows_text(it.name()))
        {
            let stated = Stated {
                value: with_declared_type(element, attribute),
                unit: None,
            };
            if stated.value.is_unset() {
                if answer.0 == Verdict::Absent {
                    answer.1 = "it has no value".to_owned();
                }
                continue;
            }

            // IDS has no values for a select, even where it holds a simple one.
            let fits = |wanted| {
                self.base(&attribute.type_name()) != Base::Other && self.allows(wanted, &stated)
            };
            answer = (
                verdict(says_something(&stated.value) && wanted.is_none_or(fits)),
                format!("it is {}", self.show(&stated)),
            );
            if answer.0 == Verdict::Holds {
                break;
            }
        }
        answer
    }

    /// Every set that matches needs a property that matches, and each of those must pass.
    fn property(
        &self,
        element: Instance<'m>,
        [set, name]: [&Constraint; 2],
        data_type: Option<&str>,
        wanted: Option<&Constraint>,
    ) -> Answer {
        let sets = self.sets.sets(element, |name| set.allows_text(name));
        let mut answer = (Verdict::Absent, "it has no such property set".to_owned());
        let mut lacking = None;

        for set in &sets {
            let mut is_there = false;
            for property in set
                .properties
                .iter()
                .filter(|property| name.allows_text(&property.name))
            {
                let (verdict, found) = self.one_property(property, data_type, wanted);
                let found = if name.choices.len() == 1 && sets.len() == 1 {
                    format!("it {found}")
                } else {
                    format!("{}.{} {found}", set.name, property.name)
                };

                match verdict {
                    Verdict::Differs => return (verdict, found),
                    Verdict::Absent => lacking = Some(found),
                    Verdict::Holds => answer = (verdict, found),
                }
                is_there = true;
            }
            if !is_there {
                lacking = Some(format!("{} has no such property", set.name));
            }
        }
        lacking.map_or(answer, |found| (Verdict::Absent, found))
    }

    fn one_property(
        &self,
        property: &Property,
        data_type: Option<&str>,
        wanted: Option<&Constraint>,
    ) -> Answer {
        if property.is_opaque {
            return (
                Verdict::Differs,
                "is a complex or a reference property, which IDS cannot check".to_owned(),
            );
        }
        if property.values.is_empty() {
            return (Verdict::Absent, "has no value".to_owned());
        }

        let has_type = |stated: &Stated| {
            data_type.is_none_or(|wanted| stated.value.type_name() == Some(wanted))
        };
        let passes = |stated: &Stated| {
            says_something(&stated.value)
                && has_type(stated)
                && wanted.is_none_or(|wanted| self.allows(wanted, stated))
        };
        let show = |stated: &Stated| match stated.value.type_name().filter(|_| !has_type(stated)) {
            Some(own) => format!("{}, as {own}", self.show(stated)),
            None => self.show(stated),
        };
        (
            verdict(property.values.iter().any(passes)),
            format!("is {}", listed(property.values.iter().map(show))),
        )
    }

    fn base(&self, ty: &str) -> Base {
        let known = self.bases.borrow().get(ty).copied();
        known.unwrap_or_else(|| {
            *self
                .bases
                .borrow_mut()
                .entry(ty.to_owned())
                .or_insert(base_of(self.model.schema(), ty))
        })
    }

    /// The model's type decides how the text in the IDS is read.
    fn allows(&self, wanted: &Constraint, stated: &Stated) -> bool {
        let value = &stated.value;

        match (value.type_name().map(|ty| self.base(ty)), value.untyped()) {
            (_, Value::String(text)) | (Some(Base::Enumeration), Value::Enumeration(text)) => {
                wanted.allows_text(text)
            }
            (_, Value::Enumeration(item)) => value.as_bool().map_or_else(
                || wanted.allows_text(item),
                |truth| wanted.allows_truth(truth),
            ),
            (Some(Base::Integer) | None, &Value::Integer(integer)) => {
                wanted.allows_integer(integer)
            }
            (Some(Base::Integer), &Value::Real(real)) if real.fract() == 0.0 => {
                wanted.allows_integer(real as i64)
            }
            (_, Value::Integer(_) | Value::Real(_)) => self
                .in_si(stated)
                .is_ok_and(|real| wanted.allows_real(real)),
            _ => false,
        }
    }

    fn in_si(&self, Stated { value, unit }: &Stated) -> Result<f64, String> {
        let converted = match (unit, &self.units) {
            (&Some(unit), _) => {
                Units::own_unit_to_si(unit, value).map_err(|error| error.message().to_owned())?
            }
            (None, Ok(units)) => units.value_to_si(value),
            (None, Err(cause)) if value.type_name().is_some_and(|ty| ty.ends_with("MEASURE")) => {
                return Err(cause.clone());
            }
            (None, Err(_)) => value.clone(),
        };
        Ok(converted.as_f64().unwrap_or(f64::NAN))
    }

    /// In the model's unit, and also in SI if that differs, since the values of an IDS are in SI.
    fn show(&self, stated: &Stated) -> String {
        let plain = in_words(&stated.value);
        let (Some(number), Some(measure)) = (stated.value.as_f64(), stated.value.type_name())
        else {
            return plain;
        };
        let with = |number: String, symbol: Option<&str>| {
            symbol.map_or(number.clone(), |symbol| format!("{number} {symbol}"))
        };

        let own = stated.unit.and_then(unit_symbol);
        let shown = with(
            plain,
            own.as_deref()
                .or_else(|| self.units.as_ref().ok()?.symbol(measure)),
        );
        match self.in_si(stated) {
            Ok(converted) if converted == number => shown,
            Ok(converted) => format!(
                "{shown} ({})",
                with(
                    converted.to_string(),
                    Units::default().symbol(measure).or(Some("in SI"))
                )
            ),
            Err(cause) => format!("{shown}, which cannot be converted to SI: {cause}"),
        }
    }
}

pub(super) fn is_entity(wanted: &EntityQuestion, element: Instance) -> bool {
    let has_name = wanted
        .name
        .allows_text(&element.entity_name().to_ascii_uppercase())
        || name_by_type(element).is_some_and(|name| wanted.name.allows_text(&name));
    let has_type = |wanted: &Constraint| {
        predefined_types(element)
            .iter()
            .any(|own| wanted.allows_text(own))
    };
    has_name && wanted.predefined_type.as_ref().is_none_or(has_type)
}

fn describe_entity(wanted: &EntityQuestion, element: Instance) -> String {
    let name = element.entity_name().to_ascii_uppercase();
    match wanted
        .predefined_type
        .as_ref()
        .map(|_| predefined_types(element).pop())
    {
        None => name,
        Some(None) => format!("{name} with no predefined type"),
        Some(Some(own)) => format!("{name} of the predefined type {own}"),
    }
}

fn classification(
    element: Instance,
    system: &Option<Constraint>,
    value: &Option<Constraint>,
) -> Answer {
    let all = classifications(element);
    if all.is_empty() {
        return (Verdict::Absent, "it has none".to_owned());
    }

    let matches = |own: &Classified| {
        allows(system, own.system.as_deref())
            && (value.is_none() || own.codes.iter().any(|code| allows(value, Some(code))))
    };
    let show = |own: &Classified| {
        format!(
            "\"{}\" in {}",
            own.codes.first().map_or("", String::as_str),
            own.system.as_deref().unwrap_or("no system")
        )
    };
    (
        verdict(all.iter().any(matches)),
        format!("it is {}", listed(all.iter().map(show))),
    )
}

fn material(element: Instance, value: &Option<Constraint>) -> Answer {
    let parts = material_parts(element);
    if parts.is_empty() {
        return (Verdict::Absent, "it has none".to_owned());
    }

    let names: Vec<_> = parts.into_iter().flat_map(names_and_categories).collect();
    let holds = value.is_none() || names.iter().any(|name| allows(value, Some(name)));
    let found = if names.is_empty() {
        "nameless".to_owned()
    } else {
        listed(names.iter().map(|name| format!("\"{name}\"")))
    };
    (verdict(holds), format!("it is {found}"))
}

fn part_of(element: Instance, wanted: &EntityQuestion, relations: &[Relation]) -> Answer {
    let all = wholes(element, relations);
    let show =
        |&whole: &Instance| format!("{} \"{}\"", describe_entity(wanted, whole), label(whole));

    match all.iter().find(|&&whole| is_entity(wanted, whole)) {
        Some(whole) => (Verdict::Holds, format!("it is part of {}", show(whole))),
        None if all.is_empty() => (
            Verdict::Absent,
            "it is part of nothing in that way".to_owned(),
        ),
        None => (
            Verdict::Differs,
            format!("it is part of {}", listed(all.iter().map(show))),
        ),
    }
}
