//! Descriptions of a schema's entities, attributes and types.

use std::fmt;

use super::Dictionary;
use super::tables::{AttributeId, Body, Bound, Kind, Role, Type, TypeId, Width};

/// An entity of a schema.
#[derive(Clone, Copy)]
pub struct EntityInfo {
    pub(crate) schema: &'static Dictionary,
    pub(crate) id: TypeId,
}

/// A defined type, an enumeration or a select of a schema.
#[derive(Clone, Copy)]
pub struct TypeInfo {
    pub(crate) schema: &'static Dictionary,
    pub(crate) id: TypeId,
}

/// An attribute of an entity.
#[derive(Clone, Copy)]
pub struct AttributeInfo {
    pub(crate) schema: &'static Dictionary,
    pub(crate) id: AttributeId,
}

/// Where the value of an attribute comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AttributeKind {
    /// The file holds it.
    Explicit,
    /// An expression gives it.
    Derived,
    /// It is the instances that refer to this one.
    Inverse,
}

impl EntityInfo {
    /// Whether every instance must be of a subtype.
    pub fn is_abstract(self) -> bool {
        self.schema.declaration(self.id).is_abstract
    }

    /// The direct supertypes.
    pub fn supertypes(self) -> impl Iterator<Item = Self> {
        self.schema
            .supertypes(self.id)
            .iter()
            .map(move |&id| Self { id, ..self })
    }

    /// The direct subtypes.
    pub fn subtypes(self) -> impl Iterator<Item = Self> {
        self.schema
            .entities()
            .filter(move |other| self.schema.supertypes(other.id).contains(&self.id))
    }

    /// All attributes, inherited ones too. Those that a file lists come first, in that order.
    pub fn attributes(self) -> impl Iterator<Item = AttributeInfo> {
        self.schema
            .shape(self.id)
            .fields
            .iter()
            .map(move |field| AttributeInfo {
                schema: self.schema,
                id: field.current,
            })
    }

    /// The label and the text of each WHERE rule that this entity itself declares.
    pub fn rules(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.schema
            .declaration(self.id)
            .rules
            .iter()
            .map(|rule| (rule.label, rule.text))
    }
}

impl TypeInfo {
    /// What stands after the `=` of its declaration.
    pub fn underlying(self) -> String {
        match self.schema.declaration(self.id).body {
            Body::Defined(ty) => self.schema.describe(ty),
            Body::Enumeration { .. } => format!(
                "ENUMERATION OF ({})",
                self.items().collect::<Vec<_>>().join(", ")
            ),
            _ => format!("SELECT ({})", self.members().collect::<Vec<_>>().join(", ")),
        }
    }

    /// The items of an enumeration, in upper case; none for another type.
    pub fn items(self) -> impl Iterator<Item = &'static str> {
        self.schema
            .items(self.id)
            .iter()
            .map(|&item| self.schema.tables.items[usize::from(item)])
    }

    /// The names of the direct members of a select; none for another type.
    pub fn members(self) -> impl Iterator<Item = &'static str> {
        let members = if let Body::Select(members) = self.schema.declaration(self.id).body {
            members
        } else {
            &[]
        };
        members
            .iter()
            .map(|&member| self.schema.declaration(member).name)
    }

    /// The label and the text of each WHERE rule that this type itself declares.
    pub fn rules(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.schema
            .declaration(self.id)
            .rules
            .iter()
            .map(|rule| (rule.label, rule.text))
    }
}

impl AttributeInfo {
    /// Whether it is explicit, derived or inverse.
    pub fn kind(self) -> AttributeKind {
        match self.schema.attribute(self.id).role {
            Role::Required | Role::Optional => AttributeKind::Explicit,
            Role::Derived(_) => AttributeKind::Derived,
            Role::Inverse { .. } => AttributeKind::Inverse,
        }
    }

    /// Whether it is declared `OPTIONAL`.
    pub fn is_optional(self) -> bool {
        matches!(self.schema.attribute(self.id).role, Role::Optional)
    }

    /// Its type, in EXPRESS.
    pub fn type_name(self) -> String {
        self.schema.describe(self.schema.attribute(self.id).ty)
    }

    /// The entity that declares it, or redeclares it last.
    pub fn declared_by(self) -> EntityInfo {
        EntityInfo {
            schema: self.schema,
            id: self.schema.owner(self.id),
        }
    }
}

macro_rules! named {
    ($($info:ident: $table:ident),*) => {$(
        impl $info {
            /// The name, as the schema spells it.
            pub fn name(self) -> &'static str {
                self.schema.$table(self.id).name
            }
        }

        impl fmt::Debug for $info {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($info)).field(&self.name()).finish()
            }
        }

        impl fmt::Display for $info {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }

        impl PartialEq for $info {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self.schema, other.schema) && self.id == other.id
            }
        }

        impl Eq for $info {}

        impl std::hash::Hash for $info {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.id.hash(state);
            }
        }
    )*};
}

named!(EntityInfo: declaration, TypeInfo: declaration, AttributeInfo: attribute);

impl Dictionary {
    /// A type, in EXPRESS. A bound that is an expression shows as `...`.
    pub(crate) fn describe(&self, ty: Type) -> String {
        let bound = |bound: Bound, open: &str| match bound {
            Bound::Open => open.to_owned(),
            Bound::At(number) => number.to_string(),
            Bound::Computed(_) => "...".to_owned(),
        };
        let sized = |keyword: &str, width: &Width| match *width {
            Width::Any => keyword.to_owned(),
            Width::AtMost(width) => format!("{keyword}({})", bound(width, "?")),
            Width::Exactly(width) => format!("{keyword}({}) FIXED", bound(width, "?")),
        };

        match ty {
            Type::Text(width) => sized("STRING", width),
            Type::Bits(width) => sized("BINARY", width),
            Type::Named(id) => self.declaration(id).name.to_owned(),
            Type::Many(aggregate) => format!(
                "{} [{}:{}] OF {}{}{}",
                aggregate.kind.keyword(),
                bound(aggregate.lower, "0"),
                bound(aggregate.upper, "?"),
                if aggregate.has_optional_elements {
                    "OPTIONAL "
                } else {
                    ""
                },
                if aggregate.is_unique && aggregate.kind != Kind::Set {
                    "UNIQUE "
                } else {
                    ""
                },
                self.describe(aggregate.element),
            ),
            Type::Integer => "INTEGER".to_owned(),
            Type::Real => "REAL".to_owned(),
            Type::Number => "NUMBER".to_owned(),
            Type::Boolean => "BOOLEAN".to_owned(),
            Type::Logical => "LOGICAL".to_owned(),
            Type::Generic => "GENERIC".to_owned(),
        }
    }
}

impl Dictionary {
    /// The entity of this name, in any case.
    pub fn entity(&'static self, name: &str) -> Option<EntityInfo> {
        self.find(name)
            .filter(|&id| self.is_entity(id))
            .map(|id| EntityInfo { schema: self, id })
    }

    /// The defined type, enumeration or select of this name, in any case.
    pub fn named_type(&'static self, name: &str) -> Option<TypeInfo> {
        self.find(name)
            .filter(|&id| !self.is_entity(id))
            .map(|id| TypeInfo { schema: self, id })
    }

    /// All entities, by name.
    pub fn entities(&'static self) -> impl Iterator<Item = EntityInfo> {
        self.ids()
            .filter(move |&id| self.is_entity(id))
            .map(move |id| EntityInfo { schema: self, id })
    }

    /// All defined types, enumerations and selects, by name.
    pub fn types(&'static self) -> impl Iterator<Item = TypeInfo> {
        self.ids()
            .filter(move |&id| !self.is_entity(id))
            .map(move |id| TypeInfo { schema: self, id })
    }
}
