//! Making one model of two.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::planned::new_global_id;
use super::measures::Converter;
use super::names::{all, is_ifc, target, targets, value};
use super::removal::remove_unused;
use super::units::assigned_units;
use super::{Placement, Units};
use crate::dictionary::tables::AttributeId;
use crate::{Instance, Result, UntypedModel, Value};

/// A value that must be unique, such as a GlobalId, and that both models had. The added instance got another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clash {
    /// The id of the added instance, in the merged model.
    pub instance: u64,
    /// The name of the attribute.
    pub attribute: &'static str,
    /// What both had.
    pub old: Value,
    /// What the added instance has now.
    pub new: Value,
}

pub(super) fn merge(model: &mut UntypedModel, other: &UntypedModel) -> Result<Vec<Clash>> {
    let project = all(model, "IfcProject").next().map(Instance::id).filter(|_| is_ifc(model));
    let units = [Units::of(other)?, Units::of(model)?];
    let own_currency = currency(model).map(|unit| value(unit, "Currency"));
    let new_ids = model.import(other, other.instances().map(Instance::id))?;
    if let Some(project) = project {
        Converter::new(model.data.schema, &units[0], &units[1]).convert(model, new_ids.values().copied())?;
        if let Some(unit) = currency(other).filter(|&unit| Some(value(unit, "Currency")) != own_currency) {
            keep_currency(model, other, unit, &new_ids)?;
        }
        share_world(model, other, &new_ids)?;
        for added in all(other, "IfcProject") {
            dissolve_project(model, new_ids[&added.id()], project)?;
        }
    }
    settle_unique_rules(model, &new_ids.into_values().collect())
}

fn currency(model: &UntypedModel) -> Option<Instance<'_>> {
    assigned_units(model).into_iter().find(|unit| unit.is_a("IfcMonetaryUnit"))
}

/// Money cannot be converted, so each amount gets its currency as a unit of its own.
fn keep_currency(
    model: &mut UntypedModel,
    other: &UntypedModel,
    unit: Instance,
    ids: &BTreeMap<u64, u64>,
) -> Result<()> {
    for property in all(other, "IfcPropertySingleValue") {
        let is_money = value(property, "NominalValue").type_name() == Some("IFCMONETARYMEASURE");
        if is_money && target(property, "Unit").is_none() {
            model.set_attribute(ids[&property.id()], "Unit", Value::Reference(ids[&unit.id()]))?;
        }
    }
    Ok(())
}

/// All contexts must have one world coordinate system. Where the added one lay elsewhere, its products stay where they
/// were through a placement above them all.
fn share_world(model: &mut UntypedModel, other: &UntypedModel, ids: &BTreeMap<u64, u64>) -> Result<()> {
    const CONTEXT: &str = "IfcGeometricRepresentationContext";
    const WORLD: &str = "WorldCoordinateSystem";
    let added: Vec<_> = all(other, CONTEXT).filter(|&it| target(it, WORLD).is_some()).map(|it| ids[&it.id()]).collect();
    let ours = all(model, CONTEXT).find_map(|context| target(context, WORLD));
    let theirs = added.first().and_then(|&context| target(model.instance(context)?, WORLD));
    let Some((ours, theirs)) = ours.zip(theirs) else { return Ok(()) };
    let shift = Placement::of_axes(ours).zip(Placement::of_axes(theirs)).filter(|(ours, theirs)| ours != theirs);
    let ours = ours.id();
    let theirs = theirs.id();
    added.iter().try_for_each(|&context| model.set_attribute(context, WORLD, Value::Reference(ours)))?;
    if model.instance(theirs).is_some_and(|theirs| theirs.users().len() == 0) {
        remove_unused(model, vec![theirs])?;
    }
    let Some((ours, theirs)) = shift else { return Ok(()) };
    for root in all(other, "IfcLocalPlacement").filter(|&placement| target(placement, "PlacementRelTo").is_none()) {
        let axes = model.instance(ids[&root.id()]).and_then(|root| target(root, "RelativePlacement"));
        if let Some(axes) = axes.and_then(Placement::of_axes) {
            let moved = ours.inverse().around(&theirs).around(&axes).insert(model)?;
            model.set_attribute(ids[&root.id()], "RelativePlacement", moved)?;
        }
    }
    Ok(())
}

fn dissolve_project(model: &mut UntypedModel, added: u64, project: u64) -> Result<()> {
    let contexts = model.instance(added).map(|added| targets(added, "RepresentationContexts")).unwrap_or_default();
    for context in contexts.into_iter().map(Instance::id).collect::<Vec<_>>() {
        model.push_to(project, "RepresentationContexts", Value::Reference(context))?;
    }
    model.replace_references(added, project)?;
    remove_unused(model, vec![added]).map(drop)
}

/// An added instance that repeats a unique key of the model gives way to its twin if the two are the same in every
/// way and are no IFC objects. Otherwise it gets another key.
fn settle_unique_rules(model: &mut UntypedModel, added: &HashSet<u64>) -> Result<Vec<Clash>> {
    let schema = model.data.schema;
    let mut clashes = Vec::new();
    for entity in schema.entities() {
        for rule in schema.declaration(entity.id).unique {
            let mut known = HashMap::default();
            let mut repeats = Vec::new();
            for instance in all(model, entity.name()) {
                let Some(key) = key_of(instance, rule.1) else { continue };
                if !added.contains(&instance.id()) {
                    known.entry(key).or_insert(instance.id());
                } else if let Some(&twin) = known.get(&key) {
                    repeats.push((instance.id(), twin));
                }
            }
            for (repeat, twin) in repeats {
                clashes.extend(settle(model, repeat, twin, entity.name(), rule.1)?);
            }
        }
    }
    Ok(clashes)
}

fn key_of(instance: Instance, attributes: &[AttributeId]) -> Option<String> {
    let name = |&attribute| instance.model.data.schema.attribute(attribute).name;
    let values =
        attributes.iter().map(name).map(|name| instance.attribute(name).ok().filter(|value| !value.is_unset()));
    Some(values.collect::<Option<Value>>()?.to_string())
}

fn settle(
    model: &mut UntypedModel,
    repeat: u64,
    twin: u64,
    entity: &str,
    key: &[AttributeId],
) -> Result<Option<Clash>> {
    let Some((instance, other)) = model.instance(repeat).zip(model.instance(twin)) else { return Ok(None) };
    if is_ifc(model) && !instance.is_a("IfcRoot") && are_alike(instance, other, 3) {
        model.replace_references(repeat, twin)?;
        return remove_unused(model, vec![repeat]).map(|_| None);
    }
    let names = key.iter().map(|&attribute| model.data.schema.attribute(attribute).name);
    let texts = names.map(|name| (name, value(instance, name))).filter(|(_, value)| value.as_str().is_some());
    let Some((attribute, old)) = texts.min_by_key(|&(name, _)| name == "Version") else { return Ok(None) };
    let numbered = (2..).map(|number| Value::from(format!("{} ({number})", old.as_str().unwrap_or_default())));
    let mut free = numbered.filter(|new| !matches!(model.find(entity, attribute, new.clone()), Ok(Some(_))));
    let new = if attribute == "GlobalId" { new_global_id() } else { free.next().unwrap_or(Value::Unset) };
    model.set_attribute(repeat, attribute, new.clone())?;
    Ok(Some(Clash { instance: repeat, attribute, old, new }))
}

/// Whether they have the same values, through at most `depth` references.
fn are_alike(one: Instance, other: Instance, depth: usize) -> bool {
    fn same(model: &UntypedModel, one: &Value, other: &Value, depth: usize) -> bool {
        match (one, other) {
            (Value::Reference(one), Value::Reference(other)) if one != other && depth > 0 => model
                .instance(*one)
                .zip(model.instance(*other))
                .is_some_and(|(one, other)| are_alike(one, other, depth - 1)),
            (Value::List(ones), Value::List(others)) => {
                ones.len() == others.len() && ones.iter().zip(others).all(|(one, other)| same(model, one, other, depth))
            }
            _ => one == other,
        }
    }
    one.entity_name() == other.entity_name()
        && same(one.model, &Value::List(one.values()), &Value::List(other.values()), depth)
}
