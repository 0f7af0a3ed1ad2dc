//! The traits of handles, and the handle of `GENERIC`.

use std::borrow::Cow;
use std::mem::ManuallyDrop;

use super::operand::{Operand, Plain, ToVal};
use crate::dictionary::tables::{AttributeId, TypeId};
use crate::eval::{Cx, Val, with_cx};

/// The Rust type of a variable, a parameter or a result.
pub trait Typed: Operand + Sized {
    /// What holds the value, under all the handles that give it the name of an entity or a type.
    type Base: Base;

    fn wrap(base: Self::Base) -> Self;

    /// The operand as a value of this type.
    #[inline]
    fn of(operand: impl Operand) -> Self {
        Self::wrap(Self::Base::from_operand(&operand))
    }

    /// The value for another variable. EXPRESS copies on assignment.
    #[inline]
    fn copy(&self) -> Self {
        Self::of(self)
    }

    /// `NVL`.
    #[inline]
    fn or_else(&self, substitute: impl FnOnce() -> Self) -> Self {
        match self.plain() {
            Plain::Unset => substitute(),
            _ => self.copy(),
        }
    }
}

/// One of the few types that hold a value themselves.
pub trait Base: Operand + Sized {
    const UNSET: Self;

    fn from_val(value: Val) -> Self;

    /// An attribute of the instance at `position`.
    fn read(position: u32, attribute: AttributeId) -> Self;

    #[inline]
    fn from_ref(value: &Val) -> Self {
        Self::from_val(value.clone())
    }

    #[inline]
    fn from_operand(operand: &impl Operand) -> Self {
        Self::from_val(operand.to_val())
    }
}

/// What [`Base::read`] falls back on. It is kept apart, so that the usual way needs no stack.
#[inline(never)]
pub(super) fn read_unusual<T: Base>(cx: &Cx, position: u32, attribute: AttributeId) -> T {
    T::from_val(cx.get(&ManuallyDrop::new(Val::Instance(position)), attribute))
}

/// Implements [`Typed`] for a [`Base`].
macro_rules! typed_as_itself {
    ($($base:ty),*) => {$(
        impl $crate::compiled::typed::Typed for $base {
            type Base = Self;

            #[inline(always)]
            fn wrap(base: Self) -> Self {
                base
            }
        }
    )*};
}
pub(super) use typed_as_itself;

/// An entity or a type of the schema.
pub trait Declared {
    /// Its position in the table of declarations.
    const ID: TypeId;
}

/// `?`.
#[inline]
pub fn unset<T: Typed>() -> T {
    T::wrap(T::Base::UNSET)
}

/// What an operation of `eval` gave, as a handle.
#[inline]
pub(super) fn typed<T: Typed>(value: Val) -> T {
    T::wrap(T::Base::from_val(value))
}

/// A value of any type.
pub struct Generic(pub(super) Val);

typed_as_itself!(Generic);

impl Operand for Generic {
    #[inline]
    fn as_val(&self) -> Cow<'_, Val> {
        Cow::Borrowed(&self.0)
    }

    #[inline]
    fn plain(&self) -> Plain {
        Plain::of(&self.0)
    }
}

impl Base for Generic {
    const UNSET: Self = Self(Val::Unset);

    #[inline]
    fn from_val(value: Val) -> Self {
        Self(value)
    }

    fn read(position: u32, attribute: AttributeId) -> Self {
        with_cx(|cx| read_unusual(cx, position, attribute))
    }
}
