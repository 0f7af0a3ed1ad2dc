//! Building the spatial tree: making parts of a whole, and putting elements into a container.

use super::element::Element;
use super::names::{targets, users, value};
use super::planned::{new_global_id, refusal};
use super::tree::{AGGREGATION, Branch, CONTAINMENT};
use crate::{Instance, Result, UntypedModel, Value};

pub(super) fn is_spatial(instance: Instance) -> bool {
    instance.is_a("IfcSpatialElement") || instance.is_a("IfcSpatialStructureElement")
}

fn require(
    model: &UntypedModel,
    ids: &[u64],
    what: &str,
    fits: impl Fn(Instance) -> bool,
) -> Result<()> {
    for &id in ids {
        let instance = Instance::stored(model, model.position_to_edit(id)?);
        if !fits(instance) {
            return Err(refusal(format!(
                "#{id} {} is no {what}",
                instance.entity_name()
            )));
        }
    }
    Ok(())
}

pub(super) fn aggregate(model: &mut UntypedModel, whole: u64, parts: &[u64]) -> Result<()> {
    require(model, &[&[whole], parts].concat(), "object", |instance| {
        instance.is_a("IfcObjectDefinition")
    })?;

    let ancestors = model
        .instance(whole)
        .into_iter()
        .flat_map(|whole| Element(whole).ancestors());
    let above: Vec<_> = ancestors
        .map(|ancestor| ancestor.id())
        .chain([whole])
        .collect();
    if let Some(part) = parts.iter().find(|part| above.contains(part)) {
        return Err(refusal(format!(
            "#{part} cannot be a part of #{whole}, which is within it"
        )));
    }

    leave(model, CONTAINMENT, parts)?;
    put_under(model, AGGREGATION, whole, parts)
}

pub(super) fn contain(model: &mut UntypedModel, container: u64, elements: &[u64]) -> Result<()> {
    require(model, &[container], "spatial element", is_spatial)?;
    require(
        model,
        elements,
        "product that can be contained",
        |instance| instance.is_a("IfcProduct") && !is_spatial(instance),
    )?;

    put_under(model, CONTAINMENT, container, elements)
}

/// Takes the children out of their relationships of one kind, and removes those that are left empty.
fn leave(
    model: &mut UntypedModel,
    (relationship, _, members): Branch,
    children: &[u64],
) -> Result<()> {
    for &child in children {
        let holders = model
            .instance(child)
            .into_iter()
            .flat_map(|child| users(child, (relationship, members)));
        for holder in holders.map(Instance::id).collect::<Vec<_>>() {
            model.pull_from(holder, members, Value::Reference(child))?;
            if model
                .instance(holder)
                .is_some_and(|holder| targets(holder, members).is_empty())
            {
                model.remove(holder)?;
            }
        }
    }
    Ok(())
}

pub(super) fn put_under(
    model: &mut UntypedModel,
    branch: Branch,
    parent: u64,
    children: &[u64],
) -> Result<()> {
    let (relationship, head, members) = branch;
    leave(model, branch, children)?;

    for &child in children {
        let instance = Instance::stored(model, model.position_to_edit(parent)?);
        let existing = users(instance, (relationship, head))
            .next()
            .map(Instance::id);
        if let Some(existing) = existing {
            model.push_to(existing, members, Value::Reference(child))?;
            continue;
        }

        let attributes = [
            ("GlobalId", new_global_id()),
            ("OwnerHistory", value(instance, "OwnerHistory")),
            (head, Value::Reference(parent)),
            (members, Value::List(vec![Value::Reference(child)])),
        ];
        model.insert_named(relationship, attributes)?;
    }
    Ok(())
}
