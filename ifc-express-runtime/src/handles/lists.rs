//! The handle of aggregates: building, indexing and querying them.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::evaluation::with_cx;
use super::types::{
    Declared, Generic, Handle, Integer, Operand, Typed, simple_handle, with_values,
};
use crate::Logical;
use crate::dictionary::tables::Kind;
use crate::eval::{Cx, Invariants, Val};

simple_handle! {
    /// A list, a set, a bag or an array of `T`.
    List<T>
}

/// One of the ways in which `eval` runs a query.
type Query<R> = fn(&Cx, &Val, &dyn Fn(&Val, &Invariants) -> bool) -> R;

impl<T: Typed> List<T> {
    /// `[]`.
    pub fn empty() -> Self {
        Self::wrap(with_cx(|cx| cx.collection(Kind::Any, Vec::new())))
    }

    /// `[a, b, c]`.
    pub fn new(elements: &[impl Operand]) -> Self {
        let elements = elements.iter().map(Operand::to_val).collect();
        Self::wrap(with_cx(|cx| cx.collection(Kind::Any, elements)))
    }

    /// `[a : n, b : m]`, with each element followed by its count.
    pub fn repeated(elements_and_counts: &[&dyn Operand]) -> Self {
        Self::wrap(with_values(elements_and_counts, |values| {
            let runs: Vec<_> = values.chunks_exact(2).map(|run| (run[0], run[1])).collect();
            with_cx(|cx| cx.repeated(&runs))
        }))
    }

    /// `self[index]`.
    #[inline]
    pub fn at(&self, index: impl Operand) -> T {
        T::wrap(self.element_at(index).0)
    }

    /// `QUERY(x <* self | keep)`.
    pub fn query(&self, keep: impl Fn(&T) -> bool) -> Self {
        Self::wrap(self.run(|cx, source, keep| cx.query(source, keep), &keep))
    }

    /// `SIZEOF(QUERY(x <* self | keep))`.
    pub fn count_where(&self, keep: impl Fn(&T) -> bool) -> Integer {
        Integer::wrap(self.run(|cx, source, keep| cx.count(source, keep), &keep))
    }

    /// `SIZEOF(QUERY(x <* self | keep)) = 0`, which stops at the first element that passes.
    pub fn has_none(&self, keep: impl Fn(&T) -> bool) -> Logical {
        self.run(|cx, source, keep| cx.none(source, keep), &keep)
    }

    /// As [`Self::has_none`] where a rule demands it, so that a finding names each element that passes.
    pub fn must_have_none(&self, keep: impl Fn(&T) -> bool) -> Logical {
        self.run(|cx, source, keep| cx.none_to_blame(source, keep), &keep)
    }

    fn run<R>(&self, query: Query<R>, keep: &dyn Fn(&T) -> bool) -> R {
        run_query(query, &self.0.0, &|element, _| {
            keep(&T::wrap(element.clone()))
        })
    }
}

fn run_query<R>(query: Query<R>, source: &Val, keep: &dyn Fn(&Val, &Invariants) -> bool) -> R {
    with_cx(|cx| query(cx, source, keep))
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
