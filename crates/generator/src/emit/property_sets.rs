//! A struct for each template of a property set or a quantity set. The runtime's `named_sets` does the work.

use std::collections::BTreeMap;

use ifc_express_runtime::Value;
use ifc_express_runtime::building::{PropertyKind, PropertyTemplate, SetTemplate};
use ifc_express_schema::markup::code;
use ifc_express_schema::resolved::{SchemaSet, TypeId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::docs::Doc;
use super::layout::Items;
use super::names::{self, SetNames};

/// The type of a property whose template names none that the schema has.
const ANY_VALUE: &str = "IfcValue";

/// The entities and types that the structs of these sets name, which a subset of the schema must have.
pub fn types_for_sets(schema: &SchemaSet, sets: &[SetTemplate]) -> Vec<String> {
    let mut names: Vec<_> = sets
        .first()
        .map(|_| ANY_VALUE.to_owned())
        .into_iter()
        .collect();
    let mut pending: Vec<_> = sets.iter().flat_map(|set| &set.members).collect();

    while let Some(member) = pending.pop() {
        names.extend(member.data_type.iter().chain(&member.defined_type).cloned());
        pending.extend(&member.members);
    }
    names.retain(|name| schema.types_named(name).next().is_some());
    names
}

struct Sets<'a> {
    emitter: &'a Emitter<'a>,
    names: SetNames,
    /// By the name of an enumeration and its items. Published sets reuse a name for other items.
    enumerations: BTreeMap<(String, Vec<String>), Ident>,
    items: Items,
}

impl Emitter<'_> {
    pub(super) fn property_sets(&self) -> Items {
        let mut names = SetNames::new(self.schema, &self.names);
        let claimed: Vec<_> = self.sets.iter().map(|set| names.claim(&set.name)).collect();

        let mut sets = Sets {
            emitter: self,
            names,
            enumerations: BTreeMap::new(),
            items: Items::default(),
        };
        for (set, name) in self.sets.iter().zip(claimed) {
            sets.define_set(set, &name);
        }
        sets.items
    }
}

impl Sets<'_> {
    fn define_set(&mut self, set: &SetTemplate, name: &Ident) {
        let SetTemplate {
            name: published,
            template_type,
            applies_to,
            ..
        } = set;
        let owners = if applies_to.is_empty() {
            "any object".to_owned()
        } else {
            code(&applies_to.join(", "))
        };
        let doc = Doc::with_remark(
            &set.description,
            format!("The set {}, for {owners}.", code(published)),
        );

        self.define_struct(name, doc, &set.members);
        self.items.push(
            quote!(runtime::__named_set!(#name, #published, #template_type, [#(#applies_to),*]);),
        );
    }

    fn define_struct(&mut self, name: &Ident, doc: Doc, members: &[PropertyTemplate]) {
        // Some published sets list a name twice.
        let mut seen = std::collections::HashSet::new();
        let members: Vec<_> = members
            .iter()
            .filter(|member| seen.insert(&member.name))
            .collect();

        let mut fields = Vec::new();
        let mut rows = Vec::new();
        for (member, field) in members.iter().zip(names::set_fields(
            members.iter().map(|member| member.name.as_str()),
        )) {
            let (kind, ty) = self.field_type(name, member);
            let published = &member.name;
            let doc = Doc::with_remark(&member.description, format!("{}.", code(published)));
            fields.push(quote!(#doc pub #field: Option<#ty>));
            rows.push(quote!(#field: #kind(#published)));
        }

        self.items.push(quote! {
            #doc
            #[derive(Clone, Debug, Default, PartialEq)]
            pub struct #name { #(#fields,)* }
            runtime::__set_members!(#name, [#(#rows),*]);
        });
    }

    /// The name of the runtime's `Kind` for the property, and the type of its value.
    fn field_type(
        &mut self,
        owner: &Ident,
        member: &PropertyTemplate,
    ) -> (TokenStream, TokenStream) {
        let value = self.value_type(&member.data_type);

        match member.kind {
            PropertyKind::Enumerated => match self.enumeration(owner, member) {
                Some(name) => (quote!(Item), quote!(#name)),
                None => (quote!(Items), quote!(Vec<#value>)),
            },
            PropertyKind::List => (quote!(List), quote!(Vec<#value>)),
            PropertyKind::Bounded => (quote!(Bounds), quote!(runtime::building::Bounded<#value>)),
            PropertyKind::Table => {
                let defined = self.value_type(&member.defined_type);
                (quote!(Table), quote!(Vec<(#value, #defined)>))
            }
            PropertyKind::Reference => {
                let entity = self
                    .declared(&member.data_type)
                    .filter(|&id| self.emitter.schema.entity(id).is_some());
                let entity = entity.map(|id| self.emitter.names.of_type(id));
                (
                    quote!(Reference),
                    entity.map_or(quote!(u64), |entity| quote!(Id<#entity>)),
                )
            }
            PropertyKind::Complex => {
                let name = self.names.claim(&format!("{owner}_{}", member.name));
                let doc = Doc::default().markdown(format!(
                    "The complex property {} of [`{owner}`].",
                    code(&member.name)
                ));
                self.define_struct(&name, doc, &member.members);
                (quote!(Complex), quote!(#name))
            }
            _ => (quote!(Single), value),
        }
    }

    fn declared(&self, name: &Option<String>) -> Option<TypeId> {
        self.emitter.schema.types_named(name.as_deref()?).next()
    }

    fn value_type(&self, name: &Option<String>) -> TokenStream {
        let schema = self.emitter.schema;
        let any = schema.types_named(ANY_VALUE).next();
        let is_value = |id: &TypeId| any.is_some_and(|any| schema.alternatives(any).contains(id));

        let name = self
            .declared(name)
            .filter(is_value)
            .or(any)
            .map(|id| self.emitter.names.of_type(id));
        quote!(#name)
    }

    /// None unless there are items, and all of them are text.
    fn enumeration(&mut self, owner: &Ident, member: &PropertyTemplate) -> Option<Ident> {
        let mut texts: Vec<_> = member
            .items
            .iter()
            .map(|item| Value::as_str(item).map(str::to_owned))
            .collect::<Option<_>>()?;
        let mut seen = std::collections::HashSet::new();
        texts.retain(|text| seen.insert(text.clone()));
        texts.first()?;

        let published = if member.enumeration.is_empty() {
            format!("{owner}_{}", member.name)
        } else {
            member.enumeration.clone()
        };
        let key = (published.clone(), texts.clone());
        if let Some(known) = self.enumerations.get(&key) {
            return Some(known.clone());
        }

        let name = self.names.claim(&published);
        let doc = Doc::default().markdown(format!("The values of {}.", code(&published)));
        let variants = names::set_variants(&texts);
        let docs = texts
            .iter()
            .map(|text| Doc::default().markdown(format!("{}.", code(text))));
        self.items.push(quote! {
            #doc
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub enum #name { #(#docs #variants,)* }
            runtime::__set_items!(#name, [#(#variants = #texts),*]);
        });
        self.enumerations.insert(key, name.clone());
        Some(name)
    }
}
