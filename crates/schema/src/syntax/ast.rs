//! A schema as it is written. It borrows its names from the source.

use crate::resolved::{AggregateKind, Literal, Operator, Prefix};
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub struct Name<'s> {
    pub text: &'s str,
    /// In lower case.
    pub key: &'s str,
    pub span: Span,
}

/// The remarks beside a declaration.
#[derive(Clone, Debug, Default)]
pub struct Remarks {
    pub text: String,
    pub annotations: Vec<Annotation>,
}

/// A line of a remark such as `@default 0`.
#[derive(Clone, Debug)]
pub struct Annotation {
    pub name: &'static str,
    pub argument: String,
    pub span: Span,
}

pub struct SchemaDeclaration<'s> {
    pub name: Name<'s>,
    pub remarks: Remarks,
    pub interfaces: Vec<Interface<'s>>,
    pub declarations: Vec<Declaration<'s>>,
    /// Whether a syntax error may have hidden names that it imports or declares.
    pub is_damaged: bool,
}

pub struct Interface<'s> {
    pub is_use: bool,
    pub schema: Name<'s>,
    /// Each name and the one that it gets here. None stands for all.
    pub imports: Vec<(Name<'s>, Name<'s>)>,
}

pub struct Declaration<'s> {
    pub name: Name<'s>,
    pub remarks: Remarks,
    pub body: Body<'s>,
    pub span: Span,
}

pub enum Body<'s> {
    Entity(Entity<'s>),
    Type(Underlying<'s>, Vec<DomainRule<'s>>),
    Algorithm(Algorithm<'s>),
    Constant(Type<'s>, Expr<'s>),
    SubtypeConstraint {
        entity: Name<'s>,
        is_abstract: bool,
        total_over: Vec<Name<'s>>,
        subtypes: Option<Subtypes<'s>>,
    },
    /// It does not parse. Its name is kept so that uses of it are not reported too.
    Broken {
        is_type: bool,
    },
}

pub enum Underlying<'s> {
    Defined(Type<'s>),
    Enumeration(Choices<'s>),
    Select(Choices<'s>),
}

/// The items of an enumeration or the members of a select.
pub struct Choices<'s> {
    pub is_extensible: bool,
    pub is_generic_entity: bool,
    pub based_on: Option<Name<'s>>,
    pub names: Vec<(Name<'s>, Remarks)>,
}

#[derive(Clone)]
pub enum Type<'s> {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    Generic,
    String(Option<Width<'s>>),
    Binary(Option<Width<'s>>),
    Named(Name<'s>),
    Aggregate(Box<Aggregate<'s>>),
}

#[derive(Clone)]
pub struct Width<'s> {
    pub length: Expr<'s>,
    pub is_fixed: bool,
}

#[derive(Clone)]
pub struct Aggregate<'s> {
    pub kind: AggregateKind,
    pub bounds: Option<[Expr<'s>; 2]>,
    pub has_optional_elements: bool,
    pub is_unique: bool,
    pub element: Type<'s>,
    pub span: Span,
}

#[derive(Default)]
pub struct Entity<'s> {
    pub is_abstract: bool,
    pub subtypes: Option<Subtypes<'s>>,
    pub supertypes: Vec<Name<'s>>,
    pub attributes: Vec<Attribute<'s>>,
    pub unique: Vec<UniqueRule<'s>>,
    pub rules: Vec<DomainRule<'s>>,
}

pub enum Subtypes<'s> {
    Only(Name<'s>),
    OneOf(Vec<Self>),
    And(Vec<Self>),
    AndOr(Vec<Self>),
}

#[derive(Clone, Copy)]
pub struct AttributeName<'s> {
    pub name: Name<'s>,
    /// The entity and the attribute of `SELF\entity.attribute`.
    pub inherited: Option<(Name<'s>, Name<'s>)>,
}

pub struct Attribute<'s> {
    pub name: AttributeName<'s>,
    pub remarks: Remarks,
    pub ty: Type<'s>,
    pub role: Role<'s>,
    pub span: Span,
}

pub enum Role<'s> {
    Explicit {
        is_optional: bool,
    },
    Derived(Expr<'s>),
    Inverse {
        entity: Option<Name<'s>>,
        attribute: Name<'s>,
    },
}

pub struct UniqueRule<'s> {
    pub label: Option<Name<'s>>,
    pub attributes: Vec<AttributeName<'s>>,
}

pub struct DomainRule<'s> {
    pub label: Option<Name<'s>>,
    pub remarks: Remarks,
    pub condition: Expr<'s>,
    /// The condition on one line, without remarks.
    pub text: String,
}

/// A function, a procedure or a global rule.
#[derive(Default)]
pub struct Algorithm<'s> {
    pub parameters: Vec<Variable<'s>>,
    pub result: Option<Type<'s>>,
    /// Of a global rule.
    pub entities: Vec<Name<'s>>,
    pub declarations: Vec<Declaration<'s>>,
    pub locals: Vec<Variable<'s>>,
    pub body: Vec<Statement<'s>>,
    pub rules: Vec<DomainRule<'s>>,
}

pub struct Variable<'s> {
    pub name: Name<'s>,
    pub ty: Type<'s>,
    pub is_var: bool,
    pub initial: Option<Expr<'s>>,
}

pub enum Statement<'s> {
    Assign(Expr<'s>, Expr<'s>),
    Call(Name<'s>, Vec<Expr<'s>>),
    If(Expr<'s>, Vec<Self>, Vec<Self>),
    Case(Expr<'s>, Vec<(Vec<Expr<'s>>, Vec<Self>)>, Vec<Self>),
    Repeat(Box<Repeat<'s>>),
    Alias(Name<'s>, Expr<'s>, Vec<Self>),
    Return(Option<Expr<'s>>, Remarks, Span),
    Escape(Span),
    Skip(Span),
}

pub struct Repeat<'s> {
    /// The variable, with its first value, its last and perhaps its increment.
    pub counter: Option<(Name<'s>, Vec<Expr<'s>>)>,
    pub while_condition: Option<Expr<'s>>,
    pub until_condition: Option<Expr<'s>>,
    pub body: Vec<Statement<'s>>,
}

#[derive(Clone)]
pub struct Expr<'s> {
    pub kind: ExprKind<'s>,
    pub span: Span,
    pub depth: usize,
    pub is_bracketed: bool,
}

#[derive(Clone)]
pub enum ExprKind<'s> {
    Literal(Literal),
    Name(Name<'s>),
    Call(Name<'s>, Vec<Expr<'s>>),
    Attribute(Box<Expr<'s>>, Name<'s>),
    Group(Box<Expr<'s>>, Name<'s>),
    /// The value, and one index or two.
    Index(Box<Expr<'s>>, Vec<Expr<'s>>),
    Prefix(Prefix, Box<Expr<'s>>),
    Binary(Operator, Box<[Expr<'s>; 2]>),
    /// Each flag makes its comparison `<=`.
    Interval(Box<[Expr<'s>; 3]>, [bool; 2]),
    /// Each element, and how often it is repeated.
    Aggregate(Vec<(Expr<'s>, Option<Expr<'s>>)>),
    /// The variable, the source and the condition.
    Query(Name<'s>, Box<[Expr<'s>; 2]>),
}
