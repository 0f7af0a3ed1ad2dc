//! Saving what would otherwise go with, or lose its place through, something that is removed.

use foldhash::HashSet;

use super::names::{all, is_ifc, related, target, targets};
use super::structure::{aggregate, contain, is_spatial};
use super::{Element, Placement};
use crate::{Error, ErrorKind, Instance, Result, UntypedModel, Value};

/// Moves what these elements contain, and their parts, to the nearest spatial element above them that stays.
pub(super) fn move_contents_up(model: &mut UntypedModel, ids: &[u64]) -> Result<()> {
    let leaving: HashSet<_> = ids.iter().copied().collect();
    let stays = |instance: &Instance| !leaving.contains(&instance.id());

    let mut moves = Vec::new();
    for element in ids
        .iter()
        .filter_map(|&id| model.instance(id))
        .filter(|_| is_ifc(model))
    {
        let mut held = related(
            element,
            ("IfcRelContainedInSpatialStructure", "RelatingStructure"),
            "RelatedElements",
        );
        held.extend(related(
            element,
            ("IfcRelAggregates", "RelatingObject"),
            "RelatedObjects",
        ));

        for child in held.into_iter().filter(stays) {
            let can_hold = |above: &Instance| {
                is_spatial(*above) || is_spatial(child) && above.is_a("IfcProject")
            };
            let home = Element(element)
                .ancestors()
                .map(|above| above.0)
                .filter(stays)
                .find(can_hold)
                .ok_or_else(|| {
                    let message = format!(
                        "#{} would be left with no spatial element to be in",
                        child.id()
                    );
                    Error::new(ErrorKind::InUse, message).on_instance(Some(child.id()))
                })?;
            moves.push((home.id(), is_spatial(child), child.id()));
        }
    }

    moves.sort_unstable();
    for group in moves.chunk_by(|one, other| (one.0, one.1) == (other.0, other.1)) {
        let (home, are_spatial, _) = group[0];
        let children: Vec<_> = group.iter().map(|&(_, _, child)| child).collect();
        if are_spatial {
            aggregate(model, home, &children)?
        } else {
            contain(model, home, &children)?
        }
    }
    Ok(())
}

/// The placements on a grid that is to go, of the products that stay, each with its place in the world.
pub(super) fn placements_losing_their_grid(
    model: &UntypedModel,
    doomed: &[Instance],
) -> Result<Vec<(u64, Placement)>> {
    let doomed: HashSet<_> = doomed.iter().copied().collect();
    let goes = |axis: &Instance| {
        doomed.contains(axis)
            || axis
                .users()
                .any(|user| user.is_a("IfcGrid") && doomed.contains(&user))
    };

    let mut endangered = Vec::new();
    for placement in all(model, "IfcGridPlacement") {
        let crossings = ["PlacementLocation", "PlacementRefDirection"]
            .into_iter()
            .filter_map(|name| target(placement, name));
        let loses_grid = crossings
            .flat_map(|crossing| targets(crossing, "IntersectingAxes"))
            .any(|axis| goes(&axis));
        if loses_grid && placement.users().any(|user| !doomed.contains(&user)) {
            endangered.push((placement.id(), Placement::in_world(placement)?));
        }
    }
    Ok(endangered)
}

/// Makes a local placement of one on a grid. Gives what it no longer uses.
pub(super) fn take_off_grid(
    model: &mut UntypedModel,
    placement: u64,
    place: &Placement,
) -> Result<Vec<u64>> {
    let old_values = model
        .instance(placement)
        .map(Instance::values)
        .unwrap_or_default();
    model.change_entity(placement, "IfcLocalPlacement")?;
    model.set_attribute(placement, "PlacementRelTo", Value::Unset)?;

    let axes = place.insert(model)?;
    model.set_attribute(placement, "RelativePlacement", axes)?;
    Ok(Value::List(old_values).references())
}
