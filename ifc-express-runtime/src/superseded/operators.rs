//! The arithmetic operators. The result has the type of the left operand.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::lists::List;
use super::types::{Generic, Integer, Operand, Real, Text, Typed};
use crate::eval::with_cx;
use crate::eval::{Cx, Val};

/// Not generic, so it is compiled once.
fn apply(operator: fn(&Cx, &Val, &Val) -> Val, left: Val, right: Val) -> Val {
    with_cx(|cx| operator(cx, &left, &right))
}

fn negated(operand: Val) -> Val {
    with_cx(|cx| cx.neg(&operand))
}

macro_rules! binary {
    ($operator:ident $method:ident for $left:ty => $result:ty $(, $parameter:ident)?) => {
        impl<R: Operand $(, $parameter)?> $operator<R> for $left {
            type Output = $result;

            #[inline]
            fn $method(self, right: R) -> $result {
                Typed::wrap(apply(|cx, left, right| cx.$method(left, right), self.to_val(), right.to_val()))
            }
        }
    };
}

macro_rules! operators {
    ($($left:ty => $result:ty $(, $parameter:ident)?;)*) => {$(
        binary!(Add add for $left => $result $(, $parameter)?);
        binary!(Sub sub for $left => $result $(, $parameter)?);
        binary!(Mul mul for $left => $result $(, $parameter)?);
        binary!(Div div for $left => $result $(, $parameter)?);

        impl $(<$parameter>)? Neg for $left {
            type Output = $result;

            #[inline]
            fn neg(self) -> $result {
                Typed::wrap(negated(self.to_val()))
            }
        }
    )*};
}

operators! {
    Integer => Integer;
    &Integer => Integer;
    Real => Real;
    &Real => Real;
    Text => Text;
    &Text => Text;
    Generic => Generic;
    &Generic => Generic;
    List<T> => List<T>, T;
    &List<T> => List<T>, T;
}
