//! The handles of simple types, and the traits of all handles.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use crate::Logical;
use crate::dictionary::tables::{ItemId, Type, TypeId};
use crate::eval::with_cx;
use crate::eval::{self, Val};

/// What an operation takes: a handle, a literal, or an item of an enumeration.
pub trait Operand {
    fn to_val(&self) -> Val;
}

/// An operand that dereferences to a more general one: an entity to its supertype, and in the end each to [`Generic`].
pub trait Handle: Deref<Target: Operand> {}

impl<T: Operand + ?Sized> Handle for &T {}

impl<T: Handle> Operand for T {
    #[inline]
    fn to_val(&self) -> Val {
        T::Target::to_val(self)
    }
}

/// The Rust type of a variable, a parameter or a result.
pub trait Typed: Operand + Sized {
    fn wrap(value: Val) -> Self;

    /// The operand as a value of this type.
    #[inline]
    fn of(operand: impl Operand) -> Self {
        Self::wrap(operand.to_val())
    }

    /// `NVL`.
    fn or_else(&self, substitute: impl FnOnce() -> Self) -> Self {
        match self.to_val() {
            Val::Unset => substitute(),
            value => Self::wrap(value),
        }
    }
}

/// An entity or a type of the schema.
pub trait Declared {
    /// Its position in the table of declarations.
    const ID: TypeId;

    /// The entity constructor.
    fn construct(arguments: &[&dyn Operand]) -> Self
    where
        Self: Typed,
    {
        Self::wrap(construct(Self::ID, arguments))
    }

    /// The operand as it is once assigned to something of this defined type.
    fn value_of<T: Typed>(operand: impl Operand) -> T {
        T::wrap(conform(&operand.to_val(), &Type::Named(Self::ID)))
    }

    /// As [`Self::value_of`], for an integer and a type that is defined on `INTEGER`.
    fn from_integer(operand: impl Operand) -> Integer {
        Integer::wrap(operand.to_val().with_type(Self::ID))
    }
}

fn construct(entity: TypeId, arguments: &[&dyn Operand]) -> Val {
    with_values(arguments, |arguments| {
        with_cx(|cx| cx.construct(entity, arguments))
    })
}

pub(super) fn conform(value: &Val, ty: &Type) -> Val {
    with_cx(|cx| cx.conform(value, ty))
}

/// Gives `take` the operands in the form that `eval` takes a list of them in.
pub(super) fn with_values<T>(operands: &[&dyn Operand], take: impl FnOnce(&[&Val]) -> T) -> T {
    let values: Vec<_> = operands.iter().map(Operand::to_val).collect();
    take(&values.iter().collect::<Vec<_>>())
}

/// The values of a slice of operands, with as little generic code as can be.
pub(super) fn values_of(operands: &[impl Operand]) -> Vec<Val> {
    fn collect(count: usize, value_at: &dyn Fn(usize) -> Val) -> Vec<Val> {
        (0..count).map(value_at).collect()
    }

    collect(operands.len(), &|at| operands[at].to_val())
}

/// A value of any type, as `GENERIC` is. It has the operations that every handle has.
#[derive(Clone)]
pub struct Generic(pub(super) Val);

impl Operand for Generic {
    #[inline]
    fn to_val(&self) -> Val {
        self.0.clone()
    }
}

impl Typed for Generic {
    #[inline]
    fn wrap(value: Val) -> Self {
        Self(value)
    }
}

/// Declares a handle that dereferences to [`Generic`]. Its parameter, if it has one, is only there to be named.
macro_rules! simple_handle {
    ($(#[$doc:meta])* $name:ident $(<$parameter:ident>)?) => {
        $(#[$doc])*
        pub struct $name $(<$parameter>)? (Generic $(, PhantomData<$parameter>)?);

        impl $(<$parameter>)? Typed for $name $(<$parameter>)? {
            #[inline]
            fn wrap(value: Val) -> Self {
                Self(Generic(value) $(, PhantomData::<$parameter>)?)
            }
        }

        impl $(<$parameter>)? Handle for $name $(<$parameter>)? {}

        impl $(<$parameter>)? Clone for $name $(<$parameter>)? {
            #[inline]
            fn clone(&self) -> Self {
                Self::wrap(self.0.to_val())
            }
        }

        impl $(<$parameter>)? Deref for $name $(<$parameter>)? {
            type Target = Generic;

            #[inline]
            fn deref(&self) -> &Generic {
                &self.0
            }
        }

        impl $(<$parameter>)? DerefMut for $name $(<$parameter>)? {
            #[inline]
            fn deref_mut(&mut self) -> &mut Generic {
                &mut self.0
            }
        }
    };
}

pub(super) use simple_handle;

simple_handle! {
    /// `INTEGER`.
    Integer
}

simple_handle! {
    /// `REAL` or `NUMBER`.
    Real
}

simple_handle! {
    /// `LOGICAL` or `BOOLEAN`. Unlike a [`Logical`], it can be `?`.
    Truth
}

simple_handle! {
    /// `STRING`.
    Text
}

simple_handle! {
    /// `BINARY`.
    Bits
}

simple_handle! {
    /// An item of the enumeration `E`.
    Item<E>
}

impl Bits {
    /// A literal, from its zeros and ones.
    pub fn literal(digits: &str) -> Self {
        Self::wrap(eval::bits(digits))
    }
}

/// `?`.
#[inline]
pub fn unset<T: Typed>() -> T {
    T::wrap(Val::Unset)
}

/// An item by its position in the table of all items, where its enumeration is not known or has no Rust type.
pub fn item(item: ItemId, enumeration: Option<TypeId>) -> Generic {
    Generic(enumeration.map_or(eval::item(item), |ty| Val::Item(item, ty)))
}

/// An item by its position in its enumeration.
pub fn item_at(enumeration: TypeId, position: usize) -> Val {
    with_cx(|cx| Val::Item(cx.schema.items(enumeration)[position], enumeration))
}

macro_rules! literals {
    ($($ty:ty => $convert:expr;)*) => {$(
        impl Operand for $ty {
            #[inline]
            fn to_val(&self) -> Val {
                $convert(*self)
            }
        }
    )*};
}

literals! {
    // An integer literal is an `i32` unless something says otherwise.
    i32 => |small| eval::int(i64::from(small));
    i64 => eval::int;
    f64 => eval::real;
    bool => Val::from;
    Logical => Val::from;
    &'static str => eval::text;
}
