//! Inserting, changing, removing and copying instances.

use foldhash::HashMap;

use super::{Instance, UntypedModel};
use crate::bits::BitSet;
use crate::schema::tables::{AttributeId, Type, TypeId};
use crate::schema::{Field, NO_SLOT, Shape};
use crate::store::{Cell, Name, Record, Store};
use crate::{Error, ErrorKind, Result, Value, limits};

/// What editing needs beyond the store, worked out by the first edit that needs it.
#[derive(Clone, Default)]
pub(super) struct EditState {
    /// The last id given out. New ids are above all that the file declares or refers to.
    last_id: Option<u64>,
    /// How often other instances refer to each id.
    uses: Option<HashMap<u64, u32>>,
    is_detached: bool,
}

/// Ids from here up are placeholders, such as one exporter's `#18446744073709551615` for "unset".
const HIGHEST_PLAUSIBLE_ID: u64 = 1 << 62;

impl UntypedModel {
    /// Adds an instance of the entity of this name, and gives its id. `values` are all that a file
    /// would list for it, in that order.
    ///
    /// # Errors
    /// If there is no such entity, the count of values is wrong, a reference leads nowhere, or
    /// Part 21 cannot hold a value. Types and rules are left to [`Self::validate`].
    pub fn insert_values(&mut self, entity: &str, values: &[Value]) -> Result<u64> {
        let shape = self.schema.shape(self.entity_named(entity)?);
        if values.len() != shape.slots {
            return Err(Error::new(
                ErrorKind::WrongType,
                format!("{} takes {} values, not {}", shape.name, shape.slots, values.len()),
            ));
        }
        self.push(Name::Simple(shape.name.to_ascii_uppercase().into()), &shape.name, values)
    }

    /// Inserts one instance that is all of `parts`, each an entity with the values of its owned struct.
    pub(crate) fn insert_parts(&mut self, parts: Vec<(TypeId, Vec<Value>)>) -> Result<u64> {
        let schema = self.schema;
        let shape = schema.combined_shape(parts.iter().map(|&(entity, _)| entity).collect());
        let mut given = vec![Value::Unset; shape.slots];
        for (entity, values) in parts {
            let fields = schema.shape(entity).fields.iter().filter(|field| field.attribute.is_explicit());
            for (field, value) in fields.zip(values).filter(|(_, value)| *value != Value::Unset) {
                let Some(slot) = shape.position(field.original).map(|position| &mut given[position]) else { continue };
                if *slot != Value::Unset && *slot != value {
                    let message =
                        format!("the parts of {} disagree on {}: {slot} and {value}", shape.name, field.attribute.name);
                    return Err(Error::new(ErrorKind::WrongType, message));
                }
                *slot = value;
            }
        }
        let mut values = Vec::with_capacity(shape.slots);
        for (field, value) in shape.fields.iter().zip(given) {
            values.push(if field.attribute.is_explicit() { self.fit(value, field)? } else { Value::Derived });
        }
        if shape.leaves.len() == 1 {
            return self.push(Name::Simple(shape.name.to_ascii_uppercase().into()), &shape.name, &values);
        }
        let (name, values) = self.complex_form(shape, &values)?;
        self.push(name, &shape.name, &values)
    }

    /// Part 21 lists the parts by name, each with only its own attributes.
    fn complex_form(&mut self, shape: &Shape, values: &[Value]) -> Result<(Name, Vec<Value>)> {
        let schema = self.schema;
        let mut entities = shape.entities.clone();
        entities.sort_by_key(|&entity| schema.declaration(entity).name.to_ascii_uppercase());
        let (mut parts, mut ordered) = (Vec::new(), Vec::new());
        for entity in entities {
            let before = ordered.len();
            let own = shape.fields.iter().zip(values).filter(|(field, _)| schema.owner(field.original) == entity);
            ordered.extend(own.map(|(_, value)| value.clone()));
            parts.push((
                self.store.symbols.intern_simple(schema.declaration(entity).name)?,
                (ordered.len() - before) as u32,
            ));
        }
        Ok((Name::Complex(parts.into()), ordered))
    }

    /// A redeclaration does not change how an attribute is written, so its first type decides.
    fn fit(&mut self, value: Value, field: &Field) -> Result<Value> {
        self.adapt(value, self.schema.attribute(field.original).ty, 0)
    }

    /// Generated types give each value with the name of its type. A file keeps the name only in a
    /// select, and holds an entity that is given by value as an instance of its own.
    pub(crate) fn adapt(&mut self, value: Value, ty: Type, depth: usize) -> Result<Value> {
        let schema = self.schema;
        Ok(match (value, schema.base_of(ty)) {
            (value, _) if depth > limits::VALUE_NESTING => value,
            (Value::Typed(name, inner), _) => match (schema.find(&name), *inner) {
                (Some(entity), Value::List(values)) if schema.is_entity(entity) => {
                    Value::Reference(self.insert_parts(vec![(entity, values)])?)
                }
                (Some(id), inner) if schema.is_select(ty) => {
                    Value::Typed(name, Box::new(self.adapt(inner, Type::Named(id), depth + 1)?))
                }
                (_, inner) => self.adapt(inner, ty, depth + 1)?,
            },
            (Value::List(elements), Type::Many(aggregate)) => elements
                .into_iter()
                .map(|element| self.adapt(element, aggregate.element, depth + 1))
                .collect::<Result<_>>()?,
            (Value::Real(real), Type::Integer) if real.fract() == 0.0 => Value::Integer(real as i64),
            (value, _) => value,
        })
    }

    fn push(&mut self, kind: Name, entity: &str, values: &[Value]) -> Result<u64> {
        let segment = self.store.open_segment();
        let cells =
            self.encode(segment, values).map_err(|error| Error::new(error.kind(), format!("{entity}: {error}")))?;
        let kind = self.store.symbols.intern(kind)?;
        self.bind_new_symbols();
        let (id, values) = (self.next_id(), self.store.segments[usize::from(segment)].add_cells(&cells));
        let position = self.store.push(Record { id, values, line: 0, kind, segment });
        self.count_uses(position, true);
        self.update_populations(position, true);
        Ok(id)
    }

    fn encode(&mut self, segment: u16, values: &[Value]) -> Result<Vec<Cell>> {
        let cells = self.store.encode(segment, values);
        self.bind_new_symbols();
        let (cells, mut absent) = (cells?, None);
        self.store
            .segment(segment)
            .references_in(&cells, &mut |id| absent = absent.take().or(self.position_of(id).err()));
        absent.filter(|_| !self.edits.is_detached).map_or(Ok(cells), Err)
    }

    /// Makes this a scratch model, whose values may refer to the instances of some other.
    pub(crate) fn detach(&mut self) {
        self.edits = EditState { last_id: Some(HIGHEST_PLAUSIBLE_ID), uses: None, is_detached: true };
    }

    fn next_id(&mut self) -> u64 {
        let store = &self.store;
        let id = self.edits.last_id.get_or_insert_with(|| {
            let mut highest = 0;
            let mut see = |id| highest = if id < HIGHEST_PLAUSIBLE_ID { highest.max(id) } else { highest };
            for record in &store.records {
                see(record.id);
                store.references(record, &mut see);
            }
            highest
        });
        *id += 1;
        while store.ids.get(*id).is_some() {
            *id += 1;
        }
        *id
    }

    fn count_uses(&mut self, position: u32, is_added: bool) {
        if let Some(uses) = &mut self.edits.uses {
            count_uses(&self.store, self.store.record(position), uses, is_added);
        }
    }

    /// Sets the explicit attribute of this name. Inverse attributes follow.
    ///
    /// # Errors
    /// If there is no such instance or explicit attribute, a reference leads nowhere, or Part 21
    /// cannot hold the value. Types and rules are left to [`Self::validate`].
    pub fn set_attribute(&mut self, id: impl Into<u64>, name: &str, value: impl Into<Value>) -> Result<()> {
        let id = id.into();
        let (shape, field) = Instance::stored(self, self.position_of(id)?).find_attribute(name)?;
        self.set_field(id, shape.fields[field].original, value.into())
    }

    pub(crate) fn set_field(&mut self, id: u64, attribute: AttributeId, value: Value) -> Result<()> {
        let position = self.position_of(id)?;
        let error = |model: &Self, kind, cause: &str| Instance::stored(model, position).error(kind, attribute, cause);
        let field = self.shape_at(position).and_then(|shape| shape.field(attribute));
        let Some(field) = field.filter(|field| field.attribute.is_explicit() && field.slot != NO_SLOT).cloned() else {
            return Err(error(self, ErrorKind::NotFound, "this instance has no such explicit attribute"));
        };
        let (value, segment) = (self.fit(value, &field)?, self.store.record(position).segment);
        let cells = self.encode(segment, &[value]).map_err(|cause| error(self, cause.kind(), cause.message()))?;
        self.count_uses(position, false);
        self.store.set(position, field.slot as usize, cells[0]);
        self.count_uses(position, true);
        self.outdate_users(position, Some(attribute));
        Ok(())
    }

    /// Removes an instance. Its id is not given out again.
    ///
    /// # Errors
    /// If there is no such instance, or others refer to it; [`Error::users`] then lists them.
    pub fn remove(&mut self, id: impl Into<u64>) -> Result<()> {
        let id = id.into();
        let position = self.position_of(id)?;
        let store = &self.store;
        let uses = self.edits.uses.get_or_insert_with(|| {
            let mut uses = HashMap::default();
            store.records.iter().for_each(|record| count_uses(store, record, &mut uses, true));
            uses
        });
        if uses.get(&id).is_some_and(|&count| count > 0) {
            let users: Vec<_> = Instance::stored(self, position).users().filter(|user| user.id() != id).collect();
            let mut names: Vec<_> =
                users.iter().take(5).map(|user| format!("#{} {}", user.id(), user.entity_name())).collect();
            names.extend((users.len() > 5).then(|| format!("and {} more", users.len() - 5)));
            let error = Error::new(ErrorKind::InUse, format!("#{id} is used by {}", names.join(", ")));
            return Err(error.on_instance(Some(id)).with_users(users.iter().map(|user| user.id()).collect()));
        }
        self.count_uses(position, false);
        self.update_populations(position, false);
        self.store.remove(position);
        self.read_findings.retain(|finding| finding.instance != Some(id) || finding.severity != crate::Severity::Error);
        Ok(())
    }

    /// A new model with these instances and all that they refer to, with their ids and in their order.
    ///
    /// # Errors
    /// If one of `ids` is no instance.
    pub fn extract(&self, ids: impl IntoIterator<Item = impl Into<u64>>) -> Result<Self> {
        let mut pending = ids.into_iter().map(|id| self.position_of(id.into())).collect::<Result<Vec<_>>>()?;
        let mut chosen = BitSet::new(self.store.records.len());
        while let Some(position) = pending.pop() {
            if chosen.insert(position as usize) {
                self.store.references(self.store.record(position), |id| pending.extend(self.store.ids.get(id)));
            }
        }
        let mut store = Store::default();
        chosen.iter().try_for_each(|position| store.copy_record(&self.store, &self.store.records[position]))?;
        Ok(Self::new(self.schema, self.header.clone(), store, Vec::new()))
    }
}

fn count_uses(store: &Store, record: &Record, uses: &mut HashMap<u64, u32>, is_added: bool) {
    store.references(record, |id| {
        if id != record.id {
            let count = uses.entry(id).or_default();
            *count = if is_added { *count + 1 } else { *count - 1 };
        }
    });
}
