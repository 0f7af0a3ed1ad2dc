//! The handle of aggregates: building, indexing and querying them.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::types::{
    Declared, Generic, Handle, Integer, Operand, Typed, simple_handle, values_of, with_values,
};
use crate::Logical;
use crate::dictionary::tables::Kind;
use crate::eval::with_cx;
use crate::eval::{Invariants, Val};

simple_handle! {
    /// A list, a set, a bag or an array of `T`.
    List<T>
}

/// The condition of a query.
type Keep<'a> = &'a dyn Fn(Val) -> bool;

impl<T: Typed> List<T> {
    /// `[]`.
    pub fn empty() -> Self {
        Self::wrap(initialiser(Vec::new()))
    }

    /// `[a, b, c]`.
    pub fn new(elements: &[impl Operand]) -> Self {
        Self::wrap(initialiser(values_of(elements)))
    }

    /// `[a : n, b : m]`, with each element followed by its count.
    pub fn repeated(elements_and_counts: &[&dyn Operand]) -> Self {
        Self::wrap(repeated(elements_and_counts))
    }

    /// `self[index]`.
    #[inline]
    pub fn at(&self, index: impl Operand) -> T {
        T::wrap(element(&self.0, index.to_val()))
    }

    /// `QUERY(x <* self | keep)`.
    pub fn query(&self, keep: impl Fn(&T) -> bool) -> Self {
        Self::wrap(query(&self.0, &|element| keep(&T::wrap(element))))
    }

    /// `SIZEOF(QUERY(x <* self | keep))`.
    pub fn count_where(&self, keep: impl Fn(&T) -> bool) -> Integer {
        count(&self.0, &|element| keep(&T::wrap(element)))
    }

    /// `SIZEOF(QUERY(x <* self | keep)) = 0`, which stops at the first element that passes.
    pub fn has_none(&self, keep: impl Fn(&T) -> bool) -> Logical {
        none(&self.0, &|element| keep(&T::wrap(element)))
    }

    /// As [`Self::has_none`] where a rule demands it, so that a finding names each element that passes.
    pub fn must_have_none(&self, keep: impl Fn(&T) -> bool) -> Logical {
        none_to_blame(&self.0, &|element| keep(&T::wrap(element)))
    }
}

fn initialiser(elements: Vec<Val>) -> Val {
    with_cx(|cx| cx.collection(Kind::Any, elements))
}

fn repeated(elements_and_counts: &[&dyn Operand]) -> Val {
    with_values(elements_and_counts, |values| {
        let runs: Vec<_> = values.chunks_exact(2).map(|run| (run[0], run[1])).collect();
        with_cx(|cx| cx.repeated(&runs))
    })
}

fn element(list: &Generic, index: Val) -> Val {
    with_cx(|cx| cx.index(&list.0, &index))
}

fn query(source: &Generic, keep: Keep) -> Val {
    with_cx(|cx| cx.query(&source.0, &|element, _| keep(element.clone())))
}

fn count(source: &Generic, keep: Keep) -> Integer {
    Integer::wrap(with_cx(|cx| {
        cx.count(&source.0, &|element, _| keep(element.clone()))
    }))
}

fn none(source: &Generic, keep: Keep) -> Logical {
    with_cx(|cx| cx.none(&source.0, &|element, _| keep(element.clone())))
}

fn none_to_blame(source: &Generic, keep: Keep) -> Logical {
    with_cx(|cx| cx.none_to_blame(&source.0, &|element, _| keep(element.clone())))
}

/// All instances of an entity, as a global rule has them.
pub fn population<T: Declared>() -> List<T> {
    List::wrap(Val::Population(T::ID))
}

/// A part of a query's condition that is the same for every element. It is evaluated when it is first needed.
pub struct Once<F> {
    evaluate: F,
    result: Invariants,
}

impl<T: Typed, F: Fn() -> T> Once<F> {
    pub fn new(evaluate: F) -> Self {
        Self {
            evaluate,
            result: Invariants::default(),
        }
    }

    pub fn get(&self) -> T {
        T::wrap(result_of(&self.result, &|| (self.evaluate)().to_val()))
    }
}

fn result_of(result: &Invariants, evaluate: &dyn Fn() -> Val) -> Val {
    with_cx(|cx| result.get(cx, 0, evaluate).clone())
}
