//! Reading by the names of IFC. An entity or an attribute that a release lacks gives nothing.

use crate::dictionary::tables::AttributeId;
use crate::{Instance, UntypedModel, Value};

/// An entity, and one of its explicit attributes.
pub type Role = (&'static str, &'static str);

pub fn is_ifc(model: &UntypedModel) -> bool {
    model.schema().entity("IfcRelAggregates").is_some()
}

pub(super) fn attribute_id(model: &UntypedModel, (entity, attribute): Role) -> Option<AttributeId> {
    let schema = model.data.schema;
    let shape = schema.shape(schema.entity(entity)?.id);
    Some(shape.fields[shape.position_of_name(schema, attribute)?].original)
}

pub fn all<'m>(
    model: &'m UntypedModel,
    entity: &str,
) -> impl Iterator<Item = Instance<'m>> + use<'m> {
    model.instances_of(entity).into_iter().flatten()
}

pub fn value(instance: Instance, attribute: &str) -> Value {
    let column = instance.shape().and_then(|shape| {
        shape
            .position_of_name(instance.model.data.schema, attribute)
            .map(|position| &shape.fields[position])
    });
    column.map_or(Value::Unset, |column| {
        instance.stored_value(column.original)
    })
}

pub fn text(instance: Instance, attribute: &str) -> Option<String> {
    match value(instance, attribute) {
        Value::String(text) => Some(text),
        other => other.as_str().map(str::to_owned),
    }
}

pub fn target<'m>(instance: Instance<'m>, attribute: &str) -> Option<Instance<'m>> {
    instance
        .model
        .instance(value(instance, attribute).as_reference()?)
}

pub fn targets<'m>(instance: Instance<'m>, attribute: &str) -> Vec<Instance<'m>> {
    value(instance, attribute)
        .references()
        .into_iter()
        .filter_map(|id| instance.model.instance(id))
        .collect()
}

/// The instances that refer to this one in a role, in file order.
pub fn users<'m>(
    instance: Instance<'m>,
    role: Role,
) -> impl Iterator<Item = Instance<'m>> + use<'m> {
    let model = instance.model;
    let positions = match (attribute_id(model, role), instance.position()) {
        (Some(attribute), Some(position)) => model.data.users(attribute).of(position),
        _ => &[],
    };
    positions
        .iter()
        .map(move |&position| Instance::stored(model, position))
        .filter(move |user| user.is_a(role.0))
}

/// What the relationships that hold this instance in a role hold in their attribute `other`.
pub fn related<'m>(instance: Instance<'m>, role: Role, other: &str) -> Vec<Instance<'m>> {
    users(instance, role)
        .flat_map(|relationship| targets(relationship, other))
        .collect()
}

/// What only says more about the instances in this role. It goes where they go, and does not keep them.
pub(super) const ANNOTATIONS: [Role; 20] = [
    ("IfcStyledItem", "Item"),
    ("IfcPresentationLayerAssignment", "AssignedItems"),
    ("IfcShapeAspect", "PartOfProductDefinitionShape"),
    ("IfcIndexedColourMap", "MappedTo"),
    ("IfcIndexedTextureMap", "MappedTo"),
    ("IfcTextureMap", "MappedTo"),
    ("IfcTextureCoordinateIndices", "TexCoordsOf"),
    ("IfcMaterialDefinitionRepresentation", "RepresentedMaterial"),
    ("IfcMaterialProperties", "Material"),
    (
        "IfcMaterialClassificationRelationship",
        "ClassifiedMaterial",
    ),
    ("IfcProfileProperties", "ProfileDefinition"),
    ("IfcCoordinateOperation", "SourceCRS"),
    ("IfcWellKnownText", "CoordinateReferenceSystem"),
    ("IfcGeometricRepresentationSubContext", "ParentContext"),
    ("IfcExternalReferenceRelationship", "RelatedResourceObjects"),
    ("IfcResourceApprovalRelationship", "RelatedResourceObjects"),
    (
        "IfcResourceConstraintRelationship",
        "RelatedResourceObjects",
    ),
    ("IfcPropertyConstraintRelationship", "RelatedProperties"),
    ("IfcRelSpaceBoundary", "RelatedBuildingElement"),
    ("IfcRelDefinesByTemplate", "RelatedPropertySets"),
];

/// Whether the instance is there, and nothing refers to it.
pub(super) fn is_unused(model: &UntypedModel, id: u64) -> bool {
    model
        .instance(id)
        .is_some_and(|instance| instance.users().len() == 0)
}
