//! The searches of `eval::graphs`, which start at a handle.

use super::lists::element;
use super::operand::{Operand, ToVal, evaluate, evaluate_all, evaluate_both};
use super::operations::Operations;
use super::typed::{Generic, Typed};
use crate::dictionary::tables::AttributeId;
use crate::eval::Val;

/// An expression over one instance, as `eval` takes it.
fn link<T: Typed, R: Operand>(expression: impl Fn(&T) -> R) -> impl Fn(&Val) -> Val {
    move |instance| expression(&element(instance)).to_val()
}

/// A search that takes a routine keeps what it has found under that.
pub trait Searches: Operations {
    fn reach<T: Typed, R: Operand>(
        &self,
        avoided: impl Operand,
        next: impl Fn(&T) -> R,
    ) -> Generic {
        Generic(evaluate_both(self, &avoided, |cx, start, avoided| {
            cx.reach(start, avoided, &link(next))
        }))
    }

    fn gather<T: Typed, U: Typed, R: Operand, S: Operand>(
        &self,
        routine: u32,
        own: impl Fn(&T) -> R,
        next: impl Fn(&U) -> S,
    ) -> Generic {
        Generic(evaluate(self, |cx, start| {
            cx.gather(routine, start, &link(own), &link(next))
        }))
    }

    fn holders(&self, inverse: AttributeId, population: impl Operand) -> Generic {
        Generic(evaluate_both(
            self,
            &population,
            |cx, members, population| cx.holders(members, inverse, population),
        ))
    }

    fn is_acyclic<T: Typed, R: Operand, S: Operand>(
        &self,
        routine: u32,
        context: &[&dyn Operand],
        avoided: impl Operand,
        key: impl Fn(&T) -> R,
        next: impl Fn(&T) -> S,
    ) -> Generic {
        let (start, avoided) = (self.as_val(), avoided.as_val());
        let (key, next) = (link(key), link(next));
        Generic(evaluate_all(context, |cx, context| {
            cx.is_acyclic(routine, context, &start, &avoided, &key, &next)
        }))
    }
}

impl<T: Operations> Searches for T {}
