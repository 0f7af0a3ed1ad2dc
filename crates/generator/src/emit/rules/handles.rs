//! The handles through which rules see entities and types: a struct for each, with the accessors that rules call.
//!
//! Each is noted when a rule first names it, and all are printed at the end. To print those that no rule needs would
//! add about a twentieth to the time that a crate takes to compile.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use ifc_express_rules::lower::plan::Sort;
use ifc_express_schema::resolved::{AttributeId, Body, Type, TypeId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::targets::Targets;
use crate::emit::Emitter;
use crate::emit::layout::Items;
use crate::emit::names::{self, PrivateNames};

/// The methods of one handle, without its accessors.
#[derive(Default)]
pub(super) struct Methods {
    pub code: TokenStream,
    pub derivations: BTreeMap<AttributeId, Derivation>,
    pub taken: PrivateNames,
}

/// The method that works out a derived attribute.
pub(super) struct Derivation {
    pub method: Ident,
    /// Whether it only reads explicit attributes, and works on what they hold.
    pub is_brief: bool,
}

pub(super) struct Handles<'a> {
    emitter: &'a Emitter<'a>,
    /// The declarations that are to be printed, each with its accessors.
    named: BTreeMap<TypeId, BTreeMap<AttributeId, Ident>>,
    pub targets: Targets,
    /// Of the enumerations whose items rules have named.
    variants: HashMap<TypeId, Vec<Ident>>,
}

impl<'a> Handles<'a> {
    pub fn new(emitter: &'a Emitter<'a>) -> Self {
        Self {
            emitter,
            named: BTreeMap::new(),
            targets: Targets::default(),
            variants: HashMap::default(),
        }
    }

    /// Whether rules use the public enum for it.
    fn is_public_enum(&self, id: TypeId) -> bool {
        matches!(self.emitter.schema[id].body, Body::Enumeration(_))
            && self.emitter.subset.contains(id)
    }

    /// The type that stands for a declaration in a test, a constructor or a conversion.
    pub fn declared(&mut self, id: TypeId) -> Ident {
        self.named.entry(id).or_default();
        names::in_rules(self.emitter.names.of_type(id))
    }

    /// The struct that has the rules of a declaration as its methods.
    pub fn handle(&mut self, id: TypeId) -> Ident {
        let name = self.declared(id);
        if self.is_public_enum(id) {
            format_ident!("{}Item_", names::unraw(&name).trim_end_matches('_'))
        } else {
            name
        }
    }

    pub fn rust_type(&mut self, sort: &Sort) -> TokenStream {
        match sort {
            Sort::Integer => quote!(Integer),
            Sort::Real => quote!(Real),
            Sort::Truth => quote!(Truth),
            Sort::Text => quote!(Text),
            Sort::Item(id) if self.is_public_enum(*id) => {
                let enumeration = self.declared(*id);
                quote!(Item<#enumeration>)
            }
            Sort::Declared(id) => {
                let handle = self.declared(*id);
                quote!(#handle)
            }
            Sort::List(element) => {
                let element = self.rust_type(element);
                quote!(List<#element>)
            }
            Sort::Item(_) | Sort::Bits | Sort::Generic => quote!(Generic),
        }
    }

    pub fn have_same_type(&self, one: &Sort, other: &Sort) -> bool {
        let is_generic = |sort: &Sort| match sort {
            Sort::Item(id) => !self.is_public_enum(*id),
            _ => matches!(sort, Sort::Bits | Sort::Generic),
        };
        match (one, other) {
            (Sort::Integer | Sort::Real, Sort::Integer | Sort::Real) => true,
            (Sort::List(one), Sort::List(other)) => self.have_same_type(one, other),
            _ => one == other || is_generic(one) && is_generic(other),
        }
    }

    pub fn is_copy(&self, sort: &Sort) -> bool {
        match sort {
            Sort::Item(id) => self.is_public_enum(*id),
            _ => matches!(sort, Sort::Integer | Sort::Real | Sort::Truth),
        }
    }

    /// An item, by its position in the table of all items: the variant of the public enum, if there is one.
    pub fn item(&mut self, position: usize, enumeration: Option<TypeId>) -> TokenStream {
        let name = &self.emitter.plan.tables.items[position];
        let Some(id) = enumeration else {
            return quote!(item_named(#name));
        };
        let enumeration = self.declared(id);
        match self.variant(name, id) {
            Some(variant) => quote!(#enumeration::#variant),
            None => quote!(item_of::<#enumeration>(#name)),
        }
    }

    fn variant(&mut self, name: &str, id: TypeId) -> Option<&Ident> {
        let Body::Enumeration(items) = &self.emitter.schema[id].body else {
            return None;
        };
        let offset = items
            .all
            .iter()
            .position(|item| item.name.eq_ignore_ascii_case(name))
            .filter(|_| self.is_public_enum(id))?;
        let variants = self.variants.entry(id);
        variants
            .or_insert_with(|| names::variants(&items.all))
            .get(offset)
    }

    /// The entity, and then each supertype that its handle dereferences to.
    pub fn lineage(&self, entity: TypeId) -> impl Iterator<Item = TypeId> + use<'a> {
        let schema = self.emitter.schema;
        std::iter::successors(Some(entity), |&id| {
            schema.entity(id)?.supertypes.first().copied()
        })
    }

    /// As on the views, an accessor stands on the highest supertype that has it, and the others reach it by `Deref`.
    fn holder(&self, entity: TypeId, named: &(AttributeId, Ident)) -> TypeId {
        self.lineage(entity)
            .take_while(|&id| self.emitter.named_attributes(id).contains(named))
            .last()
            .unwrap_or(entity)
    }

    /// The accessor that the handle of `entity` has for the attribute; none if the entity lacks it.
    pub fn accessor(&mut self, entity: TypeId, attribute: AttributeId) -> Option<Ident> {
        let attributes = self.emitter.named_attributes(entity);
        let named = attributes.iter().find(|(id, _)| *id == attribute)?;
        let name = names::handle_accessor(&named.1);
        let accessors = self.named.entry(self.holder(entity, named)).or_default();
        accessors.insert(attribute, name.clone());
        Some(name)
    }

    /// What the handle of a declaration wraps: that of its first supertype, or of its underlying type.
    fn wrapped_by(&mut self, id: TypeId) -> TokenStream {
        let sort = Sort::of(self.emitter.schema, &Type::Named(id));
        match self.lineage(id).nth(1) {
            Some(supertype) => self.rust_type(&Sort::Declared(supertype)),
            None if sort == Sort::Declared(id) => quote!(Entity),
            None => self.rust_type(&sort),
        }
    }

    fn accessors(&mut self, id: TypeId, methods: &Methods) -> TokenStream {
        let schema = self.emitter.schema;
        let mut code = TokenStream::new();
        for (attribute, accessor) in self.named[&id].clone() {
            let result = self.rust_type(&Sort::of(schema, &schema[attribute].ty));
            let position = self.emitter.attribute_number(attribute);
            let body = match methods.derivations.get(&attribute) {
                Some(Derivation {
                    method,
                    is_brief: true,
                }) => {
                    quote!(self.derive_briefly(#position, || self.#method()))
                }
                Some(Derivation { method, .. }) => {
                    quote!(self.derive(#position, || self.#method()))
                }
                None => quote!(self.read(#position)),
            };
            code.extend(quote!(#[inline] pub fn #accessor(&self) -> #result { #body }));
        }
        code
    }

    fn definition(&mut self, id: TypeId, methods: Methods) -> Items {
        let mut items = Items::default();
        let public = self.emitter.names.of_type(id);
        let position = self.emitter.type_number(id);
        if self.is_public_enum(id) {
            let name = self.declared(id);
            let renaming = (name != *public).then(|| quote!(as #name));
            items.push(quote!(pub use super::#public #renaming; items!(#name = #position);));
            if methods.code.is_empty() {
                return items;
            }
        }
        let name = self.handle(id);
        let wrapped = self.wrapped_by(id);
        items.push(quote!(handle!(#name(#wrapped) = #position);));
        let mut code = self.accessors(id, &methods);
        code.extend(methods.code);
        if !code.is_empty() {
            items.push(quote!(impl #name { #code }));
        }
        items
    }

    /// Each handle with its accessors and its `methods`, in the order of their names.
    pub fn finish(mut self, mut methods: BTreeMap<TypeId, Methods>) -> Items {
        let mut definitions = BTreeMap::new();
        // A definition names more handles: what it wraps, and what its accessors give.
        while definitions.len() < self.named.len() {
            let missing: BTreeSet<_> = self
                .named
                .keys()
                .copied()
                .filter(|id| !definitions.contains_key(id))
                .collect();
            for id in missing {
                let methods = methods.remove(&id).unwrap_or_default();
                definitions.insert(id, self.definition(id, methods));
            }
        }
        let mut items = Items::default();
        for id in self.emitter.schema.type_ids() {
            // A heading for each keeps the changes to two neighbours apart, so that they merge.
            items.push_text(&format!("\n// {}\n", self.emitter.names.of_type(id)));
            items.append(definitions.remove(&id).unwrap_or_default());
        }
        items
    }
}
