//! An entity, for reading, is a view with an accessor for each attribute, and an enum of its subtypes.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::docs::Doc;
use super::{Emitter, Traits};

use ifc_express_schema::resolved::*;

impl Emitter<'_> {
    pub(super) fn view(&self, id: TypeId, entity: &Entity, traits: Traits) -> TokenStream {
        let name = self.names.of_type(id);
        let first = entity.supertypes.first().copied();
        let doc = Doc::default().markdown(format!(
            "An instance of [`{name}`](super::{name}) in a model."
        ));

        // `Deref` brings the accessors of the first supertype.
        let inherited = first
            .map(|first| self.named_attributes(first))
            .unwrap_or_default();
        let doc = doc.markdown(
            first
                .map(|first| self.inherited_accessors(first))
                .unwrap_or_default(),
        );

        let own = self
            .named_attributes(id)
            .iter()
            .filter(|attribute| !inherited.contains(attribute));
        let mut methods: TokenStream = own
            .filter_map(|(attribute, name)| self.accessor(id, *attribute, name))
            .collect();
        methods.extend(self.subtype_method(id));

        let methods = (!methods.is_empty()).then(|| {
            if mentions_lifetime(methods.clone()) {
                quote!(impl<'m> #name<'m> { #methods })
            } else {
                quote!(impl #name<'_> { #methods })
            }
        });

        let supertype = first.map(|first| self.names.of_type(first));
        let inner = supertype.map_or(quote!(runtime::Instance), |supertype| quote!(#supertype));
        let supertype = supertype.iter();
        let (derive, view) = match traits {
            Traits::Derived => (
                quote!(#[derive(Clone, Copy, PartialEq, Eq, Hash)]),
                quote!(view),
            ),
            Traits::ByMacro => (TokenStream::new(), quote!(view_with_traits)),
        };
        quote! {
            #doc
            #derive
            pub struct #name<'m>(#inner<'m>);
            __private::#view!(#name #(, #supertype)*);
            #methods
        }
    }

    /// Links to the accessors that a view has through `Deref`. rustdoc lists none that takes `self`.
    fn inherited_accessors(&self, supertype: TypeId) -> String {
        let first_supertype = |&id: &TypeId| self.schema.entity(id)?.supertypes.first().copied();
        let chain: Vec<_> = std::iter::successors(Some(supertype), first_supertype).collect();
        let mut text = String::new();
        for (position, &ancestor) in chain.iter().enumerate() {
            let view = self.names.of_type(ancestor);
            let inherited = chain
                .get(position + 1)
                .map(|&above| self.named_attributes(above))
                .unwrap_or_default();
            let own = self
                .named_attributes(ancestor)
                .iter()
                .filter(|own| !inherited.contains(own));
            let links: Vec<_> = own
                .filter(|(attribute, _)| self.subset.covers(&self.schema[*attribute].ty))
                .map(|(_, name)| format!("[`{0}`]({view}::{0})", super::names::unraw(name)))
                .collect();
            if !links.is_empty() {
                text += &format!("\n- From [`{view}`]: {}", links.join(", "));
            }
        }

        if text.is_empty() {
            text
        } else {
            format!("# Inherited accessors\n{text}")
        }
    }

    fn accessor(&self, entity: TypeId, id: AttributeId, name: &Ident) -> Option<TokenStream> {
        let attribute = &self.schema[id];
        let position = self.attribute_number(id);
        if !self.subset.covers(&attribute.ty) {
            return None;
        }

        let doc = self.attribute_doc(id, entity);
        let ty = self.view_type(&attribute.ty, &TokenStream::new());
        let (result, method) = match (&attribute.role, &attribute.ty) {
            (Role::Inverse { entity, .. }, Type::Aggregate(_)) => {
                let user = self.names.of_type(*entity);
                (quote!(runtime::Instances<'m, #user<'m>>), quote!(inverse))
            }
            _ if attribute.is_optional() => (quote!(runtime::Result<Option<#ty>>), quote!(read)),
            _ => (quote!(runtime::Result<#ty>), quote!(read)),
        };

        Some(quote! {
            #doc #[inline]
            pub fn #name(self) -> #result {
                self.as_instance().#method(#position)
            }
        })
    }

    fn subtypes_of(&self, id: TypeId) -> Vec<&Ident> {
        let subtypes = self
            .schema
            .entity(id)
            .into_iter()
            .flat_map(|entity| &entity.subtypes);
        subtypes
            .filter(|&&subtype| self.subset.contains(subtype))
            .map(|&subtype| self.names.of_type(subtype))
            .collect()
    }

    fn subtype_method(&self, id: TypeId) -> Option<TokenStream> {
        let name = self.names.of_type(id);
        (!self.subtypes_of(id).is_empty()).then(|| {
            quote! {
                /// The instance as its direct subtype, to `match` on. Of a complex instance's it gives the first.
                #[inline]
                pub fn subtype(self) -> subtypes::#name<'m> {
                    self.into()
                }
            }
        })
    }

    pub(super) fn subtype_enum(&self, id: TypeId, traits: Traits) -> Option<TokenStream> {
        let (derive, impls) = match traits {
            Traits::Derived => (
                quote!(#[derive(Clone, Copy, Debug, PartialEq)]),
                quote!(subtypes),
            ),
            Traits::ByMacro => (TokenStream::new(), quote!(subtypes_with_traits)),
        };
        let name = self.names.of_type(id);
        let subtypes = self.subtypes_of(id);
        let doc = Doc::default().markdown(format!(
            "An instance of [`{name}`](super::{name}) as its direct subtype."
        ));
        let docs = subtypes.iter().map(|subtype| {
            Doc::default().markdown(format!(
                "[`{subtype}`](view::{subtype}), or a subtype of that."
            ))
        });

        (!subtypes.is_empty()).then(|| {
            quote! {
                #doc
                #derive
                #[non_exhaustive]
                pub enum #name<'m> {
                    #(#docs #subtypes(view::#subtypes<'m>),)*
                    /// None of the others.
                    #name(view::#name<'m>),
                }
                __private::#impls!(#name, [#(#subtypes),*]);
            }
        })
    }
}

fn mentions_lifetime(tokens: TokenStream) -> bool {
    tokens
        .into_iter()
        .any(|token| matches!(token, proc_macro2::TokenTree::Punct(mark) if mark.as_char() == '\''))
}
