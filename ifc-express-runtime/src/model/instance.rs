//! One instance of a model, by name.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::{fmt, ptr};

use super::UntypedModel;
use crate::dictionary::tables::{AttributeId, Role, TypeId};
use crate::dictionary::{AttributeInfo, EntityInfo, Shape};
use crate::eval::{Built, Cx, Val};
use crate::store::{BROKEN, Record, to_value};
use crate::{Error, ErrorKind, Result, Value, part21};

/// An instance of any entity, whose attributes are reached by name. It displays as its line of Part 21.
///
/// A derived attribute may give an entity value that is in no file. Such a *computed* instance has
/// attributes like any other, but its id is 0 and nothing refers to it.
///
/// ```
/// use ifc_resources_generated::ifc20::Model;
///
/// let model = Model::open("../examples/sample.ifc")?;
/// let person = model.instance(5).unwrap();
///
/// assert_eq!(person.entity_name(), "IfcPerson");
/// assert_eq!(person.line(), Some(12));
/// assert!(person.attribute("FamilyName")?.is_unset());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Instance<'m> {
    pub(crate) model: &'m UntypedModel,
    /// Among the records, or with [`COMPUTED`] set, among the model's computed entities.
    position: u32,
}

const COMPUTED: u32 = 1 << 31;

impl<'m> Instance<'m> {
    #[inline]
    pub(crate) fn stored(model: &'m UntypedModel, position: u32) -> Self {
        Self { model, position }
    }

    pub(crate) fn from_val(model: &'m UntypedModel, value: &Val) -> Option<Self> {
        match value {
            Val::Instance(position) => Some(Self::stored(model, *position)),
            Val::Entity(built) => {
                let computed = &mut *model.computed.lock();
                let position = *computed
                    .positions
                    .entry(Arc::as_ptr(built).addr())
                    .or_insert_with(|| {
                        computed.entities.push(built.clone());
                        computed.entities.len() as u32 - 1
                    });
                Some(Self {
                    model,
                    position: position | COMPUTED,
                })
            }
            _ => None,
        }
    }

    pub(crate) fn position(self) -> Option<u32> {
        (!self.is_computed()).then_some(self.position)
    }

    fn record(self) -> Option<&'m Record> {
        self.position()
            .map(|position| self.model.data.store.record(position))
    }

    fn built(self) -> Arc<Built> {
        self.model.computed.lock().entities[(self.position & !COMPUTED) as usize].clone()
    }

    pub(crate) fn to_val(self) -> Val {
        self.position()
            .map_or_else(|| Val::Entity(self.built()), Val::Instance)
    }

    pub(crate) fn shape(self) -> Option<&'m Shape> {
        self.position().map_or_else(
            || Some(self.built().shape),
            |position| self.model.data.shape_at(position),
        )
    }

    #[doc(hidden)]
    pub fn is(self, entity: TypeId) -> bool {
        self.shape().is_some_and(|shape| shape.is(entity))
    }

    /// The number after the `#`.
    pub fn id(self) -> u64 {
        self.record().map_or(0, |record| record.id)
    }

    /// Whether an expression gave this instance, and no file holds it.
    pub fn is_computed(self) -> bool {
        self.position & COMPUTED != 0
    }

    /// The line of the file at which it starts, if it was read from one.
    pub fn line(self) -> Option<u32> {
        self.record()
            .map(|record| record.line)
            .filter(|&line| line > 0)
    }

    /// The name of its entity, as the schema spells it or else as the file does. The entities of
    /// a complex instance are joined by `+`.
    pub fn entity_name(self) -> Cow<'m, str> {
        self.record().map_or_else(
            || self.built().shape.name.as_str().into(),
            |record| self.model.data.kind_name(record.kind),
        )
    }

    /// Every entity that it is, supertypes first; none if the schema lacks its entity.
    pub fn entities(self) -> impl Iterator<Item = EntityInfo> + use<'m> {
        let schema = self.model.data.schema;
        self.shape()
            .into_iter()
            .flat_map(|shape| &shape.entities)
            .map(move |&id| EntityInfo { schema, id })
    }

    /// Whether it is of the entity of this name, or of a subtype.
    pub fn is_a(self, entity: &str) -> bool {
        self.model.schema.entity(entity).map_or_else(
            || {
                self.entity_name()
                    .split('+')
                    .any(|part| part.eq_ignore_ascii_case(entity))
            },
            |entity| self.is(entity.id),
        )
    }

    /// The model that it is in.
    pub fn model(self) -> &'m UntypedModel {
        self.model
    }

    /// Its explicit, derived and inverse attributes.
    pub fn attributes(self) -> impl Iterator<Item = AttributeInfo> + use<'m> {
        let schema = self.model.data.schema;
        self.shape()
            .into_iter()
            .flat_map(|shape| &shape.fields)
            .map(move |field| AttributeInfo {
                schema,
                id: field.current,
            })
    }

    /// The values that the file lists for it, in that order, whatever the schema says of them.
    /// An instance that does not parse gives its text, as one [`Value::Faulty`].
    pub fn values(self) -> Vec<Value> {
        let Some(record) = self.record() else {
            let cx = self.model.cx();
            return self
                .built()
                .values
                .iter()
                .map(|value| cx.export(value))
                .collect();
        };

        let (segment, cells) = self.model.data.store.values(record);
        cells
            .iter()
            .map(|&cell| to_value(segment, &self.model.data.store.symbols, cell))
            .collect()
    }

    /// The value of the explicit, derived or inverse attribute of this name, in any case. Write
    /// `Entity.Name` where two supertypes each bring one.
    ///
    /// # Errors
    /// If there is no such attribute, or a derived one cannot be evaluated.
    pub fn attribute(self, name: &str) -> Result<Value> {
        let (shape, position) = self.find_attribute(name)?;
        let field = &shape.fields[position];
        if !self.is_computed() && field.attribute.is_explicit() {
            return Ok(self.stored_value(field.original));
        }

        let cx = self.model.cx();
        let value = cx.export(&cx.get(&self.to_val(), field.current));
        cx.take_failure().map_or(Ok(value), |failure| {
            Err(self.error(
                ErrorKind::Evaluation,
                field.current,
                &failure.describe(None),
            ))
        })
    }

    /// The attribute of this name, in any case; none if the instance has no such attribute.
    pub fn attribute_info(self, name: &str) -> Option<AttributeInfo> {
        let schema = self.model.data.schema;
        let shape = self.shape()?;
        Some(AttributeInfo {
            schema,
            id: shape.fields[shape.position_of_name(schema, name)?].current,
        })
    }

    /// What the record holds for an explicit attribute.
    pub(crate) fn stored_value(self, attribute: AttributeId) -> Value {
        let data = &self.model.data;
        let cell = self
            .position()
            .and_then(|position| data.cell(position, attribute));
        cell.map_or(Value::Unset, |(segment, cell)| {
            to_value(segment, &data.store.symbols, cell)
        })
    }

    /// The instance that the attribute of this name refers to; none if it is unset.
    ///
    /// # Errors
    /// As for [`Self::attribute`], and if the value is no reference or leads nowhere.
    pub fn follow(self, name: &str) -> Result<Option<Instance<'m>>> {
        let (shape, position) = self.find_attribute(name)?;
        let attribute = shape.fields[position].current;
        let cx = self.model.cx().for_access();
        let value = self.evaluate(&cx, attribute);

        match Self::from_val(self.model, &value) {
            None if value.exists() && !cx.has_failed() => Err(self.error(
                ErrorKind::WrongType,
                attribute,
                &format!("{} is no reference", cx.show(&value)),
            )),
            _ if cx.has_failed() => Err(self.access_error(&cx, attribute, &value)),
            instance => Ok(instance),
        }
    }

    /// The instances that the attribute of this name refers to, in their order: those of an aggregate at any depth,
    /// the one of a single reference, or none.
    ///
    /// # Errors
    /// As for [`Self::attribute`], and if a reference leads nowhere.
    pub fn follow_all(self, name: &str) -> Result<Vec<Instance<'m>>> {
        let (shape, position) = self.find_attribute(name)?;
        let attribute = shape.fields[position].current;
        let cx = self.model.cx().for_access();
        let value = self.evaluate(&cx, attribute);
        let mut instances = Vec::new();
        self.collect_instances(&cx, &value, &mut instances);
        if cx.has_failed() {
            Err(self.access_error(&cx, attribute, &value))
        } else {
            Ok(instances)
        }
    }

    fn collect_instances(self, cx: &Cx, value: &Val, instances: &mut Vec<Instance<'m>>) {
        match cx.sequence(value) {
            Some(sequence) => {
                for offset in 0..sequence.len() {
                    self.collect_instances(cx, &sequence.get(offset), instances);
                }
            }
            None => instances.extend(Self::from_val(self.model, value)),
        }
    }

    pub(crate) fn find_attribute(self, name: &str) -> Result<(&'m Shape, usize)> {
        let found = self
            .shape()
            .and_then(|shape| Some((shape, shape.position_of_name(self.model.data.schema, name)?)));
        let absent = || {
            format!(
                "#{} {} has no attribute {name}",
                self.id(),
                self.entity_name()
            )
        };
        found.ok_or_else(|| Error::new(ErrorKind::NotFound, absent()).on_instance(Some(self.id())))
    }

    /// The instances that refer to this one through any attribute, in file order.
    pub fn users(self) -> impl ExactSizeIterator<Item = Instance<'m>> {
        self.model
            .data
            .users_in_any_role()
            .of(self.position)
            .iter()
            .map(move |&position| Self { position, ..self })
    }

    pub(crate) fn evaluate(self, cx: &Cx, attribute: AttributeId) -> Val {
        let field = self.shape().and_then(|shape| shape.field(attribute));
        if field.is_none_or(|field| !matches!(field.attribute.role, Role::Derived(_))) {
            return cx.get(&self.to_val(), attribute);
        }

        let key = (self.position, attribute);
        if let Some(value) = self.model.computed.lock().derived.get(&key) {
            return value.clone();
        }

        let value = cx.get(&self.to_val(), attribute);
        if matches!(value, Val::Entity(_) | Val::Aggregate(..)) && !cx.has_failed() {
            self.model
                .computed
                .lock()
                .derived
                .insert(key, value.clone());
        }
        value
    }

    /// Why `value` is not what an accessor of the attribute must give.
    pub(crate) fn access_error(self, cx: &Cx, attribute: AttributeId, value: &Val) -> Error {
        let failure = cx.take_failure().map(|failure| failure.describe(None));
        let schema = self.model.data.schema;
        let declared = self
            .shape()
            .and_then(|shape| shape.field(attribute))
            .map_or(schema.attribute(attribute), |field| field.attribute);
        let (kind, cause) = match (failure, value, declared.role) {
            (Some(reason), _, Role::Derived(_)) => (ErrorKind::Evaluation, reason),
            (Some(reason), ..) => (ErrorKind::WrongType, reason),
            (None, Val::Unset, Role::Inverse { .. }) => (
                ErrorKind::Missing,
                "not exactly one instance refers to it so".into(),
            ),
            (None, Val::Unset, _) => (ErrorKind::Missing, "it has no value".into()),
            (None, ..) => (
                ErrorKind::WrongType,
                format!("{} is no {}", cx.show(value), schema.describe(declared.ty)),
            ),
        };
        self.error(kind, attribute, &cause)
    }

    pub(crate) fn error(self, kind: ErrorKind, attribute: AttributeId, cause: &str) -> Error {
        let message = format!(
            "#{} {}.{}: {cause}",
            self.id(),
            self.entity_name(),
            self.model.data.schema.attribute(attribute).name
        );
        Error::new(kind, message)
            .on_instance(Some(self.id()))
            .at_line(self.line())
    }
}

impl PartialEq for Instance<'_> {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self.model, other.model) && self.position == other.position
    }
}

impl Eq for Instance<'_> {}

impl Hash for Instance<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.position.hash(state);
    }
}

impl fmt::Display for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(record) = self.record() else {
            return write!(
                f,
                "{}{}",
                self.entity_name().to_ascii_uppercase(),
                Value::List(self.values())
            );
        };
        let mut text = Vec::new();
        part21::write_record(&mut text, &self.model.data.store, record);
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.record() {
            Some(record) if record.kind == BROKEN => write!(f, "#{} (unreadable)", record.id),
            _ => fmt::Display::fmt(self, f),
        }
    }
}

/// Has `id`, `entity`, and `attributes`, which maps the names of the explicit ones to their [`Value`]s. Where the schema
/// does not describe the instance, their positions from 1 stand for the names.
#[cfg(feature = "serde")]
impl serde::Serialize for Instance<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;

        struct Attributes<'m>(Instance<'m>);

        impl serde::Serialize for Attributes<'_> {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let name = |slot: usize| match self.0.shape().and_then(|shape| shape.in_slot(slot))
                {
                    Some(column) => column.attribute.name.to_owned(),
                    None => (slot + 1).to_string(),
                };
                serializer.collect_map(
                    self.0
                        .values()
                        .into_iter()
                        .enumerate()
                        .map(|(slot, value)| (name(slot), value)),
                )
            }
        }

        let mut instance = serializer.serialize_struct("Instance", 3)?;
        instance.serialize_field("id", &self.id())?;
        instance.serialize_field("entity", &self.entity_name())?;
        instance.serialize_field("attributes", &Attributes(*self))?;
        instance.end()
    }
}
