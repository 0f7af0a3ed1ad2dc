//! The public API taken apart into items, each of which a program can depend on by itself.

use std::collections::BTreeMap;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Attribute, ImplItem, Item};

use super::{Emitter, Serde, names};
use ifc_express_rules::Options;
use ifc_express_schema::resolved::{AttributeId, SchemaSet};
use ifc_express_schema::surface::{
    ApiItem, Declared, DeclaredApi, MEMBERS_SLOT, NAME_SLOT, Surface,
};

/// The API of the whole schema, as it is generated with the default options.
pub fn surface_of(schema: &SchemaSet) -> Surface {
    let choices = Options::default().choices(schema).unwrap_or_default();
    Emitter::new(schema, &choices, Serde::Off).surface()
}

struct Collector {
    items: Vec<ApiItem>,
    /// The name of each field, accessor and constant of an entity.
    attributes: BTreeMap<String, AttributeId>,
    module: String,
}

impl Emitter<'_> {
    pub fn surface(&self) -> Surface {
        let mut surface = Surface::new();
        for (declared, name, file) in self.outlines() {
            let mut collector = Collector {
                items: Vec::new(),
                attributes: BTreeMap::new(),
                module: String::new(),
            };

            if let Declared::Type(id) = declared {
                for (attribute, field) in self.named_attributes(id) {
                    collector.attributes.insert(field.to_string(), *attribute);
                    collector
                        .attributes
                        .insert(names::field_constant(field).to_string(), *attribute);
                }
            }
            collector.items.push(ApiItem {
                text: name.clone(),
                slot: Some(NAME_SLOT.to_owned()),
                attribute: None,
            });
            for item in file.items.iter() {
                collector.add_item(item);
            }
            surface.insert(
                declared,
                DeclaredApi {
                    name,
                    items: collector.items,
                },
            );
        }
        surface
    }
}

fn push_words(tokens: TokenStream, words: &mut Vec<String>) {
    for token in tokens {
        match token {
            TokenTree::Group(group) => {
                let marks = if group.delimiter() == Delimiter::Parenthesis {
                    ["(", ")"]
                } else {
                    ["[", "]"]
                };
                words.push(marks[0].to_owned());
                push_words(group.stream(), words);
                words.push(marks[1].to_owned());
            }
            other => words.push(other.to_string()),
        }
    }
}

fn words_of(tokens: impl ToTokens) -> Vec<String> {
    let mut words = Vec::new();
    push_words(tokens.into_token_stream(), &mut words);
    words
}

impl Collector {
    fn add(&mut self, tokens: TokenStream, slot: Option<String>, member: Option<&syn::Ident>) {
        self.items.push(ApiItem {
            text: format!("{}{}", self.module, words_of(tokens).join(" ")),
            slot: slot.map(|slot| format!("{}{slot}", self.module)),
            attribute: member.and_then(|name| self.attributes.get(&name.to_string()).copied()),
        });
    }

    fn add_derives(&mut self, attributes: &[Attribute]) {
        for list in attributes
            .iter()
            .filter_map(|attribute| attribute.meta.require_list().ok())
        {
            let traits = list
                .tokens
                .clone()
                .into_iter()
                .filter(|token| matches!(token, TokenTree::Ident(_)));
            for name in traits {
                self.add(quote!(impl #name), None, None);
            }
        }
    }

    /// A struct literal or a `match` names all members, so one more is a break too.
    fn add_closed_set<'a>(&mut self, members: impl Iterator<Item = &'a syn::Ident>) {
        self.add(
            quote!(match (#(#members)*)),
            Some(MEMBERS_SLOT.to_owned()),
            None,
        );
    }

    fn add_item(&mut self, item: &Item) {
        match item {
            Item::Mod(module) => {
                self.module = format!("{} : : ", module.ident);
                for item in module.content.iter().flat_map(|(_, items)| items) {
                    self.add_item(item);
                }
                self.module.clear();
            }
            Item::Struct(definition) => {
                self.add_derives(&definition.attrs);
                for syn::Field { ident, ty, .. } in &definition.fields {
                    match ident {
                        Some(name) => self.add(
                            quote!(pub #name: #ty),
                            Some(format!("field {name}")),
                            Some(name),
                        ),
                        None if words_of(ty)[0] == "runtime" => {}
                        None => {
                            self.add(quote!(Deref<Target = #ty>), Some("target".to_owned()), None)
                        }
                    }
                }
                if let syn::Fields::Named(_) = definition.fields {
                    self.add_closed_set(definition.fields.iter().flat_map(|field| &field.ident));
                }
            }
            Item::Enum(definition) => {
                self.add_derives(&definition.attrs);
                for variant in definition.variants.iter() {
                    self.add(quote!(Self::#variant), None, None);
                }

                let is_open = definition
                    .attrs
                    .iter()
                    .any(|attribute| attribute.path().is_ident("non_exhaustive"));
                if !is_open && !definition.variants.is_empty() {
                    self.add_closed_set(definition.variants.iter().map(|variant| &variant.ident));
                }
            }
            Item::Impl(block) => match &block.trait_ {
                Some((.., path, _)) => self.add(quote!(impl #path), None, None),
                None => {
                    for item in block.items.iter() {
                        self.add_member(item);
                    }
                }
            },
            Item::Fn(function) => {
                let types = function.sig.inputs.iter().filter_map(|input| match input {
                    syn::FnArg::Typed(parameter) => Some(&parameter.ty),
                    syn::FnArg::Receiver(_) => None,
                });
                let result = &function.sig.output;
                self.add(
                    quote!(fn(#(#types),*) #result),
                    Some("signature".to_owned()),
                    None,
                );
            }
            Item::Type(alias) => self.add(quote!(#alias), Some("alias".to_owned()), None),
            Item::Macro(call) => self.add_macro(&call.mac),
            _ => {}
        }
    }

    fn add_member(&mut self, item: &ImplItem) {
        match item {
            ImplItem::Fn(syn::ImplItemFn { sig, .. }) => {
                let accessor = sig.receiver().map(|_| &sig.ident);
                self.add(quote!(#sig), Some(format!("fn {}", sig.ident)), accessor);
            }
            ImplItem::Const(syn::ImplItemConst { ident, ty, .. }) => self.add(
                quote!(const #ident: #ty),
                Some(format!("const {ident}")),
                Some(ident),
            ),
            _ => {}
        }
    }

    /// Each name that a macro is given stands for what it implements with that name, such as a cast to a supertype.
    fn add_macro(&mut self, call: &syn::Macro) {
        let Some(syn::PathSegment { ident, .. }) = call.path.segments.last() else {
            return;
        };

        let is_name = |word: &String| {
            word.starts_with(char::is_alphabetic) && !self.attributes.contains_key(word)
        };

        for word in words_of(&call.tokens)
            .into_iter()
            .filter(is_name)
            .collect::<Vec<_>>()
        {
            let text = format!("{}{ident}! ( {word} )", self.module);
            self.items.push(ApiItem {
                text,
                slot: None,
                attribute: None,
            });
        }
    }
}
