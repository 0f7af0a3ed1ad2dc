//! The declarations that get Rust types when only some entities are asked for.

use std::collections::HashSet;

use ifc_express_runtime::ifc::Format;
use ifc_express_schema::resolved::{Body, Role, SchemaSet, Type, TypeId, reachable};
use std::collections::HashMap;

/// None stands for all.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Subset(Option<HashSet<TypeId>>);

impl Subset {
    /// `wanted` with their supertypes, and the types of their explicit and derived attributes, at any depth.
    pub fn closure_of(schema: &SchemaSet, wanted: Vec<TypeId>) -> Self {
        let needs = |id: TypeId| match &schema[id].body {
            Body::Entity(entity) => {
                let attributes = entity
                    .own_attributes()
                    .filter(|&id| !matches!(schema[id].role, Role::Inverse { .. }));
                attributes
                    .filter_map(|id| schema[id].ty.named())
                    .chain(entity.supertypes.iter().copied())
                    .collect()
            }
            Body::Defined(underlying) => underlying.named().into_iter().collect(),
            Body::Select(members) => members.all.clone(),
            Body::Enumeration(_) => Vec::new(),
        };
        Self(Some(reachable(wanted, needs).into_iter().collect()))
    }

    pub fn is_whole(&self) -> bool {
        self.0.is_none()
    }

    pub fn contains(&self, id: TypeId) -> bool {
        self.0.as_ref().is_none_or(|ids| ids.contains(&id))
    }

    pub fn covers(&self, ty: &Type) -> bool {
        ty.named().is_none_or(|id| self.contains(id))
    }
}

/// What the user has chosen about a schema.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Choices {
    pub subset: Subset,
    pub formats: HashMap<TypeId, Format>,
    /// Runs each rule as it is written, so that tests can compare that with the optimised form.
    pub is_plain: bool,
}
