//! The flat tables that describe a schema, and the constructors with which both back ends fill them.

use std::ops::Range;

use crate::ifc::Format;

/// Position in [`Tables::declarations`]: entities and types share one numbering.
pub type TypeId = u16;
/// The defined type of a value that has none.
pub(crate) const UNTYPED: TypeId = TypeId::MAX;
/// Position in [`Tables::attributes`].
pub type AttributeId = u16;
/// Position in [`Tables::items`].
pub type ItemId = u16;
/// The number under which the schema's code has a derivation or a bound.
pub type Expression = u32;

pub struct Tables {
    /// The schemas of the set; the first is the one that files name.
    pub schemas: &'static [&'static str],
    pub declarations: &'static [Declaration],
    pub attributes: &'static [Attribute],
    /// The names of all enumeration items, in upper case and sorted.
    pub items: &'static [&'static str],
    pub global_rules: &'static [GlobalRule],
    /// The names under which a schema of the set imports from another: its position, the name, and what is named.
    pub imports: &'static [(u16, &'static str, TypeId)],
    /// Whether the schema covers only part of what files hold.
    pub is_partial: bool,
}

pub struct Declaration {
    pub(crate) name: &'static str,
    pub(crate) schema: u16,
    pub(crate) body: Body,
    pub(crate) rules: &'static [Rule],
    pub(crate) unique: &'static [UniqueRule],
    pub(crate) subtypes: &'static [Subtypes],
    pub(crate) format: Option<Format>,
    pub(crate) is_abstract: bool,
    pub(crate) is_checked: bool,
    pub(crate) is_opaque: bool,
    pub(crate) is_renaming: bool,
}

pub(crate) enum Body {
    Entity {
        supertypes: &'static [TypeId],
        attributes: Range<AttributeId>,
    },
    Defined(Type),
    /// `family` is the enumeration at the root of its `BASED_ON` chain.
    Enumeration {
        items: &'static [ItemId],
        family: TypeId,
    },
    Select(&'static [TypeId]),
}

/// Where the schema states something: the name of a function, a rule or an attribute, and the line.
pub type Origin = (&'static str, u32);

const fn declaration(name: &'static str, body: Body) -> Declaration {
    Declaration {
        name,
        schema: 0,
        body,
        rules: &[],
        unique: &[],
        subtypes: &[],
        format: None,
        is_abstract: false,
        is_checked: true,
        is_opaque: false,
        is_renaming: false,
    }
}

pub const fn entity(
    name: &'static str,
    supertypes: &'static [TypeId],
    attributes: Range<AttributeId>,
) -> Declaration {
    declaration(
        name,
        Body::Entity {
            supertypes,
            attributes,
        },
    )
}

pub const fn defined(name: &'static str, underlying: Type) -> Declaration {
    declaration(name, Body::Defined(underlying))
}

pub const fn enumeration(
    name: &'static str,
    family: TypeId,
    items: &'static [ItemId],
) -> Declaration {
    declaration(name, Body::Enumeration { items, family })
}

pub const fn select(name: &'static str, members: &'static [TypeId]) -> Declaration {
    declaration(name, Body::Select(members))
}

/// A type that is defined on a select. Unlike a select inside another, a file names it.
pub const fn renamed_select(name: &'static str, select: &'static [TypeId; 1]) -> Declaration {
    Declaration {
        is_renaming: true,
        ..declaration(name, Body::Select(select))
    }
}

impl Declaration {
    pub const fn in_schema(self, schema: u16) -> Self {
        Self { schema, ..self }
    }

    pub const fn rules(self, rules: &'static [Rule]) -> Self {
        Self { rules, ..self }
    }

    pub const fn unique(self, unique: &'static [UniqueRule]) -> Self {
        Self { unique, ..self }
    }

    pub const fn subtypes(self, subtypes: &'static [Subtypes]) -> Self {
        Self { subtypes, ..self }
    }

    pub const fn format(self, format: Format) -> Self {
        Self {
            format: Some(format),
            ..self
        }
    }

    pub const fn abstract_entity(self) -> Self {
        Self {
            is_abstract: true,
            ..self
        }
    }

    /// Its rules were left out of a generated subset.
    pub const fn unchecked(self) -> Self {
        Self {
            is_checked: false,
            ..self
        }
    }

    /// It stands for an entity whose attributes are not all declared, so its instances are not checked.
    pub const fn opaque(self) -> Self {
        Self {
            is_opaque: true,
            is_checked: false,
            ..self
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Attribute {
    pub(crate) name: &'static str,
    pub(crate) ty: Type,
    pub(crate) role: Role,
    /// The attribute that this one redeclares, where it was first declared.
    pub(crate) original: Option<AttributeId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    Required,
    Optional,
    Derived(Expression),
    Inverse {
        entity: TypeId,
        attribute: AttributeId,
    },
}

pub const fn required(name: &'static str, ty: Type) -> Attribute {
    Attribute {
        name,
        ty,
        role: Role::Required,
        original: None,
    }
}

pub const fn optional(name: &'static str, ty: Type) -> Attribute {
    Attribute {
        role: Role::Optional,
        ..required(name, ty)
    }
}

pub const fn derived(name: &'static str, ty: Type, expression: Expression) -> Attribute {
    Attribute {
        role: Role::Derived(expression),
        ..required(name, ty)
    }
}

pub const fn inverse(
    name: &'static str,
    ty: Type,
    entity: TypeId,
    attribute: AttributeId,
) -> Attribute {
    Attribute {
        role: Role::Inverse { entity, attribute },
        ..required(name, ty)
    }
}

impl Attribute {
    pub const fn redeclares(self, original: AttributeId) -> Self {
        Self {
            original: Some(original),
            ..self
        }
    }

    pub(crate) fn is_optional(&self) -> bool {
        matches!(self.role, Role::Optional)
    }

    pub(crate) fn is_explicit(&self) -> bool {
        matches!(self.role, Role::Required | Role::Optional)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Type {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    Text(&'static Width),
    Bits(&'static Width),
    Named(TypeId),
    Many(&'static Aggregate),
    Generic,
}

#[derive(Debug)]
pub enum Width {
    Any,
    AtMost(Bound),
    Exactly(Bound),
}

#[derive(Clone, Copy, Debug)]
pub enum Bound {
    Open,
    At(i64),
    Computed(Expression),
}

#[derive(Debug)]
pub struct Aggregate {
    pub kind: Kind,
    pub lower: Bound,
    pub upper: Bound,
    pub element: Type,
    pub is_unique: bool,
    pub has_optional_elements: bool,
}

/// The base of each generated [`Aggregate`].
pub const PLAIN: Aggregate = Aggregate {
    kind: Kind::List,
    lower: Bound::Open,
    upper: Bound::Open,
    element: Type::Generic,
    is_unique: false,
    has_optional_elements: false,
};

// What rules most often convert to.
pub const LIST: Type = Type::Many(&PLAIN);
pub const BAG: Type = Type::Many(&Aggregate {
    kind: Kind::Bag,
    ..PLAIN
});
pub const SET: Type = Type::Many(&Aggregate {
    kind: Kind::Set,
    ..PLAIN
});
pub const AGGREGATE: Type = Type::Many(&Aggregate {
    kind: Kind::Any,
    ..PLAIN
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Array,
    List,
    Bag,
    Set,
    /// `AGGREGATE OF`, and an initialiser that is not yet assigned to anything.
    Any,
}

impl Kind {
    pub(crate) fn keyword(self) -> &'static str {
        ["ARRAY", "LIST", "BAG", "SET", "AGGREGATE"][self as usize]
    }

    pub(crate) fn is_unordered(self) -> bool {
        matches!(self, Self::Bag | Self::Set)
    }
}

#[derive(Debug)]
pub struct Rule {
    pub(crate) label: &'static str,
    pub(crate) text: &'static str,
    /// The number under which the schema's code has it.
    pub(crate) number: u32,
    pub(crate) line: u32,
    /// The paths from `SELF` whose values a finding shows, such as `Position.Dim`, between spaces.
    pub(crate) shows: &'static str,
}

pub const fn rule(
    number: u32,
    label: &'static str,
    line: u32,
    text: &'static str,
    shows: &'static str,
) -> Rule {
    Rule {
        label,
        text,
        number,
        line,
        shows,
    }
}

pub struct UniqueRule(pub &'static str, pub &'static [AttributeId]);

pub struct GlobalRule {
    pub name: &'static str,
    pub entities: &'static [TypeId],
    /// The label, the line and the text of each WHERE clause.
    pub clauses: &'static [(&'static str, u32, &'static str)],
}

/// How a clause of a global rule is reported, from its `@message` and `@severity`.
pub struct Reporting<'a> {
    /// Positions in [`Tables::global_rules`], and among that rule's clauses.
    pub rule: usize,
    pub clause: usize,
    /// Empty if it has none.
    pub message: &'a str,
    pub is_warning: bool,
    pub is_agreement: bool,
}

/// A supertype expression (ISO 10303-11, 9.2.5), or a `TOTAL_OVER`.
pub enum Subtypes {
    Only(TypeId),
    /// `ONEOF` over plain entities, by far the commonest form.
    OneEntityOf(&'static [TypeId]),
    OneOf(&'static [Subtypes]),
    And(&'static [Subtypes]),
    AndOr(&'static [Subtypes]),
    TotalOver(&'static [TypeId]),
}
