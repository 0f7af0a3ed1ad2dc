//! What a schema declares, as tables, and what follows from them. It knows a rule only by its number.

mod combination;
mod index;
mod info;
mod inheritance;
mod name_match;
mod queries;
mod reading;
mod shape;
#[doc(hidden)]
pub(crate) mod tables;
mod value_types;

use std::sync::OnceLock;

pub(crate) use index::TypeFacts;
pub use info::{AttributeInfo, AttributeKind, EntityInfo, TypeInfo};
pub use name_match::NameMatch;
pub(crate) use reading::Reading;
pub(crate) use shape::{Column, NO_SLOT, Shape};
use tables::{Attribute, AttributeId, Body, Declaration, ItemId, Reporting, Tables, TypeId};

pub(crate) struct Dictionary {
    pub(crate) tables: Tables,
    pub(crate) reporting: &'static [Reporting<'static>],
    index: OnceLock<index::Index>,
}

impl Dictionary {
    pub const fn new(tables: Tables) -> Self {
        Self {
            tables,
            reporting: &[],
            index: OnceLock::new(),
        }
    }

    pub(crate) fn reporting_of(
        &self,
        rule: usize,
        clause: usize,
    ) -> Option<&'static Reporting<'static>> {
        self.reporting
            .iter()
            .find(|reporting| (reporting.rule, reporting.clause) == (rule, clause))
    }

    /// The name that files give in their header; empty for a model opened without a schema.
    pub fn name(&self) -> &'static str {
        self.tables.schemas.first().copied().unwrap_or_default()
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
        if let Body::Enumeration { items, .. } = self.declaration(id).body {
            items
        } else {
            &[]
        }
    }

    #[inline]
    pub(crate) fn attribute(&self, id: AttributeId) -> &'static Attribute {
        &self.tables.attributes[usize::from(id)]
    }
}

pub use value_types::{BaseType, ValueType};
