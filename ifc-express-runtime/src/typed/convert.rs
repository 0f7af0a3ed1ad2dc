//! Between generated types and the model's values.

use std::fmt;

use super::Id;
use crate::dictionary::Column;
use crate::dictionary::tables::TypeId;
use crate::eval::{Cx, Val};
use crate::{Binary, Error, ErrorKind, Instance, Logical, UntypedModel, Value};

/// An evaluation whose results become views of this model.
pub struct Access<'m> {
    pub(super) model: &'m UntypedModel,
    cx: Cx<'m>,
}

impl<'m> Access<'m> {
    pub(crate) fn new(model: &'m UntypedModel) -> Self {
        Self {
            model,
            cx: model.cx().for_access(),
        }
    }
}

impl<'m> std::ops::Deref for Access<'m> {
    type Target = Cx<'m>;

    fn deref(&self) -> &Cx<'m> {
        &self.cx
    }
}

/// Reads the fields of an owned struct from an instance, one after another.
pub struct Fields<'m> {
    instance: Instance<'m>,
    columns: std::slice::Iter<'static, Column>,
    error: Option<Error>,
}

impl<'m> Fields<'m> {
    pub(super) fn new(instance: Instance<'m>, entity: TypeId) -> Self {
        Self {
            instance,
            columns: instance.model.data.schema.shape(entity).fields.iter(),
            error: None,
        }
    }

    pub(super) fn take<T: FromVal<'m>>(&mut self) -> Option<T> {
        let column = self.columns.find(|column| column.attribute.is_explicit())?;
        self.instance
            .read(column.current)
            .map_err(|error| self.error = Some(error))
            .ok()
    }

    pub(super) fn into_error(self) -> Error {
        self.error.unwrap_or_else(|| {
            Error::new(
                ErrorKind::Missing,
                "the struct has more fields than its entity",
            )
        })
    }
}

/// What an accessor can return. None if the value is of another type.
pub trait FromVal<'m>: Sized {
    fn from_val(cx: &Access<'m>, value: &Val) -> Option<Self>;
}

/// What an owned struct can hold. A defined type gives its name too; the model keeps it where a select needs it.
pub trait ToValue {
    fn to_value(&self) -> Value;
}

/// A field of an owned struct, through which the runtime compares, prints and inserts it.
pub trait Member: ToValue + fmt::Debug {}

impl<T: ToValue + fmt::Debug> Member for T {}

macro_rules! simple {
    ($($ty:ty => |$cx:pat_param, $value:ident| $read:expr;)*) => {$(
        impl FromVal<'_> for $ty {
            fn from_val($cx: &Access, $value: &Val) -> Option<Self> {
                $read
            }
        }

        impl ToValue for $ty {
            fn to_value(&self) -> Value {
                Value::from(Clone::clone(self))
            }
        }
    )*};
}

simple! {
    i64 => |_, value| if let Val::Integer(integer, _) = value { Some(*integer) } else { None };
    f64 => |_, value| value.number();
    bool => |cx, value| Logical::from_val(cx, value).filter(|&truth| truth != Logical::Unknown).map(Logical::is_true);
    Logical => |_, value| if let Val::Logical(truth, _) = value { Some(*truth) } else { None };
    String => |cx, value| cx.str(value).map(str::to_owned);
    Binary => |_, value| if let Val::Bits(bits, _) = value { Some((**bits).clone()) } else { None };
    Value => |cx, value| value.exists().then(|| cx.export(value));
}

impl<'m, T: FromVal<'m>> FromVal<'m> for Option<T> {
    fn from_val(cx: &Access<'m>, value: &Val) -> Option<Self> {
        if value.exists() {
            T::from_val(cx, value).map(Some)
        } else {
            Some(None)
        }
    }
}

impl<T: ToValue> ToValue for Option<T> {
    fn to_value(&self) -> Value {
        self.as_ref().map_or(Value::Unset, T::to_value)
    }
}

impl<'m, T: FromVal<'m>> FromVal<'m> for Vec<T> {
    fn from_val(cx: &Access<'m>, value: &Val) -> Option<Self> {
        let sequence = cx.sequence(value)?;
        (0..sequence.len())
            .map(|offset| T::from_val(cx, &sequence.get(offset)))
            .collect()
    }
}

impl<T: ToValue> ToValue for Vec<T> {
    fn to_value(&self) -> Value {
        self.iter().map(T::to_value).collect()
    }
}

impl<E> ToValue for Id<E> {
    fn to_value(&self) -> Value {
        Value::Reference(self.number())
    }
}

impl<E> From<Id<E>> for Value {
    fn from(id: Id<E>) -> Self {
        id.to_value()
    }
}
