//! The owned, untyped form of an attribute value.

use std::fmt;

use crate::notation::{
    Escape, write_between, write_binary, write_list, write_real, write_reference, write_string,
};
use crate::{Binary, Logical};

/// A value as a Part 21 file holds it, for tools that work by name and not through generated types.
///
/// It displays as Part 21, but with text left unescaped.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Value {
    /// `$`: no value.
    Unset,
    /// `*`: a subtype derives this attribute.
    Derived,
    /// An integer.
    Integer(i64),
    /// A real.
    Real(f64),
    /// Text, with its escapes decoded.
    String(String),
    /// Bits.
    Binary(Binary),
    /// An enumeration item in upper case, without its dots. Booleans and logicals are `T`, `F` and `U`.
    Enumeration(String),
    /// The id of an instance.
    Reference(u64),
    /// Any aggregate.
    List(Vec<Value>),
    /// A value with the name of its defined type, as a select needs it: `IFCLABEL('a')`.
    Typed(String, Box<Value>),
    /// Text from a file that is no value, such as `1.#INF`. It is written back as it was read.
    Faulty(String),
}

impl Value {
    /// A value with the name of its defined type.
    pub fn typed(type_name: &str, value: impl Into<Value>) -> Self {
        Self::Typed(type_name.to_ascii_uppercase(), Box::new(value.into()))
    }

    /// The value inside any type names.
    pub fn untyped(&self) -> &Value {
        let mut value = self;
        while let Self::Typed(_, inner) = value {
            value = inner;
        }
        value
    }

    /// The text of a string, typed or not.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self.untyped() {
            Some(text)
        } else {
            None
        }
    }

    /// The number in a real or an integer, typed or not.
    pub fn as_f64(&self) -> Option<f64> {
        match *self.untyped() {
            Self::Real(real) => Some(real),
            Self::Integer(integer) => Some(integer as f64),
            _ => None,
        }
    }

    /// The number in an integer, typed or not.
    pub fn as_i64(&self) -> Option<i64> {
        if let Self::Integer(integer) = *self.untyped() {
            Some(integer)
        } else {
            None
        }
    }

    /// The id in a reference.
    pub fn as_reference(&self) -> Option<u64> {
        if let Self::Reference(id) = *self.untyped() {
            Some(id)
        } else {
            None
        }
    }

    /// The name of an enumeration item, typed or not.
    pub fn as_item(&self) -> Option<&str> {
        if let Self::Enumeration(name) = self.untyped() {
            Some(name)
        } else {
            None
        }
    }

    /// The truth in `.T.`, `.F.` or `.U.`, typed or not.
    pub fn as_logical(&self) -> Option<Logical> {
        Logical::from_letter(self.as_item()?)
    }

    /// The truth in `.T.` or `.F.`, typed or not.
    pub fn as_bool(&self) -> Option<bool> {
        self.as_logical()
            .filter(|&truth| truth != Logical::Unknown)
            .map(Logical::is_true)
    }

    /// The bits of a binary, typed or not.
    pub fn as_binary(&self) -> Option<&Binary> {
        if let Self::Binary(bits) = self.untyped() {
            Some(bits)
        } else {
            None
        }
    }

    /// The name of the type around the value, if there is one.
    pub fn type_name(&self) -> Option<&str> {
        if let Self::Typed(name, _) = self {
            Some(name)
        } else {
            None
        }
    }

    /// Whether it is `$`.
    pub fn is_unset(&self) -> bool {
        matches!(self, Self::Unset)
    }

    /// The ids that it refers to, at any depth and in their order.
    pub fn references(&self) -> Vec<u64> {
        let mut ids = Vec::new();
        let mut pending = vec![self];
        while let Some(value) = pending.pop() {
            match value.untyped() {
                Self::Reference(id) => ids.push(*id),
                Self::List(elements) => pending.extend(elements.iter().rev()),
                _ => {}
            }
        }
        ids
    }

    /// The elements of an aggregate, typed or not.
    pub fn as_list(&self) -> Option<&[Value]> {
        if let Self::List(elements) = self.untyped() {
            Some(elements)
        } else {
            None
        }
    }
}

macro_rules! value_from {
    ($($source:ty => |$value:ident| $result:expr;)*) => {$(
        impl From<$source> for Value {
            fn from($value: $source) -> Self {
                $result
            }
        }
    )*};
}

value_from! {
    i64 => |integer| Self::Integer(integer);
    f64 => |real| Self::Real(real);
    &str => |text| Self::String(text.to_owned());
    String => |text| Self::String(text);
    Binary => |bits| Self::Binary(bits);
    bool => |truth| Logical::from(truth).into();
    Logical => |truth| Self::Enumeration(truth.letter().to_owned());
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        Self::List(elements.into_iter().map(Into::into).collect())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        write_value(&mut text, self, &|out, text| {
            out.extend(text.replace('\'', "''").bytes())
        });
        f.pad(&String::from_utf8_lossy(&text))
    }
}

pub(crate) fn write_value(out: &mut Vec<u8>, value: &Value, escape: Escape) {
    let write_all = |out: &mut Vec<u8>, values| {
        write_list(out, values, |out, value| write_value(out, value, escape))
    };

    match value {
        Value::Unset => out.push(b'$'),
        Value::Derived => out.push(b'*'),
        Value::Integer(integer) => {
            out.extend_from_slice(itoa::Buffer::new().format(*integer).as_bytes())
        }
        Value::Real(real) if real.is_finite() => write_real(out, *real),
        Value::Real(real) => out.extend(real.to_string().bytes()),
        Value::Reference(id) => write_reference(out, *id),
        Value::Enumeration(name) => write_between(out, b'.', name),
        Value::String(text) => write_string(out, text, escape),
        Value::Binary(bits) => write_binary(out, bits),
        Value::Faulty(text) => out.extend_from_slice(text.as_bytes()),
        Value::List(elements) => write_all(out, elements),
        Value::Typed(name, inner) => {
            out.extend_from_slice(name.as_bytes());
            write_all(out, std::slice::from_ref(inner));
        }
    }
}
