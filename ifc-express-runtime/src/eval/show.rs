//! Values crossing the border of an evaluation: as text for a finding, and to and from [`Value`].

use std::sync::Arc;

use super::value::{UNTYPED, int, real};
use super::{Cx, Val};
use crate::dictionary::tables::{ItemId, Kind, Type};
use crate::notation::quoted;
use crate::{Logical, Value};

const SHOWN_ELEMENTS: usize = 6;
const SHOWN_BITS: usize = 60;

impl Cx<'_> {
    /// A short form for a message.
    pub(crate) fn show(&self, value: &Val) -> String {
        self.show_to_depth(value, 3)
    }

    fn show_to_depth(&self, value: &Val, depth: u8) -> String {
        let list = |count: usize, element: &dyn Fn(usize) -> Val| {
            let limit = if depth == 0 { 0 } else { SHOWN_ELEMENTS };
            let mut shown: Vec<_> = (0..count.min(limit))
                .map(|at| self.show_to_depth(&element(at), depth - 1))
                .collect();
            shown.extend((count > limit).then(|| format!("... {count} in all")));
            format!("({})", shown.join(", "))
        };

        match value {
            Val::Unset => "?".to_owned(),
            Val::Logical(truth, _) => truth.to_string(),
            Val::Integer(integer, _) => integer.to_string(),
            Val::Real(real, _) => format!("{real:?}"),
            Val::Item(item, _) => format!(".{}.", self.item_name(*item)),
            Val::Bits(bits, _) if bits.bits().len() > SHOWN_BITS => {
                format!("{} bits", bits.bits().len())
            }
            Val::Bits(bits, _) => bits.to_string(),
            Val::Instance(position) => {
                let record = self.data.store.record(*position);
                format!("#{} {}", record.id, self.data.kind_name(record.kind))
            }
            Val::Entity(built) => {
                built.shape.name.clone() + &list(built.values.len(), &|at| built.values[at].clone())
            }
            _ => match self.sequence(value) {
                Some(sequence) => list(sequence.len(), &|at| sequence.get(at)),
                None => quoted(self.str(value).unwrap_or_default()),
            },
        }
    }

    pub(crate) fn item_name(&self, item: ItemId) -> &'static str {
        self.schema.tables.items[usize::from(item)]
    }

    /// An entity value that is in no file becomes its name around the list of its values.
    pub(crate) fn export(&self, value: &Val) -> Value {
        match value {
            Val::Unset => Value::Unset,
            Val::Logical(truth, _) => (*truth).into(),
            Val::Integer(integer, _) => Value::Integer(*integer),
            Val::Real(real, _) => Value::Real(*real),
            Val::Item(item, _) => Value::Enumeration(self.item_name(*item).to_owned()),
            Val::Bits(bits, _) => Value::Binary((**bits).clone()),
            Val::Instance(position) => Value::Reference(self.data.store.record(*position).id),
            Val::Entity(_) if !self.spend(1) => Value::Unset,
            Val::Entity(built) => Value::typed(
                &built.shape.name,
                built
                    .values
                    .iter()
                    .map(|value| self.export(value))
                    .collect::<Value>(),
            ),
            _ => match self.sequence(value) {
                Some(sequence) => sequence
                    .iter()
                    .map(|element| self.export(&element))
                    .collect(),
                None => self.str(value).unwrap_or_default().into(),
            },
        }
    }

    /// A value from a caller, where generated types have put the name of each type around its value.
    pub(crate) fn import(&self, value: &Value) -> Val {
        let Some(_frame) = self.descend() else {
            return Val::Unset;
        };

        let item = |name: &str| {
            self.schema
                .tables
                .items
                .binary_search(&name)
                .ok()
                .map(|item| super::item(item as ItemId))
        };

        let unknown = || self.fail(&format!("{value} is no value of the schema"));
        match value {
            Value::Unset | Value::Derived => Val::Unset,
            Value::Integer(integer) => int(*integer),
            Value::Real(number) if number.is_finite() => real(*number),
            Value::String(text) => Val::Text(text.as_str().into(), UNTYPED),
            Value::Binary(bits) => Val::Bits(Arc::new(bits.clone()), UNTYPED),
            Value::Enumeration(name) => Logical::from_letter(name)
                .map(Val::from)
                .or_else(|| item(name))
                .unwrap_or_else(unknown),
            Value::Reference(id) => self
                .data
                .position_of(*id)
                .map_or_else(|error| self.fail(error.message()), Val::Instance),
            Value::List(elements) => self.collection(
                Kind::Any,
                elements
                    .iter()
                    .map(|element| self.import(element))
                    .collect(),
            ),
            Value::Typed(name, inner) => match (self.schema.find(name), &**inner) {
                (Some(id), Value::Enumeration(name)) if self.enumeration(id).is_some() => {
                    item(name).unwrap_or_else(unknown).with_type(id)
                }
                (Some(id), Value::List(values)) if self.schema.is_entity(id) => {
                    let shape = self.schema.shape(id);
                    let mut values = values.iter().map(|value| self.import(value));
                    let slots = shape.fields[..shape.slots].iter();
                    let values: Vec<_> = slots
                        .map(|field| {
                            field
                                .attribute
                                .is_explicit()
                                .then(|| values.next())
                                .flatten()
                                .unwrap_or_default()
                        })
                        .collect();
                    self.construct(id, &values.iter().collect::<Vec<_>>())
                }
                (Some(id), inner) => self.conform(&self.import(inner), &Type::Named(id)),
                (None, _) => unknown(),
            },
            Value::Real(_) | Value::Faulty(_) => unknown(),
        }
    }
}
