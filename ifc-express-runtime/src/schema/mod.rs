//! A generated crate's schema, for tools that work by name.

mod combination;
mod index;
mod info;
mod shape;
#[doc(hidden)]
pub(crate) mod tables;

use std::fmt;
use std::sync::OnceLock;

pub(crate) use index::{Reading, TypeFacts};
pub use info::{AttributeInfo, AttributeKind, EntityInfo, TypeInfo};
pub(crate) use shape::{Field, NO_SLOT, Shape};
use tables::{Attribute, AttributeId, Body, Declaration, ItemId, Tables, TypeId};

/// The entities and types of a schema. Get it from [`UntypedModel::schema`](crate::UntypedModel::schema).
pub struct Schema {
    pub(crate) tables: Tables,
    index: OnceLock<index::Index>,
}

/// The schema of a model that was opened without one.
pub(crate) static NO_SCHEMA: Schema = Schema::new(Tables {
    schemas: &[],
    declarations: &[],
    attributes: &[],
    items: &[],
    global_rules: &[],
    is_partial: true,
});

impl Schema {
    #[doc(hidden)]
    pub const fn new(tables: Tables) -> Self {
        Self { tables, index: OnceLock::new() }
    }

    /// The name that files give in their header; empty for a model opened without a schema.
    pub fn name(&self) -> &'static str {
        self.tables.schemas.first().copied().unwrap_or_default()
    }

    /// The entity of this name, in any case.
    pub fn entity(&'static self, name: &str) -> Option<EntityInfo> {
        self.find(name).filter(|&id| self.is_entity(id)).map(|id| EntityInfo { schema: self, id })
    }

    /// All entities, by name.
    pub fn entities(&'static self) -> impl Iterator<Item = EntityInfo> {
        self.ids().filter(move |&id| self.is_entity(id)).map(move |id| EntityInfo { schema: self, id })
    }

    /// All defined types, enumerations and selects, by name.
    pub fn types(&'static self) -> impl Iterator<Item = TypeInfo> {
        self.ids().filter(move |&id| !self.is_entity(id)).map(move |id| TypeInfo { schema: self, id })
    }

    pub(crate) fn ids(&self) -> std::ops::Range<TypeId> {
        0..self.tables.declarations.len() as TypeId
    }

    #[inline]
    pub(crate) fn declaration(&self, id: TypeId) -> &'static Declaration {
        &self.tables.declarations[usize::from(id)]
    }

    /// The items of an enumeration; none for another type.
    pub(crate) fn items(&self, id: TypeId) -> &'static [ItemId] {
        if let Body::Enumeration { items, .. } = self.declaration(id).body { items } else { &[] }
    }

    #[inline]
    pub(crate) fn attribute(&self, id: AttributeId) -> &'static Attribute {
        &self.tables.attributes[usize::from(id)]
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Schema").field(&self.name()).finish()
    }
}

/// How well the name in a file's header fits that of a schema, from worst to best.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NameMatch {
    Different,
    /// Another name of one release: `IFC4X3` for `IFC4X3_ADD2`.
    Alias,
    Same,
}

#[doc(hidden)]
impl NameMatch {
    pub fn of(in_header: &str, of_schema: &str) -> Self {
        let (a, b) = (in_header.to_ascii_uppercase(), of_schema.to_ascii_uppercase());
        let extends = |long: &str, short: &str| long.strip_prefix(short).is_some_and(|rest| rest.starts_with('_'));
        // A first word with a digit names a release; one without, such as AUTOMOTIVE, does not.
        let release = a.split('_').next().filter(|word| word.contains(|c: char| c.is_ascii_digit()));
        match () {
            () if a == b => Self::Same,
            () if extends(&a, &b) || extends(&b, &a) || release.is_some_and(|word| extends(&b, word)) => Self::Alias,
            () => Self::Different,
        }
    }
}
