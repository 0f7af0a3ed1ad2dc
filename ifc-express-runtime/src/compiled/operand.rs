//! What an operation takes: a handle, a literal, or an item of an enumeration.

use std::borrow::Cow;
use std::ops::Deref;

use crate::Logical;
use crate::dictionary::tables::{ItemId, TypeId};
use crate::eval::{self, Cx, PlainNumber, Val, with_cx};

pub trait Operand {
    /// The operand as `eval` takes it.
    fn as_val(&self) -> Cow<'_, Val>;

    /// The operand as far as an operation can use it with no help from `eval`.
    #[inline]
    fn plain(&self) -> Plain {
        Plain::Other
    }
}

/// As a method of [`Operand`] this would be compiled for each type that is ever used through `dyn`.
pub trait ToVal: Operand {
    #[inline]
    fn to_val(&self) -> Val {
        self.as_val().into_owned()
    }
}

impl<T: Operand + ?Sized> ToVal for T {}

/// Each type gives only a few of these, so an inlined `match` on it comes down to a test or two.
#[derive(Clone, Copy)]
pub enum Plain {
    Unset,
    Number(PlainNumber),
    Truth(Logical),
    /// An item, and the type that it was read as.
    Item(ItemId, TypeId),
    Literal(&'static str),
    /// A segment, and a text in it.
    StoredText(u16, u32),
    /// The position of a record.
    Instance(u32),
    /// An aggregate with this many elements, which is no array.
    Elements(usize),
    Other,
}

impl Plain {
    #[inline]
    pub(super) fn of(value: &Val) -> Self {
        match *value {
            Val::Unset => Self::Unset,
            Val::Integer(integer, _) => Self::Number(PlainNumber::Integer(integer)),
            Val::Real(real, _) => Self::Number(PlainNumber::Real(real)),
            Val::Literal(text, _) => Self::Literal(text),
            Val::Instance(position) => Self::Instance(position),
            _ => value.count_at_hand().map_or(Self::Other, Self::Elements),
        }
    }
}

/// An operand that dereferences to a more general one: an entity to its supertype, and in the end each to the type
/// that holds the value.
pub trait Handle: Deref<Target: Operand> {}

impl<T: Operand + ?Sized> Handle for &T {}

impl<H: Handle> Operand for H {
    #[inline]
    fn as_val(&self) -> Cow<'_, Val> {
        H::Target::as_val(self)
    }

    #[inline]
    fn plain(&self) -> Plain {
        H::Target::plain(self)
    }
}

macro_rules! literals {
    ($($ty:ty => |$literal:ident| $value:expr, $plain:expr;)*) => {$(
        impl Operand for $ty {
            fn as_val(&self) -> Cow<'_, Val> {
                let $literal = *self;
                Cow::Owned($value)
            }

            #[inline]
            fn plain(&self) -> Plain {
                let $literal = *self;
                $plain
            }
        }
    )*};
}

literals! {
    // An integer literal is an `i32` unless something says otherwise.
    i32 => |small| eval::int(small.into()), Plain::Number(PlainNumber::Integer(small.into()));
    i64 => |integer| eval::int(integer), Plain::Number(PlainNumber::Integer(integer));
    f64 => |real| eval::real(real), Plain::Number(PlainNumber::Real(real));
    bool => |truth| truth.into(), Plain::Truth(truth.into());
    Logical => |truth| truth.into(), Plain::Truth(truth);
    &'static str => |text| eval::text(text), Plain::Literal(text);
}

/// Leaves an operation on one operand to `eval`.
#[inline(always)]
pub(super) fn evaluate<T>(operand: &dyn Operand, operation: impl FnOnce(&Cx, &Val) -> T) -> T {
    let operand = operand.as_val();
    let result = with_cx(|cx| operation(cx, &operand));
    release(operand);
    result
}

/// Leaves an operation on two operands to `eval`.
#[inline(always)]
pub(super) fn evaluate_both<T>(
    left: &dyn Operand,
    right: &dyn Operand,
    operation: impl FnOnce(&Cx, &Val, &Val) -> T,
) -> T {
    let (left, right) = (left.as_val(), right.as_val());
    let result = with_cx(|cx| operation(cx, &left, &right));
    release(left);
    release(right);
    result
}

/// Drops the value. Most hold nothing, and then this saves a call.
#[inline(always)]
fn release(value: Cow<'_, Val>) {
    if matches!(
        value,
        Cow::Owned(Val::Instance(_) | Val::StoredList(..) | Val::StoredText(..))
    ) {
        std::mem::forget(value);
    }
}

/// Leaves an operation on a list of operands to `eval`. A short list needs no allocation.
#[inline(always)]
pub(super) fn evaluate_all<T>(
    operands: &[&dyn Operand],
    operation: impl Fn(&Cx, &[&Val]) -> T,
) -> T {
    with_cx(|cx| match operands {
        [] => operation(cx, &[]),
        [only] => operation(cx, &[&only.as_val()]),
        [first, second] => operation(cx, &[&first.as_val(), &second.as_val()]),
        _ => {
            let values: Vec<_> = operands.iter().map(|operand| operand.as_val()).collect();
            operation(cx, &values.iter().map(|value| &**value).collect::<Vec<_>>())
        }
    })
}
