//! Making one object of the sites, buildings, storeys and spaces that both models have under one GlobalId.

use foldhash::{HashMap, HashSet};

use super::identities::are_alike;
use super::joining::{Merged, NewIds, give_way};
use crate::building::names::{all, target, targets, text, users, value};
use crate::building::placement::set_axes;
use crate::building::properties::{DEFINED_OBJECTS, holds_quantities, set_name};
use crate::building::removal::remove_unused;
use crate::building::storing::store;
use crate::building::{Element, Placement};
use crate::{Instance, Result, UntypedModel, Value};

/// An element has one relationship of each of these at most, so the first model's stands.
const SINGLE_ROLES: [(&str, &str); 3] = [
    ("IfcRelAggregates", "RelatedObjects"),
    ("IfcRelNests", "RelatedObjects"),
    ("IfcRelDefinesByType", "RelatedObjects"),
];

pub(super) fn join(
    model: &mut UntypedModel,
    other: &UntypedModel,
    ids: &NewIds,
    merged: &mut Merged,
) -> Result<()> {
    let added: HashSet<u64> = ids.values().copied().collect();
    let spatial = if other.schema().entity("IfcSpatialElement").is_some() {
        "IfcSpatialElement"
    } else {
        "IfcSpatialStructureElement"
    };

    let twins = pairs(model, spatial, &added);
    for &(copy, own) in &twins {
        take_place(model, copy, own, merged)?;
        take_attributes(model, copy, own, merged)?;
        take_properties(model, copy, own, merged)?;
        take_relationships(model, copy, own)?;
        remove_unused(model, vec![copy])?;
        merged.joined.push(own);
    }

    if !twins.is_empty() {
        for (copy, own) in pairs(model, "IfcRelationship", &added) {
            join_relationships(model, copy, own)?;
        }
    }
    Ok(())
}

/// Each added instance of an entity with the first model's instance of the same entity and GlobalId.
fn pairs(model: &UntypedModel, entity: &str, added: &HashSet<u64>) -> Vec<(u64, u64)> {
    let key = |instance: Instance| {
        Some((
            text(instance, "GlobalId")?,
            instance.entity_name().into_owned(),
        ))
    };
    let (copies, own): (Vec<_>, Vec<_>) =
        all(model, entity).partition(|instance| added.contains(&instance.id()));

    let own: HashMap<_, _> = own
        .into_iter()
        .filter_map(|instance| Some((key(instance)?, instance.id())))
        .collect();
    copies
        .into_iter()
        .filter_map(|copy| Some((copy.id(), *own.get(&key(copy)?)?)))
        .collect()
}

fn both(model: &UntypedModel, copy: u64, own: u64) -> Option<(Instance<'_>, Instance<'_>)> {
    model.instance(copy).zip(model.instance(own))
}

fn note(merged: &mut Merged, own: Instance, what: &str) {
    merged.differences.push(format!(
        "#{} {} is in both models, with another {what}",
        own.id(),
        own.entity_name()
    ));
}

/// What stood relative to the copy now stands relative to the first model's element, and in the same spot.
fn take_place(model: &mut UntypedModel, copy: u64, own: u64, merged: &mut Merged) -> Result<()> {
    let Some((added, first)) = both(model, copy, own) else {
        return Ok(());
    };
    let Some((from, onto)) = target(added, "ObjectPlacement").zip(target(first, "ObjectPlacement"))
    else {
        return Ok(());
    };
    let (Ok(old_place), Ok(new_place)) = (Placement::in_world(from), Placement::in_world(onto))
    else {
        return Ok(());
    };

    let shift = new_place.inverse().around(&old_place);
    let has_moved = !shift.is_near(&Placement::WORLD);
    if has_moved {
        note(merged, first, "placement");
    }

    let onto = onto.id();
    let axes_of = |child: Instance| {
        Some((
            child.id(),
            Placement::of_axes(target(child, "RelativePlacement")?)?,
        ))
    };
    let children: Vec<_> = users(from, ("IfcLocalPlacement", "PlacementRelTo"))
        .filter_map(axes_of)
        .collect();
    for (child, axes) in children {
        model.set_attribute(child, "PlacementRelTo", Value::Reference(onto))?;
        if has_moved {
            set_axes(model, child, &shift.around(&axes))?;
        }
    }
    Ok(())
}

/// The first model's element takes the values that it lacks.
fn take_attributes(
    model: &mut UntypedModel,
    copy: u64,
    own: u64,
    merged: &mut Merged,
) -> Result<()> {
    let Some((added, first)) = both(model, copy, own) else {
        return Ok(());
    };
    let places = [added, first].map(|element| Element(element).placement().ok().flatten());
    let is_in_same_place = match places {
        [Some(one), Some(other)] => one.is_near(&other),
        [_, own_place] => own_place.is_none(),
    };

    let mut gains = Vec::new();
    for name in added.attributes().map(|attribute| attribute.name()) {
        let (theirs, ours) = (value(added, name), value(first, name));
        if matches!(theirs, Value::Unset | Value::Derived) || name == "OwnerHistory" {
            continue;
        }

        if ours.is_unset() && (name != "Representation" || is_in_same_place) {
            gains.push((name, theirs));
        } else if name != "ObjectPlacement" && !say_the_same(model, &ours, &theirs) {
            note(merged, first, name);
        }
    }
    gains
        .into_iter()
        .try_for_each(|(name, value)| model.set_attribute(own, name, value))
}

fn say_the_same(model: &UntypedModel, one: &Value, other: &Value) -> bool {
    const DEEPEST_SHAPE: usize = 12;

    let instances = one
        .as_reference()
        .zip(other.as_reference())
        .and_then(|(one, other)| both(model, one, other));
    match (instances, one.as_f64().zip(other.as_f64())) {
        (Some((one, other)), _) => are_alike(one, other, DEEPEST_SHAPE),
        (_, Some((one, other))) => (one - other).abs() <= 1e-9 * one.abs().max(other.abs()),
        _ => one == other,
    }
}

/// Where both have a set of one name, the first model's set takes the properties that it lacks, and the copy's goes.
fn take_properties(
    model: &mut UntypedModel,
    copy: u64,
    own: u64,
    merged: &mut Merged,
) -> Result<()> {
    let Some((added, first)) = both(model, copy, own) else {
        return Ok(());
    };
    let own_names: HashSet<_> = Element(first)
        .own_sets()
        .into_iter()
        .map(set_name)
        .collect();
    let sets_of = |element| [Element(element).properties(), Element(element).quantities()];
    let (theirs, ours) = (sets_of(added), sets_of(first));

    let mut links = Vec::new();
    let mut gains = Vec::new();
    for link in users(added, DEFINED_OBJECTS) {
        let Some(set) = target(link, "RelatingPropertyDefinition")
            .filter(|&set| own_names.contains(&set_name(set)))
        else {
            continue;
        };
        links.push(link.id());

        let (name, is_quantities) = (set_name(set), holds_quantities(set));
        let side = usize::from(is_quantities);
        for (property, value) in theirs[side].get(&name).into_iter().flatten() {
            match ours[side].get(&name).and_then(|set| set.get(property)) {
                None => gains.push((name.clone(), property, value, is_quantities)),
                Some(known) if known != value => note(merged, first, &format!("{name}.{property}")),
                Some(_) => {}
            }
        }
    }

    links
        .into_iter()
        .try_for_each(|link| leave(model, link, "RelatedObjects", copy))?;
    for (set, property, value, is_quantities) in gains {
        if store(model, own, &set, &[(property, value)], is_quantities, None).is_err() {
            merged.differences.push(format!(
                "#{own} is in both models, and could not take {set}.{property}"
            ));
        }
    }
    Ok(())
}

fn take_relationships(model: &mut UntypedModel, copy: u64, own: u64) -> Result<()> {
    let Some((added, first)) = both(model, copy, own) else {
        return Ok(());
    };

    let taken = SINGLE_ROLES
        .into_iter()
        .filter(|&role| users(first, role).next().is_some());
    let surplus: Vec<_> = taken
        .flat_map(|role| users(added, role).map(move |link| (link.id(), role.1)))
        .collect();
    surplus
        .into_iter()
        .try_for_each(|(link, attribute)| leave(model, link, attribute, copy))?;
    model.replace_references(copy, own).map(drop)
}

/// Takes a member out of a relationship, which goes if that was its last.
fn leave(model: &mut UntypedModel, link: u64, attribute: &str, member: u64) -> Result<()> {
    if model
        .instance(link)
        .is_some_and(|link| targets(link, attribute).len() > 1)
    {
        model
            .pull_from(link, attribute, Value::Reference(member))
            .map(drop)
    } else {
        remove_unused(model, vec![link]).map(drop)
    }
}

/// A relationship that was cut in two has one GlobalId and one parent in both parts. It takes the members of both.
fn join_relationships(model: &mut UntypedModel, copy: u64, own: u64) -> Result<()> {
    let Some((added, first)) = both(model, copy, own) else {
        return Ok(());
    };

    let mut members = Vec::new();
    for name in added
        .attributes()
        .map(|attribute| attribute.name())
        .filter(|&name| name != "OwnerHistory")
    {
        match (value(added, name), value(first, name)) {
            (Value::List(theirs), Value::List(ours)) if name.starts_with("Related") => {
                let known: HashSet<_> = ours.iter().filter_map(Value::as_reference).collect();
                let new = theirs
                    .into_iter()
                    .filter(|it| it.as_reference().is_some_and(|id| !known.contains(&id)));
                members.push((name, ours.into_iter().chain(new).collect::<Value>()));
            }
            (theirs, ours) if theirs != ours => return Ok(()),
            _ => {}
        }
    }

    members
        .into_iter()
        .try_for_each(|(name, all)| model.set_attribute(own, name, all))?;
    give_way(model, copy, own)
}
