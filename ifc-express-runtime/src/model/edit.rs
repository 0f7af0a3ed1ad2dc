//! Inserting instances and changing their attributes. An edit that is refused changes nothing.

use super::draft::Draft;
use super::{Instance, UntypedModel};
use crate::dictionary::tables::{AttributeId, Kind, Type, TypeId};
use crate::dictionary::{Column, NO_SLOT};
use crate::store::to_value;
use crate::{Error, ErrorKind, FindingKind, Result, Severity, Value, part21};

impl UntypedModel {
    /// Adds an instance of the entity of this name, and gives its id. `values` are all that a file
    /// would list for it, in that order.
    ///
    /// # Errors
    /// If there is no such entity or type, the count of values is wrong, a reference leads nowhere, or
    /// Part 21 cannot hold a value. Types and rules are left to [`Self::validate`].
    pub fn insert_values(&mut self, entity: &str, values: &[Value]) -> Result<u64> {
        let shape = self.data.schema.shape(self.entity_named(entity)?);
        if values.len() != shape.slots {
            let message = format!(
                "{} takes {} values, not {}",
                shape.name,
                shape.slots,
                values.len()
            );
            return Err(Error::new(ErrorKind::WrongType, message));
        }

        let mut draft = Draft::new(self);
        let values = values
            .iter()
            .zip(&shape.fields)
            .map(|(value, field)| draft.fit(value.clone(), field));
        let values = values.collect::<Result<_>>()?;
        let id = draft.add(shape, values)?;
        draft.commit().map(|()| id)
    }

    /// Adds an instance with these attributes, named in any case, and gives its id. The others are unset.
    ///
    /// # Errors
    /// As for [`Self::insert_values`], and if the entity has no such explicit attribute.
    pub fn insert_named<'a>(
        &mut self,
        entity: &str,
        attributes: impl IntoIterator<Item = (&'a str, Value)>,
    ) -> Result<u64> {
        let schema = self.data.schema;
        let shape = schema.shape(self.entity_named(entity)?);
        let mut values = shape.blank_values();
        for (name, value) in attributes {
            let position = shape
                .position_of_name(schema, name)
                .filter(|&at| shape.fields[at].attribute.is_explicit());
            let absent = || {
                Error::new(
                    ErrorKind::NotFound,
                    format!("{} has no explicit attribute {name}", shape.name),
                )
            };
            values[position.ok_or_else(absent)?] = value;
        }
        self.insert_values(entity, &values)
    }

    pub(crate) fn insert_parts(&mut self, parts: Vec<(TypeId, Vec<Value>)>) -> Result<u64> {
        let mut draft = Draft::new(self);
        let id = draft.add_parts(parts)?;
        draft.commit().map(|()| id)
    }

    /// Sets the explicit attribute of this name. Inverse attributes follow.
    ///
    /// # Errors
    /// If there is no such instance, explicit attribute or type, two instances have the id, a reference leads nowhere,
    /// or Part 21 cannot hold the value. Types and rules are left to [`Self::validate`].
    pub fn set_attribute(
        &mut self,
        id: impl Into<u64>,
        name: &str,
        value: impl Into<Value>,
    ) -> Result<()> {
        let id = id.into();
        self.set_field(id, self.attribute_named(id, name)?, value.into())
    }

    /// Adds an element at the end of an aggregate, in constant time. An unset aggregate starts empty, and a set that
    /// has the element stays as it is.
    ///
    /// # Errors
    /// As for [`Self::set_attribute`], and if the attribute is no aggregate.
    pub fn push_to(
        &mut self,
        id: impl Into<u64>,
        name: &str,
        element: impl Into<Value>,
    ) -> Result<()> {
        let id = id.into();
        self.push_to_field(id, self.attribute_named(id, name)?, element.into())
    }

    /// Takes each element that equals `element` out of an aggregate, and says how many there were. An optional
    /// aggregate that may not be empty is unset when its last element goes.
    ///
    /// # Errors
    /// As for [`Self::push_to`].
    pub fn pull_from(
        &mut self,
        id: impl Into<u64>,
        name: &str,
        element: impl Into<Value>,
    ) -> Result<usize> {
        let id = id.into();
        self.pull_from_field(id, self.attribute_named(id, name)?, element.into())
    }

    fn attribute_named(&self, id: u64, name: &str) -> Result<AttributeId> {
        let (shape, field) =
            Instance::stored(self, self.data.position_of(id)?).find_attribute(name)?;
        Ok(shape.fields[field].original)
    }

    /// The position of an instance that is about to change.
    pub(crate) fn position_to_edit(&self, id: u64) -> Result<u32> {
        if self.data.store.ids.is_ambiguous(id) {
            let message = format!(
                "more than one instance has the id #{id}, so it is not clear which is meant"
            );
            return Err(Error::new(ErrorKind::WrongType, message).on_instance(Some(id)));
        }
        self.data.position_of(id)
    }

    fn column_to_edit(&self, id: u64, attribute: AttributeId) -> Result<(u32, Column)> {
        let position = self.position_to_edit(id)?;
        let field = self
            .data
            .shape_at(position)
            .and_then(|shape| shape.field(attribute));

        match field.filter(|field| field.attribute.is_explicit() && field.slot != NO_SLOT) {
            Some(field) => Ok((position, field.clone())),
            None => Err(Instance::stored(self, position).error(
                ErrorKind::NotFound,
                attribute,
                "this instance has no such explicit attribute",
            )),
        }
    }

    /// `value` as a file has it, once the instances that it holds by value are inserted.
    fn prepare(
        &mut self,
        position: u32,
        attribute: AttributeId,
        value: Value,
        ty: Type,
    ) -> Result<Value> {
        let mut draft = Draft::new(self);
        let prepared = draft
            .adapt(value, ty, 0)
            .and_then(|value| draft.check(&value).map(|()| value));
        match prepared {
            Ok(value) => draft.commit().map(|()| value),
            Err(cause) => Err(Instance::stored(self, position).error(
                cause.kind(),
                attribute,
                cause.message(),
            )),
        }
    }

    pub(crate) fn set_field(
        &mut self,
        id: u64,
        attribute: AttributeId,
        value: Value,
    ) -> Result<()> {
        let (position, field) = self.column_to_edit(id, attribute)?;
        let value = self.prepare(
            position,
            attribute,
            value,
            self.data.schema.attribute(field.original).ty,
        )?;
        self.overwrite(position, field.slot as usize, &value)
    }

    /// Stores a value that is known to be fit for a file.
    pub(crate) fn overwrite(&mut self, position: u32, slot: usize, value: &Value) -> Result<()> {
        let segment = self.data.store.record(position).segment;
        let cells = self
            .data
            .store
            .encode(segment, std::slice::from_ref(value))?;
        self.changing(position, |model| model.data.set(position, slot, cells[0]));
        Ok(())
    }

    /// Runs a change of one instance, and then keeps only those faults of its text that it still has.
    pub(super) fn changing(&mut self, position: u32, change: impl FnOnce(&mut Self)) {
        let faults =
            |model: &Self| part21::faults_of(&model.data.store, model.data.store.record(position));
        let before = if self.read_findings.is_empty() {
            Vec::new()
        } else {
            faults(self)
        };
        self.computed.clear();
        change(self);

        if !before.is_empty() && before != faults(self) {
            let id = Some(self.data.store.record(position).id);
            self.read_findings.retain(|old| {
                (old.instance, old.kind, old.severity) != (id, FindingKind::Syntax, Severity::Error)
            });
            self.read_findings.extend(faults(self));
        }
    }

    /// The position, the column, and the type of the elements of an aggregate that is about to change.
    fn aggregate_to_edit(&self, id: u64, attribute: AttributeId) -> Result<(u32, Column, Type)> {
        let (position, field) = self.column_to_edit(id, attribute)?;
        let instance = Instance::stored(self, position);
        let is_list = self
            .data
            .store
            .list_at(position, field.slot as usize)
            .is_some();

        match self
            .data
            .schema
            .base_of(self.data.schema.attribute(field.original).ty)
        {
            Type::Many(aggregate) if is_list || instance.stored_value(attribute).is_unset() => {
                Ok((position, field, aggregate.element))
            }
            _ => Err(instance.error(ErrorKind::WrongType, attribute, "it is no aggregate")),
        }
    }

    fn offsets_of(&self, position: u32, slot: usize, element: &Value) -> Vec<usize> {
        let store = &self.data.store;
        let segment = store.segment(store.record(position).segment);
        let cells = store.list_at(position, slot).unwrap_or_default();
        (0..cells.len())
            .filter(|&offset| to_value(segment, &store.symbols, cells[offset]) == *element)
            .collect()
    }

    pub(crate) fn push_to_field(
        &mut self,
        id: u64,
        attribute: AttributeId,
        element: Value,
    ) -> Result<()> {
        let (position, field, ty) = self.aggregate_to_edit(id, attribute)?;
        let slot = field.slot as usize;
        let element = self.prepare(position, attribute, element, ty)?;
        if self.data.store.list_at(position, slot).is_none() {
            return self.overwrite(position, slot, &Value::List(vec![element]));
        }

        let is_set = matches!(self.data.schema.base_of(field.attribute.ty), Type::Many(aggregate) if aggregate.kind == Kind::Set);
        let is_member = || match element
            .as_reference()
            .and_then(|id| self.data.store.ids.get(id))
        {
            Some(target) => self
                .data
                .users(field.original)
                .of(target)
                .binary_search(&position)
                .is_ok(),
            None => !self.offsets_of(position, slot, &element).is_empty(),
        };

        if !(is_set && is_member()) {
            let cells = self
                .data
                .store
                .encode(self.data.store.record(position).segment, &[element])?;
            self.data.push(position, slot, cells[0]);
        }
        Ok(())
    }

    pub(crate) fn pull_from_field(
        &mut self,
        id: u64,
        attribute: AttributeId,
        element: Value,
    ) -> Result<usize> {
        let (position, field, ty) = self.aggregate_to_edit(id, attribute)?;
        let slot = field.slot as usize;
        let element = Draft::new(self).adapt(element, ty, 0)?;
        let offsets = self.offsets_of(position, slot, &element);
        let is_emptied = self
            .data
            .store
            .list_at(position, slot)
            .is_some_and(|cells| cells.len() == offsets.len());

        if is_emptied
            && field.attribute.is_optional()
            && self.data.schema.fewest_elements(field.attribute.ty) > 0
        {
            self.overwrite(position, slot, &Value::Unset)?;
        } else if !offsets.is_empty() {
            self.changing(position, |model| model.data.pull(position, slot, &offsets));
        }
        Ok(offsets.len())
    }
}
