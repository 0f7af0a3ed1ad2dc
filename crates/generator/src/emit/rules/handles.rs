//! The handles that the rules of a schema need: a struct for each entity and select, with the accessors that they call.
//!
//! Each is noted when a rule first names it, and all are printed at the end.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use ifc_express_rules::lower::plan::Sort;
use ifc_express_schema::resolved::{AttributeId, Body, Type, TypeId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::emit::Emitter;
use crate::emit::layout::{Items, number};
use crate::emit::names::{self, PrivateNames};

/// What rules do with an entity or a type.
#[derive(Default)]
struct Uses {
    /// They test for it, construct it or convert to it.
    is_named: bool,
    /// They hold values of it.
    is_handle: bool,
    /// They copy or change variables of it.
    is_variable: bool,
    accessors: BTreeMap<AttributeId, Ident>,
}

pub(super) struct Handles<'a> {
    emitter: &'a Emitter<'a>,
    uses: BTreeMap<TypeId, Uses>,
    /// The enumerations whose public enum rules name, and whether they name its items too.
    enumerations: BTreeMap<TypeId, bool>,
    /// The variants of each of those.
    variants: HashMap<TypeId, Vec<Ident>>,
    /// The items that rules can name only by their positions in the table of all items.
    loose_items: BTreeMap<usize, Ident>,
    loose_item_names: PrivateNames,
}

impl<'a> Handles<'a> {
    pub fn new(emitter: &'a Emitter<'a>) -> Self {
        Self {
            emitter,
            uses: BTreeMap::new(),
            enumerations: BTreeMap::new(),
            variants: HashMap::default(),
            loose_items: BTreeMap::new(),
            loose_item_names: PrivateNames::default(),
        }
    }

    fn name(&self, id: TypeId) -> Ident {
        let public = self.emitter.names.of_type(id);
        match self.emitter.schema[id].body {
            // The plain name is that of the public enum.
            Body::Enumeration(_) => format_ident!("{public}Item_"),
            _ => names::in_rules(public),
        }
    }

    /// The type that stands for a declaration in a test, a constructor or a conversion.
    pub fn declared(&mut self, id: TypeId) -> Ident {
        self.uses.entry(id).or_default().is_named = true;
        self.name(id)
    }

    /// The struct for the values of a declaration.
    pub fn handle(&mut self, id: TypeId) -> Ident {
        self.uses.entry(id).or_default().is_handle = true;
        self.name(id)
    }

    pub fn rust_type(&mut self, sort: &Sort) -> TokenStream {
        match sort {
            Sort::Integer => quote!(Integer),
            Sort::Real => quote!(Real),
            Sort::Truth => quote!(Truth),
            Sort::Text => quote!(Text),
            Sort::Bits => quote!(Bits),
            Sort::Item(id) if self.emitter.subset.contains(*id) => {
                let enumeration = self.enumeration(*id);
                quote!(Item<#enumeration>)
            }
            Sort::Declared(id) => {
                let handle = self.handle(*id);
                quote!(#handle)
            }
            Sort::List(element) => {
                let element = self.rust_type(element);
                quote!(List<#element>)
            }
            Sort::Item(_) | Sort::Generic => quote!(Generic),
        }
    }

    /// As [`Self::rust_type`], for a variable that is copied or changed.
    pub fn note_variable(&mut self, sort: &Sort) {
        if let Sort::Declared(id) = sort {
            self.uses.entry(*id).or_default().is_variable = true;
        }
    }

    fn enumeration(&mut self, id: TypeId) -> Ident {
        self.enumerations.entry(id).or_default();
        names::in_rules(self.emitter.names.of_type(id))
    }

    /// An item, by its position in the table of all items: the variant of the public enum, if there is one.
    pub fn item(&mut self, position: usize, enumeration: Option<TypeId>) -> TokenStream {
        if let Some(variant) = enumeration.and_then(|id| self.variant(position, id)) {
            return variant;
        }

        let enumeration = enumeration.map(|id| self.declared(id));
        let enumeration = enumeration.map_or(quote!(None), |name| quote!(Some(#name::ID)));

        let wish = &self.emitter.plan.tables.items[position];
        let constant = self
            .loose_items
            .entry(position)
            .or_insert_with(|| self.loose_item_names.fresh_constant(wish));
        quote!(item(items::#constant, #enumeration))
    }

    fn variant(&mut self, position: usize, id: TypeId) -> Option<TokenStream> {
        let emitter = self.emitter;
        let Body::Enumeration(items) = &emitter.schema[id].body else {
            return None;
        };
        if !emitter.subset.contains(id) {
            return None;
        }

        let wanted = &emitter.plan.tables.items[position];
        let offset = items
            .all
            .iter()
            .position(|item| item.name.eq_ignore_ascii_case(wanted))?;

        let enumeration = self.enumeration(id);
        self.enumerations.insert(id, true);
        let variant = &self
            .variants
            .entry(id)
            .or_insert_with(|| names::variants(&items.all))[offset];
        Some(quote!(#enumeration::#variant))
    }

    /// The entity, and then each supertype that its handle dereferences to.
    pub fn lineage(&self, entity: TypeId) -> impl Iterator<Item = TypeId> + use<'a> {
        let schema = self.emitter.schema;
        std::iter::successors(Some(entity), |&id| {
            schema.entity(id)?.supertypes.first().copied()
        })
    }

    /// The accessor that the handle of `entity` has for the attribute; none if the entity lacks it.
    pub fn accessor(&mut self, entity: TypeId, attribute: AttributeId) -> Option<Ident> {
        let emitter = self.emitter;
        let named = emitter
            .named_attributes(entity)
            .iter()
            .find(|(id, _)| *id == attribute)?;

        // As on the views, it stands on the highest supertype that has it, and the others reach it through `Deref`.
        let holder = self
            .lineage(entity)
            .take_while(|&id| emitter.named_attributes(id).contains(named))
            .last()?;
        let name = names::handle_accessor(&named.1);

        let uses = self.uses.entry(holder).or_default();
        uses.is_handle = true;
        uses.accessors.insert(attribute, name.clone());
        Some(name)
    }

    /// What the handle of a declaration wraps: that of the nearest supertype that has one, or of the underlying type.
    fn wrapped_by(&self, id: TypeId) -> Sort {
        let is_handle = |id: &TypeId| self.uses.get(id).is_some_and(|uses| uses.is_handle);

        match Sort::of(self.emitter.schema, &Type::Named(id)) {
            Sort::Declared(own) if own == id => self
                .lineage(id)
                .skip(1)
                .find(is_handle)
                .map_or(Sort::Generic, Sort::Declared),
            underlying => underlying,
        }
    }

    /// Notes the handles that the others need: the results of accessors, and what each wraps.
    fn complete(&mut self) {
        let schema = self.emitter.schema;
        let attributes: Vec<_> = self
            .uses
            .values()
            .flat_map(|uses| uses.accessors.keys().copied())
            .collect();
        for attribute in attributes {
            self.rust_type(&Sort::of(schema, &schema[attribute].ty));
        }

        let handles: Vec<_> = self
            .uses
            .iter()
            .filter(|(_, uses)| uses.is_handle)
            .map(|(&id, _)| id)
            .collect();
        for id in handles {
            self.rust_type(&self.wrapped_by(id));
        }

        let variables = self.uses.iter().filter(|(_, uses)| uses.is_variable);
        let with_supertypes: BTreeSet<_> =
            variables.flat_map(|(&id, _)| self.lineage(id)).collect();
        for id in with_supertypes {
            self.uses
                .entry(id)
                .and_modify(|uses| uses.is_variable = true);
        }
    }

    fn definition(&mut self, id: TypeId) -> TokenStream {
        let name = self.name(id);
        let position = number(id.0);
        let &Uses {
            is_named,
            is_handle,
            is_variable,
            ..
        } = &self.uses[&id];

        let declared = is_named.then(|| quote!(declared!(#name = #position);));
        if !is_handle {
            return quote!(pub enum #name {} #declared);
        }

        let wrapped = self.rust_type(&self.wrapped_by(id));
        let variable = is_variable.then(|| quote!(variable!(#name);));

        let mut accessors = TokenStream::new();
        for (attribute, accessor) in self.uses[&id].accessors.clone() {
            let schema = self.emitter.schema;
            let result = self.rust_type(&Sort::of(schema, &schema[attribute].ty));
            let constant = self.emitter.attribute_number(attribute);
            accessors.extend(
                quote!(pub fn #accessor(&self) -> #result { Typed::wrap(self.read(#constant)) }),
            );
        }
        let accessors = (!accessors.is_empty()).then(|| quote!(impl #name { #accessors }));

        quote! {
            pub struct #name(#wrapped);
            handle!(#name, #wrapped);
            #declared
            #variable
            #accessors
        }
    }

    pub fn finish(mut self) -> Items {
        self.complete();
        let mut items = Items::default();
        items.push_paragraph(TokenStream::new());

        for id in self.uses.keys().copied().collect::<Vec<_>>() {
            items.push_paragraph(self.definition(id));
        }

        for (&id, &has_named_items) in &self.enumerations {
            let public = self.emitter.names.of_type(id);
            let name = names::in_rules(public);
            let renaming = (name != *public).then(|| quote!(as #name));
            let position = number(id.0);
            let operand = has_named_items.then(|| quote!(items!(#name = #position);));
            items.push(quote!(pub use super::#public #renaming; #operand));
        }

        if !self.loose_items.is_empty() {
            let names = self.loose_items.values();
            let positions = self.loose_items.keys().copied().map(number);
            items.push(quote! {
                /// Positions in the table of enumeration items.
                pub mod items { #(pub const #names: u16 = #positions;)* }
            });
        }
        items
    }
}
