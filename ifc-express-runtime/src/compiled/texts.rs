//! The handle of `STRING`, and the literals of `BINARY`.

use std::borrow::Cow;

use super::operand::{Operand, Plain};
use super::typed::{Base, Generic, read_unusual, typed_as_itself};
use crate::dictionary::tables::{AttributeId, TypeId};
use crate::eval::{self, Val, with_cx};

pub enum Text {
    /// A segment, a text in it, and the defined type that it was read as.
    Stored(u16, u32, TypeId),
    Unset,
    /// A text that a rule has made, or a value of another type.
    Other(Val),
}

typed_as_itself!(Text);

impl Operand for Text {
    #[inline]
    fn as_val(&self) -> Cow<'_, Val> {
        match *self {
            Self::Stored(segment, text, ty) => Cow::Owned(Val::StoredText(segment, text, ty)),
            Self::Unset => Cow::Owned(Val::Unset),
            Self::Other(ref value) => Cow::Borrowed(value),
        }
    }

    #[inline]
    fn plain(&self) -> Plain {
        match *self {
            Self::Stored(segment, text, _) => Plain::StoredText(segment, text),
            Self::Unset => Plain::Unset,
            Self::Other(Val::Literal(text, _)) => Plain::Literal(text),
            Self::Other(_) => Plain::Other,
        }
    }
}

impl Base for Text {
    const UNSET: Self = Self::Unset;

    #[inline]
    fn from_val(value: Val) -> Self {
        match value {
            Val::StoredText(segment, text, ty) => Self::Stored(segment, text, ty),
            Val::Unset => Self::Unset,
            _ => Self::Other(value),
        }
    }

    fn read(position: u32, attribute: AttributeId) -> Self {
        with_cx(|cx| {
            if let Some((segment, stored)) = cx.stored(position, attribute)
                && let Ok(text) = stored.text()
            {
                return text.map_or(Self::Unset, |text| Self::Stored(segment, text, stored.ty()));
            }
            read_unusual(cx, position, attribute)
        })
    }
}

pub(super) fn is_stored_as(segment: u16, text: u32, literal: &str) -> bool {
    with_cx(|cx| cx.data.store.segment(segment).text_bytes(text) == literal.as_bytes())
}

/// A binary literal, from its zeros and ones. Rules use binaries so seldom that they have no handle of their own.
pub fn bits(digits: &str) -> Generic {
    Generic(eval::bits(digits))
}
