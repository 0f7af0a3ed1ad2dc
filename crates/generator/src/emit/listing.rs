//! The public API as text to compare: by name, and without docs, bodies or table positions.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::quote;
use syn::{Attribute, ImplItem, Item};

use super::layout::{parse, print};
use super::{Emitter, Traits};
use ifc_express_schema::surface::Declared;

impl Emitter<'_> {
    /// The Rust name of each declaration, with its part of the API.
    pub fn listing(&self) -> Vec<(String, String)> {
        let mut listing: Vec<_> = self
            .outlines()
            .map(|(_, name, file)| (name, print(&file)))
            .collect();
        listing.sort();
        listing
    }

    pub(super) fn outlines(&self) -> impl Iterator<Item = (Declared, String, syn::File)> {
        let inside = |module: TokenStream, items: TokenStream| {
            (!items.is_empty()).then(|| quote!(pub mod #module { #items }))
        };
        let types = self.included_types().map(move |id| {
            let parts = [
                Some(self.owned_form(id)),
                inside(quote!(view), self.view_form(id, Traits::Derived)),
                inside(
                    quote!(subtypes),
                    self.subtype_enum(id, Traits::Derived).unwrap_or_default(),
                ),
            ];
            (
                Declared::Type(id),
                self.names.of_type(id).to_string(),
                quote!(#(#parts)*),
            )
        });

        let functions = self.public_functions().map(move |(id, result)| {
            let function = inside(quote!(functions), self.function(id, result)).unwrap_or_default();
            (
                Declared::Function(id),
                self.names.of_function(id).to_string(),
                function,
            )
        });

        types.chain(functions).map(|(declared, name, tokens)| {
            let mut file = parse(tokens);
            for item in &mut file.items {
                strip(item);
            }
            (declared, name, file)
        })
    }
}

fn keep_public(attributes: &mut Vec<Attribute>) {
    attributes.retain(|attribute| {
        ["derive", "non_exhaustive"]
            .iter()
            .any(|kept| attribute.path().is_ident(kept))
    });
}

fn strip(item: &mut Item) {
    match item {
        Item::Mod(module) => {
            for item in module.content.iter_mut().flat_map(|(_, items)| items) {
                strip(item);
            }
        }
        Item::Type(alias) => keep_public(&mut alias.attrs),
        Item::Macro(call) => call.mac.tokens = without_positions(call.mac.tokens.clone()),
        Item::Struct(definition) => {
            keep_public(&mut definition.attrs);
            for field in definition.fields.iter_mut() {
                field.attrs.clear();
            }
        }
        Item::Enum(definition) => {
            keep_public(&mut definition.attrs);
            for variant in definition.variants.iter_mut() {
                variant.attrs.clear();
            }
        }
        Item::Fn(function) => {
            function.attrs.clear();
            function.block.stmts.clear();
        }
        Item::Impl(block) => {
            for item in block.items.iter_mut() {
                match item {
                    ImplItem::Fn(function) => {
                        function.attrs.clear();
                        function.block.stmts.clear();
                    }
                    ImplItem::Const(constant) => {
                        (constant.attrs, constant.expr) = (
                            Vec::new(),
                            syn::Expr::Infer(syn::ExprInfer {
                                attrs: Vec::new(),
                                underscore_token: Default::default(),
                            }),
                        )
                    }
                    _ => {}
                };
            }
        }
        _ => {}
    }
}

/// With `_` for each `id::Name` and `attr::NAME`.
fn without_positions(tokens: TokenStream) -> TokenStream {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let mut stripped = TokenStream::new();
    let mut rest = &tokens[..];
    loop {
        rest = match rest {
            [
                TokenTree::Ident(module),
                TokenTree::Punct(colon),
                _,
                _,
                after @ ..,
            ] if colon.as_char() == ':' && (module == "id" || module == "attr") => {
                stripped.extend(quote!(_));
                after
            }
            [TokenTree::Group(group), after @ ..] => {
                let inner = without_positions(group.stream());
                stripped.extend([TokenTree::from(Group::new(group.delimiter(), inner))]);
                after
            }
            [token, after @ ..] => {
                stripped.extend([token.clone()]);
                after
            }
            [] => return stripped,
        };
    }
}
