//! The comparisons, qualifiers and built-in functions, as methods of every handle.

use super::lists::List;
use super::types::{Declared, Generic, Integer, Operand, Real, Text, Typed, conform, values_of};
use crate::Logical;
use crate::dictionary::tables::{AttributeId, BAG, LIST, SET, Type, TypeId};
use crate::eval::with_cx;
use crate::eval::{Step, Val};

/// Declares methods that each call the method of `Cx` that follows the `=`, and pass its result through `$wrap`.
macro_rules! operations {
    ($wrap:path: $raw:ty; $(fn $name:ident($($operand:ident),*) -> $result:ty = $method:ident;)*) => {$(
        #[inline]
        pub fn $name(&self $(, $operand: impl Operand)*) -> $result {
            fn run(this: &Val $(, $operand: Val)*) -> $raw {
                with_cx(|cx| cx.$method(this $(, &$operand)*))
            }

            $wrap(run(&self.0 $(, $operand.to_val())*))
        }
    )*};
}

/// Declares methods that change a variable in place.
macro_rules! changes {
    ($(fn $name:ident($($operand:ident),*);)*) => {$(
        pub fn $name(&mut self $(, $operand: impl Operand)*) {
            fn run(this: &mut Val $(, $operand: Val)*) {
                with_cx(|cx| cx.$name(this $(, &$operand)*));
            }

            run(&mut self.0 $(, $operand.to_val())*);
        }
    )*};
}

impl Generic {
    operations! {
        std::convert::identity: Logical;

        fn equals(other) -> Logical = eq;
        fn differs(other) -> Logical = ne;
        fn is_same(other) -> Logical = same;
        fn is_not_same(other) -> Logical = not_same;
        fn less_than(other) -> Logical = lt;
        fn more_than(other) -> Logical = gt;
        fn at_most(other) -> Logical = le;
        fn at_least(other) -> Logical = ge;

        fn like(pattern) -> Logical = like;
        fn odd() -> Logical = odd;
        fn is_in(aggregate) -> Logical = is_in;
        fn is_named(value) -> Logical = is_named;
        fn overlaps(other) -> Logical = overlaps;
        fn value_in(value) -> Logical = value_in;
        fn value_unique() -> Logical = value_unique;
    }

    operations! {
        Typed::wrap: Val;

        fn size() -> Integer = size_of;
        fn lo_index() -> Integer = lo_index;
        fn hi_index() -> Integer = hi_index;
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

    changes! {
        fn push(element);
        fn add_assign(more);
        fn insert(element, position);
        fn remove(position);
        fn ensure_array(lower, upper);
    }

    /// `EXISTS`.
    #[inline]
    pub fn exists(&self) -> bool {
        self.0.exists()
    }

    /// Whatever is no logical, `?` above all, counts as UNKNOWN.
    #[inline]
    pub fn truth(&self) -> Logical {
        self.0.truth()
    }

    /// Whether `self = other` is TRUE or UNKNOWN.
    #[inline]
    pub fn may_equal(&self, other: impl Operand) -> bool {
        self.compared_with(other.to_val()).may_be_true()
    }

    /// Whether `self <> other` is TRUE or UNKNOWN.
    #[inline]
    pub fn may_differ(&self, other: impl Operand) -> bool {
        self.compared_with(other.to_val()).may_be_false()
    }

    fn compared_with(&self, other: Val) -> Logical {
        with_cx(|cx| cx.eq(&self.0, &other))
    }

    /// `{low <= self <= high}`.
    pub fn is_between(&self, low: impl Operand, high: impl Operand) -> Logical {
        interval(low, Order::LessOrEqual, self, Order::LessOrEqual, high)
    }

    /// `self IN [a, b, c]`.
    pub fn is_among(&self, candidates: &[impl Operand]) -> Logical {
        fn run(this: &Val, candidates: Vec<Val>) -> Logical {
            with_cx(|cx| cx.is_among(this, &candidates.iter().collect::<Vec<_>>()))
        }

        run(&self.0, values_of(candidates))
    }

    /// Notes the value as a cause of the violation. It gives false, so that it can follow a condition that has failed.
    pub fn blame(&self) -> bool {
        with_cx(|cx| cx.blame(&self.0))
    }
}

/// Types, and the attributes of entities.
impl Generic {
    /// The same value as another handle. An attribute that the value lacks is then `?`.
    #[inline]
    pub fn cast<T: Typed>(&self) -> T {
        T::wrap(self.to_val())
    }

    /// `'SCHEMA.T' IN TYPEOF(self)`.
    #[inline]
    pub fn is<T: Declared>(&self) -> bool {
        self.is_of(T::ID)
    }

    fn is_of(&self, ty: TypeId) -> bool {
        with_cx(|cx| cx.is(&self.0, ty))
    }

    /// `SIZEOF([names] * TYPEOF(self))`.
    pub fn count_types(&self, types: &[TypeId]) -> Integer {
        Integer::wrap(with_cx(|cx| cx.count_types(&self.0, types)))
    }

    /// `self\T`.
    pub fn as_entity<T: Declared + Typed>(&self) -> T {
        T::wrap(if self.is::<T>() {
            self.to_val()
        } else {
            Val::Unset
        })
    }

    /// `self\T` as an operand of `||` or `=`.
    pub fn as_partial<T: Declared + Typed>(&self) -> T {
        T::wrap(with_cx(|cx| cx.part(&self.0, T::ID)))
    }

    /// What an accessor does.
    pub fn read(&self, attribute: AttributeId) -> Val {
        with_cx(|cx| cx.get(&self.0, attribute))
    }

    /// `self.name`, where only the value tells which attribute is meant.
    pub fn read_named(&self, name: &str) -> Self {
        Self(with_cx(|cx| cx.get_named(&self.0, name)))
    }

    /// An explicit attribute, read ahead of its time.
    pub fn peek(&self, attribute: AttributeId) -> Self {
        Self(with_cx(|cx| cx.peek(&self.0, attribute)))
    }

    /// `USEDIN(self, 'SCHEMA.T.ATTRIBUTE')`.
    pub fn used_in<T: Declared>(&self, attribute: AttributeId) -> List<T> {
        fn run(this: &Val, entity: TypeId, attribute: AttributeId) -> Val {
            with_cx(|cx| cx.used_in(this, entity, attribute))
        }

        List::wrap(run(&self.0, T::ID, attribute))
    }
}

/// What a value becomes when it is assigned to something of another type.
impl Generic {
    pub fn to_real(&self) -> Real {
        self.conform(&Type::Real)
    }

    pub fn to_list<T: Typed>(&self) -> T {
        self.conform(&LIST)
    }

    pub fn to_bag<T: Typed>(&self) -> T {
        self.conform(&BAG)
    }

    pub fn to_set<T: Typed>(&self) -> T {
        self.conform(&SET)
    }

    pub fn conform<T: Typed>(&self, ty: &Type) -> T {
        T::wrap(conform(&self.0, ty))
    }

    /// An aggregate with bounds that are expressions.
    pub fn with_bounds<T: Typed>(&self, lower: impl Operand, upper: impl Operand) -> T {
        fn run(this: &Val, lower: Val, upper: Val) -> Val {
            with_cx(|cx| cx.bounded(this, &lower, &upper))
        }

        T::wrap(run(&self.0, lower.to_val(), upper.to_val()))
    }

    /// `self.path := value`.
    pub fn assign(&mut self, path: &[Part], value: impl Operand) {
        fn run(this: &mut Val, path: &[Part], value: Val) {
            let steps: Vec<_> = path.iter().map(Part::step).collect();
            with_cx(|cx| cx.assign(this, &steps, &value));
        }

        run(&mut self.0, path, value.to_val());
    }
}

/// One qualifier on the left of an assignment.
pub enum Part {
    Attribute(AttributeId),
    Named(&'static str),
    Index(Val),
    Slice(Val, Val),
}

impl Part {
    pub fn at(index: impl Operand) -> Self {
        Self::Index(index.to_val())
    }

    pub fn between(first: impl Operand, last: impl Operand) -> Self {
        Self::Slice(first.to_val(), last.to_val())
    }

    fn step(&self) -> Step<'_> {
        match self {
            Self::Attribute(attribute) => Step::Attribute(*attribute),
            Self::Named(name) => Step::Named(name),
            Self::Index(index) => Step::Index(index),
            Self::Slice(first, last) => Step::Slice(first, last),
        }
    }
}

/// A comparison in an interval.
#[derive(PartialEq)]
pub enum Order {
    Less,
    LessOrEqual,
}

/// `{low < item < high}`.
pub fn interval(
    low: impl Operand,
    below: Order,
    item: impl Operand,
    above: Order,
    high: impl Operand,
) -> Logical {
    fn run([low, item, high]: [Val; 3], below: Order, above: Order) -> Logical {
        with_cx(|cx| {
            cx.within(
                &low,
                below == Order::LessOrEqual,
                &item,
                above == Order::LessOrEqual,
                &high,
            )
        })
    }

    run([low.to_val(), item.to_val(), high.to_val()], below, above)
}
