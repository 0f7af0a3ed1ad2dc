//! An object of an IFC model, to ask questions of.

use std::ops::Deref;

use super::names::{all, related, text};
use crate::{Instance, UntypedModel, View};

/// A wall, a storey, a type, the project or any other object of an IFC model. It dereferences to its [`Instance`].
///
/// ```
/// use ifc_express_runtime::building::Element;
/// # use ifc_express_runtime::{ReadOptions, UntypedModel};
/// # let schema = ifc_express_generator::Config::new().load(&ifc_express_schema::Schema::open(&["../tests/fixtures/house.exp"])?)?;
/// # let model = UntypedModel::open_as(schema, "../tests/fixtures/house.ifc", &ReadOptions::new())?;
///
/// let wall = Element::with_global_id(&model, "0000000000000000000021").unwrap();
///
/// assert_eq!(wall.name().unwrap(), "South");
/// assert_eq!(wall.storey().and_then(Element::name).unwrap(), "Upper");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Element<'m>(pub(super) Instance<'m>);

impl<'m> Element<'m> {
    /// The element that a generated view reads. For an instance, use [`From`].
    pub fn of(view: impl View<'m>) -> Self {
        Self(view.as_instance())
    }

    /// The root of the spatial tree.
    pub fn project(model: &'m UntypedModel) -> Option<Self> {
        all(model, "IfcProject").next().map(Self)
    }

    /// The element with this GlobalId, through an index.
    pub fn with_global_id(model: &'m UntypedModel, global_id: &str) -> Option<Self> {
        let (root, attribute) = model.explicit_attribute("IFCROOT", "GlobalId").ok()?;
        model.first_with_text(root, attribute, global_id).map(Self)
    }

    /// Its GlobalId.
    pub fn global_id(self) -> Option<String> {
        text(self.0, "GlobalId")
    }

    /// Its name.
    pub fn name(self) -> Option<String> {
        text(self.0, "Name")
    }

    /// The type that it is an occurrence of, such as an `IfcWallType`.
    pub fn type_object(self) -> Option<Self> {
        related(
            self.0,
            ("IfcRelDefinesByType", "RelatedObjects"),
            "RelatingType",
        )
        .first()
        .copied()
        .map(Self)
    }
}

impl<'m> From<Instance<'m>> for Element<'m> {
    fn from(instance: Instance<'m>) -> Self {
        Self(instance)
    }
}

impl<'m> Deref for Element<'m> {
    type Target = Instance<'m>;

    fn deref(&self) -> &Instance<'m> {
        &self.0
    }
}
