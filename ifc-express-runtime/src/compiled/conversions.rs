//! Making values of a declared type: entity constructors, and what a value becomes when it is assigned.

use super::operand::{Operand, Plain, ToVal, evaluate, evaluate_all};
use super::operations::Operations;
use super::scalars::{Integer, Real};
use super::typed::{Declared, Typed, typed};
use crate::dictionary::tables::{BAG, LIST, SET, Type, TypeId};
use crate::eval::{Val, with_cx};

pub trait Construct: Declared {
    /// The entity constructor.
    fn construct<const N: usize>(arguments: [&dyn Operand; N]) -> Self
    where
        Self: Typed,
    {
        typed(construct(Self::ID, &arguments))
    }

    /// The operand as it is once assigned to something of this defined type.
    fn value_of<T: Typed>(operand: impl Operand) -> T {
        typed(conform(&operand, &Type::Named(Self::ID)))
    }

    /// As [`Self::value_of`], for an integer and a type that is defined on `INTEGER`.
    #[inline]
    fn from_integer(operand: impl Operand) -> Integer {
        match operand.plain() {
            Plain::Number(number) => Integer::new(number, Self::ID),
            _ => with_type(&operand, Self::ID),
        }
    }
}

impl<T: Declared> Construct for T {}

pub trait Conversions: Operations {
    fn to_real(&self) -> Real {
        self.conform(&Type::Real)
    }

    fn to_list<T: Typed>(&self) -> T {
        self.conform(&LIST)
    }

    fn to_bag<T: Typed>(&self) -> T {
        self.conform(&BAG)
    }

    fn to_set<T: Typed>(&self) -> T {
        self.conform(&SET)
    }

    fn conform<T: Typed>(&self, ty: &Type) -> T {
        typed(conform(self, ty))
    }

    /// An aggregate with bounds that are expressions.
    fn with_bounds<T: Typed>(&self, lower: impl Operand, upper: impl Operand) -> T {
        typed(with_bounds(self, &lower, &upper))
    }
}

impl<T: Operations> Conversions for T {}

fn construct(entity: TypeId, arguments: &[&dyn Operand]) -> Val {
    evaluate_all(arguments, |cx, arguments| cx.construct(entity, arguments))
}

fn conform(value: &dyn Operand, ty: &Type) -> Val {
    evaluate(value, |cx, value| cx.conform(value, ty))
}

#[cold]
fn with_type(value: &dyn Operand, ty: TypeId) -> Integer {
    typed(value.to_val().with_type(ty))
}

fn with_bounds(aggregate: &dyn Operand, lower: &dyn Operand, upper: &dyn Operand) -> Val {
    let [aggregate, lower, upper] = [aggregate, lower, upper].map(Operand::as_val);
    with_cx(|cx| cx.bounded(&aggregate, &lower, &upper))
}
