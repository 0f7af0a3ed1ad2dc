//! Edits that keep the rest of a model pointing at the right thing: another target, or another entity under one id.

use foldhash::HashSet;

use super::draft::Draft;
use super::{Instance, UntypedModel};
use crate::dictionary::Dictionary;
use crate::dictionary::tables::{Kind, Type};
use crate::{Error, ErrorKind, Result, Value};

impl UntypedModel {
    /// Makes every reference to `old` one to `new`, and says how many instances changed. A set that then would hold
    /// `new` twice holds it once. `old` stays, for [`Self::remove`].
    ///
    /// # Errors
    /// If either is no instance.
    pub fn replace_references(
        &mut self,
        old: impl Into<u64>,
        new: impl Into<u64>,
    ) -> Result<usize> {
        let old = old.into();
        let new = new.into();
        let position = self.position_to_edit(old)?;
        self.position_to_edit(new)?;
        let users = if old == new {
            Vec::new()
        } else {
            self.data.users_in_any_role().of(position).to_vec()
        };

        for &user in &users {
            self.rewire(user, &|id| if id == old { new } else { id })?;
        }
        Ok(users.len())
    }

    /// Gives each reference of one instance the id that `new_id` has for it.
    pub(crate) fn rewire(&mut self, position: u32, new_id: &dyn Fn(u64) -> u64) -> Result<()> {
        for (slot, mut value) in Instance::stored(self, position)
            .values()
            .into_iter()
            .enumerate()
        {
            let column = self
                .data
                .shape_at(position)
                .and_then(|shape| shape.in_slot(slot));
            if rewire(
                self.data.schema,
                &mut value,
                column.map_or(Type::Generic, |column| column.attribute.ty),
                new_id,
            ) {
                self.overwrite(position, slot, &value)?;
            }
        }
        Ok(())
    }

    /// Makes an instance one of another entity. It keeps its id, its users, and the values of the attributes that the
    /// new entity has too, by name. Gives the names and values of those that it does not have.
    ///
    /// # Errors
    /// If there is no such instance or entity, or the schema does not describe the instance.
    pub fn change_entity(
        &mut self,
        id: impl Into<u64>,
        entity: &str,
    ) -> Result<Vec<(String, Value)>> {
        let id = id.into();
        let schema = self.data.schema;
        let position = self.position_to_edit(id)?;
        let new = schema.shape(self.entity_named(entity)?);
        let instance = Instance::stored(self, position);
        let unknown = || {
            Error::new(
                ErrorKind::WrongType,
                format!(
                    "#{id} {} is of no entity of the schema",
                    instance.entity_name()
                ),
            )
        };

        let old = instance.shape().ok_or_else(unknown)?;
        let mut values = new.blank_values();
        let mut dropped = Vec::new();
        for (slot, value) in instance
            .values()
            .into_iter()
            .enumerate()
            .filter(|(_, value)| !matches!(value, Value::Unset | Value::Derived))
        {
            let column = old.in_slot(slot);
            let same = column.and_then(|column| {
                new.position(column.original)
                    .or_else(|| new.position_of_name(schema, column.attribute.name))
            });
            match same.filter(|&at| new.fields[at].attribute.is_explicit()) {
                Some(at) => values[at] = value,
                None => dropped.push((
                    column.map_or_else(
                        || (slot + 1).to_string(),
                        |column| column.attribute.name.to_owned(),
                    ),
                    value,
                )),
            }
        }

        let mut draft = Draft::new(self);
        let values = values
            .into_iter()
            .zip(&new.fields)
            .map(|(value, field)| draft.fit(value, field))
            .collect::<Result<Vec<_>>>()?;
        draft.commit()?;
        let (kind, cells) =
            self.encode_instance(self.data.store.record(position).segment, new, &values)?;
        self.changing(position, |model| model.data.replace(position, kind, &cells));
        Ok(dropped)
    }
}

/// Says whether anything changed.
fn rewire(schema: &Dictionary, value: &mut Value, ty: Type, new_id: &dyn Fn(u64) -> u64) -> bool {
    match value {
        Value::Reference(id) => std::mem::replace(id, new_id(*id)) != *id,
        Value::Typed(name, inner) => rewire(
            schema,
            inner,
            schema.find(name).map_or(Type::Generic, Type::Named),
            new_id,
        ),
        Value::List(elements) => {
            let aggregate = if let Type::Many(aggregate) = schema.base_of(ty) {
                Some(aggregate)
            } else {
                None
            };

            let element_type = aggregate.map_or(Type::Generic, |aggregate| aggregate.element);
            let mut has_changed = false;
            for element in elements.iter_mut() {
                has_changed |= rewire(schema, element, element_type, new_id);
            }
            if has_changed && aggregate.is_some_and(|aggregate| aggregate.kind == Kind::Set) {
                let mut seen = HashSet::default();
                elements.retain(|element| element.as_reference().is_none_or(|id| seen.insert(id)));
            }
            has_changed
        }
        _ => false,
    }
}
