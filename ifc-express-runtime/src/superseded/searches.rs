//! The searches of `eval::graphs`, which start at a handle.

use super::types::{Generic, Operand, Typed, with_values};
use crate::dictionary::tables::AttributeId;
use crate::eval::Val;
use crate::eval::with_cx;

/// An expression over one instance, as `eval` takes it.
fn link<T: Typed, R: Operand>(expression: impl Fn(&T) -> R) -> impl Fn(&Val) -> Val {
    move |instance| expression(&T::wrap(instance.clone())).to_val()
}

impl Generic {
    pub fn reach<T: Typed, R: Operand>(
        &self,
        avoided: impl Operand,
        next: impl Fn(&T) -> R,
    ) -> Self {
        Self(with_cx(|cx| {
            cx.reach(&self.0, &avoided.to_val(), &link(next))
        }))
    }

    pub fn gather<T: Typed, U: Typed, R: Operand, S: Operand>(
        &self,
        site: u32,
        own: impl Fn(&T) -> R,
        next: impl Fn(&U) -> S,
    ) -> Self {
        Self(with_cx(|cx| {
            cx.gather(site, &self.0, &link(own), &link(next))
        }))
    }

    pub fn holders(&self, inverse: AttributeId, population: impl Operand) -> Self {
        Self(with_cx(|cx| {
            cx.holders(&self.0, inverse, &population.to_val())
        }))
    }

    pub fn is_acyclic<T: Typed, R: Operand, S: Operand>(
        &self,
        site: u32,
        context: &[&dyn Operand],
        avoided: impl Operand,
        key: impl Fn(&T) -> R,
        next: impl Fn(&T) -> S,
    ) -> Self {
        Self(with_values(context, |context| {
            with_cx(|cx| {
                cx.is_acyclic(
                    site,
                    context,
                    &self.0,
                    &avoided.to_val(),
                    &link(key),
                    &link(next),
                )
            })
        }))
    }
}
