//! A select is an enum with a variant for each member, those of nested selects too.

use std::cmp::Reverse;

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::docs::Doc;
use ifc_express_schema::resolved::{Body, Choices, Type, TypeId, reachable};

impl Emitter<'_> {
    /// The members, each before any that it is a kind of, so that a value gets the closest variant.
    fn most_specific_first(&self, id: TypeId) -> Vec<TypeId> {
        let mut members = self.schema.alternatives(id);
        let depth = |id| {
            self.schema.entity(id).map_or_else(
                || self.schema.definition_chain(id).count(),
                |entity| entity.lineage.len(),
            )
        };
        members.sort_by_key(|&member| Reverse(depth(member)));
        members
    }

    /// The enum, with `payload` for the type inside each variant.
    fn select_enum(
        &self,
        id: TypeId,
        generics: TokenStream,
        payload: impl Fn(&Type) -> TokenStream,
    ) -> TokenStream {
        let name = self.names.of_type(id);
        let derives = self.derives(id);
        let open = matches!(
            self.schema[id].body,
            Body::Select(Choices {
                is_extensible: true,
                ..
            })
        )
        .then(|| quote!(#[non_exhaustive]));

        let variants = self.schema.alternatives(id).into_iter().map(|member| {
            let variant = self.names.of_type(member);
            let payload = payload(&Type::Named(member));
            let doc = Doc::default().markdown(self.links([member]));
            quote!(#doc #variant(#payload))
        });
        quote!(#derives #open pub enum #name #generics { #(#variants,)* })
    }

    pub(super) fn select(&self, id: TypeId, members: &Choices<TypeId>) -> TokenStream {
        let declaration = &self.schema[id];
        let name = self.names.of_type(id);
        let listed = if members.all.is_empty() {
            String::new()
        } else {
            format!(
                "Its members are {}.",
                self.links(members.all.iter().copied())
            )
        };

        let doc = Doc::with_remark(&declaration.head.doc, self.introduction("select", id))
            .markdown(listed)
            .rules(&declaration.rules);
        let definition = self.select_enum(id, TokenStream::new(), |member| self.owned_type(member));
        let (entities, values): (Vec<_>, Vec<_>) = self
            .most_specific_first(id)
            .into_iter()
            .partition(|&member| self.schema.entity(member).is_some());

        let mut subtypes = reachable(entities.clone(), |id| {
            self.schema
                .entity(id)
                .map(|entity| entity.subtypes.clone())
                .unwrap_or_default()
        });
        subtypes.retain(|&subtype| self.subset.contains(subtype) && !entities.contains(&subtype));
        subtypes.sort();
        let subtypes = subtypes
            .into_iter()
            .map(|subtype| self.names.of_type(subtype));

        let [entities, values] = [entities, values].map(|members| {
            let variants = members.iter().map(|&member| self.names.of_type(member));
            let positions = members.iter().map(|&member| self.type_number(member));
            quote!([#(#variants = #positions),*])
        });
        let nested = self
            .schema
            .with_members(id)
            .into_iter()
            .filter(|&inner| inner != id && matches!(self.schema[inner].body, Body::Select(_)));

        let nested = nested.map(|inner| {
            let variants = self
                .schema
                .alternatives(inner)
                .into_iter()
                .map(|member| self.names.of_type(member));
            let inner = self.names.of_type(inner);
            quote!(__private::nested_select!(#inner, #name, [#(#variants),*]);)
        });

        let serde = self.serde_derive();
        quote! {
            #doc #serde #definition
            __private::select!(#name, values #values, entities #entities, subtypes [#(#subtypes),*]);
            #(#nested)*
        }
    }

    fn aliased(&self, id: TypeId) -> TypeId {
        self.schema.definition_chain(id).last().unwrap_or(id)
    }

    /// A type that is defined on a select has its values, and only adds rules.
    pub(super) fn select_alias(&self, id: TypeId) -> TokenStream {
        let declaration = &self.schema[id];
        let doc = Doc::with_remark(&declaration.head.doc, self.introduction("type", id))
            .rules(&declaration.rules);
        let name = self.names.of_type(id);
        let select = self.names.of_type(self.aliased(id));
        quote!(#doc pub type #name = #select;)
    }

    pub(super) fn select_view(&self, id: TypeId) -> TokenStream {
        let name = self.names.of_type(id);
        let doc = Doc::default().markdown(format!(
            "A value of [`{name}`](super::{name}) in a model, with views in place of ids."
        ));
        if self.aliased(id) != id {
            let select = self.names.of_type(self.aliased(id));
            return quote!(#doc pub type #name<'m> = #select<'m>;);
        }

        let definition = self.select_enum(id, quote!(<'m>), |member| {
            self.view_type(member, &TokenStream::new())
        });
        let members = self.most_specific_first(id);
        let variants = members.iter().map(|&member| self.names.of_type(member));
        let positions = members.iter().map(|&member| self.type_number(member));
        quote! {
            #doc #definition
            __private::select_view!(#name<'m>, [#(#variants = #positions),*]);
        }
    }
}
