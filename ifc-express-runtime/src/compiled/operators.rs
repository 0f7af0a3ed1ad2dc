//! Rust's operators on handles.
//!
//! The result of arithmetic has the type of the left operand. A comparison says whether EXPRESS gives TRUE, so like a
//! NaN, `?` is neither equal to a number, nor less, nor greater.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::lists::List;
use super::operand::{Operand, Plain, evaluate, evaluate_both};
use super::operations::{Operations, equality};
use super::scalars::{Item, Number, Truth};
use super::texts::Text;
use super::typed::{Generic, Typed, typed};
use crate::dictionary::tables::UNTYPED;
use crate::eval::{Cx, PlainNumber, Val};

/// Not generic, so it is compiled once.
fn apply(operator: fn(&Cx, &Val, &Val) -> Val, left: &dyn Operand, right: &dyn Operand) -> Val {
    evaluate_both(left, right, operator)
}

#[cold]
fn apply_to_number(
    operator: fn(&Cx, &Val, &Val) -> Val,
    left: Number,
    right: &dyn Operand,
) -> Number {
    typed(apply(operator, &left, right))
}

fn negated(operand: &dyn Operand) -> Val {
    evaluate(operand, |cx, operand| cx.neg(operand))
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident $plain:ident;)*) => {$(
        impl<R: Operand> $operator<R> for Number {
            type Output = Number;

            #[inline]
            fn $method(self, right: R) -> Number {
                if let (Plain::Number(left), Plain::Number(right)) = (self.plain(), right.plain())
                    && let Some(result) = PlainNumber::$plain(left, right)
                {
                    return Number::new(result, UNTYPED);
                }
                apply_to_number(|cx, left, right| cx.$method(left, right), self, &right)
            }
        }

        arithmetic!(@literal $operator $method for i32);
        arithmetic!(@literal $operator $method for f64);
        arithmetic!(@general $operator $method for Text => Text);
        arithmetic!(@general $operator $method for &Text => Text);
        arithmetic!(@general $operator $method for Generic => Generic);
        arithmetic!(@general $operator $method for &Generic => Generic);
        arithmetic!(@general $operator $method for List<T> => List<T>, T);
        arithmetic!(@general $operator $method for &List<T> => List<T>, T);
    )*};
    (@literal $operator:ident $method:ident for $literal:ty) => {
        impl $operator<Number> for $literal {
            type Output = Number;

            #[inline]
            fn $method(self, right: Number) -> Number {
                Number::of(self).$method(right)
            }
        }
    };
    (@general $operator:ident $method:ident for $left:ty => $result:ty $(, $parameter:ident)?) => {
        impl<R: Operand $(, $parameter)?> $operator<R> for $left {
            type Output = $result;

            #[inline]
            fn $method(self, right: R) -> $result {
                typed(apply(|cx, left, right| cx.$method(left, right), &self, &right))
            }
        }
    };
}

arithmetic! {
    Add add checked_add;
    Sub sub checked_sub;
    Mul mul checked_mul;
    Div div checked_div;
}

macro_rules! negation {
    ($($operand:ty => $result:ty $(, $parameter:ident)?;)*) => {$(
        impl $(<$parameter>)? Neg for $operand {
            type Output = $result;

            #[inline]
            fn neg(self) -> $result {
                typed(negated(&self))
            }
        }
    )*};
}

negation! {
    Number => Number;
    Generic => Generic;
    &Generic => Generic;
    List<T> => List<T>, T;
    &List<T> => List<T>, T;
}

macro_rules! equality {
    ($($left:ty $(, $parameter:ident)?;)*) => {$(
        impl<R: Operand $(, $parameter)?> PartialEq<R> for $left {
            #[inline]
            fn eq(&self, other: &R) -> bool {
                equality(self, other).is_true()
            }
        }
    )*};
}

equality! {
    Number;
    Truth;
    Text;
    Item<E>, E;
}

impl<R: Operand> PartialOrd<R> for Number {
    fn partial_cmp(&self, other: &R) -> Option<Ordering> {
        if self < other {
            Some(Ordering::Less)
        } else if self > other {
            Some(Ordering::Greater)
        } else {
            (self == other).then_some(Ordering::Equal)
        }
    }

    #[inline]
    fn lt(&self, other: &R) -> bool {
        self.less_than(other).is_true()
    }

    #[inline]
    fn le(&self, other: &R) -> bool {
        self.at_most(other).is_true()
    }

    #[inline]
    fn gt(&self, other: &R) -> bool {
        self.more_than(other).is_true()
    }

    #[inline]
    fn ge(&self, other: &R) -> bool {
        self.at_least(other).is_true()
    }
}
