//! Removing elements with what hangs on them.

use foldhash::HashSet;

use super::names::is_unused;
use super::names::{ANNOTATIONS, all, attribute_id, is_ifc, target, targets, users};
use super::placement::{detach, needs_a_product};
use super::rescue::{placements_losing_their_grid, take_off_grid};
use super::tree::with_contents;
use crate::model::Ownership;
use crate::{Error, ErrorKind, Instance, Result, UntypedModel};

pub(super) fn remove(model: &mut UntypedModel, ids: Vec<u64>) -> Result<Vec<u64>> {
    if !is_ifc(model) {
        return model.remove_deep(ids);
    }
    let instances = ids
        .iter()
        .map(|&id| Ok(Instance::stored(model, model.position_to_edit(id)?)));
    let doomed = with_contents(instances.collect::<Result<Vec<_>>>()?);
    let on_grids = placements_losing_their_grid(model, &doomed)?;
    let stranded = if needs_a_product(model) {
        stranded_placements(&doomed)
    } else {
        Vec::new()
    };
    let ids: Vec<_> = doomed.into_iter().map(Instance::id).collect();

    let all_that_goes = with_ownership(model, |model, ownership| {
        model.would_remove(&ids, ownership)
    })?;
    spare_the_project(model, &all_that_goes)?;

    let old_axes = stranded
        .iter()
        .filter_map(|&id| target(model.instance(id)?, "RelativePlacement"));
    let mut leftovers: Vec<_> = old_axes.map(Instance::id).collect();
    leftovers.extend(
        stranded
            .iter()
            .filter_map(|&id| Some(target(model.instance(id)?, "PlacementRelTo")?.id())),
    );
    stranded
        .into_iter()
        .try_for_each(|placement| detach(model, placement))?;
    for (placement, place) in on_grids {
        leftovers.extend(take_off_grid(model, placement, &place)?);
    }

    leftovers.retain(|&id| is_unused(model, id));
    remove_unused(model, [ids, leftovers].concat())
}

/// Fails if the project would go, and names what it cannot do without.
fn spare_the_project(model: &UntypedModel, all_that_goes: &HashSet<u64>) -> Result<()> {
    let Some(project) =
        all(model, "IfcProject").find(|project| all_that_goes.contains(&project.id()))
    else {
        return Ok(());
    };

    let needed = project
        .attributes()
        .filter(|attribute| !attribute.is_optional())
        .find_map(|attribute| {
            let lost = targets(project, attribute.name())
                .into_iter()
                .find(|it| all_that_goes.contains(&it.id()))?;
            Some(format!(
                "; it would go too, since its {} needs #{} {}",
                attribute.name(),
                lost.id(),
                lost.entity_name()
            ))
        });
    let message = format!(
        "#{} is the project, without which no model is valid{}",
        project.id(),
        needed.unwrap_or_default()
    );
    Err(Error::new(ErrorKind::InUse, message).on_instance(Some(project.id())))
}

/// The placements of products that stay, which are relative to those of products that go.
fn stranded_placements(doomed: &[Instance]) -> Vec<u64> {
    let gone: HashSet<_> = doomed.iter().collect();
    let stays = |placement: &Instance| {
        users(*placement, ("IfcProduct", "ObjectPlacement")).any(|it| !gone.contains(&it))
    };
    let placements = doomed
        .iter()
        .filter_map(|&product| target(product, "ObjectPlacement"));
    let orphans = placements.filter(|placement| !stays(placement));

    orphans
        .flat_map(|orphan| users(orphan, ("IfcLocalPlacement", "PlacementRelTo")))
        .filter(stays)
        .map(Instance::id)
        .collect()
}

/// Removes these instances, and what only they use.
pub(super) fn remove_unused(model: &mut UntypedModel, ids: Vec<u64>) -> Result<Vec<u64>> {
    with_ownership(model, |model, ownership| {
        model.remove_owned(&ids, ownership)
    })
}

fn with_ownership<T>(
    model: &mut UntypedModel,
    run: impl FnOnce(&mut UntypedModel, &Ownership) -> T,
) -> T {
    let annotations: Vec<_> = ANNOTATIONS
        .iter()
        .filter_map(|&role| attribute_id(model, role))
        .collect();
    let independent = [
        "IfcObjectDefinition",
        "IfcRelationship",
        "IfcRepresentationContext",
    ];

    let independent: Vec<_> = independent
        .iter()
        .filter_map(|name| model.schema().entity(name))
        .collect();
    let stands_alone = |instance: Instance| independent.iter().any(|entity| instance.is(entity.id));
    run(
        model,
        &Ownership {
            stands_alone: &stands_alone,
            annotations: &annotations,
        },
    )
}
