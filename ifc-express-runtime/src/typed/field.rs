//! The typed handle of an attribute.

use crate::dictionary::tables::AttributeId;
use std::fmt;
use std::marker::PhantomData;

/// An explicit attribute of the entity `E` whose values are `T`, for [`Model::set`](crate::Model::set).
/// Each is a constant on the struct of the entity that declares it, such as `IfcRoot::NAME`.
pub struct Field<E, T> {
    pub(super) attribute: AttributeId,
    pub(super) types: PhantomData<fn(E, T)>,
}

impl<E, T> Field<E, T> {
    #[doc(hidden)]
    pub const fn at(attribute: AttributeId) -> Self {
        Self {
            attribute,
            types: PhantomData,
        }
    }
}

impl<E, T> Clone for Field<E, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E, T> Copy for Field<E, T> {}

impl<E: super::Entity, T> fmt::Debug for Field<E, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Field")
            .field(
                &<E::Schema as super::GeneratedSchema>::schema()
                    .dictionary
                    .attribute(self.attribute)
                    .name,
            )
            .finish()
    }
}
