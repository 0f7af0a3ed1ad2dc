//! A schema and its [`Plan`] to Rust. Nothing here can fail: `resolve` has refused what cannot be emitted.
//!
//! The output is declarations, tables and rules. What they do is in the runtime and its macros.

mod defined;
mod docs;
mod entities;
mod enumerations;
mod front_page;
mod functions;
mod layout;
mod line_breaks;
mod lines;
mod listing;
mod modules;
pub(crate) mod names;
mod positions;
mod property_sets;
mod rules;
mod rust_types;
mod selects;
mod sieves;
mod snapshots;
mod surface;
mod tables;
mod views;

use std::cell::OnceCell;
use std::collections::HashMap;

use ifc_express_runtime::ifc::Format;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use ifc_express_rules::lower::{Choices, Plan, Subset};

use ifc_express_schema::resolved::{Attribute, AttributeId, Body, SchemaSet, TypeId};

pub(crate) use front_page::front_page;
use ifc_express_runtime::building::SetTemplate;
use names::Names;
pub(crate) use property_sets::types_for_sets;
use rules::Globals;
pub use surface::surface_of;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Serde {
    Off,
    On,
    /// Behind a Cargo feature of that name.
    Feature,
}

/// How a view or an enum of subtypes gets the standard traits. Users meet the same impls either way.
#[derive(Clone, Copy)]
enum Traits {
    /// For listings and snapshots, where that is plain to read.
    Derived,
    /// For code. It saves a twentieth of the time that a large crate takes to compile.
    ByMacro,
}

pub(crate) struct Emitter<'a> {
    schema: &'a SchemaSet,
    names: Names,
    /// For each type.
    attribute_names: Vec<OnceCell<Vec<(AttributeId, Ident)>>>,
    /// The constant for each attribute's position in the tables.
    attribute_numbers: Vec<Ident>,
    globals: Globals,
    plan: Plan<'a>,
    subset: &'a Subset,
    formats: &'a HashMap<TypeId, Format>,
    serde: Serde,
    sets: &'a [SetTemplate],
}

impl<'a> Emitter<'a> {
    pub fn new(schema: &'a SchemaSet, choices: &'a Choices, serde: Serde) -> Self {
        let mut taken = names::PrivateNames::default();
        let constant = |attribute: &Attribute| {
            taken.fresh_constant(&format!(
                "{}_{}",
                schema.name_of(attribute.owner),
                attribute.name
            ))
        };

        let plan = Plan::new(schema, choices);
        Self {
            schema,
            names: Names::new(schema),
            attribute_names: vec![OnceCell::new(); schema.types.len()],
            attribute_numbers: schema.attributes.iter().map(constant).collect(),
            globals: Globals::new(schema, &plan),
            plan,
            subset: &choices.subset,
            formats: &choices.formats,
            serde,
            sets: &[],
        }
    }

    pub fn with_sets(self, sets: &'a [SetTemplate]) -> Self {
        Self { sets, ..self }
    }

    fn named_attributes(&self, id: TypeId) -> &[(AttributeId, Ident)] {
        let name_all = || {
            self.schema
                .entity(id)
                .map(|entity| names::attributes(self.schema, entity))
                .unwrap_or_default()
        };
        self.attribute_names[id.0].get_or_init(name_all)
    }

    fn included_types(&self) -> impl Iterator<Item = TypeId> {
        self.schema
            .type_ids()
            .filter(|&id| self.subset.contains(id))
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
    fn view_form(&self, id: TypeId, traits: Traits) -> TokenStream {
        match self.schema.entity(id) {
            Some(entity) => self.view(id, entity, traits),
            None if self.has_view(id) => self.select_view(id),
            None => TokenStream::new(),
        }
    }

    fn serde_derive(&self) -> TokenStream {
        let derive = quote!(derive(__private::Serialize, __private::Deserialize));
        let path = quote!(serde(crate = "__private::serde"));
        match self.serde {
            Serde::Off => TokenStream::new(),
            Serde::On => quote!(#[#derive] #[#path]),
            Serde::Feature => quote!(#[cfg_attr(feature = "serde", #derive, #path)]),
        }
    }

    /// `item`, wherever serde is wanted.
    fn if_serde(&self, item: TokenStream) -> TokenStream {
        match self.serde {
            Serde::Off => TokenStream::new(),
            Serde::On => item,
            Serde::Feature => quote!(#[cfg(feature = "serde")] #item),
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
        let page = self
            .official_page(&head.name)
            .map(|address| format!(" See [buildingSMART's page]({address})."));

        format!(
            "The {kind} `{}`{place}.{}",
            head.name,
            page.unwrap_or_default()
        )
    }

    /// Where buildingSMART documents a declaration, if this is a whole official schema and not just a part of one.
    fn official_page(&self, name: &str) -> Option<String> {
        const RELEASES: &str = "https://standards.buildingsmart.org/IFC/RELEASE";

        let page = match self.schema.name().to_ascii_uppercase().as_str() {
            "IFC4" => format!("IFC4/ADD2_TC1/HTML/link/{}.htm", name.to_ascii_lowercase()),
            "IFC4X3_ADD2" => format!("IFC4_3/HTML/lexical/{name}.htm"),
            _ => return None,
        };
        (self.schema.modules[0].imports.is_empty() && name.starts_with("Ifc"))
            .then(|| format!("{RELEASES}/{page}"))
    }

    /// One to a line, so that a new one changes little.
    fn links(&self, ids: impl IntoIterator<Item = TypeId>) -> String {
        let included = ids.into_iter().filter(|&id| self.subset.contains(id));
        included
            .map(|id| format!("[`{}`]", self.names.of_type(id)))
            .collect::<Vec<_>>()
            .join(",\n")
    }
}
