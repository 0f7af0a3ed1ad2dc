//! Cutting a model that stands alone out of another.

use foldhash::HashSet;

use super::Element;
use super::names::{ANNOTATIONS, all, attribute_id, is_ifc, related, target, users};
use super::parts::{extract_products, is_product};
use super::placement::{detach, needs_a_product};
use super::removal::remove_unused;
use super::tree::with_contents;
use crate::bits::BitSet;
use crate::dictionary::tables::AttributeId;
use crate::{Instance, Result, UntypedModel, Value};

/// A new model with these elements, their contents, parts and openings, the path from the project down to them, and the
/// types, groups, properties, materials and styles of all those. Instances keep their ids.
///
/// For a schema other than IFC it has the instances, all that they refer to, and the users that their inverse
/// attributes demand. A product of STEP comes with its shape, its styles and its parts.
///
/// # Errors
/// If one of `ids` is no instance.
pub fn extract(
    model: &UntypedModel,
    ids: impl IntoIterator<Item = impl Into<u64>>,
) -> Result<UntypedModel> {
    let chosen = ids
        .into_iter()
        .map(|id| Ok(Instance::stored(model, model.data.position_of(id.into())?)));
    let chosen = chosen.collect::<Result<Vec<_>>>()?;
    if !is_ifc(model) && chosen.iter().any(is_product) {
        return extract_products(model, chosen);
    }
    if !is_ifc(model) {
        return model.extract_with_demanded_users(chosen.into_iter().map(Instance::id).collect());
    }

    let mut selection = Selection::new(model);
    selection.keep(objects_for(model, chosen));
    let links = selection.add_links();
    let mut copy = model.copy_of(&selection.kept)?;
    let is_left_out = |id| {
        model
            .instance(id)
            .is_some_and(|instance| !selection.has(instance))
    };

    for link in links {
        copy.prune(copy.data.position_of(link.id())?, &is_left_out)?;
    }

    if needs_a_product(model) {
        drop_foreign_placements(&mut copy, model)?;
    }
    Ok(copy)
}

fn objects_for<'m>(model: &'m UntypedModel, chosen: Vec<Instance<'m>>) -> Vec<Instance<'m>> {
    let members = |&group: &Instance<'m>| {
        related(
            group,
            ("IfcRelAssignsToGroup", "RelatingGroup"),
            "RelatedObjects",
        )
    };

    let mut objects = with_contents(
        chosen
            .iter()
            .flat_map(members)
            .chain(chosen.iter().copied()),
    );
    objects.extend(all(model, "IfcProject"));
    let mut seen: HashSet<_> = objects.iter().copied().collect();
    let mut next = 0;
    while let Some(&object) = objects.get(next) {
        let element = Element(object);
        let groups = related(
            object,
            ("IfcRelAssignsToGroup", "RelatedObjects"),
            "RelatingGroup",
        );

        // An opening that a kept door fills is no reason to keep a wall, but one that is kept needs its wall.
        let host = related(
            object,
            ("IfcRelVoidsElement", "RelatedOpeningElement"),
            "RelatingBuildingElement",
        );
        let above = element
            .parent()
            .into_iter()
            .chain(element.type_object())
            .map(|element| element.0);
        objects.extend(
            above
                .chain(groups)
                .chain(host)
                .filter(|&other| seen.insert(other)),
        );
        next += 1;
    }
    objects
}

struct Selection<'m> {
    model: &'m UntypedModel,
    kept: BitSet,
    annotations: Vec<AttributeId>,
}

impl<'m> Selection<'m> {
    fn new(model: &'m UntypedModel) -> Self {
        let annotations = ANNOTATIONS
            .iter()
            .filter_map(|&role| attribute_id(model, role))
            .collect();
        Self {
            model,
            kept: BitSet::new(model.data.store.records.len()),
            annotations,
        }
    }

    fn has(&self, instance: Instance) -> bool {
        instance
            .position()
            .is_some_and(|position| self.kept.contains(position as usize))
    }

    /// Keeps the instances and all that they refer to.
    fn keep(&mut self, instances: Vec<Instance>) {
        let store = &self.model.data.store;
        let mut pending: Vec<_> = instances
            .into_iter()
            .filter_map(Instance::position)
            .collect();
        while let Some(position) = pending.pop() {
            if !self.kept.insert(position as usize) {
                continue;
            }
            store.references(store.record(position), |id| {
                pending.extend(store.ids.get(id))
            });
            let instance = Instance::stored(self.model, position);
            if instance
                .shape()
                .is_some_and(|shape| shape.name == "IfcGridAxis")
            {
                pending.extend(
                    instance
                        .users()
                        .filter(|user| user.is_a("IfcGrid"))
                        .filter_map(Instance::position),
                );
            }
        }
    }

    /// Keeps the relationships and annotations that say something about what is kept, and gives them.
    fn add_links(&mut self) -> Vec<Instance<'m>> {
        let entities = ANNOTATIONS
            .iter()
            .map(|role| role.0)
            .chain(["IfcRelationship"]);
        let mut candidates: Vec<_> = entities
            .flat_map(|entity| all(self.model, entity))
            .collect();
        let mut links = Vec::new();
        loop {
            let before = links.len();
            for link in std::mem::take(&mut candidates) {
                match self.brought_by(link) {
                    _ if self.has(link) => {}
                    Some(brought) => {
                        self.kept
                            .insert(link.position().unwrap_or_default() as usize);
                        self.keep(brought);
                        links.push(link);
                    }
                    None => candidates.push(link),
                }
            }
            if links.len() == before {
                return links;
            }
        }
    }

    /// What a link would bring along, such as a property set; none if it is not about what is kept.
    fn brought_by(&self, link: Instance<'m>) -> Option<Vec<Instance<'m>>> {
        let shape = link.shape()?;
        let mut brought = Vec::new();
        let mut is_relevant = false;
        for column in &shape.fields[..shape.slots] {
            let is_annotated = self.annotations.contains(&column.original);
            let is_subject = |other: &Instance| {
                is_annotated
                    || column.attribute.name.starts_with("Related")
                    || other.is_a("IfcObjectDefinition")
                    || other.is_a("IfcRelationship")
            };

            let value = link.stored_value(column.original);
            let referred = value
                .references()
                .into_iter()
                .filter_map(|id| self.model.instance(id));
            let (subjects, others): (Vec<_>, Vec<_>) = referred.partition(is_subject);
            let kept = subjects
                .iter()
                .filter(|&&subject| self.has(subject))
                .count();
            if kept == 0
                && !subjects.is_empty()
                && (is_annotated || !column.attribute.is_optional())
            {
                return None;
            }
            is_relevant |= kept > 0;
            brought.extend(others);
        }
        is_relevant.then_some(brought)
    }
}

/// A kept product may be placed relative to one that is left out, whose placement would then place nothing.
fn drop_foreign_placements(copy: &mut UntypedModel, original: &UntypedModel) -> Result<()> {
    let is_used = |placement: Instance| {
        users(placement, ("IfcProduct", "ObjectPlacement"))
            .next()
            .is_some()
    };
    let is_foreign = |placement: Instance| {
        !is_used(placement) && original.instance(placement.id()).is_some_and(is_used)
    };
    let mut foreign = Vec::new();
    let mut stranded = Vec::new();
    for placement in all(copy, "IfcLocalPlacement") {
        if is_foreign(placement) {
            foreign.push(placement.id());
        } else if target(placement, "PlacementRelTo").is_some_and(is_foreign) {
            stranded.push(placement.id());
        }
    }

    stranded
        .into_iter()
        .try_for_each(|placement| detach(copy, placement))?;

    // They must not take with them what they alone refer to and what is still wanted, such as a storey's placement.
    foreign
        .iter()
        .try_for_each(|&placement| copy.set_attribute(placement, "PlacementRelTo", Value::Unset))?;
    remove_unused(copy, foreign).map(drop)
}
