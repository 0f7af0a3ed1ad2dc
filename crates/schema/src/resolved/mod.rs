//! The resolved schema: every name is an id. `resolve` builds it, and the other modules only read it.

mod deferred;
mod expression;
mod print;
mod queries;
mod types;

use std::sync::Arc;

pub use deferred::Deferred;
pub use expression::*;
pub use print::{Printer, Renames};
pub use queries::reachable;
pub use types::*;

use crate::source::{Source, Span};

/// A set of `SCHEMA` declarations.
#[derive(Clone, Default)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct SchemaSet {
    #[cfg_attr(feature = "compiled", serde(skip))]
    pub sources: Vec<Arc<Source>>,
    /// The first is the one that files name.
    pub modules: Vec<Module>,
    /// Entities and types, by name.
    pub types: Vec<TypeDeclaration>,
    /// Those of one entity are adjacent.
    pub attributes: Vec<Attribute>,
    pub algorithms: Vec<Algorithm>,
    pub constants: Vec<Constant>,
    pub variables: Vec<Variable>,
    /// The bounds and widths that are no literals.
    pub bounds: Vec<Expr>,
}

macro_rules! ids {
    ($($id:ident: $table:ident of $element:ty;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
        pub struct $id(pub usize);

        impl std::ops::Index<$id> for SchemaSet {
            type Output = $element;

            fn index(&self, id: $id) -> &$element {
                &self.$table[id.0]
            }
        }

        impl std::ops::IndexMut<$id> for SchemaSet {
            fn index_mut(&mut self, id: $id) -> &mut $element {
                &mut self.$table[id.0]
            }
        }
    )*};
}

ids! {
    ModuleId: modules of Module;
    TypeId: types of TypeDeclaration;
    AttributeId: attributes of Attribute;
    AlgorithmId: algorithms of Algorithm;
    ConstantId: constants of Constant;
    VariableId: variables of Variable;
    BoundId: bounds of Expr;
}

/// One `SCHEMA`.
#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct Module {
    pub name: String,
    pub doc: String,
    /// The entities and types that it imports, each with its name here.
    pub imports: Vec<(String, TypeId)>,
    /// `@partial`: files hold entities that it does not declare.
    pub is_partial: bool,
    /// `@agreement`: its global rules are run only on request, and their findings are of a kind of their own.
    pub is_agreement: bool,
}

/// What every declaration has.
#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct Head {
    pub name: String,
    pub doc: String,
    pub module: ModuleId,
    /// The algorithm that declares it, if the schema does not.
    pub parent: Option<AlgorithmId>,
    pub span: Span,
}

/// An entity or a type.
#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct TypeDeclaration {
    pub head: Head,
    pub body: Body,
    pub rules: Vec<DomainRule>,
    pub default: Option<DefaultValue>,
}

#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub enum Body {
    Entity(Entity),
    Defined(Type),
    Enumeration(Choices<Item>),
    Select(Choices<TypeId>),
}

/// The items of an enumeration or the members of a select.
#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct Choices<T> {
    /// With those of the types that it is based on, and of those that extend it.
    pub all: Vec<T>,
    pub is_extensible: bool,
    /// The type at the root of its `BASED_ON` chain.
    pub family: TypeId,
}

#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct Item {
    pub name: String,
    pub doc: String,
}

#[derive(Clone, Default)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct Entity {
    pub is_abstract: bool,
    pub supertypes: Vec<TypeId>,
    pub subtypes: Vec<TypeId>,
    /// Its supertypes at any height and then itself, in the order in which a file lists their attributes.
    pub lineage: Vec<TypeId>,
    pub constraints: Vec<Subtypes>,
    pub own_attributes: std::ops::Range<usize>,
    /// The last declaration of each attribute, inherited ones too. Those that a file lists come first, in that order.
    pub attributes: Vec<AttributeId>,
    pub unique: Vec<UniqueRule>,
    /// `@opaque`: its attributes are not all declared.
    pub is_opaque: bool,
    /// `@properties`.
    pub is_property_set: bool,
}

/// A supertype expression, or a `TOTAL_OVER`.
#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub enum Subtypes {
    Only(TypeId),
    OneOf(Vec<Self>),
    And(Vec<Self>),
    AndOr(Vec<Self>),
    TotalOver(Vec<TypeId>),
}

#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct Attribute {
    pub name: String,
    /// `@name`: what users call it, where EXPRESS forbids that name.
    pub published_name: Option<String>,
    pub doc: String,
    pub owner: TypeId,
    pub ty: Type,
    pub role: Role,
    /// Where it was first declared: itself, unless this is a redeclaration.
    pub original: AttributeId,
    pub default: Option<DefaultValue>,
    pub span: Span,
}

#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub enum Role {
    Explicit {
        is_optional: bool,
    },
    Derived(Expr),
    Inverse {
        entity: TypeId,
        attribute: AttributeId,
    },
}

/// The argument of `@default`, which fits the type that it is for.
#[derive(Clone, PartialEq)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub enum DefaultValue {
    Literal(Literal),
    /// The position among the items of the enumeration.
    Item(usize),
    List(Vec<Self>),
}

#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct UniqueRule {
    pub label: String,
    pub attributes: Vec<AttributeId>,
}

#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct DomainRule {
    pub label: String,
    pub doc: String,
    pub condition: Deferred<Expr>,
    pub span: Span,
    /// The condition on one line.
    pub text: String,
    /// `@message`: what a finding says in place of the condition.
    pub message: Option<String>,
    /// `@severity warning`.
    pub is_warning: bool,
}

#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct Algorithm {
    pub head: Head,
    pub kind: AlgorithmKind,
    pub parameters: Vec<VariableId>,
    pub locals: Vec<(VariableId, Option<Expr>)>,
    pub body: Deferred<Vec<Statement>>,
}

#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub enum AlgorithmKind {
    Function(Type),
    Procedure,
    GlobalRule {
        entities: Vec<TypeId>,
        rules: Vec<DomainRule>,
    },
}

#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct Constant {
    pub head: Head,
    pub ty: Type,
    pub value: Expr,
}

#[derive(Clone)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    /// The algorithm whose parameter or local it is; none for that of a query, a loop or an alias.
    pub owner: Option<AlgorithmId>,
    /// A `VAR` parameter.
    pub is_var: bool,
    pub is_assigned: bool,
    /// Whether an algorithm inside its owner uses it.
    pub is_captured: bool,
}
