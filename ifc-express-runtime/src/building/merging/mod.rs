//! Making one model of two.
//!
//! All of the added model is copied in. For IFC it is then brought into the first model's units and onto its map, and
//! what both have, such as the project, the contexts and the storeys, is joined. Whatever may be refused is worked out
//! before the first change.

mod bare_numbers;
mod contexts;
mod georeference;
mod identities;
mod joining;
mod measures;
mod moving;
mod parameters;
mod twins;

pub use bare_numbers::undecided_numbers;
pub use identities::Clash;
use measures::Converter;
use moving::Move;

use super::Units;
use super::names::{all, is_ifc, target, targets, value};
use super::units::assigned_units;
use crate::{Error, ErrorKind, Instance, Result, UntypedModel, Value};
pub use joining::Merged;
use joining::NewIds;
use joining::give_way;
use joining::projects_and_libraries;
use joining::remove_if_unused;

pub(super) fn merge(model: &mut UntypedModel, other: &UntypedModel) -> Result<Merged> {
    let own_name = model.schema().name();
    let other_name = other.schema().name();
    if !own_name.eq_ignore_ascii_case(other_name) {
        let message = format!(
            "a model of {own_name} cannot take instances of {other_name}; `migrate` one of them first"
        );
        return Err(Error::new(ErrorKind::WrongSchema, message));
    }

    let mut merged = Merged::default();
    let root = projects_and_libraries(model).next().map(Instance::id);
    let new_ids = match root.filter(|_| is_ifc(model)) {
        Some(root) => merge_ifc(model, other, root, &mut merged)?,
        None => model.import(other, other.instances().map(Instance::id))?,
    };
    merged.clashes = identities::settle_unique_rules(model, &new_ids.into_values().collect())?;
    Ok(merged)
}

fn merge_ifc(
    model: &mut UntypedModel,
    other: &UntypedModel,
    root: u64,
    merged: &mut Merged,
) -> Result<NewIds> {
    let own_units = Units::of(model)?;
    let other_units = Units::of(other)?;
    let converter = Converter::new(model.data.schema, &other_units, &own_units);
    converter.check(other)?;
    let movement = Move::plan(model, other, &own_units, &other_units)?;
    let own_currency = currency(model).map(|unit| value(unit, "Currency"));

    let new_ids = model.import(other, other.instances().map(Instance::id))?;
    converter.convert(model, other, &new_ids)?;
    if let Some(unit) =
        currency(other).filter(|&unit| Some(value(unit, "Currency")) != own_currency)
    {
        keep_currency(model, other, unit, &new_ids)?;
    }
    movement.apply(model, other, &new_ids)?;
    share_units(model, other, root, &new_ids)?;
    name_the_radian(model, other, root)?;

    if model
        .instance(root)
        .is_some_and(|root| root.is_a("IfcProject"))
    {
        for added in all(other, "IfcProject") {
            dissolve_project(model, new_ids[&added.id()], root)?;
        }
    }
    contexts::join(model, other, &new_ids)?;
    twins::join(model, other, &new_ids, merged)?;
    Ok(new_ids)
}

fn currency(model: &UntypedModel) -> Option<Instance<'_>> {
    assigned_units(model)
        .into_iter()
        .find(|unit| unit.is_a("IfcMonetaryUnit"))
}

/// Money cannot be converted, so each amount gets its currency as a unit of its own.
fn keep_currency(
    model: &mut UntypedModel,
    other: &UntypedModel,
    unit: Instance,
    ids: &NewIds,
) -> Result<()> {
    for property in all(other, "IfcPropertySingleValue") {
        let is_money = value(property, "NominalValue").type_name() == Some("IFCMONETARYMEASURE");
        if is_money && target(property, "Unit").is_none() {
            model.set_attribute(
                ids[&property.id()],
                "Unit",
                Value::Reference(ids[&unit.id()]),
            )?;
        }
    }
    Ok(())
}

/// What an added library holds is now in the first model's units, so the library must say so.
fn share_units(
    model: &mut UntypedModel,
    other: &UntypedModel,
    root: u64,
    ids: &NewIds,
) -> Result<()> {
    let units = model
        .instance(root)
        .map_or(Value::Unset, |root| value(root, "UnitsInContext"));
    for added in projects_and_libraries(other) {
        if let Some(old) = target(added, "UnitsInContext") {
            model.set_attribute(ids[&added.id()], "UnitsInContext", units.clone())?;
            remove_if_unused(model, ids[&old.id()])?;
        }
    }
    Ok(())
}

/// A model that names no unit of angle is in radians, but programs guess. The added angles must not be left to that.
fn name_the_radian(model: &mut UntypedModel, other: &UntypedModel, root: u64) -> Result<()> {
    let is_angle = |unit: &Instance| value(*unit, "UnitType").as_item() == Some("PLANEANGLEUNIT");
    let has_angle = |model| assigned_units(model).iter().any(is_angle);
    let assignment = model
        .instance(root)
        .and_then(|root| target(root, "UnitsInContext"));
    let Some(assignment) = assignment
        .map(Instance::id)
        .filter(|_| has_angle(other) && !has_angle(model))
    else {
        return Ok(());
    };

    let item = |name: &str| Value::Enumeration(name.to_owned());
    let radian = model.insert_named(
        "IfcSIUnit",
        [
            ("UnitType", item("PLANEANGLEUNIT")),
            ("Name", item("RADIAN")),
        ],
    )?;
    model.push_to(assignment, "Units", Value::Reference(radian))
}

fn dissolve_project(model: &mut UntypedModel, added: u64, project: u64) -> Result<()> {
    let contexts = model
        .instance(added)
        .map(|added| targets(added, "RepresentationContexts"))
        .unwrap_or_default();
    for context in contexts.into_iter().map(Instance::id).collect::<Vec<_>>() {
        model.push_to(project, "RepresentationContexts", Value::Reference(context))?;
    }
    give_way(model, added, project)
}
