//! `QUERY` (ISO 10303-11, 12.6.7), and the forms of it that build no aggregate.

use std::cell::OnceCell;

use super::context::Failure;
use super::value::int;
use super::{Cx, Val};
use crate::Logical;
use crate::dictionary::tables::Kind;

/// The condition of a query, as the interpreter gives it.
pub(super) type Condition<'a> = &'a dyn Fn(&Val, &Invariants) -> bool;

/// The parts of a query's condition that are the same for every element.
#[derive(Default)]
pub struct Invariants([OnceCell<(Val, Aftermath)>; Self::COUNT]);

impl Invariants {
    pub const COUNT: usize = 3;

    /// Evaluates it when it is first needed, so that one that is never reached cannot fail.
    pub fn get(&self, cx: &Cx, position: usize, evaluate: &dyn Fn() -> Val) -> &Val {
        let (value, aftermath) = self.0[position].get_or_init(|| (evaluate(), cx.aftermath()));
        cx.repeat(aftermath);
        value
    }
}

/// The flaw and the failure that came with a value. A search for culprits clears both between elements, so a value
/// that serves several elements must bring them each time.
pub(crate) struct Aftermath(Option<Box<(Option<u64>, Option<Failure>)>>);

impl Aftermath {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }
}

impl Cx<'_> {
    #[inline]
    pub(crate) fn aftermath(&self) -> Aftermath {
        let has_any = self.flaw().is_some() || self.has_failed();
        Aftermath(has_any.then(|| Box::new((self.flaw(), self.failure.borrow().clone()))))
    }

    #[inline]
    pub(crate) fn repeat(&self, aftermath: &Aftermath) {
        if let Some((flaw, failure)) = aftermath.0.as_deref() {
            self.note_flaw(*flaw);
            if let Some(failure) = failure {
                self.restore(failure.clone());
            }
        }
    }

    /// `QUERY(x <* source | keep)`.
    pub fn query(&self, source: &Val, keep: Condition) -> Val {
        let invariants = Invariants::default();
        self.elements_where(source, |element| keep(element, &invariants))
    }

    /// `SIZEOF(QUERY(..))`.
    pub fn count(&self, source: &Val, keep: Condition) -> Val {
        let invariants = Invariants::default();
        let count = self.count_where(source, |element| keep(element, &invariants));
        count.map_or(Val::Unset, |count| int(count as i64))
    }

    /// `SIZEOF(QUERY(..)) = 0`, which stops at the first element that passes.
    pub fn none(&self, source: &Val, keep: Condition) -> Logical {
        let invariants = Invariants::default();
        self.none_where(source, |element| keep(element, &invariants))
    }

    /// An array keeps its places, with `?` in those that do not pass.
    #[inline]
    pub(crate) fn elements_where(&self, source: &Val, keep: impl Fn(&Val) -> bool) -> Val {
        let Some(sequence) = self.sequence(source) else {
            return Val::Unset;
        };

        let is_array = sequence.kind == Kind::Array;
        let mut kept = Vec::new();
        sequence.any(|element| {
            if element.exists() && keep(element) {
                kept.push(element.clone());
            } else if is_array {
                kept.push(Val::Unset);
            }
            false
        });

        if is_array {
            self.bounded_collection(Kind::Array, self.bounds(source), kept)
        } else {
            self.collection(sequence.kind, kept)
        }
    }

    /// It counts the elements that pass, also of an array, as published rules intend.
    #[inline]
    pub(crate) fn count_where(&self, source: &Val, keep: impl Fn(&Val) -> bool) -> Option<usize> {
        let mut count = 0;
        self.sequence(source)?.any(|element| {
            count += usize::from(element.exists() && keep(element));
            false
        });
        Some(count)
    }

    #[inline]
    pub(crate) fn none_where(&self, source: &Val, keep: impl Fn(&Val) -> bool) -> Logical {
        let Some(sequence) = self.sequence(source) else {
            return Logical::Unknown;
        };
        (!sequence.any(|element| element.exists() && keep(element))).into()
    }
}
