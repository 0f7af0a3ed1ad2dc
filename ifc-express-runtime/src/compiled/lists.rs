//! The handle of aggregates: building, indexing and querying them.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::Deref;

use super::operand::{Handle, Operand, Plain, ToVal, evaluate, evaluate_all, evaluate_both};
use super::scalars::Integer;
use super::typed::{Base, Declared, Generic, Typed, read_unusual, typed, typed_as_itself};
use crate::Logical;
use crate::dictionary::tables::{Aggregate, AttributeId, Kind, PLAIN, TypeId, UNTYPED};
use crate::eval::{Aftermath, AnswersByEntity, PlainNumber, Val, with_cx};
use crate::store::Span;

/// An aggregate of any elements.
pub enum Elements {
    /// How it is declared, a segment, the cells in that, and the defined type that it was read as. It is no array.
    Stored(&'static Aggregate, u16, Span, TypeId),
    Unset,
    /// An array, the users of an instance, an aggregate that a rule has built, or a value of another type.
    Other(Val),
}

typed_as_itself!(Elements);

impl Operand for Elements {
    #[inline]
    fn as_val(&self) -> Cow<'_, Val> {
        match *self {
            Self::Stored(declared, segment, cells, ty) => {
                Cow::Owned(Val::StoredList(declared, segment, cells, ty))
            }
            Self::Unset => Cow::Owned(Val::Unset),
            Self::Other(ref value) => Cow::Borrowed(value),
        }
    }

    #[inline]
    fn plain(&self) -> Plain {
        match self {
            Self::Stored(_, _, cells, _) => Plain::Elements(cells.len as usize),
            Self::Unset => Plain::Unset,
            Self::Other(value) => value.count_at_hand().map_or(Plain::Other, Plain::Elements),
        }
    }
}

impl Base for Elements {
    const UNSET: Self = Self::Unset;

    #[inline]
    fn from_val(value: Val) -> Self {
        match value {
            Val::StoredList(declared, segment, cells, ty) if declared.kind != Kind::Array => {
                Self::Stored(declared, segment, cells, ty)
            }
            Val::Unset => Self::Unset,
            _ => Self::Other(value),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(position: u32, attribute: AttributeId) -> Self {
        let stored = with_cx(
            #[inline(always)]
            |cx| {
                let (segment, stored) = cx.stored(position, attribute)?;
                let (declared, cells) = stored.list().ok()??;
                Some((declared, segment, cells, stored.ty()))
            },
        );
        match stored {
            Some((declared, segment, cells, ty)) => Self::Stored(declared, segment, cells, ty),
            None => with_cx(|cx| read_unusual(cx, position, attribute)),
        }
    }
}

static NO_USERS: Aggregate = Aggregate {
    kind: Kind::Bag,
    ..PLAIN
};

/// The condition of a query.
type Keep<'a> = &'a dyn Fn(&Val) -> bool;

impl Elements {
    /// `USEDIN` of the instance at `position`.
    #[cfg_attr(not(debug_assertions), inline)]
    pub(super) fn users_of(position: u32, entity: TypeId, attribute: AttributeId) -> Self {
        with_cx(|cx| {
            // Mostly there are none, and an empty list needs no more calls.
            if cx.has_no_users(position, attribute) {
                return Self::Stored(&NO_USERS, 0, Span::default(), UNTYPED);
            }
            Self::from_val(cx.used_in(
                &ManuallyDrop::new(Val::Instance(position)),
                entity,
                attribute,
            ))
        })
    }

    #[inline]
    fn is_plainly_empty(&self) -> bool {
        matches!(self, Self::Stored(_, _, cells, _) if cells.len == 0)
    }

    fn element(&self, index: i64) -> Val {
        with_cx(|cx| match *self {
            Self::Stored(declared, segment, cells, _) => {
                let cells = cx.data.store.segment(segment).cells(cells);
                let offset = usize::try_from(index.saturating_sub(1));
                match offset.ok().and_then(|offset| cells.get(offset)) {
                    Some(&cell) => cx.load(segment, cell, &declared.element, &Val::Unset),
                    None => Val::Unset,
                }
            }
            Self::Unset => Val::Unset,
            Self::Other(ref value) => cx.index(value, &crate::eval::int(index)),
        })
    }

    #[cold]
    fn element_in_general(&self, index: &dyn Operand) -> Val {
        evaluate_both(self, index, |cx, list, index| cx.index(list, index))
    }

    fn query(&self, keep: Keep) -> Self {
        Self::from_val(evaluate(self, |cx, source| cx.elements_where(source, keep)))
    }

    fn count(&self, keep: Keep) -> Integer {
        let count = evaluate(self, |cx, source| cx.count_where(source, keep));
        count.map_or(Integer::UNSET, Integer::count)
    }

    fn none(&self, keep: Keep) -> Logical {
        evaluate(self, |cx, source| cx.none_where(source, keep))
    }

    fn none_to_blame(&self, keep: Keep) -> Logical {
        evaluate(self, |cx, source| cx.none_to_blame_where(source, keep))
    }

    fn initialiser(elements: Vec<Val>) -> Self {
        Self::from_val(with_cx(|cx| cx.collection(Kind::Any, elements)))
    }

    fn empty_of_kind(kind: Kind) -> Self {
        Self::from_val(with_cx(|cx| cx.empty_as(kind)))
    }

    fn repeated(elements_and_counts: &[&dyn Operand]) -> Self {
        Self::from_val(evaluate_all(elements_and_counts, |cx, values| {
            let runs: Vec<_> = values.chunks_exact(2).map(|run| (run[0], run[1])).collect();
            cx.repeated(&runs)
        }))
    }
}

/// A list, a set, a bag or an array of `T`.
pub struct List<T>(Elements, PhantomData<T>);

impl<T> Deref for List<T> {
    type Target = Elements;

    #[inline]
    fn deref(&self) -> &Elements {
        &self.0
    }
}

impl<T> Handle for List<T> {}

impl<T> Typed for List<T> {
    type Base = Elements;

    #[inline]
    fn wrap(elements: Elements) -> Self {
        Self(elements, PhantomData)
    }
}

impl<T: Typed> List<T> {
    /// `[a, b, c]`.
    pub fn new<const N: usize>(elements: [impl Operand; N]) -> Self {
        Self::wrap(Elements::initialiser(values_of(&elements)))
    }

    /// `[]`.
    pub fn empty() -> Self {
        Self::wrap(Elements::initialiser(Vec::new()))
    }

    /// `[]`, as it is once assigned to a list.
    pub fn empty_list() -> Self {
        Self::wrap(Elements::empty_of_kind(Kind::List))
    }

    pub fn empty_bag() -> Self {
        Self::wrap(Elements::empty_of_kind(Kind::Bag))
    }

    pub fn empty_set() -> Self {
        Self::wrap(Elements::empty_of_kind(Kind::Set))
    }

    /// `[a : n, b : m]`, with each element followed by its count.
    pub fn repeated<const N: usize>(elements_and_counts: [&dyn Operand; N]) -> Self {
        Self::wrap(Elements::repeated(&elements_and_counts))
    }

    /// `self[index]`.
    #[inline]
    pub fn at(&self, index: impl Operand) -> T {
        typed(match index.plain() {
            Plain::Number(PlainNumber::Integer(index)) => self.0.element(index),
            _ => self.0.element_in_general(&index),
        })
    }

    /// `QUERY(x <* self | keep)`.
    #[inline]
    pub fn query(&self, keep: impl Fn(&T) -> bool) -> Self {
        Self::wrap(self.0.query(&|value| keep(&element(value))))
    }

    /// `SIZEOF(QUERY(x <* self | keep))`.
    #[inline]
    pub fn count_where(&self, keep: impl Fn(&T) -> bool) -> Integer {
        if self.0.is_plainly_empty() {
            return Integer::count(0);
        }
        self.0.count(&|value| keep(&element(value)))
    }

    /// `SIZEOF(QUERY(x <* self | keep)) = 0`, which stops at the first element that passes.
    #[inline]
    pub fn has_none(&self, keep: impl Fn(&T) -> bool) -> Logical {
        if self.0.is_plainly_empty() {
            return Logical::True;
        }
        self.0.none(&|value| keep(&element(value)))
    }

    /// As [`Self::has_none`] where a rule demands it, so that a finding names each element that passes.
    #[inline]
    pub fn must_have_none(&self, keep: impl Fn(&T) -> bool) -> Logical {
        self.0.none_to_blame(&|value| keep(&element(value)))
    }
}

#[inline]
pub(super) fn element<T: Typed>(value: &Val) -> T {
    T::wrap(T::Base::from_ref(value))
}

/// The values of a slice of operands, with as little generic code as can be.
pub(super) fn values_of(operands: &[impl Operand]) -> Vec<Val> {
    fn collect(count: usize, value_at: &dyn Fn(usize) -> Val) -> Vec<Val> {
        (0..count).map(value_at).collect()
    }
    collect(operands.len(), &|at| operands[at].to_val())
}

/// `[a, b, c]`, where nothing asks for the type of its elements.
pub fn list<const N: usize>(elements: [impl Operand; N]) -> List<Generic> {
    List::new(elements)
}

/// All instances of an entity, as a global rule has them.
pub fn population<T: Declared>() -> List<T> {
    List::wrap(Elements::Other(Val::Population(T::ID)))
}

/// The condition of a query that sees only the type of its element, and so is asked once for each entity.
pub fn once_per_entity<T: Typed>(keep: impl Fn(&T) -> bool) -> impl Fn(&T) -> bool {
    fn answer(answers: &AnswersByEntity, element: Plain, ask: &dyn Fn() -> bool) -> bool {
        match element {
            Plain::Instance(position) => with_cx(|cx| answers.for_instance(cx, position, ask)),
            _ => ask(),
        }
    }

    let answers = AnswersByEntity::default();
    move |element| answer(&answers, element.plain(), &|| keep(element))
}

/// A part of a query's condition that is the same for every element.
pub struct Once<T, F> {
    evaluate: F,
    result: OnceCell<(T, Aftermath)>,
}

impl<T, F: Fn() -> T> Once<T, F> {
    #[inline]
    pub fn new(evaluate: F) -> Self {
        Self {
            evaluate,
            result: OnceCell::new(),
        }
    }

    /// Evaluates it when it is first needed, so that one that is never reached cannot fail.
    #[inline]
    pub fn get(&self) -> &T {
        let (value, aftermath) = self.result.get_or_init(|| ((self.evaluate)(), aftermath()));
        if !aftermath.is_empty() {
            repeat(aftermath);
        }
        value
    }
}

fn aftermath() -> Aftermath {
    with_cx(|cx| cx.aftermath())
}

#[cold]
fn repeat(aftermath: &Aftermath) {
    with_cx(|cx| cx.repeat(aftermath));
}
