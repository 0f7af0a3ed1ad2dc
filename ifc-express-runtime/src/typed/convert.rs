//! Between generated types and the model's values.

use std::fmt;

use super::{Entity, Id, View};
use crate::eval::{Cx, Val};
use crate::{Binary, Instance, Logical, Value};

/// What an accessor can return. None if the value is of another type.
pub trait FromVal<'m>: Sized {
    fn from_val(cx: &Cx<'m>, value: &Val) -> Option<Self>;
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
            fn from_val($cx: &Cx, $value: &Val) -> Option<Self> {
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
    fn from_val(cx: &Cx<'m>, value: &Val) -> Option<Self> {
        if value.exists() { T::from_val(cx, value).map(Some) } else { Some(None) }
    }
}

impl<T: ToValue> ToValue for Option<T> {
    fn to_value(&self) -> Value {
        self.as_ref().map_or(Value::Unset, T::to_value)
    }
}

impl<'m, T: FromVal<'m>> FromVal<'m> for Vec<T> {
    fn from_val(cx: &Cx<'m>, value: &Val) -> Option<Self> {
        let sequence = cx.sequence(value)?;
        (0..sequence.len()).map(|offset| T::from_val(cx, &sequence.get(offset))).collect()
    }
}

impl<T: ToValue> ToValue for Vec<T> {
    fn to_value(&self) -> Value {
        self.iter().map(T::to_value).collect()
    }
}

impl<'m, V: View<'m>> FromVal<'m> for V {
    fn from_val(cx: &Cx<'m>, value: &Val) -> Option<Self> {
        Instance::from_val(cx.model, value).and_then(V::from_instance)
    }
}

impl<'m, E: Entity> FromVal<'m> for Id<E> {
    fn from_val(cx: &Cx<'m>, value: &Val) -> Option<Self> {
        E::View::from_val(cx, value).filter(|view| !view.as_instance().is_computed()).map(View::instance_id)
    }
}

impl<E> ToValue for Id<E> {
    fn to_value(&self) -> Value {
        Value::Reference(self.number())
    }
}
