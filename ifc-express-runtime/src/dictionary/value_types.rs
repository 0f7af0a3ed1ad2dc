//! What kind of value a type holds, for programs that convert values to those of another language.

use std::fmt;

use super::Dictionary;
use super::info::{AttributeInfo, EntityInfo, TypeInfo};
use super::tables::{Body, Type, TypeId};

/// The type of an attribute, of the elements of an aggregate, or under a defined type. It displays as EXPRESS.
#[derive(Clone, Copy)]
pub struct ValueType {
    schema: &'static Dictionary,
    ty: Type,
}

/// What is left of a type when the defined types around it are taken off.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum BaseType {
    /// `INTEGER`.
    Integer,
    /// `REAL`.
    Real,
    /// `NUMBER`.
    Number,
    /// `BOOLEAN`.
    Boolean,
    /// `LOGICAL`.
    Logical,
    /// `STRING`.
    Text,
    /// `BINARY`.
    Binary,
    /// An item of this enumeration.
    Enumeration(TypeInfo),
    /// A value of a member of this select.
    Select(TypeInfo),
    /// An instance of this entity.
    Entity(EntityInfo),
    /// An aggregate with elements of this type.
    Aggregate(ValueType),
    /// Any value.
    Generic,
}

impl ValueType {
    /// What kind of value it holds.
    pub fn base(self) -> BaseType {
        let schema = self.schema;
        match schema.base_of(self.ty) {
            Type::Integer => BaseType::Integer,
            Type::Real => BaseType::Real,
            Type::Number => BaseType::Number,
            Type::Boolean => BaseType::Boolean,
            Type::Logical => BaseType::Logical,
            Type::Text(_) => BaseType::Text,
            Type::Bits(_) => BaseType::Binary,
            Type::Many(aggregate) => BaseType::Aggregate(Self {
                schema,
                ty: aggregate.element,
            }),
            Type::Generic => BaseType::Generic,
            Type::Named(id) => match schema.declaration(id).body {
                Body::Enumeration { .. } => BaseType::Enumeration(TypeInfo { schema, id }),
                Body::Select(_) => BaseType::Select(TypeInfo { schema, id }),
                _ => BaseType::Entity(EntityInfo { schema, id }),
            },
        }
    }
}

impl fmt::Display for ValueType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.schema.describe(self.ty))
    }
}

impl fmt::Debug for ValueType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ValueType({self})")
    }
}

impl AttributeInfo {
    /// Its type.
    pub fn value_type(self) -> ValueType {
        ValueType {
            schema: self.schema,
            ty: self.schema.attribute(self.id).ty,
        }
    }
}

impl TypeInfo {
    /// The type itself.
    pub fn value_type(self) -> ValueType {
        ValueType {
            schema: self.schema,
            ty: Type::Named(self.id),
        }
    }

    /// Whether it is the type of this name, is defined on it, or is a member of that select, at any depth.
    pub fn is_a(self, name: &str) -> bool {
        let schema = self.schema;
        let defined_on = |&id: &TypeId| match schema.declaration(id).body {
            Body::Defined(Type::Named(underlying)) => Some(underlying),
            _ => None,
        };
        let own: Vec<_> = std::iter::successors(Some(self.id), defined_on).collect();

        let mut seen = Vec::new();
        let mut pending: Vec<_> = schema.find(name).into_iter().collect();
        while let Some(id) = pending.pop() {
            if own.contains(&id) {
                return true;
            }
            if let Type::Named(base) = schema.base_of(Type::Named(id))
                && let Body::Select(members) = schema.declaration(base).body
                && !seen.contains(&base)
            {
                seen.push(base);
                pending.extend(members);
            }
        }
        false
    }
}
