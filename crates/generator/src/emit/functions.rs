//! A function of the schema gets a typed signature that users can call.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::docs::Doc;
use super::names;
use ifc_express_schema::resolved::*;

impl Emitter<'_> {
    /// The functions that the schemas themselves declare, and whose types are all generated.
    pub(super) fn public_functions(&self) -> impl Iterator<Item = (AlgorithmId, &Type)> {
        let is_public = |&id: &AlgorithmId| !self.schema[self.schema[id].head.module].is_agreement;
        self.schema
            .algorithm_ids()
            .filter(is_public)
            .filter_map(|id| {
                let Algorithm {
                    kind: AlgorithmKind::Function(result),
                    head: Head { parent: None, .. },
                    parameters,
                    ..
                } = &self.schema[id]
                else {
                    return None;
                };
                parameters
                    .iter()
                    .map(|&parameter| &self.schema[parameter].ty)
                    .chain([result])
                    .all(|ty| self.subset.covers(ty))
                    .then_some((id, result))
            })
    }

    fn may_hold_instance(&self, ty: &Type) -> bool {
        self.leaves(ty)
            .into_iter()
            .any(|leaf| *leaf == Type::Generic || leaf.named().is_some_and(|id| self.has_view(id)))
    }

    pub(super) fn function(&self, id: AlgorithmId, result: &Type) -> TokenStream {
        let function = &self.schema[id];
        let name = self.names.of_function(id);
        let adapter = self.globals.adapter(id);
        let doc = Doc::with_remark(
            &function.head.doc,
            format!("The function `{}`.", function.head.name),
        )
        .express(self.schema.source_text(function.head.span))
        .markdown("# Errors\n\nIf it gives `?`, or cannot be evaluated.");

        let variables = || {
            function
                .parameters
                .iter()
                .map(|&parameter| &self.schema[parameter])
        };

        let arguments = names::parameters(variables().map(|variable| variable.name.as_str()));
        let types = variables().map(|variable| match variable.ty {
            Type::Named(entity) if self.schema.entity(entity).is_some() => {
                let entity = self.names.of_type(entity);
                quote!(Id<impl runtime::Is<#entity>>)
            }
            _ => self.owned_type(&variable.ty),
        });

        let label = &function.head.name;
        let returned = self.view_type(result, &quote!(view::));
        let (generics, model, call) = match variables()
            .map(|variable| &variable.ty)
            .chain([result])
            .any(|ty| self.may_hold_instance(ty))
        {
            true if result.named().is_some_and(|id| self.has_view(id)) => {
                (quote!(<'m>), quote!(model: &'m Model,), quote!(call))
            }
            true => (quote!(), quote!(model: &Model,), quote!(call)),
            false => (quote!(), quote!(), quote!(call_pure)),
        };

        let subject = if model.is_empty() {
            quote!(&SCHEMA)
        } else {
            quote!(model)
        };
        quote! {
            #doc #[inline]
            pub fn #name #generics(#model #(#arguments: #types),*) -> runtime::Result<#returned> {
                __private::#call(#subject, #label, &[#(&#arguments),*], call::#adapter)
            }
        }
    }
}
