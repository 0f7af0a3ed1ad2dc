//! How generated code describes its schema: a block for each declaration, with its attributes and its rules inside.
//!
//! Nothing in a block counts what other blocks hold, so a change to one declaration changes no other. `linking` makes
//! the flat, numbered tables of a dictionary from it.

use std::panic::RefUnwindSafe;

use super::lists::element;
use super::operand::ToVal;
use super::typed::{Base, Typed};
use crate::Logical;
use crate::dictionary::tables::{self, AttributeId, Subtypes, Type, TypeId, UniqueRule};
use crate::eval::Val;
use crate::ifc::Format;
use crate::sifting::Sift;

pub struct Description {
    /// The schemas of the set; the first is the one that files name.
    pub schemas: &'static [&'static str],
    pub declarations: &'static [Declaration],
    pub routines: &'static [Routine],
    /// For each file, its declarations in the order in which they end.
    pub lines: &'static [&'static [Lines]],
    /// The names under which a schema of the set imports from another: its position, the name, and what is named.
    pub imports: &'static [(u16, &'static str, TypeId)],
    /// None in a debug build, which is quicker to compile without it.
    pub sift: Option<Sift>,
    /// Whether the schema covers only part of what files hold.
    pub is_partial: bool,
}

/// An entity or a type.
pub struct Declaration {
    pub name: &'static str,
    /// A position in [`Description::schemas`].
    pub schema: u16,
    pub form: Form,
    pub subtypes: &'static [Subtypes],
    pub attributes: &'static [Attribute],
    pub unique: &'static [UniqueRule],
    pub rules: &'static [Rule],
    pub format: Option<Format>,
    pub is_abstract: bool,
    /// Its attributes are not all declared, so its instances are not checked.
    pub is_opaque: bool,
    /// Its rules were left out of a generated subset.
    pub is_unchecked: bool,
}

/// The base of each generated [`Declaration`].
pub const DECLARATION: Declaration = Declaration {
    name: "",
    schema: 0,
    form: Form::Entity(&[]),
    subtypes: &[],
    attributes: &[],
    unique: &[],
    rules: &[],
    format: None,
    is_abstract: false,
    is_opaque: false,
    is_unchecked: false,
};

pub enum Form {
    /// With its supertypes.
    Entity(&'static [TypeId]),
    Defined(Type),
    /// The enumeration at the root of its `BASED_ON` chain, and its items in upper case.
    Enumeration(TypeId, &'static [&'static str]),
    Select(&'static [TypeId]),
    /// A type that is defined on this select.
    RenamedSelect(&'static [TypeId; 1]),
}

pub struct Attribute {
    pub(super) declared: tables::Attribute,
    pub(super) derivation: Option<&'static dyn Evaluate>,
}

const fn stored(declared: tables::Attribute) -> Attribute {
    Attribute {
        declared,
        derivation: None,
    }
}

pub const fn required(name: &'static str, ty: Type) -> Attribute {
    stored(tables::required(name, ty))
}

pub const fn optional(name: &'static str, ty: Type) -> Attribute {
    stored(tables::optional(name, ty))
}

pub const fn inverse(
    name: &'static str,
    ty: Type,
    entity: TypeId,
    attribute: AttributeId,
) -> Attribute {
    stored(tables::inverse(name, ty, entity, attribute))
}

pub const fn derived(name: &'static str, ty: Type, derivation: &'static dyn Evaluate) -> Attribute {
    Attribute {
        // Linking numbers the expression.
        declared: tables::derived(name, ty, 0),
        derivation: Some(derivation),
    }
}

impl Attribute {
    pub const fn redeclares(self, original: AttributeId) -> Self {
        Self {
            declared: self.declared.redeclares(original),
            ..self
        }
    }
}

/// A WHERE rule of an entity or a type.
pub struct Rule {
    pub label: &'static str,
    pub text: &'static str,
    /// The paths from `SELF` whose values a finding shows, such as `Position.Dim`, between spaces.
    pub shows: &'static str,
    pub code: &'static dyn Holds,
}

/// What has code, and is no part of one entity or type.
pub enum Routine {
    /// A function, a procedure or a constant, by its name.
    Algorithm(&'static str),
    /// A bound or a width that is an expression.
    Bound(&'static dyn Evaluate),
    Global {
        name: &'static str,
        entities: &'static [TypeId],
        clauses: &'static [Clause],
        /// Runs the statements, and then the clause with this label.
        code: fn(&str) -> bool,
        is_agreement: bool,
    },
}

/// A WHERE clause of a global rule.
pub struct Clause {
    pub label: &'static str,
    pub text: &'static str,
    /// `@message`.
    pub message: Option<&'static str>,
    /// `@severity warning`.
    pub is_warning: bool,
}

/// The base of each generated [`Clause`].
pub const CLAUSE: Clause = Clause {
    label: "",
    text: "",
    message: None,
    is_warning: false,
};

/// Where a declaration stands in its file.
///
/// The first number says how many lines after the end of the declaration before it this one ends. The others say how
/// many lines above its own end each of its parts starts.
pub enum Lines {
    /// The parts are its WHERE rules, and then its derived attributes.
    OfType(TypeId, u32, &'static [u32]),
    /// The parts are the clauses of a global rule, or else just the head.
    OfRoutine(u32, u32, &'static [u32]),
}

/// A method of a handle: a WHERE rule, a derivation or a bound.
pub struct Method<T, R>(pub fn(&T) -> R);

pub trait Holds: Sync + RefUnwindSafe {
    /// False only if the rule is violated.
    fn holds_for(&self, this: &Val) -> bool;
}

/// A rule gives a [`Logical`], or a `bool` that is true for UNKNOWN too.
impl<T: Typed, R: Into<Logical>> Holds for Method<T, R> {
    fn holds_for(&self, this: &Val) -> bool {
        self.0(&T::wrap(T::Base::from_ref(this)))
            .into()
            .may_be_true()
    }
}

pub trait Evaluate: Sync + RefUnwindSafe {
    fn value_for(&self, this: &Val) -> Val;
}

impl<T: Typed, R: Typed> Evaluate for Method<T, R> {
    fn value_for(&self, this: &Val) -> Val {
        self.0(&element(this)).to_val()
    }
}
