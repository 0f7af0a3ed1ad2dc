//! The typed face of a model: the traits that generated types implement, and what is generic over them.

mod accessors;
#[doc(hidden)]
mod convert;
mod field;
mod id;
mod macros;
mod model;
mod properties;
#[doc(hidden)]
mod rows;
#[cfg(feature = "serde")]
#[doc(hidden)]
pub(crate) mod serde_support;
#[doc(hidden)]
pub(crate) mod support;

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

pub use convert::{Access, Fields, FromVal, Member, ToValue};
pub use field::Field;
pub use id::Id;
pub use model::{Aggregate, Model, Part};
pub use properties::{Property, PropertySet, PropertyValue};
pub use rows::{Members, Owned, ROW_LENGTH};

use crate::dictionary::tables::TypeId;
use crate::{Instance, Result, Schema, UntypedModel};

/// The marker of a generated schema. It keeps the types of one schema out of a model of another.
pub trait GeneratedSchema: 'static {
    /// Its entities and types, by name.
    fn schema() -> &'static Schema;
}

/// A generated entity: the owned struct, which also names the entity in [`Id`] and [`Model::all`].
pub trait Entity: Sized + 'static {
    /// The schema that declares it.
    type Schema: GeneratedSchema;
    /// The view that reads an instance of it.
    type View<'m>: View<'m, Entity = Self>;

    #[doc(hidden)]
    const ID: TypeId;

    #[doc(hidden)]
    fn members(&self) -> Members<'_> {
        Members::default()
    }
}

/// Holds where the entity is `Super` or one of its subtypes.
#[diagnostic::on_unimplemented(message = "`{Self}` is neither `{Super}` nor a subtype of it")]
pub trait Is<Super>: Entity {}

/// Holds where an instance of the entity is a value of the select `S`, so that its id converts with `into`.
#[diagnostic::on_unimplemented(
    message = "neither `{Self}` nor a supertype of it is a member of `{S}`"
)]
pub trait InSelect<S>: Entity {}

/// An entity that has an owned struct, as all have that are not abstract.
pub trait Concrete: Entity {
    #[doc(hidden)]
    fn from_fields(fields: &mut Fields) -> Option<Self>;
}

/// A string, a type that is defined on one, or an option of either: what [`Model::set_text`] sets.
pub trait Text: Sized {
    /// The value with this text.
    ///
    /// # Errors
    /// If the text breaks a rule, the width or the format of the type.
    fn from_text(text: &str) -> Result<Self>;
}

impl Text for String {
    fn from_text(text: &str) -> Result<Self> {
        Ok(text.to_owned())
    }
}

impl<T: Text> Text for Option<T> {
    fn from_text(text: &str) -> Result<Self> {
        T::from_text(text).map(Some)
    }
}

/// A view of an instance, with an accessor for each attribute. It dereferences to the view of its
/// first supertype, so inherited accessors work on it too.
///
/// ```
/// use ifc_resources_generated::ifc20::{IfcPerson, Model, View};
///
/// let mut model = Model::new();
/// let id = model.insert(IfcPerson { given_name: Some("Ada".into()), ..IfcPerson::new() })?;
///
/// let person = model.get(id)?;
/// assert_eq!(person.instance_id(), id);
/// assert_eq!(person.to_struct()?.given_name.as_deref(), Some("Ada"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait View<'m>: Copy {
    /// The entity that it reads.
    type Entity: Entity;

    #[doc(hidden)]
    fn wrap(instance: Instance<'m>) -> Self;

    /// The same instance, for access by name.
    fn as_instance(self) -> Instance<'m>;

    #[doc(hidden)]
    fn from_instance(instance: Instance<'m>) -> Option<Self> {
        let is_ours = std::ptr::eq(
            instance.model.schema,
            <Self::Entity as Entity>::Schema::schema(),
        );
        (is_ours && instance.is(Self::Entity::ID)).then(|| Self::wrap(instance))
    }

    /// The typed id, which stays valid while the model is edited.
    fn instance_id(self) -> Id<Self::Entity> {
        Id::new(self.as_instance().id())
    }

    /// The owned struct with the values of this instance, to change and insert as another.
    ///
    /// # Errors
    /// If a value is missing or of the wrong type, as for its accessor.
    fn to_struct(self) -> Result<Self::Entity>
    where
        Self::Entity: Concrete,
    {
        let mut fields = Fields::new(self.as_instance(), Self::Entity::ID);
        Concrete::from_fields(&mut fields).ok_or_else(|| fields.into_error())
    }

    /// The view of the same instance as one of its supertypes.
    fn upcast<Super: Entity>(self) -> Super::View<'m>
    where
        Self::Entity: Is<Super>,
    {
        View::wrap(self.as_instance())
    }

    /// The view of the same instance as another entity, if it is one.
    fn downcast<Other: Entity>(self) -> Option<Other::View<'m>> {
        View::from_instance(self.as_instance())
    }
}

/// Views of instances in file order: all of an entity, or the members of an inverse attribute.
#[derive(Clone)]
pub struct Instances<'m, V> {
    model: &'m UntypedModel,
    positions: Cow<'m, [u32]>,
    left: std::ops::Range<usize>,
    view: PhantomData<V>,
}

impl<'m, V: View<'m>> Instances<'m, V> {
    pub(crate) fn new(model: &'m UntypedModel, positions: Cow<'m, [u32]>) -> Self {
        Self {
            model,
            left: 0..positions.len(),
            positions,
            view: PhantomData,
        }
    }

    /// Whether none is left.
    pub fn is_empty(&self) -> bool {
        self.left.is_empty()
    }

    fn view(&self, offset: usize) -> V {
        V::wrap(Instance::stored(self.model, self.positions[offset]))
    }
}

impl<'m, V: View<'m>> Iterator for Instances<'m, V> {
    type Item = V;

    fn next(&mut self) -> Option<V> {
        self.left.next().map(|offset| self.view(offset))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.left.size_hint()
    }
}

impl<'m, V: View<'m>> DoubleEndedIterator for Instances<'m, V> {
    fn next_back(&mut self) -> Option<V> {
        self.left.next_back().map(|offset| self.view(offset))
    }
}

impl<'m, V: View<'m>> ExactSizeIterator for Instances<'m, V> {}

impl<'m, V: View<'m>> fmt::Debug for Instances<'m, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list()
            .entries(self.clone().map(View::as_instance))
            .finish()
    }
}

impl<E> Id<E> {
    /// The same id, as that of a supertype.
    pub const fn upcast<Super>(self) -> Id<Super>
    where
        E: Is<Super>,
    {
        Id::new(self.number())
    }
}
