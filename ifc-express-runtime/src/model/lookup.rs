//! Finding instances by their entity, and by the value of an attribute.

use super::{Instance, UntypedModel};
use crate::dataset::Dataset;
use crate::dictionary::tables::{AttributeId, TypeId};
use crate::{Error, ErrorKind, Result, Value};

impl UntypedModel {
    /// The instances of the entity of this name and of its subtypes, in file order. Where the schema is partial or
    /// there is none, a name that it lacks gives the instances of just that name.
    ///
    /// # Errors
    /// If the schema has no such entity.
    pub fn instances_of(&self, entity: &str) -> Result<impl ExactSizeIterator<Item = Instance<'_>> + use<'_>> {
        let positions: std::borrow::Cow<[u32]> = match self.entity_named(entity) {
            Ok(entity) => self.data.population(entity).into(),
            Err(error) if !self.data.schema.tables.is_partial => return Err(error),
            Err(_) => {
                self.instances().filter(|instance| instance.is_a(entity)).filter_map(Instance::position).collect()
            }
        };
        Ok((0..positions.len()).map(move |offset| Instance::stored(self, positions[offset])))
    }

    /// The first instance of `entity` whose explicit `attribute` has this value, as in `find("IfcRoot", "GlobalId", id)`.
    ///
    /// The first search by an attribute builds an index of its texts, integers and references, which follows edits.
    ///
    /// # Errors
    /// If the schema has no such entity, or that has no such explicit attribute.
    pub fn find(&self, entity: &str, attribute: &str, value: impl Into<Value>) -> Result<Option<Instance<'_>>> {
        let id = self.entity_named(entity)?;
        let shape = self.data.schema.shape(id);
        let column = shape.position_of_name(self.data.schema, attribute).map(|position| &shape.fields[position]);
        let absent = || Error::new(ErrorKind::NotFound, format!("{entity} has no explicit attribute {attribute}"));
        let column = column.filter(|column| column.attribute.is_explicit()).ok_or_else(absent)?;
        Ok(self.first_with(id, column.original, &value.into()))
    }

    pub(crate) fn first_with(&self, entity: TypeId, attribute: AttributeId, value: &Value) -> Option<Instance<'_>> {
        let attribute = self.data.schema.attribute(attribute).original.unwrap_or(attribute);
        let candidates = match value.untyped() {
            Value::String(text) => self.data.with_key(attribute, Dataset::key(text.as_str())),
            Value::Integer(integer) => self.data.with_key(attribute, Dataset::key(integer)),
            Value::Reference(id) => self.data.with_key(attribute, Dataset::key(id)),
            _ => self.data.population(entity),
        };
        let mut instances = candidates.iter().map(|&position| Instance::stored(self, position));
        instances.find(|instance| instance.is(entity) && instance.stored_value(attribute).untyped() == value.untyped())
    }
}
