//! Entities that are plain records of named properties, listed and taken by their published names.

use std::fmt;

use super::support::display_value;
use super::{Access, Entity, FromVal, GeneratedSchema, Part};
use crate::dictionary::Dictionary;
use crate::dictionary::tables::{Attribute, Type, TypeId};
use crate::eval::Val;
use crate::model::{check_detached, check_entity};
use crate::{Error, ErrorKind, FindingKind, Result, UntypedModel, Value, limits};

/// A property under its published name.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Property {
    /// The name, such as `ModelLabel`.
    pub name: String,
    /// The value.
    pub value: PropertyValue,
}

/// The value of a [`Property`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum PropertyValue {
    /// A number, a text, a truth value or an item. One that is listed carries the name of its
    /// type; one that is given may leave it out.
    Simple(Value),
    /// The name of an entity, and the id of an instance of it.
    Reference(String, u64),
    /// Several values.
    List(Vec<PropertyValue>),
    /// A nested set.
    Set(Vec<Property>),
}

impl Property {
    /// A property with this name and value.
    pub fn new(name: impl Into<String>, value: impl Into<PropertyValue>) -> Self {
        Self {
            name: name.into(),
            value: value.into(),
        }
    }
}

impl PropertyValue {
    /// The value, if it is a simple one.
    pub fn as_value(&self) -> Option<&Value> {
        if let Self::Simple(value) = self {
            Some(value)
        } else {
            None
        }
    }
}

/// Prints text without quotes and a number without its type, and the parts of a list or a set between commas.
impl fmt::Display for PropertyValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<_> = match self {
            Self::Simple(Value::Unset) => return Ok(()),
            Self::Simple(value) => {
                return match value.as_logical() {
                    Some(truth) => truth.fmt(f),
                    None => display_value(f, value),
                };
            }
            Self::Reference(_, id) => return write!(f, "#{id}"),
            Self::List(elements) => elements.iter().map(Self::to_string).collect(),
            Self::Set(parts) => parts
                .iter()
                .map(|part| format!("{}: {}", part.name, part.value))
                .collect(),
        };
        f.pad(&parts.join(", "))
    }
}

impl<T: Into<Value>> From<T> for PropertyValue {
    fn from(value: T) -> Self {
        Self::Simple(value.into())
    }
}

/// An entity that its schema marks `@properties`. Its default value has each property's default.
pub trait PropertySet: Entity + Default + for<'m> FromVal<'m> {
    /// The published name of the set.
    fn set_name() -> &'static str {
        Self::Schema::schema().dictionary.declaration(Self::ID).name
    }

    /// The properties that have a value, in their published order.
    fn properties(&self) -> Vec<Property> {
        list(
            &Self::Schema::schema().dictionary,
            Self::ID,
            self.to_part().1,
        )
    }

    /// A set with these properties, named in any case, and the default for each of the others.
    ///
    /// # Errors
    /// If a name is unknown or given twice, or a value is of the wrong type. Bounds are left to [`Self::check`].
    fn from_properties(properties: &[Property]) -> Result<Self> {
        let mut model = UntypedModel::scratch(Self::Schema::schema());
        let values = take(
            &mut model,
            Self::ID,
            Self::default().to_part().1,
            properties,
            0,
        )?;

        let first = model.data.store.records.len();
        model.insert_parts(vec![(Self::ID, values)])?;
        let last = model.data.store.records.len() as u32 - 1;
        let fault = check_detached(&model, first)
            .into_iter()
            .find(|finding| finding.kind == FindingKind::Structure);
        let set =
            Self::from_val(&Access::new(&model), &Val::Instance(last)).filter(|_| fault.is_none());

        set.ok_or_else(|| {
            wrong_type(format!(
                "{}: {}",
                Self::set_name(),
                fault
                    .as_ref()
                    .map_or("a value is of the wrong type", |fault| &fault.detail)
            ))
        })
    }

    /// Checks the bounds of each property, in nested sets too.
    ///
    /// # Errors
    /// If one is broken; [`Error::findings`] has them all.
    fn check(&self) -> Result<()> {
        check_entity(Self::Schema::schema(), Self::ID, self.to_part().1)
    }
}

fn wrong_type(message: String) -> Error {
    Error::new(ErrorKind::WrongType, message)
}

fn attributes(
    schema: &'static Dictionary,
    entity: TypeId,
) -> impl Iterator<Item = &'static Attribute> {
    schema
        .shape(entity)
        .fields
        .iter()
        .map(|field| field.attribute)
        .filter(|attribute| attribute.is_explicit())
}

fn element_type(schema: &Dictionary, ty: Type) -> Type {
    if let Type::Many(aggregate) = schema.base_of(ty) {
        aggregate.element
    } else {
        Type::Generic
    }
}

fn list(schema: &'static Dictionary, entity: TypeId, values: Vec<Value>) -> Vec<Property> {
    let given = attributes(schema, entity)
        .zip(values)
        .filter(|(_, value)| *value != Value::Unset);
    given
        .map(|(attribute, value)| {
            Property::new(attribute.name, listed(schema, value, attribute.ty))
        })
        .collect()
}

fn listed(schema: &'static Dictionary, value: Value, ty: Type) -> PropertyValue {
    match (value, ty) {
        (Value::Reference(id), _) => PropertyValue::Reference(schema.describe(ty), id),
        (Value::List(elements), _) => PropertyValue::List(
            elements
                .into_iter()
                .map(|element| listed(schema, element, element_type(schema, ty)))
                .collect(),
        ),
        (value @ Value::Typed(..), Type::Named(id)) if schema.is_entity(id) => PropertyValue::Set(
            list(schema, id, value.as_list().unwrap_or_default().to_vec()),
        ),
        (value, _) => PropertyValue::Simple(value),
    }
}

/// `values` with those of `properties` put in.
fn take(
    model: &mut UntypedModel,
    entity: TypeId,
    mut values: Vec<Value>,
    properties: &[Property],
    depth: usize,
) -> Result<Vec<Value>> {
    let schema = model.data.schema;
    let set = schema.declaration(entity).name;
    values.resize(attributes(schema, entity).count(), Value::Unset);

    for (number, Property { name, value }) in properties.iter().enumerate() {
        let found = attributes(schema, entity)
            .zip(&mut values)
            .find(|(attribute, _)| attribute.name.eq_ignore_ascii_case(name));
        let Some((attribute, slot)) = found else {
            let known = attributes(schema, entity)
                .map(|attribute| attribute.name)
                .collect::<Vec<_>>()
                .join(", ");
            return Err(Error::new(
                ErrorKind::NotFound,
                format!("{set} has no property {name:?}; it has {known}"),
            ));
        };

        if properties[..number]
            .iter()
            .any(|earlier| earlier.name.eq_ignore_ascii_case(name))
        {
            return Err(wrong_type(format!(
                "{set}.{} is given twice",
                attribute.name
            )));
        }

        let mismatch = || {
            wrong_type(format!(
                "{set}.{}: {value:?} is no {}",
                attribute.name,
                schema.describe(attribute.ty)
            ))
        };
        *slot = taken(model, value, attribute.ty, slot, depth + 1)?.ok_or_else(mismatch)?;
    }
    Ok(values)
}

/// None if the value is plainly of another type; the check of structure finds the rest.
fn taken(
    model: &mut UntypedModel,
    value: &PropertyValue,
    ty: Type,
    default: &Value,
    depth: usize,
) -> Result<Option<Value>> {
    let schema = model.data.schema;
    let is_of_type = |name: &str| matches!((schema.find(name), ty), (Some(given), Type::Named(declared)) if schema.memberships(given).contains(declared.into()));
    Ok(match (value, ty) {
        _ if depth > limits::VALUE_NESTING => None,
        (PropertyValue::Simple(Value::Typed(name, _)), _) if !is_of_type(name) => None,
        // An ordinary property holds an item as text.
        (PropertyValue::Simple(Value::String(text)), Type::Named(id))
            if !schema.items(id).is_empty() =>
        {
            Some(Value::Enumeration(text.to_ascii_uppercase()))
        }
        (PropertyValue::Simple(value), _) => Some(value.clone()),
        (PropertyValue::Reference(entity, id), _) if is_of_type(entity) => {
            // A stand-in, so that the reference can be checked and read back.
            let kind = model.data.store.symbols.intern_simple(entity)?;
            let segment = model.data.store.open_segment();
            model.data.insert(*id, kind, segment, &[]);
            Some(Value::Reference(*id))
        }
        (PropertyValue::List(elements), _) => {
            let elements = elements.iter().map(|element| {
                taken(
                    model,
                    element,
                    element_type(schema, ty),
                    &Value::Unset,
                    depth + 1,
                )
            });
            elements.collect::<Result<Option<Value>>>()?
        }
        (PropertyValue::Set(properties), Type::Named(id)) if schema.is_entity(id) => {
            let values = take(
                model,
                id,
                default.as_list().unwrap_or_default().to_vec(),
                properties,
                depth,
            )?;
            Some(Value::typed(
                schema.declaration(id).name,
                Value::List(values),
            ))
        }
        _ => None,
    })
}
