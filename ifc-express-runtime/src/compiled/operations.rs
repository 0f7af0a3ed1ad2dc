//! The comparisons, qualifiers and built-in functions, as methods of every handle.

use std::cmp::Ordering;

use super::entity::Entity;
use super::lists::{Elements, List, values_of};
use super::operand::{Operand, Plain, evaluate, evaluate_both};
use super::scalars::{AnyItem, Integer, Number, Real, Truth};
use super::texts::{Text, is_stored_as};
use super::typed::{Declared, Generic, Typed, typed, unset};
use crate::Logical;
use crate::dictionary::tables::{AttributeId, TypeId};
use crate::eval::{Val, with_cx};

/// Declares methods that each leave their work to the method of `Cx` that follows the `=`.
///
/// `$raw` is what that gives, and `$wrap` makes the result of it.
macro_rules! evaluated {
    ($wrap:path: $raw:ty; $(fn $name:ident($($operand:ident),*) -> $result:ty = $method:ident;)*) => {$(
        #[inline]
        fn $name(&self $(, $operand: impl Operand)*) -> $result {
            fn run(this: &dyn Operand $(, $operand: &dyn Operand)*) -> $raw {
                with_cx(|cx| cx.$method(&this.as_val() $(, &$operand.as_val())*))
            }
            $wrap(run(self $(, &$operand)*))
        }
    )*};
}

/// Declares comparisons that settle two plain numbers themselves.
macro_rules! ordered {
    ($(fn $name:ident = $is_met:path, $method:ident;)*) => {$(
        #[inline]
        fn $name(&self, other: impl Operand) -> Logical {
            #[cold]
            fn in_general(left: &dyn Operand, right: &dyn Operand) -> Logical {
                evaluate_both(left, right, |cx, left, right| cx.$method(left, right))
            }
            match order(self.plain(), other.plain()) {
                Some(order) => $is_met(order).into(),
                None => in_general(self, &other),
            }
        }
    )*};
}

/// Only the types that hold a value have this trait. The other handles reach it through `Deref`, so that each method
/// is compiled for a few types, and not for every entity.
pub trait Operations: Operand + Sized {
    /// `EXISTS`.
    #[inline]
    fn exists(&self) -> bool {
        !matches!(self.plain(), Plain::Unset)
    }

    /// `self = other`.
    #[inline]
    fn equals(&self, other: impl Operand) -> Logical {
        equality(self, &other)
    }

    /// `self <> other`.
    #[inline]
    fn differs(&self, other: impl Operand) -> Logical {
        !equality(self, &other)
    }

    /// Whether `self = other` is TRUE or UNKNOWN.
    #[inline]
    fn may_equal(&self, other: impl Operand) -> bool {
        equality(self, &other).may_be_true()
    }

    /// Whether `self <> other` is TRUE or UNKNOWN.
    #[inline]
    fn may_differ(&self, other: impl Operand) -> bool {
        equality(self, &other).may_be_false()
    }

    /// `self :=: other`.
    #[inline]
    fn is_same(&self, other: impl Operand) -> Logical {
        match (self.plain(), other.plain()) {
            (Plain::Instance(ours), Plain::Instance(theirs)) => (ours == theirs).into(),
            _ => same_in_general(self, &other),
        }
    }

    /// `self :<>: other`.
    #[inline]
    fn is_not_same(&self, other: impl Operand) -> Logical {
        !self.is_same(other)
    }

    ordered! {
        fn less_than = Ordering::is_lt, lt;
        fn more_than = Ordering::is_gt, gt;
        fn at_most = Ordering::is_le, le;
        fn at_least = Ordering::is_ge, ge;
    }

    /// `{low <= self <= high}`.
    #[inline]
    fn is_between(&self, low: impl Operand, high: impl Operand) -> Logical {
        interval(low, Order::LessOrEqual, self, Order::LessOrEqual, high)
    }

    /// `self IN [a, b, c]`.
    fn is_among<const N: usize>(&self, candidates: [impl Operand; N]) -> Logical {
        among_in_general(self, values_of(&candidates))
    }

    /// `'text' IN self`.
    fn contains(&self, text: &'static str) -> Logical {
        Text::of(text).is_in(self)
    }

    /// `'name' IN TYPEOF(self)`, where that is no type of the schema.
    fn has_type(&self, name: &'static str) -> Logical {
        Text::of(name).is_named(self)
    }

    /// Whatever is no logical, `?` above all, counts as UNKNOWN.
    #[inline]
    fn truth(&self) -> Logical {
        match self.plain() {
            Plain::Truth(truth) => truth,
            _ => truth_in_general(self),
        }
    }

    #[inline]
    fn is_true(&self) -> bool {
        self.truth().is_true()
    }

    #[inline]
    fn is_false(&self) -> bool {
        self.truth().is_false()
    }

    #[inline]
    fn may_be_true(&self) -> bool {
        self.truth().may_be_true()
    }

    #[inline]
    fn may_be_false(&self) -> bool {
        self.truth().may_be_false()
    }

    /// `SIZEOF`.
    #[inline]
    fn size(&self) -> Integer {
        match self.plain() {
            Plain::Elements(count) => Integer::count(count),
            _ => size_in_general(self),
        }
    }

    /// `HIINDEX`.
    #[inline]
    fn hi_index(&self) -> Integer {
        match self.plain() {
            Plain::Elements(count) => Integer::count(count),
            _ => hi_index_in_general(self),
        }
    }

    evaluated! {
        std::convert::identity: Logical;
        fn like(pattern) -> Logical = like;
        fn odd() -> Logical = odd;
        fn is_in(aggregate) -> Logical = is_in;
        fn is_named(value) -> Logical = is_named;
        fn overlaps(other) -> Logical = overlaps;
        fn value_in(value) -> Logical = value_in;
        fn value_unique() -> Logical = value_unique;
    }

    evaluated! {
        typed: Val;
        fn lo_index() -> Integer = lo_index;
        fn lo_bound() -> Integer = lo_bound;
        fn hi_bound() -> Integer = hi_bound;
        fn element_at(index) -> Generic = index;
        fn with_element(element) -> Generic = with_element;
        fn after_element(aggregate) -> Generic = after_element;
        fn without_element(element) -> Generic = without_element;
        fn text_length() -> Integer = length;
        fn bit_length() -> Integer = blength;
        fn slice(first, last) -> Generic = slice;
        fn to_number() -> Real = value;
        fn to_text(pattern) -> Text = format;
        fn abs() -> Real = abs;
        fn acos() -> Real = acos;
        fn asin() -> Real = asin;
        fn atan(adjacent) -> Real = atan;
        fn cos() -> Real = cos;
        fn exp() -> Real = exp;
        fn log() -> Real = log;
        fn log2() -> Real = log2;
        fn log10() -> Real = log10;
        fn sin() -> Real = sin;
        fn sqrt() -> Real = sqrt;
        fn tan() -> Real = tan;
        fn pow(exponent) -> Real = pow;
        fn int_div(divisor) -> Integer = int_div;
        fn modulo(divisor) -> Integer = modulo;
        fn join(other) -> Generic = join;
        fn type_of() -> List<Text> = type_of;
        fn roles_of() -> List<Text> = roles_of;
        fn used_in_named(role) -> List<Generic> = used_in_named;
    }

    /// Notes the value as a cause of the violation. It gives false, so that it can follow a condition that has failed.
    fn blame(&self) -> bool {
        blame(self)
    }

    /// The same value as another handle. An attribute that the value lacks is then `?`.
    #[inline]
    fn cast<T: Typed>(&self) -> T {
        T::of(self)
    }

    /// `'SCHEMA.T' IN TYPEOF(self)`.
    #[inline]
    fn is<T: Declared>(&self) -> bool {
        is_of(self, T::ID)
    }

    /// `SIZEOF([names] * TYPEOF(self))`.
    #[inline]
    fn count_types<const N: usize>(&self, types: [TypeId; N]) -> Integer {
        count_types(self, &types)
    }

    /// `self\T`.
    #[inline]
    fn as_entity<T: Declared + Typed>(&self) -> T {
        if self.is::<T>() { self.cast() } else { unset() }
    }

    /// `self\T` as an operand of `||` or `=`.
    fn as_partial<T: Declared + Typed>(&self) -> T {
        typed(partial(self, T::ID))
    }

    /// `self.name`, where only the value tells which attribute is meant.
    fn read_named(&self, name: &str) -> Generic {
        read_named(self, name)
    }

    /// An explicit attribute, read ahead of its time.
    fn peek(&self, attribute: AttributeId) -> Generic {
        peek(self, attribute)
    }

    /// `USEDIN(self, 'SCHEMA.T.ATTRIBUTE')`.
    #[inline]
    fn used_in<T: Declared>(&self, attribute: AttributeId) -> List<T> {
        List::wrap(match self.plain() {
            Plain::Instance(position) => Elements::users_of(position, T::ID, attribute),
            _ => used_in(self, T::ID, attribute),
        })
    }
}

impl Operations for Number {}
impl Operations for Truth {}
impl Operations for AnyItem {}
impl Operations for Text {}
impl Operations for Entity {}
impl Operations for Elements {}
impl Operations for Generic {}

/// None unless both are plain numbers.
#[inline]
fn order(left: Plain, right: Plain) -> Option<Ordering> {
    match (left, right) {
        (Plain::Number(left), Plain::Number(right)) => left.order(right),
        _ => None,
    }
}

/// It is not generic, since each enumeration would have a copy. Where it is inlined, the types are known again.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn equality(left: &dyn Operand, right: &dyn Operand) -> Logical {
    are_equal(left.plain(), right.plain()).unwrap_or_else(|| equal_in_general(left, right))
}

/// None where it takes `eval` to tell.
#[inline]
fn are_equal(left: Plain, right: Plain) -> Option<Logical> {
    let are_equal = match (left, right) {
        (Plain::Number(left), Plain::Number(right)) => left.order(right)?.is_eq(),
        (Plain::Truth(left), Plain::Truth(right)) => left == right,
        (Plain::Item(left, ours), Plain::Item(right, theirs)) if ours == theirs => left == right,
        (Plain::StoredText(segment, text), Plain::Literal(literal)) => {
            is_stored_as(segment, text, literal)
        }
        (Plain::Unset, _) | (_, Plain::Unset) => return Some(Logical::Unknown),
        _ => return None,
    };
    Some(are_equal.into())
}

fn equal_in_general(left: &dyn Operand, right: &dyn Operand) -> Logical {
    evaluate_both(left, right, |cx, left, right| cx.eq(left, right))
}

fn same_in_general(left: &dyn Operand, right: &dyn Operand) -> Logical {
    evaluate_both(left, right, |cx, left, right| cx.same(left, right))
}

fn among_in_general(element: &dyn Operand, candidates: Vec<Val>) -> Logical {
    let candidates: Vec<_> = candidates.iter().collect();
    evaluate(element, |cx, element| cx.is_among(element, &candidates))
}

#[inline(never)]
fn truth_in_general(value: &dyn Operand) -> Logical {
    value.as_val().truth()
}

fn size_in_general(aggregate: &dyn Operand) -> Integer {
    typed(evaluate(aggregate, |cx, aggregate| cx.size_of(aggregate)))
}

fn hi_index_in_general(aggregate: &dyn Operand) -> Integer {
    typed(evaluate(aggregate, |cx, aggregate| cx.hi_index(aggregate)))
}

fn blame(value: &dyn Operand) -> bool {
    evaluate(value, |cx, value| cx.blame(value))
}

#[inline]
fn is_of(value: &impl Operand, ty: TypeId) -> bool {
    #[cfg_attr(not(debug_assertions), inline)]
    fn is_instance_of(position: u32, ty: TypeId) -> bool {
        with_cx(|cx| match cx.is_instance_of(position, ty) {
            Ok(answer) => answer,
            Err(_) => in_general(&Entity::Stored(position), ty),
        })
    }

    fn in_general(value: &dyn Operand, ty: TypeId) -> bool {
        evaluate(value, |cx, value| cx.is(value, ty))
    }

    match value.plain() {
        Plain::Instance(position) => is_instance_of(position, ty),
        _ => in_general(value, ty),
    }
}

fn count_types(value: &dyn Operand, types: &[TypeId]) -> Integer {
    typed(evaluate(value, |cx, value| cx.count_types(value, types)))
}

fn partial(value: &dyn Operand, entity: TypeId) -> Val {
    evaluate(value, |cx, value| cx.part(value, entity))
}

fn read_named(value: &dyn Operand, name: &str) -> Generic {
    Generic(evaluate(value, |cx, value| cx.get_named(value, name)))
}

fn peek(value: &dyn Operand, attribute: AttributeId) -> Generic {
    Generic(evaluate(value, |cx, value| cx.peek(value, attribute)))
}

fn used_in(value: &dyn Operand, entity: TypeId, attribute: AttributeId) -> Elements {
    typed(evaluate(value, |cx, value| {
        cx.used_in(value, entity, attribute)
    }))
}

/// A comparison in an interval.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Less,
    LessOrEqual,
}

impl Order {
    #[inline]
    fn admits(self, order: Ordering) -> bool {
        order.is_lt() || self == Self::LessOrEqual && order.is_eq()
    }
}

/// `{low < item < high}`.
#[inline]
pub fn interval(
    low: impl Operand,
    below: Order,
    item: impl Operand,
    above: Order,
    high: impl Operand,
) -> Logical {
    #[cold]
    fn in_general(operands: [&dyn Operand; 3], orders: [Order; 2]) -> Logical {
        let [low, item, high] = operands.map(Operand::as_val);
        let [includes_low, includes_high] = orders.map(|order| order == Order::LessOrEqual);
        with_cx(|cx| cx.within(&low, includes_low, &item, includes_high, &high))
    }

    match (
        order(low.plain(), item.plain()),
        order(item.plain(), high.plain()),
    ) {
        (Some(lower), Some(upper)) => (below.admits(lower) && above.admits(upper)).into(),
        _ => in_general([&low, &item, &high], [below, above]),
    }
}
