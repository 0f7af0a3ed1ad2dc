//! The type of each value in a plan.

use ifc_express_schema::resolved::{AlgorithmKind, Body, SchemaSet, Type, TypeId};

/// An aggregate can be its own element through a defined type. Below this many levels its elements count as generic.
const DEEPEST_AGGREGATE: usize = 8;

/// A type as far as it matters to the code of a rule: without defined types, bounds and widths.
///
/// It says what the schema declares. A file may hold something else, so a back end uses it to choose a Rust type or a
/// quick way, and never to decide what a value means.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Sort {
    Integer,
    /// `REAL` or `NUMBER`.
    Real,
    /// `LOGICAL` or `BOOLEAN`.
    Truth,
    Text,
    Bits,
    /// An item of this enumeration.
    Item(TypeId),
    /// An entity or a select.
    Declared(TypeId),
    /// Any kind of aggregate.
    List(Box<Self>),
    #[default]
    Generic,
}

impl Sort {
    pub fn of(schema: &SchemaSet, ty: &Type) -> Self {
        Self::at_depth(schema, ty, 0)
    }

    fn at_depth(schema: &SchemaSet, ty: &Type, depth: usize) -> Self {
        match schema.base(ty) {
            Type::Integer => Self::Integer,
            Type::Real | Type::Number => Self::Real,
            Type::Boolean | Type::Logical => Self::Truth,
            Type::String(_) => Self::Text,
            Type::Binary(_) => Self::Bits,
            &Type::Named(id) if matches!(schema[id].body, Body::Enumeration(_)) => Self::Item(id),
            &Type::Named(id) => Self::Declared(id),
            Type::Aggregate(aggregate) if depth < DEEPEST_AGGREGATE => {
                Self::at_depth(schema, &aggregate.element, depth + 1).list()
            }
            Type::Aggregate(_) | Type::Generic => Self::Generic,
        }
    }

    /// What a function gives.
    pub fn of_result(schema: &SchemaSet, kind: &AlgorithmKind) -> Self {
        match kind {
            AlgorithmKind::Function(result) => Self::of(schema, result),
            AlgorithmKind::Procedure | AlgorithmKind::GlobalRule { .. } => Self::Generic,
        }
    }

    /// An aggregate of these.
    pub fn list(self) -> Self {
        Self::List(Box::new(self))
    }

    /// The sort of `self[index]`.
    pub fn element(&self) -> Self {
        match self {
            Self::List(element) => (**element).clone(),
            _ => Self::Generic,
        }
    }

    /// The sort of `self + right`, `self - right` or `self * right`.
    pub(super) fn combined_with(self, right: &Self) -> Self {
        match (self, right) {
            (Self::Integer, Self::Integer) => Self::Integer,
            (Self::Integer, Self::Real) | (Self::Real, Self::Integer | Self::Real) => Self::Real,
            (Self::Text, Self::Text) => Self::Text,
            (list @ Self::List(_), _) => list,
            _ => Self::Generic,
        }
    }
}
