//! The table through which the runtime runs generated rules.

use std::panic::RefUnwindSafe;

use super::algorithms::enter;
use super::types::{Generic, Operand, Typed};
use crate::Logical;
use crate::dictionary::tables::Origin;
use crate::eval::within;
use crate::eval::{Code, Cx, Val};

/// The code of a schema, by the numbers that its tables give.
pub struct Rules {
    pub rules: &'static [&'static dyn Check],
    pub expressions: &'static [&'static dyn Evaluate],
    pub global_rules: &'static [fn(usize) -> bool],
}

impl Code for Rules {
    fn rule(&self, cx: &Cx, number: u32, this: &Val) -> bool {
        within(cx, || self.rules[number as usize].holds_for(this.clone()))
    }

    fn expression(&self, cx: &Cx, number: u32, this: &Val) -> Val {
        within(cx, || {
            self.expressions[number as usize].value_for(this.clone())
        })
    }

    fn global_rule(&self, cx: &Cx, number: usize, clause: usize) -> bool {
        within(cx, || self.global_rules[number](clause))
    }
}

pub trait Check: Sync + RefUnwindSafe {
    /// False only if the rule is violated.
    fn holds_for(&self, this: Val) -> bool;
}

/// A WHERE rule of the entity or type `T`. It gives a [`Logical`], or a `bool` that is true for UNKNOWN too.
pub struct Rule<T, R>(pub fn(&T) -> R);

impl<T: Typed, R: Into<Logical>> Check for Rule<T, R> {
    fn holds_for(&self, this: Val) -> bool {
        self.0(&T::wrap(this)).into().may_be_true()
    }
}

pub trait Evaluate: Sync + RefUnwindSafe {
    fn value_for(&self, this: Val) -> Val;
}

/// A derived attribute of the entity `T` or a bound that is an expression, and where the schema states it.
pub struct Derivation<T, R>(pub fn(&T) -> R, pub &'static Origin);

impl<T: Typed, R: Operand> Evaluate for Derivation<T, R> {
    fn value_for(&self, this: Val) -> Val {
        match enter(self.1) {
            Some(_call) => self.0(&T::wrap(this)).to_val(),
            None => Val::Unset,
        }
    }
}

/// Runs a function for a user's call.
pub fn run(cx: &Cx, arguments: &[Val], function: fn(&[Generic]) -> Val) -> Val {
    let arguments: Vec<_> = arguments.iter().cloned().map(Generic).collect();
    within(cx, || function(&arguments))
}
