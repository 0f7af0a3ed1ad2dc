//! A defined type is a newtype over the simple value or the vector at the root of its chain.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::Doc;
use super::{Emitter, names};
use ifc_express_schema::markup::code;
use ifc_express_schema::resolved::*;

impl Emitter<'_> {
    /// Whether a value can break something: a rule, a width, a bound or a format.
    pub(super) fn is_checked(&self, id: TypeId) -> bool {
        self.schema.is_constrained(id)
            || self
                .schema
                .definition_chain(id)
                .any(|id| self.formats.contains_key(&id))
    }

    pub(super) fn defined_type(&self, id: TypeId, underlying: &Type) -> TokenStream {
        let declaration = &self.schema[id];
        let name = self.names.of_type(id);
        let position = self.type_number(id);
        let base = self.schema.base(underlying);
        let definition = format!(
            "{} It is {}.",
            self.introduction("type", id),
            code(&Printer::new(self.schema).ty(underlying))
        );
        let doc = Doc::with_remark(&declaration.head.doc, definition).rules(&declaration.rules);
        let derives = self.derives(id);
        let serde = self.if_serde(quote!(__private::serde_newtype!(#name);));
        let inner = self.owned_type(base);

        let mode = if self.is_checked(id) {
            quote!(checked)
        } else {
            quote!(free)
        };
        let abilities = match base {
            Type::Aggregate(_) | Type::Generic => quote!(list),
            Type::String(_) => quote!(scalar, text),
            Type::Integer | Type::Real | Type::Number => quote!(scalar, number),
            _ => quote!(scalar),
        };

        let format = self
            .formats
            .get(&id)
            .map(|&format| super::tables::format_name(format))
            .map(|format| quote!(__private::format!(#name, #format);));
        let wider = self
            .schema
            .definition_chain(id)
            .skip(1)
            .filter(|&id| matches!(self.schema[id].body, Body::Defined(_)));
        let wider = wider.map(|id| self.names.of_type(id));
        let words = self.fixed_words(id);
        let default = self.type_default(id);

        quote! {
            #doc #derives
            pub struct #name(#inner);
            __private::defined!(#name, #position, #inner, #mode, #abilities);
            #serde #format #words #default
            #(impl From<#name> for #wider {
                #[inline]
                fn from(value: #name) -> Self {
                    Self(value.0)
                }
            })*
        }
    }

    fn type_default(&self, id: TypeId) -> Option<TokenStream> {
        let name = self.names.of_type(id);
        let value = self.default_value(self.schema[id].default.as_ref()?, &Type::Named(id));
        Some(quote! {
            impl Default for #name {
                #[inline]
                fn default() -> Self {
                    #value
                }
            }
        })
    }

    /// A constructor for each word of a rule `SELF IN ['a', 'b']`.
    fn fixed_words(&self, id: TypeId) -> Option<TokenStream> {
        let words: Vec<_> =
            self.schema[id]
                .rules
                .iter()
                .find_map(|rule| match &rule.condition.kind {
                    ExprKind::Binary(Operator::In, operands)
                        if matches!(operands[0].kind, ExprKind::This) =>
                    {
                        operands[1]
                            .elements()?
                            .into_iter()
                            .map(Expr::text)
                            .collect()
                    }
                    _ => None,
                })?;

        let name = self.names.of_type(id);
        let constructors = names::word_constructors(&words);
        let docs = words
            .iter()
            .map(|word| Doc::default().markdown(format!("The word {}.", code(word))));
        matches!(self.schema.base(&Type::Named(id)), Type::String(_)).then(|| {
            quote! {
                impl #name {
                    /// The words that its rule allows.
                    pub const WORDS: &'static [&'static str] = &[#(#words),*];
                    #(#docs #[inline] pub fn #constructors() -> Self {
                        Self::new_unchecked(#words)
                    })*
                }
            }
        })
    }
}
