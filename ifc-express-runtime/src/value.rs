//! The owned, untyped form of an attribute value.

use std::fmt;

use crate::{Binary, Logical, part21};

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
        if let Self::String(text) = self.untyped() { Some(text) } else { None }
    }

    /// The number in a real or an integer, typed or not.
    pub fn as_f64(&self) -> Option<f64> {
        match *self.untyped() {
            Self::Real(real) => Some(real),
            Self::Integer(integer) => Some(integer as f64),
            _ => None,
        }
    }

    /// The elements of an aggregate, typed or not.
    pub fn as_list(&self) -> Option<&[Value]> {
        if let Self::List(elements) = self.untyped() { Some(elements) } else { None }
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
        part21::write_value(&mut text, self, &|out, text| out.extend(text.replace('\'', "''").bytes()));
        f.pad(&String::from_utf8_lossy(&text))
    }
}
