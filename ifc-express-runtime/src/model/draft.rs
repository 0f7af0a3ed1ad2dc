//! Preparing an edit. All that can be refused is refused here, before anything has changed.

use super::HIGHEST_PLAUSIBLE_ID;
use super::UntypedModel;
use crate::dictionary::tables::{Type, TypeId};
use crate::dictionary::{Column, Dictionary, Shape};
use crate::store::{Cell, Name, Symbol, check_writable};
use crate::{Error, ErrorKind, Result, Value, limits};

/// The instances that an edit is about to insert.
pub(super) struct Draft<'m> {
    pub model: &'m mut UntypedModel,
    schema: &'static Dictionary,
    /// With their ids, which rise, and a value for each slot of the shape.
    instances: Vec<(u64, &'static Shape, Vec<Value>)>,
}

fn wrong_type(message: String) -> Error {
    Error::new(ErrorKind::WrongType, message)
}

impl UntypedModel {
    /// The highest id that the model has given out, declares or refers to.
    pub(super) fn last_id(&mut self) -> u64 {
        let last = self.last_id.unwrap_or_else(|| self.highest_id());
        *self.last_id.insert(last)
    }

    pub(crate) fn highest_id(&self) -> u64 {
        let store = &self.data.store;
        let mut highest = 0;
        let mut see = |id| {
            highest = if id < HIGHEST_PLAUSIBLE_ID {
                highest.max(id)
            } else {
                highest
            }
        };
        for record in &store.records {
            see(record.id);
            store.references(record, &mut see);
        }
        highest
    }

    /// The kind of a record of this shape, and its cells in a segment.
    pub(crate) fn encode_instance(
        &mut self,
        segment: u16,
        shape: &Shape,
        values: &[Value],
    ) -> Result<(Symbol, Vec<Cell>)> {
        let schema = self.data.schema;
        let store = &mut self.data.store;
        if shape.leaves.len() == 1 {
            return Ok((
                store.symbols.intern_simple(&shape.name)?,
                store.encode(segment, values)?,
            ));
        }

        // Part 21 lists the parts by name, each with only its own attributes.
        let mut entities = shape.entities.clone();
        entities.sort_by_key(|&entity| schema.declaration(entity).name.to_ascii_uppercase());
        let mut parts = Vec::new();
        let mut ordered = Vec::new();
        for entity in entities {
            let before = ordered.len();
            let own = shape
                .fields
                .iter()
                .zip(values)
                .filter(|(field, _)| schema.owner(field.original) == entity);
            ordered.extend(own.map(|(_, value)| value.clone()));
            parts.push((
                store
                    .symbols
                    .intern_simple(schema.declaration(entity).name)?,
                (ordered.len() - before) as u32,
            ));
        }

        Ok((
            store.symbols.intern(Name::Complex(parts.into()))?,
            store.encode(segment, &ordered)?,
        ))
    }
}

impl<'m> Draft<'m> {
    pub fn new(model: &'m mut UntypedModel) -> Self {
        Self {
            schema: model.data.schema,
            model,
            instances: Vec::new(),
        }
    }

    /// Plans an instance with values as a file has them, and gives its id.
    pub fn add(&mut self, shape: &'static Shape, values: Vec<Value>) -> Result<u64> {
        let named = |error: Error| Error::new(error.kind(), format!("{}: {error}", shape.name));
        values
            .iter()
            .try_for_each(|value| self.check(value))
            .map_err(named)?;
        let last = self
            .instances
            .last()
            .map_or_else(|| self.model.last_id(), |&(id, ..)| id);
        let id = (last + 1..)
            .find(|&id| self.model.data.store.ids.get(id).is_none())
            .unwrap_or_default();
        self.instances.push((id, shape, values));
        Ok(id)
    }

    /// Plans one instance that is all of `parts`, each an entity with the values of its owned struct.
    pub fn add_parts(&mut self, parts: Vec<(TypeId, Vec<Value>)>) -> Result<u64> {
        let shape = self
            .schema
            .combined_shape(parts.iter().map(|&(entity, _)| entity).collect());

        let mut given = vec![Value::Unset; shape.slots];
        for (entity, values) in parts {
            let fields = self
                .schema
                .shape(entity)
                .fields
                .iter()
                .filter(|field| field.attribute.is_explicit());
            for (field, value) in fields.zip(values).filter(|(_, value)| !value.is_unset()) {
                let Some(slot) = shape
                    .position(field.original)
                    .map(|position| &mut given[position])
                else {
                    continue;
                };

                if !slot.is_unset() && *slot != value {
                    let name = field.attribute.name;
                    return Err(wrong_type(format!(
                        "the parts of {} disagree on {name}: {slot} and {value}",
                        shape.name
                    )));
                }
                *slot = value;
            }
        }

        let mut values = Vec::with_capacity(shape.slots);
        for (field, value) in shape.fields.iter().zip(given) {
            values.push(if field.attribute.is_explicit() {
                self.fit(value, field)?
            } else {
                Value::Derived
            });
        }
        self.add(shape, values)
    }

    /// A redeclaration does not change how an attribute is written, so its first type decides.
    pub fn fit(&mut self, value: Value, field: &Column) -> Result<Value> {
        self.adapt(value, self.schema.attribute(field.original).ty, 0)
    }

    /// Generated types give each value with the name of its type. A file keeps the name only in a
    /// select, and holds an entity that is given by value as an instance of its own.
    pub fn adapt(&mut self, value: Value, ty: Type, depth: usize) -> Result<Value> {
        let schema = self.schema;
        Ok(match (value, schema.base_of(ty)) {
            (value, _) if depth > limits::VALUE_NESTING => value,
            (Value::Typed(name, inner), base) => match (schema.find(&name), *inner) {
                (Some(entity), Value::List(values)) if schema.is_entity(entity) => {
                    Value::Reference(self.add_parts(vec![(entity, values)])?)
                }
                (Some(id), inner) if schema.is_select(ty) || matches!(base, Type::Generic) => {
                    Value::Typed(
                        name,
                        Box::new(self.adapt(inner, Type::Named(id), depth + 1)?),
                    )
                }
                (Some(_), inner) => self.adapt(inner, ty, depth + 1)?,
                (None, inner) if self.is_name_from_the_file(&name) => {
                    Value::Typed(name, Box::new(inner))
                }
                (None, _) => {
                    return Err(Error::new(
                        ErrorKind::NotFound,
                        format!("the schema has no type {name}"),
                    ));
                }
            },
            (Value::List(elements), Type::Many(aggregate)) => elements
                .into_iter()
                .map(|element| self.adapt(element, aggregate.element, depth + 1))
                .collect::<Result<_>>()?,
            (Value::Real(real), Type::Integer) if real.fract() == 0.0 => {
                if !(i64::MIN as f64..i64::MAX as f64).contains(&real) {
                    return Err(wrong_type(format!(
                        "{real:e} is past the range of a 64-bit integer"
                    )));
                }
                Value::Integer(real as i64)
            }
            (Value::Integer(integer), Type::Real) => Value::Real(integer as f64),
            (value, _) => value,
        })
    }

    fn is_name_from_the_file(&self, name: &str) -> bool {
        self.schema.tables.schemas.is_empty() || self.model.data.store.symbols.has_simple(name)
    }

    /// Whether Part 21 can hold the value, and each reference in it leads somewhere.
    pub fn check(&self, value: &Value) -> Result<()> {
        let is_planned = |id| {
            self.model.is_scratch
                || self
                    .instances
                    .binary_search_by_key(&id, |&(id, ..)| id)
                    .is_ok()
        };

        check_writable(value, 0, &|id| {
            if is_planned(id) {
                Ok(())
            } else {
                self.model.data.position_of(id).map(drop)
            }
        })
    }

    /// Inserts the planned instances. Only a limit of the whole model can make this fail.
    pub fn commit(self) -> Result<()> {
        self.model.computed.clear();
        for (id, shape, values) in self.instances {
            let segment = self.model.data.store.open_segment();
            let (kind, cells) = self.model.encode_instance(segment, shape, &values)?;
            self.model.data.insert(id, kind, segment, &cells);
            self.model.last_id = Some(id);
        }
        Ok(())
    }
}
