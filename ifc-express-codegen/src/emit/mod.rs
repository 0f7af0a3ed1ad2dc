//! [`SchemaSet`] to Rust. Nothing here can fail: `resolve` has refused what cannot be emitted.
//!
//! The output is declarations, tables and rules. What they do is in the runtime and its macros.

mod defined;
pub(crate) mod docs;
mod entities;
mod enumerations;
mod functions;
mod layout;
mod listing;
mod modules;
pub(crate) mod names;
mod rules;
mod rust_types;
mod selects;
mod subset;
mod tables;
mod views;

use std::cell::OnceCell;
use std::collections::HashMap;

use ifc_express_runtime::ifc::Format;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub(crate) use subset::Subset;

use crate::schema::{AttributeId, Body, SchemaSet, TypeId};
use names::Names;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Serde {
    Off,
    On,
    /// Behind a Cargo feature of that name.
    Feature,
}

pub(crate) struct Emitter<'a> {
    schema: &'a SchemaSet,
    names: Names,
    /// For each type.
    attribute_names: Vec<OnceCell<Vec<(AttributeId, Ident)>>>,
    subset: Subset,
    formats: HashMap<TypeId, Format>,
    serde: Serde,
}

impl<'a> Emitter<'a> {
    pub fn new(schema: &'a SchemaSet, subset: Subset, formats: HashMap<TypeId, Format>, serde: Serde) -> Self {
        let attribute_names = vec![OnceCell::new(); schema.types.len()];
        Self { schema, names: Names::new(schema), attribute_names, subset, formats, serde }
    }

    fn named_attributes(&self, id: TypeId) -> &[(AttributeId, Ident)] {
        let name_all =
            || self.schema.entity(id).map(|entity| names::attributes(self.schema, entity)).unwrap_or_default();
        self.attribute_names[id.0].get_or_init(name_all)
    }

    fn included_types(&self) -> impl Iterator<Item = TypeId> {
        self.schema.type_ids().filter(|&id| self.subset.contains(id))
    }

    /// The type as a model is given it: a struct, a newtype or an enum.
    fn owned_form(&self, id: TypeId) -> TokenStream {
        match &self.schema[id].body {
            Body::Entity(entity) => self.entity(id, entity),
            Body::Enumeration(items) => self.enumeration(id, items),
            Body::Select(members) => self.select(id, members),
            Body::Defined(_) if self.schema.is_select(id) => self.select_alias(id),
            Body::Defined(underlying) => self.defined_type(id, underlying),
        }
    }

    /// The type as a model gives it, if that differs.
    fn view_form(&self, id: TypeId) -> TokenStream {
        match self.schema.entity(id) {
            Some(entity) => self.view(id, entity),
            None if self.has_view(id) => self.select_view(id),
            None => TokenStream::new(),
        }
    }

    fn serde_derive(&self) -> TokenStream {
        match self.serde {
            Serde::Off => TokenStream::new(),
            Serde::On => quote!(#[derive(serde::Serialize, serde::Deserialize)] #[serde(crate = "self::serde")]),
            Serde::Feature => {
                quote!(#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(crate = "self::serde"))])
            }
        }
    }

    /// Such as "The entity `IfcWall`.", with its schema where the set has several.
    fn introduction(&self, kind: &str, id: TypeId) -> String {
        let head = &self.schema[id].head;
        let place = if self.schema.modules.len() > 1 {
            format!(" of `{}`", self.schema[head.module].name)
        } else {
            String::new()
        };
        format!("The {kind} `{}`{place}.", head.name)
    }

    fn links(&self, ids: impl IntoIterator<Item = TypeId>) -> String {
        let included = ids.into_iter().filter(|&id| self.subset.contains(id));
        included.map(|id| format!("[`{}`]", self.names.of_type(id))).collect::<Vec<_>>().join(", ")
    }
}
