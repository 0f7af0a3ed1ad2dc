//! What the handle of every entity and select comes down to, and what their accessors do.

use std::borrow::Cow;

use super::operand::{Operand, Plain, ToVal, evaluate};
use super::typed::{Base, Typed, read_unusual, typed, typed_as_itself};
use crate::dictionary::tables::AttributeId;
use crate::eval::{Derivation, Val, with_cx};

pub enum Entity {
    /// The position of an instance among the records.
    Stored(u32),
    Unset,
    /// An entity value that a rule has built, a simple value in a select, or a value of another type.
    Other(Val),
}

typed_as_itself!(Entity);

impl Operand for Entity {
    #[inline]
    fn as_val(&self) -> Cow<'_, Val> {
        match *self {
            Self::Stored(position) => Cow::Owned(Val::Instance(position)),
            Self::Unset => Cow::Owned(Val::Unset),
            Self::Other(ref value) => Cow::Borrowed(value),
        }
    }

    #[inline]
    fn plain(&self) -> Plain {
        match *self {
            Self::Stored(position) => Plain::Instance(position),
            Self::Unset => Plain::Unset,
            Self::Other(_) => Plain::Other,
        }
    }
}

impl Base for Entity {
    const UNSET: Self = Self::Unset;

    #[inline]
    fn from_val(value: Val) -> Self {
        match value {
            Val::Instance(position) => Self::Stored(position),
            Val::Unset => Self::Unset,
            _ => Self::Other(value),
        }
    }

    #[inline]
    fn from_ref(value: &Val) -> Self {
        match *value {
            Val::Instance(position) => Self::Stored(position),
            _ => Self::copy_of(value),
        }
    }

    #[inline]
    fn from_operand(operand: &impl Operand) -> Self {
        match operand.plain() {
            Plain::Instance(position) => Self::Stored(position),
            _ => Self::copy_of(&operand.as_val()),
        }
    }

    fn read(position: u32, attribute: AttributeId) -> Self {
        with_cx(|cx| {
            if let Some((_, stored)) = cx.stored(position, attribute)
                && let Ok(target) = stored.instance(cx)
            {
                return target.map_or(Self::Unset, Self::Stored);
            }
            read_unusual(cx, position, attribute)
        })
    }
}

impl Entity {
    #[inline(never)]
    fn copy_of(value: &Val) -> Self {
        Self::from_val(value.clone())
    }

    /// What the accessor of an explicit or an inverse attribute does.
    #[inline]
    pub fn read<T: Typed>(&self, attribute: AttributeId) -> T {
        T::wrap(self.read_as(attribute))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_as<T: Base>(&self, attribute: AttributeId) -> T {
        match *self {
            Self::Stored(position) => T::read(position, attribute),
            Self::Unset => T::UNSET,
            Self::Other(_) => T::from_val(self.read_in_general(attribute)),
        }
    }

    fn read_in_general(&self, attribute: AttributeId) -> Val {
        evaluate(self, |cx, value| cx.get(value, attribute))
    }

    /// What the accessor of a derived attribute does. It calls `derive` directly, unless a subtype has redeclared the
    /// attribute or its value may be remembered.
    #[inline]
    pub fn derive<T: Typed>(&self, attribute: AttributeId, derive: impl FnOnce() -> T) -> T {
        let Some(derivation) = self.start_derivation(attribute) else {
            return typed(self.read_in_general(attribute));
        };

        let value = derive();
        if ends_plainly(derivation) {
            value
        } else {
            typed(conclude(derivation, &value))
        }
    }

    /// As [`Self::derive`], where the expression only reads explicit attributes and works on what they hold.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn derive_briefly<T: Typed>(
        &self,
        attribute: AttributeId,
        derive: impl FnOnce() -> T,
    ) -> T {
        match *self {
            Self::Stored(position) if start_brief_derivation(position, attribute) => {
                let _running = BriefDerivation(position, attribute);
                derive()
            }
            _ => typed(self.read_in_general(attribute)),
        }
    }

    fn start_derivation(&self, attribute: AttributeId) -> Option<Derivation> {
        let Self::Stored(position) = *self else {
            return None;
        };
        with_cx(|cx| cx.start_derivation(position, attribute))
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn start_brief_derivation(position: u32, attribute: AttributeId) -> bool {
    with_cx(|cx| cx.start_brief_derivation(position, attribute))
}

/// Ends the derivation when it is dropped. So the result is made in its final place, and is not copied there.
struct BriefDerivation(u32, AttributeId);

impl Drop for BriefDerivation {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        with_cx(|cx| cx.end_brief_derivation(self.0, self.1));
    }
}

fn ends_plainly(derivation: Derivation) -> bool {
    with_cx(|cx| cx.end_plain_derivation(derivation))
}

fn conclude(derivation: Derivation, value: &dyn Operand) -> Val {
    let value = value.to_val();
    with_cx(|cx| cx.end_derivation(derivation, value))
}
