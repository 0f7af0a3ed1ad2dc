//! Finding instances by their entity, and by the value of an attribute.

use super::{Instance, UntypedModel};
use crate::dataset::Dataset;
use crate::dictionary::tables::{AttributeId, TypeId};
use crate::store::{Cell, Content, Segment};
use crate::{Error, ErrorKind, Result, Value};

impl UntypedModel {
    /// The instances of the entity of this name and of its subtypes, in file order. Where the schema is partial or
    /// there is none, a name that it lacks gives the instances of just that name.
    ///
    /// # Errors
    /// If the schema has no such entity.
    pub fn instances_of(
        &self,
        entity: &str,
    ) -> Result<impl ExactSizeIterator<Item = Instance<'_>> + use<'_>> {
        let positions: std::borrow::Cow<[u32]> = match self.entity_named(entity) {
            Ok(entity) => self.data.population(entity).into(),
            Err(error) if !self.data.schema.tables.is_partial => return Err(error),
            Err(_) => self
                .instances()
                .filter(|instance| instance.is_a(entity))
                .filter_map(Instance::position)
                .collect(),
        };
        Ok((0..positions.len()).map(move |offset| Instance::stored(self, positions[offset])))
    }

    /// The first instance of `entity` whose explicit `attribute` has this value, as in `find("IfcRoot", "GlobalId", id)`.
    ///
    /// The first search by an attribute builds an index of its texts, integers and references, which follows edits.
    ///
    /// # Errors
    /// If the schema has no such entity, or that has no such explicit attribute.
    pub fn find(
        &self,
        entity: &str,
        attribute: &str,
        value: impl Into<Value>,
    ) -> Result<Option<Instance<'_>>> {
        let (entity, attribute) = self.explicit_attribute(entity, attribute)?;
        Ok(self.first_with(entity, attribute, &value.into()))
    }

    /// Gives the entity, and the first declaration of the attribute.
    pub(crate) fn explicit_attribute(
        &self,
        entity: &str,
        attribute: &str,
    ) -> Result<(TypeId, AttributeId)> {
        let id = self.entity_named(entity)?;
        let shape = self.data.schema.shape(id);
        let column = shape
            .position_of_name(self.data.schema, attribute)
            .map(|position| &shape.fields[position]);
        let absent = || {
            Error::new(
                ErrorKind::NotFound,
                format!("{entity} has no explicit attribute {attribute}"),
            )
        };

        Ok((
            id,
            column
                .filter(|column| column.attribute.is_explicit())
                .ok_or_else(absent)?
                .original,
        ))
    }

    pub(crate) fn first_with(
        &self,
        entity: TypeId,
        attribute: AttributeId,
        value: &Value,
    ) -> Option<Instance<'_>> {
        let attribute = self
            .data
            .schema
            .attribute(attribute)
            .original
            .unwrap_or(attribute);
        let candidates = match value.untyped() {
            Value::String(text) => return self.first_with_text(entity, attribute, text),
            Value::Integer(integer) => self.data.with_key(attribute, Dataset::key(integer)),
            Value::Reference(id) => self.data.with_key(attribute, Dataset::key(id)),
            _ => self.data.population(entity),
        };

        let mut instances = candidates
            .iter()
            .map(|&position| Instance::stored(self, position));
        instances.find(|instance| {
            instance.is(entity) && instance.stored_value(attribute).untyped() == value.untyped()
        })
    }

    /// The commonest search, which copies no text. `attribute` is a first declaration.
    pub(crate) fn first_with_text(
        &self,
        entity: TypeId,
        attribute: AttributeId,
        text: &str,
    ) -> Option<Instance<'_>> {
        let has_text = |&&position: &&u32| {
            self.data
                .cell(position, attribute)
                .is_some_and(|(segment, cell)| text_in(segment, cell) == Some(text))
        };

        let matches = self
            .data
            .with_key(attribute, Dataset::key(text))
            .iter()
            .filter(has_text);
        matches
            .map(|&position| Instance::stored(self, position))
            .find(|instance| instance.is(entity))
    }
}

fn text_in(segment: &Segment, cell: Cell) -> Option<&str> {
    match segment.content(cell) {
        Content::Text(text) => Some(segment.text(text)),
        Content::Typed(_, inner) => text_in(segment, inner),
        _ => None,
    }
}

impl UntypedModel {
    /// The instance with this id.
    pub fn instance(&self, id: u64) -> Option<Instance<'_>> {
        self.data
            .store
            .ids
            .get(id)
            .map(|position| Instance::stored(self, position))
    }

    /// All instances, in file order.
    pub fn instances(&self) -> impl Iterator<Item = Instance<'_>> {
        let records = self.data.store.records.iter().zip(0..);
        records
            .filter(|(record, _)| record.is_instance())
            .map(|(_, position)| Instance::stored(self, position))
    }
}
