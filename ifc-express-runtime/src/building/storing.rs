//! Putting properties into an element's set, which is added or copied first where it must be.

use super::element::Element;
use super::names::is_unused;
use super::names::{target, targets, text, users, value};
use super::planned::{Planned, new_global_id, plan_property, plan_quantity, refusal};
use super::properties::{DEFINED_OBJECTS, holds_quantities, set_name};
use super::removal;
use super::templates::SetTemplate;
use crate::{Instance, PropertyValue, Result, UntypedModel, Value};

pub(super) fn store(
    model: &mut UntypedModel,
    id: u64,
    name: &str,
    values: &[(&str, &PropertyValue)],
    wants_quantities: bool,
    template: Option<&SetTemplate>,
) -> Result<()> {
    let element = Instance::stored(model, model.position_to_edit(id)?);
    if !["IfcObject", "IfcTypeObject", "IfcContext"]
        .iter()
        .any(|entity| element.is_a(entity))
    {
        return Err(refusal(format!(
            "#{id} {} can have no properties",
            element.entity_name()
        )));
    }

    let is_named = |set: &Instance| {
        (set.is_a("IfcPropertySet") || holds_quantities(*set)) && set_name(*set) == name
    };

    // Of two sets with one name, the last is the one that is read.
    let set = Element(element).own_sets().into_iter().rfind(is_named);
    let inherited = Element(element)
        .type_object()
        .and_then(|ty| ty.own_sets().into_iter().rfind(is_named));
    let is_quantities = set.or(inherited).map_or(wants_quantities, holds_quantities);
    let (entity, list) = if is_quantities {
        ("IfcElementQuantity", "Quantities")
    } else {
        ("IfcPropertySet", "HasProperties")
    };

    let mut planned = Vec::new();
    let mut members = set.map(|set| targets(set, list)).unwrap_or_default();
    let mut replaced = Vec::new();
    for &(name, new) in values {
        let has_name = |member: &Instance| text(*member, "Name").as_deref() == Some(name);
        let own = members.extract_if(.., |member| has_name(member)).last();
        replaced.extend(own.map(Instance::id));
        let old = own.or_else(|| targets(inherited?, list).into_iter().find(has_name));
        let member = template.and_then(|template| template.member(name));
        planned.push(if is_quantities {
            plan_quantity(name, new, old, member)
        } else {
            plan_property(model, name, new, old, member)
        }?);
    }

    let mut members: Vec<_> = members.into_iter().map(Instance::id).collect();
    let history = (
        "OwnerHistory",
        target(element, "OwnerHistory").map_or(Value::Unset, |it| Value::Reference(it.id())),
    );
    let own_set = set.filter(|&set| !is_shared(set)).map(Instance::id);
    let mut copy = set.map_or_else(
        || Planned::new(entity, name).with(history.0, history.1.clone()),
        Planned::like,
    );
    if set.is_none() && is_quantities && template.is_some() && name.starts_with("Qto_") {
        copy = copy.with("MethodOfMeasurement", "BaseQuantities");
    }
    let old_set = set.map(Instance::id);

    for member in planned {
        members.push(member.insert(model)?);
    }
    let members: Value = members.into_iter().map(Value::Reference).collect();
    if let Some(set) = own_set {
        model.set_attribute(set, list, members)?;
        replaced.retain(|&old| is_unused(model, old));
        return removal::remove_unused(model, replaced).map(drop);
    }

    if values.is_empty() {
        return Ok(());
    }
    let new_set = copy
        .with("GlobalId", new_global_id())
        .with(list, members)
        .insert(model)?;
    if let Some(old_set) = old_set {
        release(model, id, old_set, &history)?;
    }
    relate(model, id, new_set, &history)
}

fn is_shared(set: Instance) -> bool {
    let mut holders = set
        .users()
        .filter(|user| user.is_a("IfcRelDefinesByProperties") || user.is_a("IfcTypeObject"));
    let has_many = |holder: Instance| {
        let list = holder.position().and_then(|position| {
            let (shape, field) = holder.find_attribute("RelatedObjects").ok()?;
            holder
                .model
                .data
                .store
                .list_at(position, shape.fields[field].slot as usize)
        });
        list.is_some_and(|objects| objects.len() > 1)
    };
    holders.next().is_some_and(has_many) || holders.next().is_some()
}

fn relate(model: &mut UntypedModel, element: u64, set: u64, history: &(&str, Value)) -> Result<()> {
    if model
        .instance(element)
        .is_some_and(|element| element.is_a("IfcTypeObject"))
    {
        return model.push_to(element, "HasPropertySets", Value::Reference(set));
    }

    let attributes = [
        ("GlobalId", new_global_id()),
        history.clone(),
        (
            "RelatedObjects",
            Value::List(vec![Value::Reference(element)]),
        ),
        ("RelatingPropertyDefinition", Value::Reference(set)),
    ];

    model
        .insert_named("IfcRelDefinesByProperties", attributes)
        .map(drop)
}

/// Takes a shared set from one element, which keeps any others that the same relationship gives it.
fn release(
    model: &mut UntypedModel,
    element: u64,
    set: u64,
    history: &(&str, Value),
) -> Result<()> {
    let instance = Instance::stored(model, model.position_to_edit(element)?);
    let sets_of = |relationship: Instance| {
        (
            relationship.id(),
            value(relationship, "RelatingPropertyDefinition").references(),
        )
    };

    let givers: Vec<_> = users(instance, DEFINED_OBJECTS)
        .map(sets_of)
        .filter(|(_, sets)| sets.contains(&set))
        .collect();

    if instance.is_a("IfcTypeObject") {
        model.pull_from(element, "HasPropertySets", Value::Reference(set))?;
    }

    for (relationship, sets) in givers {
        model.pull_from(relationship, "RelatedObjects", Value::Reference(element))?;
        for other in sets.into_iter().filter(|&other| other != set) {
            relate(model, element, other, history)?;
        }
        if model
            .instance(relationship)
            .is_some_and(|left| value(left, "RelatedObjects").references().is_empty())
        {
            model.remove(relationship)?;
        }
    }
    Ok(())
}
