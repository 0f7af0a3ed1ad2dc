//! A model of one generated schema.

use std::collections::BTreeMap;
use std::fmt;
use std::io::Read;
use std::marker::PhantomData;
use std::ops::Deref;
use std::path::Path;

use super::support::values_of;
use super::{Entity, Field, GeneratedSchema, Id, Instances, Is, Text, ToValue, View};
use crate::dictionary::tables::TypeId;
use crate::part21::Input;
use crate::{Error, ErrorKind, Header, Instance, ReadOptions, Result, UntypedModel, Value};

/// The instances of a file, read and edited through the types of the generated schema `S`.
///
/// It dereferences to [`UntypedModel`], which has the header, validation, saving, and access by name.
///
/// ```
/// use ifc_resources_generated::ifc20::{IfcPerson, Model};
///
/// let mut model = Model::new();
/// let ada = model.insert(IfcPerson { given_name: Some("Ada".into()), ..IfcPerson::new() })?;
///
/// assert_eq!(model.get(ada)?.given_name()?.as_deref(), Some("Ada"));
/// assert!(model.validate().is_valid());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Model<S> {
    untyped: UntypedModel,
    schema: PhantomData<fn() -> S>,
}

/// An owned struct of the schema `S` as one part of a complex instance. Every entity implements it.
pub trait Part<S> {
    #[doc(hidden)]
    fn to_part(&self) -> (TypeId, Vec<Value>);
}

impl<E: Entity> Part<E::Schema> for E {
    fn to_part(&self) -> (TypeId, Vec<Value>) {
        (E::ID, values_of(self.members()))
    }
}

/// The type of a field that [`Model::push`] and [`Model::pull`] change.
pub trait Aggregate {
    /// The type of its elements.
    type Element: ToValue;
}

impl<T: ToValue> Aggregate for Vec<T> {
    type Element = T;
}

impl<T: Aggregate> Aggregate for Option<T> {
    type Element = T::Element;
}

impl<S: GeneratedSchema> Model<S> {
    fn wrap(untyped: UntypedModel) -> Self {
        Self {
            untyped,
            schema: PhantomData,
        }
    }

    /// A model with no instance, and a header that names the schema and the present time.
    pub fn new() -> Self {
        Self::wrap(UntypedModel::new(S::schema()))
    }

    /// Reads a file, zipped or not.
    ///
    /// # Errors
    /// If the file cannot be read, is no Part 21 model, is cut short, names another schema or is
    /// past a limit. A faulty instance is no error: see [`UntypedModel::validate`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &ReadOptions::new())
    }

    /// As [`Self::open`], with options.
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        UntypedModel::load(Input::Path(path.as_ref()), options, S::schema()).map(Self::wrap)
    }

    /// As [`Self::open`], from the content of a file.
    pub fn from_bytes(bytes: impl AsRef<[u8]>) -> Result<Self> {
        UntypedModel::load(
            Input::Bytes(bytes.as_ref()),
            &ReadOptions::new(),
            S::schema(),
        )
        .map(Self::wrap)
    }

    /// As [`Self::open_with`], from a stream.
    pub fn from_reader(mut reader: impl Read, options: &ReadOptions) -> Result<Self> {
        UntypedModel::load(Input::Stream(&mut reader), options, S::schema()).map(Self::wrap)
    }

    /// All instances of `E` and of its subtypes, in file order.
    pub fn all<E: Entity<Schema = S>>(&self) -> Instances<'_, E::View<'_>> {
        Instances::new(self, self.data.population(E::ID).into())
    }

    /// All instances that are `E` and nothing more, in file order.
    pub fn all_exactly<E: Entity<Schema = S>>(&self) -> Instances<'_, E::View<'_>> {
        let is_exact = |&position: &u32| {
            self.data
                .shape_at(position)
                .is_some_and(|shape| shape.leaves == [E::ID])
        };
        Instances::new(
            self,
            self.data
                .population(E::ID)
                .iter()
                .copied()
                .filter(is_exact)
                .collect(),
        )
    }

    /// The instance with this id.
    ///
    /// # Errors
    /// If there is none, or it is no `E`.
    pub fn get<E: Entity<Schema = S>>(&self, id: Id<E>) -> Result<E::View<'_>> {
        let instance = Instance::stored(self, self.data.position_of(id.number())?);
        View::from_instance(instance).ok_or_else(|| {
            let message = format!(
                "{id} {} is no {}",
                instance.entity_name(),
                S::schema().dictionary.declaration(E::ID).name
            );
            Error::new(ErrorKind::WrongType, message)
                .on_instance(Some(id.number()))
                .at_line(instance.line())
        })
    }

    /// Adds an instance, and gives its id. Rules are left to [`UntypedModel::validate`].
    ///
    /// # Errors
    /// If it refers to an instance that the model lacks, or Part 21 cannot hold one of its values, such as NaN.
    pub fn insert<E: Entity<Schema = S>>(&mut self, entity: E) -> Result<Id<E>> {
        self.insert_complex(entity, &[])
    }

    /// Adds one instance that is `entity` and each of `others` at once.
    ///
    /// # Errors
    /// As for [`Self::insert`], and if two parts give different values for an attribute that both inherit.
    pub fn insert_complex<E: Entity<Schema = S>>(
        &mut self,
        entity: E,
        others: &[&dyn Part<S>],
    ) -> Result<Id<E>> {
        let parts =
            std::iter::once(entity.to_part()).chain(others.iter().map(|part| part.to_part()));
        self.untyped.insert_parts(parts.collect()).map(Id::new)
    }

    /// Sets one attribute, as in `model.set(wall, IfcRoot::NAME, name)`. Inverse attributes follow.
    ///
    /// # Errors
    /// As for [`Self::insert`], and if the instance is gone or derives this attribute.
    pub fn set<E, Owner, T>(
        &mut self,
        id: Id<E>,
        field: Field<Owner, T>,
        value: impl Into<T>,
    ) -> Result<()>
    where
        E: Is<Owner> + Entity<Schema = S>,
        T: ToValue,
    {
        self.untyped
            .set_field(id.number(), field.attribute, value.into().to_value())
    }

    /// Sets an attribute of a string type from plain text, as in `model.set_text(wall, IfcRoot::NAME, "North")`.
    ///
    /// # Errors
    /// As for [`Self::set`], and if the text is no value of the type.
    pub fn set_text<E, Owner, T>(
        &mut self,
        id: Id<E>,
        field: Field<Owner, T>,
        text: &str,
    ) -> Result<()>
    where
        E: Is<Owner> + Entity<Schema = S>,
        T: ToValue + Text,
    {
        self.set(id, field, T::from_text(text)?)
    }

    /// As [`UntypedModel::push_to`], with types.
    pub fn push<E, Owner, T>(
        &mut self,
        id: Id<E>,
        field: Field<Owner, T>,
        element: impl Into<T::Element>,
    ) -> Result<()>
    where
        E: Is<Owner> + Entity<Schema = S>,
        T: Aggregate,
    {
        self.untyped
            .push_to_field(id.number(), field.attribute, element.into().to_value())
    }

    /// As [`UntypedModel::pull_from`], with types.
    pub fn pull<E, Owner, T>(
        &mut self,
        id: Id<E>,
        field: Field<Owner, T>,
        element: impl Into<T::Element>,
    ) -> Result<usize>
    where
        E: Is<Owner> + Entity<Schema = S>,
        T: Aggregate,
    {
        self.untyped
            .pull_from_field(id.number(), field.attribute, element.into().to_value())
    }

    /// As [`UntypedModel::find`], with types: `model.find_by(IfcRoot::GLOBAL_ID, "2O2Fr$t4X7Zf8NOew3FLOH")`.
    pub fn find_by<E: Entity<Schema = S>, T>(
        &self,
        field: Field<E, T>,
        value: impl Into<Value>,
    ) -> Option<E::View<'_>> {
        self.untyped
            .first_with(E::ID, field.attribute, &value.into())
            .map(View::wrap)
    }

    /// See [`UntypedModel::push_to`].
    pub fn push_to(
        &mut self,
        id: impl Into<u64>,
        name: &str,
        element: impl Into<Value>,
    ) -> Result<()> {
        self.untyped.push_to(id, name, element)
    }

    /// See [`UntypedModel::pull_from`].
    pub fn pull_from(
        &mut self,
        id: impl Into<u64>,
        name: &str,
        element: impl Into<Value>,
    ) -> Result<usize> {
        self.untyped.pull_from(id, name, element)
    }

    /// See [`UntypedModel::insert_named`].
    pub fn insert_named<'a>(
        &mut self,
        entity: &str,
        attributes: impl IntoIterator<Item = (&'a str, Value)>,
    ) -> Result<u64> {
        self.untyped.insert_named(entity, attributes)
    }

    /// See [`UntypedModel::replace_references`].
    pub fn replace_references(
        &mut self,
        old: impl Into<u64>,
        new: impl Into<u64>,
    ) -> Result<usize> {
        self.untyped.replace_references(old, new)
    }

    /// See [`UntypedModel::change_entity`].
    pub fn change_entity(
        &mut self,
        id: impl Into<u64>,
        entity: &str,
    ) -> Result<Vec<(String, Value)>> {
        self.untyped.change_entity(id, entity)
    }

    /// See [`UntypedModel::remove_deep`].
    pub fn remove_deep(
        &mut self,
        ids: impl IntoIterator<Item = impl Into<u64>>,
    ) -> Result<Vec<u64>> {
        self.untyped.remove_deep(ids)
    }

    /// See [`UntypedModel::purge`].
    pub fn purge(&mut self, roots: impl IntoIterator<Item = impl Into<u64>>) -> Result<Vec<u64>> {
        self.untyped.purge(roots)
    }

    /// See [`UntypedModel::import`].
    pub fn import(
        &mut self,
        other: &UntypedModel,
        ids: impl IntoIterator<Item = impl Into<u64>>,
    ) -> Result<BTreeMap<u64, u64>> {
        self.untyped.import(other, ids)
    }

    /// For the layers above, none of which puts another model in its place.
    pub(crate) fn untyped_mut(&mut self) -> &mut UntypedModel {
        &mut self.untyped
    }

    /// See [`UntypedModel::remove`].
    pub fn remove(&mut self, id: impl Into<u64>) -> Result<()> {
        self.untyped.remove(id)
    }

    /// See [`UntypedModel::extract`].
    pub fn extract(&self, ids: impl IntoIterator<Item = impl Into<u64>>) -> Result<Self> {
        self.untyped.extract(ids).map(Self::wrap)
    }

    /// See [`UntypedModel::set_attribute`].
    pub fn set_attribute(
        &mut self,
        id: impl Into<u64>,
        name: &str,
        value: impl Into<Value>,
    ) -> Result<()> {
        self.untyped.set_attribute(id, name, value)
    }

    /// See [`UntypedModel::insert_values`].
    pub fn insert_values(&mut self, entity: &str, values: &[Value]) -> Result<u64> {
        self.untyped.insert_values(entity, values)
    }

    /// The header, to edit.
    pub fn header_mut(&mut self) -> &mut Header {
        self.untyped.header_mut()
    }

    /// The same model, without its schema in its type.
    pub fn into_untyped(self) -> UntypedModel {
        self.untyped
    }
}

// No `DerefMut`: it would let a model of another schema be put in.
impl<S> Deref for Model<S> {
    type Target = UntypedModel;

    fn deref(&self) -> &UntypedModel {
        &self.untyped
    }
}

impl<S: GeneratedSchema> Default for Model<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> Clone for Model<S> {
    fn clone(&self) -> Self {
        Self {
            untyped: self.untyped.clone(),
            schema: PhantomData,
        }
    }
}

impl<S> fmt::Debug for Model<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.untyped.fmt(f)
    }
}
