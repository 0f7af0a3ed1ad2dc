//! An element's properties, materials and place, and how a set departs from its template.

use std::borrow::Cow;

use super::call::{Call, text_value};
use crate::building::element::Element;
use crate::building::names::{related, targets, text, users, value};
use crate::building::templates::{PropertyKind, PropertyTemplate, SetTemplate, Templates};
use crate::eval::Val;
use crate::{Instance, PropertyValue, Value};

fn element<'m>(call: &Call<'_, 'm>) -> Option<Element<'m>> {
    call.instance(0).map(Element)
}

pub(super) fn property(call: &Call) -> Option<Val> {
    as_val(
        call,
        &element(call)?.property(call.text(1)?, call.text(2)?)?,
    )
}

pub(super) fn quantity(call: &Call) -> Option<Val> {
    property(call)
}

/// An enumerated value is a list, but mostly of one, which a rule wants to compare with `=`.
fn as_val(call: &Call, value: &PropertyValue) -> Option<Val> {
    match value {
        PropertyValue::Simple(value) => Some(call.cx.import(value)),
        PropertyValue::Reference(_, id) => Some(call.model.instance(*id)?.to_val()),
        PropertyValue::List(elements) if elements.len() <= 1 => as_val(call, elements.first()?),
        PropertyValue::List(elements) => {
            call.list(elements.iter().filter_map(|element| as_val(call, element)))
        }
        PropertyValue::Set(parts) => {
            call.list(parts.iter().filter_map(|part| as_val(call, &part.value)))
        }
    }
}

pub(super) fn type_object(call: &Call) -> Option<Val> {
    Some(element(call)?.type_object()?.to_val())
}

pub(super) fn materials(call: &Call) -> Option<Val> {
    call.list(
        element(call)?
            .material_names()
            .iter()
            .map(|name| text_value(name)),
    )
}

pub(super) fn classifications(call: &Call) -> Option<Val> {
    let all = element(call)?.classifications();
    call.list(
        all.iter()
            .filter_map(|classification| classification.identification.as_deref())
            .map(text_value),
    )
}

pub(super) fn container(call: &Call) -> Option<Val> {
    Some(element(call)?.container()?.to_val())
}

pub(super) fn storey(call: &Call) -> Option<Val> {
    Some(element(call)?.storey()?.to_val())
}

/// How a property set or a quantity set departs from the template of its name, in words. Each restriction is the name
/// of a set and a predefined type that its owners must have, though its template does not say so.
pub(super) fn template_fault(call: &Call) -> Option<Val> {
    let set = call.instance(0)?;
    let Some(templates) = Templates::at_hand(call.model) else {
        return Some(call.cx.fail("the standard property sets are not at hand"));
    };
    let name = text(set, "Name")?;
    let Some(template) = templates.get(&name) else {
        return Some(text_value("no standard set has this name"));
    };

    let template = restricted(call, template);
    let occurrences = related(
        set,
        ("IfcRelDefinesByProperties", "RelatingPropertyDefinition"),
        "RelatedObjects",
    );
    let mut owners = occurrences
        .into_iter()
        .chain(users(set, ("IfcTypeObject", "HasPropertySets")));
    let misfit = |owner: Instance| {
        Some(format!(
            "it is on #{} {}, but {}",
            owner.id(),
            owner.entity_name(),
            template.misfit(owner)?
        ))
    };
    let mut faults: Vec<_> = owners.find_map(misfit).into_iter().collect();

    for member in [targets(set, "HasProperties"), targets(set, "Quantities")].concat() {
        let name = text(member, "Name").unwrap_or_default();
        faults.extend(match template.member(&name) {
            Some(expected) => member_fault(member, expected),
            None => Some(format!("the standard set has no `{name}`")),
        });
    }
    (!faults.is_empty()).then(|| text_value(&faults.join("; ")))
}

fn restricted<'t>(call: &Call, template: &'t SetTemplate) -> Cow<'t, SetTemplate> {
    let mut entries = Vec::new();

    for row in call.each_of(call.arguments[1]) {
        let Some((set, predefined)) = call.cx.str(&row).and_then(|row| row.split_once('/')) else {
            continue;
        };
        if set == template.name {
            entries.extend(
                template
                    .applies_to
                    .iter()
                    .map(|entity| format!("{entity}/{predefined}")),
            );
        }
    }

    if entries.is_empty() {
        Cow::Borrowed(template)
    } else {
        Cow::Owned(SetTemplate {
            applies_to: entries,
            ..template.clone()
        })
    }
}

fn member_fault(member: Instance, expected: &PropertyTemplate) -> Option<String> {
    let name = &expected.name;
    if !member.is_a(&expected.entity()) {
        return Some(format!(
            "`{name}` is an {}, not an {}",
            member.entity_name(),
            expected.entity()
        ));
    }

    match expected.kind {
        PropertyKind::Single => {
            let schema = member.model.data.schema;
            let wanted = schema.find(expected.data_type.as_deref()?)?;
            let given = schema.find(value(member, "NominalValue").type_name()?)?;
            let [given_name, wanted_name] = [given, wanted].map(|id| schema.declaration(id).name);
            (!schema.memberships(given).contains(wanted.into()))
                .then(|| format!("`{name}` is an {given_name}, not an {wanted_name}"))
        }
        PropertyKind::Enumerated => {
            let is_item = |given: &&Value| {
                expected
                    .items
                    .iter()
                    .any(|item| item.untyped() == given.untyped())
            };

            let stray = value(member, "EnumerationValues")
                .as_list()?
                .iter()
                .find(|given| !is_item(given))?
                .clone();
            let items: Vec<_> = expected
                .items
                .iter()
                .map(|item| item.untyped().to_string())
                .collect();
            Some(format!(
                "`{name}` is {}, which is none of {}",
                stray.untyped(),
                items.join(", ")
            ))
        }
        _ => None,
    }
}
