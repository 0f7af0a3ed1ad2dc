//! One call of a provided function: its arguments as what they stand for, and its result as a value of a rule.

use std::any::Any;

use crate::dictionary::tables::{Kind, UNTYPED};
use crate::eval::{Cx, Val};
use crate::{Instance, UntypedModel};

pub(super) struct Call<'a, 'm> {
    pub cx: &'a Cx<'m>,
    pub model: &'m UntypedModel,
    pub arguments: &'a [&'a Val],
}

impl<'a, 'm> Call<'a, 'm> {
    pub fn new(cx: &'a Cx<'m>, arguments: &'a [&'a Val]) -> Option<Self> {
        Some(Self {
            cx,
            model: (cx.model as &dyn Any).downcast_ref()?,
            arguments,
        })
    }

    pub fn instance(&self, position: usize) -> Option<Instance<'m>> {
        Some(Instance::stored(
            self.model,
            self.arguments[position].position()?,
        ))
    }

    pub fn text(&self, position: usize) -> Option<&'a str> {
        self.cx.str(self.arguments[position])
    }

    pub fn number(&self, position: usize) -> Option<f64> {
        self.arguments[position].number()
    }

    /// The elements of an aggregate, or a single value as the only one. `?` gives none.
    pub fn each_of(&self, value: &Val) -> Vec<Val> {
        match self.cx.sequence(value) {
            Some(sequence) => sequence.iter().filter(Val::exists).collect(),
            None => value.exists().then(|| value.clone()).into_iter().collect(),
        }
    }

    pub fn list(&self, elements: impl IntoIterator<Item = Val>) -> Option<Val> {
        Some(
            self.cx
                .collection(Kind::List, elements.into_iter().collect()),
        )
    }
}

pub(super) fn text_value(text: &str) -> Val {
    Val::Text(text.into(), UNTYPED)
}
