//! Cutting a product of a STEP file out, with its shape, its styles and its parts.
//!
//! In STEP the references lead from the shape to the product, so following them from a product finds nearly nothing.
//! The tables here say which users belong to what they refer to.

use foldhash::HashSet;

use super::names::{Role, all, targets, users};
use crate::{Instance, Result, UntypedModel, Value};

/// A user in one of these roles comes with what it refers to.
const DETAILS: [Role; 22] = [
    ("application_protocol_definition", "application"),
    ("product_definition_formation", "of_product"),
    ("product_definition", "formation"),
    ("product_definition_context_association", "definition"),
    ("product_definition_usage", "relating_product_definition"),
    ("property_definition", "definition"),
    ("property_definition_representation", "definition"),
    ("general_property_association", "derived_definition"),
    ("shape_aspect", "of_shape"),
    ("shape_aspect_relationship", "relating_shape_aspect"),
    ("item_identified_representation_usage", "definition"),
    ("dimensional_size", "applies_to"),
    ("dimensional_characteristic_representation", "dimension"),
    ("plus_minus_tolerance", "toleranced_dimension"),
    ("geometric_tolerance", "toleranced_shape_aspect"),
    (
        "context_dependent_shape_representation",
        "represented_product_relation",
    ),
    ("styled_item", "item"),
    ("product_category_relationship", "sub_category"),
    ("approval_date_time", "dated_approval"),
    ("approval_person_organization", "authorized_approval"),
    ("personal_address", "people"),
    ("organizational_address", "organizations"),
];

/// A user in one of these roles lists members of many products. It keeps those that are kept.
const LISTS: [Role; 5] = [
    ("product_related_product_category", "products"),
    (
        "mechanical_design_geometric_presentation_representation",
        "items",
    ),
    ("draughting_model", "items"),
    ("presentation_layer_assignment", "assigned_items"),
    ("invisibility", "invisible_items"),
];

/// Their subtypes list what they are assigned to in `items`.
const ASSIGNMENTS: [&str; 7] = [
    "approval_assignment",
    "date_and_time_assignment",
    "date_assignment",
    "identification_assignment",
    "organization_assignment",
    "person_and_organization_assignment",
    "security_classification_assignment",
];

pub(super) fn is_product(instance: &Instance) -> bool {
    [
        "product",
        "product_definition_formation",
        "product_definition",
    ]
    .iter()
    .any(|entity| instance.is_a(entity))
}

pub(super) fn extract_products(
    model: &UntypedModel,
    chosen: Vec<Instance>,
) -> Result<UntypedModel> {
    let roles = LISTS
        .into_iter()
        .chain(ASSIGNMENTS.map(|entity| (entity, "items")));
    let mut waiting: Vec<_> = roles
        .flat_map(|(entity, members)| all(model, entity).map(move |list| (list, members)))
        .collect();

    let mut kept = HashSet::default();
    let mut lists = Vec::new();
    let mut pending = chosen;
    while !pending.is_empty() {
        while let Some(instance) = pending.pop() {
            if kept.insert(instance) {
                pending.extend(referred_by(instance).chain(details_of(instance)));
            }
        }

        let has_member = |&(list, members): &(Instance, &str)| {
            targets(list, members).iter().any(|it| kept.contains(it))
        };
        let due;
        (due, waiting) = waiting.into_iter().partition::<Vec<_>, _>(has_member);
        for (list, members) in due.into_iter().filter(|&(list, _)| kept.insert(list)) {
            let members: HashSet<_> = targets(list, members).into_iter().collect();
            pending.extend(
                referred_by(list)
                    .filter(|other| !members.contains(other))
                    .chain(details_of(list)),
            );
            lists.push(list.id());
        }
    }

    let mut positions = crate::bits::BitSet::new(model.data.store.records.len());
    for position in kept.iter().filter_map(|instance| instance.position()) {
        positions.insert(position as usize);
    }
    let mut copy = model.copy_of(&positions)?;
    let is_left_out = |id| {
        model
            .instance(id)
            .is_some_and(|instance| !kept.contains(&instance))
    };
    for list in lists {
        copy.prune(copy.data.position_of(list)?, &is_left_out)?;
    }
    Ok(copy)
}

fn referred_by<'m>(instance: Instance<'m>) -> impl Iterator<Item = Instance<'m>> {
    Value::List(instance.values())
        .references()
        .into_iter()
        .filter_map(move |id| instance.model.instance(id))
}

fn details_of(instance: Instance<'_>) -> Vec<Instance<'_>> {
    // Most instances are geometry that one other uses, and asking for each role would be slow.
    let may_be_detail =
        |user: Instance| !user.is_a("representation_item") || user.is_a("styled_item");
    if !instance.users().any(may_be_detail) {
        return Vec::new();
    }

    let mut details: Vec<_> = DETAILS
        .into_iter()
        .flat_map(|role| users(instance, role))
        .collect();
    for side in ["rep_1", "rep_2"] {
        details.extend(users(instance, ("representation_relationship", side)));
    }
    details.retain(|&detail| !leads_to_an_assembly(detail));
    details
}

/// These say how a part stands or looks in an assembly. They come with the assembly, and not with the part.
fn leads_to_an_assembly(detail: Instance) -> bool {
    let is_about_a_view = ["rep_1", "rep_2"]
        .iter()
        .flat_map(|side| targets(detail, side))
        .any(|it| it.is_a("draughting_model"));
    is_about_a_view
        || detail.is_a("representation_relationship_with_transformation")
        || detail.is_a("context_dependent_over_riding_styled_item")
}
