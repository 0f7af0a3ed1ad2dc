//! The handles that are `Copy`: numbers, truth values and the items of enumerations.
//!
//! Beside the value stands the defined type that it was read as, which `TYPEOF` must still know.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::ops::Deref;

use super::operand::{Handle, Operand, Plain};
use super::typed::{Base, Declared, Generic, Typed, read_unusual, typed_as_itself};
use crate::Logical;
use crate::dictionary::tables::{AttributeId, ItemId, TypeId, UNTYPED};
use crate::eval::{Misfit, PlainNumber, Val, with_cx};

/// A [`NumberParts`] as two integers, which Rust keeps in registers. It would copy an enum through memory, and to read
/// such a copy back is one of the slowest things that a rule does.
#[derive(Clone, Copy)]
pub struct Number {
    bits: u64,
    /// The variant in the upper half, and the defined type in the lower.
    form: u32,
}

#[derive(Clone, Copy)]
enum NumberParts {
    Integer(i64, TypeId),
    Real(f64, TypeId),
    Misfit(Misfit),
    Unset,
}

/// `INTEGER`. It shares its type with `REAL`, of which it is a specialisation (ISO 10303-11, 8.1.3).
pub type Integer = Number;
/// `REAL` or `NUMBER`.
pub type Real = Number;

/// `LOGICAL` or `BOOLEAN`. Unlike a [`Logical`], it can be `?`.
#[derive(Clone, Copy)]
pub enum Truth {
    Logical(Logical, TypeId),
    Unset,
    Misfit(Misfit),
}

/// An item of any enumeration.
#[derive(Clone, Copy)]
pub enum AnyItem {
    Item(ItemId, TypeId),
    Unset,
    Misfit(Misfit),
}

typed_as_itself!(Number, Truth, AnyItem);

/// Keeps a value of another type, and gives the variant that stands for it.
#[cold]
fn misfit<T: Base>(value: Val, variant: fn(Misfit) -> T) -> T {
    keep(value).map_or(T::UNSET, variant)
}

fn keep(value: Val) -> Option<Misfit> {
    if value.exists() {
        with_cx(|cx| cx.keep_misfit(value))
    } else {
        None
    }
}

#[cold]
fn kept(misfit: Misfit) -> Val {
    with_cx(|cx| cx.misfit(misfit))
}

impl Number {
    #[inline]
    const fn from_parts(parts: NumberParts) -> Self {
        let (variant, bits, ty) = match parts {
            NumberParts::Integer(integer, ty) => (0, integer as u64, ty),
            NumberParts::Real(real, ty) => (1, real.to_bits(), ty),
            NumberParts::Misfit(Misfit(position)) => (2, position as u64, UNTYPED),
            NumberParts::Unset => (3, 0, UNTYPED),
        };
        Self {
            bits,
            form: variant << TypeId::BITS | ty as u32,
        }
    }

    #[inline]
    fn parts(self) -> NumberParts {
        let ty = self.form as TypeId;
        match self.form >> TypeId::BITS {
            0 => NumberParts::Integer(self.bits as i64, ty),
            1 => NumberParts::Real(f64::from_bits(self.bits), ty),
            2 => NumberParts::Misfit(Misfit(self.bits as u32)),
            _ => NumberParts::Unset,
        }
    }

    #[inline]
    pub(super) fn new(number: PlainNumber, ty: TypeId) -> Self {
        Self::from_parts(match number {
            PlainNumber::Integer(integer) => NumberParts::Integer(integer, ty),
            PlainNumber::Real(real) => NumberParts::Real(real, ty),
        })
    }

    #[inline]
    pub(super) fn integer(integer: i64) -> Self {
        Self::new(PlainNumber::Integer(integer), UNTYPED)
    }

    #[inline]
    pub(super) fn count(count: usize) -> Self {
        Self::integer(count as i64)
    }
}

impl Operand for Number {
    #[inline]
    fn as_val(&self) -> Cow<'_, Val> {
        Cow::Owned(match self.parts() {
            NumberParts::Integer(integer, ty) => Val::Integer(integer, ty),
            NumberParts::Real(real, ty) => Val::Real(real, ty),
            NumberParts::Misfit(misfit) => kept(misfit),
            NumberParts::Unset => Val::Unset,
        })
    }

    #[inline]
    fn plain(&self) -> Plain {
        match self.parts() {
            NumberParts::Integer(integer, _) => Plain::Number(PlainNumber::Integer(integer)),
            NumberParts::Real(real, _) => Plain::Number(PlainNumber::Real(real)),
            NumberParts::Misfit(_) => Plain::Other,
            NumberParts::Unset => Plain::Unset,
        }
    }
}

impl Base for Number {
    const UNSET: Self = Self::from_parts(NumberParts::Unset);

    #[inline]
    fn from_val(value: Val) -> Self {
        match value {
            Val::Integer(integer, ty) => Self::from_parts(NumberParts::Integer(integer, ty)),
            Val::Real(real, ty) => Self::from_parts(NumberParts::Real(real, ty)),
            _ => misfit(value, |kept| Self::from_parts(NumberParts::Misfit(kept))),
        }
    }

    fn read(position: u32, attribute: AttributeId) -> Self {
        with_cx(|cx| {
            if let Some((_, stored)) = cx.stored(position, attribute)
                && let Ok(number) = stored.number()
            {
                return number.map_or(Self::UNSET, |number| Self::new(number, stored.ty()));
            }
            read_unusual(cx, position, attribute)
        })
    }
}

impl Truth {
    pub const TRUE: Self = Self::Logical(Logical::True, UNTYPED);
    pub const FALSE: Self = Self::Logical(Logical::False, UNTYPED);
    pub const UNKNOWN: Self = Self::Logical(Logical::Unknown, UNTYPED);
}

impl Operand for Truth {
    #[inline]
    fn as_val(&self) -> Cow<'_, Val> {
        Cow::Owned(match *self {
            Self::Logical(truth, ty) => Val::Logical(truth, ty),
            Self::Unset => Val::Unset,
            Self::Misfit(misfit) => kept(misfit),
        })
    }

    #[inline]
    fn plain(&self) -> Plain {
        match *self {
            Self::Logical(truth, _) => Plain::Truth(truth),
            Self::Unset => Plain::Unset,
            Self::Misfit(_) => Plain::Other,
        }
    }
}

impl Base for Truth {
    const UNSET: Self = Self::Unset;

    #[inline]
    fn from_val(value: Val) -> Self {
        match value {
            Val::Logical(truth, ty) => Self::Logical(truth, ty),
            _ => misfit(value, Self::Misfit),
        }
    }

    fn read(position: u32, attribute: AttributeId) -> Self {
        Self::from_val(Generic::read(position, attribute).0)
    }
}

impl Operand for AnyItem {
    #[inline]
    fn as_val(&self) -> Cow<'_, Val> {
        Cow::Owned(match *self {
            Self::Item(item, ty) => Val::Item(item, ty),
            Self::Unset => Val::Unset,
            Self::Misfit(misfit) => kept(misfit),
        })
    }

    #[inline]
    fn plain(&self) -> Plain {
        match *self {
            Self::Item(item, ty) => Plain::Item(item, ty),
            Self::Unset => Plain::Unset,
            Self::Misfit(_) => Plain::Other,
        }
    }
}

impl Base for AnyItem {
    const UNSET: Self = Self::Unset;

    #[inline]
    fn from_val(value: Val) -> Self {
        match value {
            Val::Item(item, ty) => Self::Item(item, ty),
            _ => misfit(value, Self::Misfit),
        }
    }

    fn read(position: u32, attribute: AttributeId) -> Self {
        with_cx(|cx| {
            if let Some((_, stored)) = cx.stored(position, attribute)
                && let Ok(item) = stored.item(cx)
            {
                return item.map_or(Self::Unset, |(item, ty)| Self::Item(item, ty));
            }
            read_unusual(cx, position, attribute)
        })
    }
}

/// An item of the enumeration `E`.
pub struct Item<E>(AnyItem, PhantomData<E>);

// Deriving these would ask the same of `E`.
impl<E> Clone for Item<E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for Item<E> {}

impl<E> Deref for Item<E> {
    type Target = AnyItem;

    #[inline]
    fn deref(&self) -> &AnyItem {
        &self.0
    }
}

impl<E> Handle for Item<E> {}

impl<E> Typed for Item<E> {
    type Base = AnyItem;

    #[inline]
    fn wrap(item: AnyItem) -> Self {
        Self(item, PhantomData)
    }
}

/// The item of this name, which several enumerations have.
pub fn item_named(name: &str) -> Generic {
    Generic(look_up_item(name, UNTYPED))
}

/// An item of an enumeration that has no Rust type, since it is outside a generated subset.
pub fn item_of<E: Declared>(name: &str) -> Generic {
    Generic(look_up_item(name, E::ID))
}

fn look_up_item(name: &str, enumeration: TypeId) -> Val {
    let position = with_cx(|cx| cx.schema.tables.items.binary_search(&name));
    position.map_or(Val::Unset, |item| Val::Item(item as ItemId, enumeration))
}

/// An item by its position in its enumeration.
fn item_at(enumeration: TypeId, position: usize) -> ItemId {
    with_cx(|cx| cx.schema.items(enumeration)[position])
}

pub fn item_as_val(enumeration: TypeId, position: usize) -> Cow<'static, Val> {
    Cow::Owned(Val::Item(item_at(enumeration, position), enumeration))
}

#[inline]
pub fn plain_item(enumeration: TypeId, position: usize) -> Plain {
    Plain::Item(item_at(enumeration, position), enumeration)
}
