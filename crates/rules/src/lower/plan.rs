//! The routines of a plan. Each node stands for one call of the runtime, or one construct of Rust.

use ifc_express_runtime::Logical;
use ifc_express_runtime::backend::{Cx, Val};

use ifc_express_schema::resolved::{
    AlgorithmId, AttributeId, ConstantId, Type, TypeId, VariableId,
};

pub use super::sorts::Sort;

/// An operation of the runtime: the name that generated code calls it by, and the method of `Cx` that does it.
#[derive(Clone, Copy)]
pub struct Method<F> {
    pub name: &'static str,
    pub run: F,
}

pub type Unary<T> = Method<fn(&Cx, &Val) -> T>;
pub type Binary<T> = Method<fn(&Cx, &Val, &Val) -> T>;

/// The [`Method`] of this name. The arguments only show how many it takes. After `as` stands its name in generated
/// code, where that differs.
macro_rules! method {
    ($name:ident($($argument:ident),*)) => {
        method!($name($($argument),*) as $name)
    };
    ($name:ident($($argument:ident),*) as $printed:ident) => {
        $crate::lower::plan::Method {
            name: stringify!($printed),
            run: |cx, $($argument),*| cx.$name($($argument),*),
        }
    };
}

pub(super) use method;

pub struct Routine<'s, Body> {
    /// The name and the line that a failure in it is placed at. A routine with one counts towards the depth of calls.
    pub origin: Option<(String, u32)>,
    /// The entity or the type that `SELF` is of.
    pub subject: Option<TypeId>,
    pub locals: Vec<Local<'s>>,
    /// The types that [`Value::Conform`] converts to. No bound in them is an expression.
    pub targets: Vec<Type>,
    pub body: Body,
}

/// A position in [`Routine::locals`].
pub type LocalId = usize;

pub struct Local<'s> {
    pub name: &'s str,
    pub sort: Sort,
    pub holding: Holding,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Holding {
    Owned,
    /// A parameter.
    Reference,
    /// A `VAR` parameter.
    MutableReference,
    /// The element of a query or a search.
    Element,
}

/// A variable that the algorithms inside its owner use too.
#[derive(Clone, Copy)]
pub struct Shared {
    /// Which of the enclosing algorithms that share variables owns it, outermost first.
    pub level: usize,
    pub slot: usize,
    pub variable: VariableId,
}

pub struct Expression<'s> {
    /// Where the runtime remembers the value, if it does.
    pub site: Option<u32>,
    /// What the attribute or the constant is declared as.
    pub sort: Sort,
    pub value: Value<'s>,
}

pub struct Algorithm<'s> {
    /// The first locals are its parameters.
    pub parameters: usize,
    /// How many levels of shared variables it is given.
    pub levels: usize,
    /// Whether it adds one of its own.
    pub shares: bool,
    /// Where the runtime remembers the result by the arguments, if it does.
    pub site: Option<u32>,
    /// How many of the first statements try a search of the runtime's, before those that the schema has.
    pub shortcut: usize,
    pub statements: Vec<Statement<'s>>,
    /// Of a global rule: what must hold after the statements.
    pub clauses: Vec<Condition<'s>>,
}

#[derive(Clone, Copy)]
pub struct Callee {
    pub id: AlgorithmId,
    /// How many levels of shared variables it takes.
    pub levels: usize,
    /// Whether the caller has those. A constant does not.
    pub has_levels: bool,
}

pub enum Value<'s> {
    Unset,
    Integer(i64),
    Real(f64),
    Text(&'s str),
    /// Zeros and ones.
    Bits(&'s str),
    /// A position among the items, and the enumeration if that is known.
    Item(usize, Option<TypeId>),
    This,
    Local(LocalId),
    Element(LocalId),
    Shared(Shared),
    /// Evaluated once for all elements of the query that binds the local, and kept at this position.
    Invariant(LocalId, usize, Box<Self>),
    Constant(ConstantId),
    Population(TypeId),
    Truth(Box<Truth<'s>>),
    Get(Box<Self>, AttributeId),
    Peek(Box<Self>, AttributeId),
    GetNamed(Box<Self>, &'s str),
    Group(Box<Self>, TypeId),
    Part(Box<Self>, TypeId),
    UsedIn(Box<Self>, TypeId, AttributeId),
    Index(Box<[Self; 2]>),
    Slice(Box<[Self; 3]>),
    /// `SIZEOF`.
    Size(Box<Self>),
    HiIndex(Box<Self>),
    /// With the sort of its result, as the next three have.
    Arithmetic(Arithmetic, Sort, Box<[Self; 2]>),
    Negated(Sort, Box<Self>),
    Unary(Unary<Val>, Sort, Box<Self>),
    Binary(Binary<Val>, Sort, Box<[Self; 2]>),
    /// An aggregate, with the bounds that it gets.
    Bounded(Box<[Self; 3]>),
    OrElse(Box<[Self; 2]>),
    WithType(Box<Self>, TypeId),
    /// To the type at this position in [`Routine::targets`].
    Conform(Box<Self>, usize),
    List(Vec<Self>),
    /// Each element, and how often it is repeated.
    Repeated(Vec<[Self; 2]>),
    Query(Box<Query<'s>>),
    Count(Box<Query<'s>>),
    CountTypes(Box<Self>, Vec<TypeId>),
    Call(Callee, Vec<Self>),
    /// A function of the runtime's, by its position in their table.
    Provided(usize, Vec<Self>),
    Construct(TypeId, Vec<Self>),
    Search(Box<Search<'s>>),
    Fail(&'s str),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Comparison {
    Equal,
    NotEqual,
    /// `:=:`.
    Same,
    NotSame,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
}

pub struct Query<'s> {
    pub source: Value<'s>,
    pub element: LocalId,
    pub condition: Condition<'s>,
    /// Whether the condition calls a function, and is the same for all instances of an entity.
    pub is_by_type: bool,
}

/// An expression over one instance.
pub struct Link<'s> {
    pub instance: LocalId,
    pub value: Value<'s>,
}

/// A search of the runtime's that stands in for a recursive function.
pub enum Search<'s> {
    Reach {
        start: Value<'s>,
        avoided: Value<'s>,
        next: Link<'s>,
    },
    Gather {
        site: u32,
        start: Value<'s>,
        own: Link<'s>,
        next: Link<'s>,
    },
    Holders {
        members: Value<'s>,
        inverse: AttributeId,
        population: Value<'s>,
    },
    IsAcyclic {
        site: u32,
        context: Vec<Value<'s>>,
        start: Value<'s>,
        avoided: Value<'s>,
        key: Link<'s>,
        next: Link<'s>,
    },
}

/// TRUE, FALSE or UNKNOWN.
pub enum Truth<'s> {
    Literal(Logical),
    Flag(Box<Condition<'s>>),
    Of(Value<'s>),
    Not(Box<Self>),
    And(Box<[Self; 2]>),
    Or(Box<[Self; 2]>),
    Xor(Box<[Self; 2]>),
    /// With the sort of the left operand, or of the right where only that has one.
    Compare(Comparison, Sort, [Value<'s>; 2]),
    Unary(Unary<Logical>, Value<'s>),
    Binary(Binary<Logical>, [Value<'s>; 2]),
    /// Each flag makes its comparison `<=`.
    Within(Box<[Value<'s>; 3]>, [bool; 2]),
    Among(Value<'s>, Vec<Value<'s>>),
    None(Box<Query<'s>>),
    NoneToBlame(Box<Query<'s>>),
}

/// What is asked of a truth value.
#[derive(Clone, Copy, PartialEq)]
pub enum Test {
    IsTrue,
    IsFalse,
    MayBeTrue,
    MayBeFalse,
}

/// A `bool`.
pub enum Condition<'s> {
    Test(Test, Truth<'s>),
    Exists(Value<'s>),
    Is(Value<'s>, TypeId),
    Not(Box<Self>),
    Both(Box<[Self; 2]>),
    Either(Box<[Self; 2]>),
    /// False, having noted the value as a cause of the violation.
    Blame(Value<'s>),
}

pub enum Statement<'s> {
    Let(LocalId, Value<'s>),
    Set(LocalId, Value<'s>),
    Share(Shared, Value<'s>),
    Change(LocalId, Change<'s>),
    Perform(Callee, Vec<Argument<'s>>),
    Evaluate(Value<'s>),
    Blame(Value<'s>),
    If(Condition<'s>, Vec<Self>, Vec<Self>),
    /// The first block whose condition holds, or else the last.
    Choose(Vec<(Condition<'s>, Vec<Self>)>, Vec<Self>),
    /// The counter, with its first value, its last and its increment.
    Loop(Option<(LocalId, Box<[Value<'s>; 3]>)>, Vec<Self>),
    /// Runs the statements, unless the runtime remembers what they left in `outputs` for the same `input`.
    Remembered {
        site: u32,
        input: LocalId,
        outputs: Vec<LocalId>,
        statements: Vec<Self>,
    },
    Return(Option<Value<'s>>),
    Break,
    Continue,
}

/// A change of a local in place. No value in it reads that local.
pub enum Change<'s> {
    With(Method<fn(&Cx, &mut Val, &Val)>, Value<'s>),
    WithTwo(Method<fn(&Cx, &mut Val, &Val, &Val)>, [Value<'s>; 2]),
    Assign(Vec<Step<'s>>, Value<'s>),
}

/// One qualifier on the left of an assignment.
pub enum Step<'s> {
    Attribute(AttributeId),
    Named(&'s str),
    Index(Value<'s>),
    Slice([Value<'s>; 2]),
}

pub enum Argument<'s> {
    Value(Value<'s>),
    Changed(LocalId),
}
