//! The public impls that each macro of the runtime stands for, without their bodies.
//!
//! `cargo xtask api` holds this against what rustdoc finds in the bundled crate.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;
use syn::Item;

use crate::emit::layout::parse;

pub(super) fn spell_out_macros(items: &mut Vec<Item>) {
    for mut item in std::mem::take(items) {
        match &mut item {
            Item::Macro(call) => items.extend(parse(impls_of(&call.mac)).items),
            Item::Mod(module) => {
                if let Some((_, inner)) = &mut module.content {
                    spell_out_macros(inner);
                }
                items.push(item);
            }
            _ => items.push(item),
        }
    }
}

fn split_at_commas(tokens: TokenStream) -> Vec<TokenStream> {
    let tokens: Vec<_> = tokens.into_iter().collect();
    tokens
        .split(|token| matches!(token, TokenTree::Punct(mark) if mark.as_char() == ','))
        .filter(|part| !part.is_empty())
        .map(|part| part.iter().cloned().collect())
        .collect()
}

/// The name at the start of each element of the list in an argument, as in `values [A = _, B = _]`.
fn names_in(argument: &TokenStream) -> Vec<Ident> {
    let lists = argument
        .clone()
        .into_iter()
        .filter_map(|token| match token {
            TokenTree::Group(list) => Some(list.stream()),
            _ => None,
        });
    let first_word = |element: TokenStream| match element.into_iter().next()? {
        TokenTree::Ident(name) => Some(name),
        _ => None,
    };
    lists
        .flat_map(split_at_commas)
        .filter_map(first_word)
        .collect()
}

fn impls_of(call: &syn::Macro) -> TokenStream {
    let name = call.path.segments.last().map(|last| last.ident.to_string());
    let arguments = split_at_commas(call.tokens.clone());
    match (name.as_deref().unwrap_or_default(), &arguments[..]) {
        ("defined", [name, _, inner, words @ ..]) => {
            let has = |word: &str| words.iter().any(|given| given.to_string() == word);
            defined(name, inner, has)
        }
        ("format", [name, format]) => formatted(name, format),
        ("enumeration", [name, ..]) => quote! {
            impl #name {
                pub const ALL: &'static [Self] = _;
                pub fn as_str(self) -> &'static str {}
            }
            impl Display for #name {}
            impl FromStr for #name { type Err = runtime::Error; }
            impl From<#name> for runtime::Value {}
        },
        ("entity", [name, _, lineage, fields @ ..]) => {
            let lineage = names_in(lineage);
            let concrete =
                (!fields.is_empty()).then(|| quote!(impl runtime::Concrete for #name {}));
            quote! {
                impl runtime::Entity for #name {}
                #concrete
                #(impl runtime::Is<#lineage> for #name {})*
                impl Debug for #name {}
                impl PartialEq for #name {}
            }
        }
        ("property_set", [name, _]) => quote!(impl runtime::PropertySet for #name {}),
        ("view", [name, supertype @ ..]) => quote! {
            impl<'m> runtime::View<'m> for #name<'m> {}
            #(impl<'m> Deref for #name<'m> { type Target = #supertype<'m>; })*
            impl Debug for #name<'_> {}
            impl Display for #name<'_> {}
        },
        ("subtypes", [name, _]) => quote!(impl<'m> From<view::#name<'m>> for #name<'m> {}),
        ("select", [name, values, entities, subtypes]) => select(
            name,
            &names_in(values),
            &names_in(entities),
            !names_in(subtypes).is_empty(),
        ),
        ("select_view", [name, _]) => quote!(impl<'m> Display for #name {}),
        ("nested_select", [inner, outer, _]) => quote!(impl From<#inner> for #outer {}),
        (other, _) => unreachable!("the generator calls no macro `{other}` with these arguments"),
    }
}

/// `has` tells the words that the macro is given after the inner type.
fn defined(name: &TokenStream, inner: &TokenStream, has: impl Fn(&str) -> bool) -> TokenStream {
    let is_checked = has("checked");
    let made = if is_checked {
        quote!(runtime::Result<Self>)
    } else {
        quote!(Self)
    };
    let checking = is_checked.then(|| {
        quote! {
            pub fn new_unchecked(value: impl Into<#inner>) -> Self {}
            pub fn check(&self) -> runtime::Result<()> {}
        }
    });
    let conversion_from = |source: TokenStream| {
        if is_checked {
            quote!(impl TryFrom<#source> for #name { type Error = runtime::Error; })
        } else {
            quote!(impl From<#source> for #name {})
        }
    };
    let from_inner = conversion_from(inner.clone());
    let text = has("text").then(|| {
        let from_text = conversion_from(quote!(&str));
        let parsing =
            is_checked.then(|| quote!(impl FromStr for #name { type Err = runtime::Error; }));
        quote! {
            #from_text
            #parsing
            impl PartialEq<str> for #name {}
            impl PartialEq<&str> for #name {}
            impl runtime::Text for #name {}
        }
    });
    let arithmetic = has("number").then(|| {
        quote! {
            impl Add for #name { type Output = #made; }
            impl Sub for #name { type Output = #made; }
        }
    });
    quote! {
        impl #name {
            pub fn new(value: impl Into<#inner>) -> #made {}
            #checking
            pub fn into_inner(self) -> #inner {}
        }
        impl Deref for #name { type Target = #inner; }
        impl Display for #name {}
        impl From<#name> for runtime::Value {}
        #from_inner
        #text
        #arithmetic
    }
}

fn formatted(name: &TokenStream, format: &TokenStream) -> TokenStream {
    let of_guid = (format.to_string() == "Guid").then(|| {
        quote! {
            impl #name {
                pub fn random() -> Self {}
                pub fn to_uuid(&self) -> runtime::Result<runtime::ifc::Uuid> {}
            }
            impl From<runtime::ifc::Uuid> for #name {}
        }
    });
    quote! {
        impl #name {
            pub fn decode(&self) -> runtime::Result<runtime::ifc::#format> {}
        }
        impl From<runtime::ifc::#format> for #name {}
        #of_guid
    }
}

/// The subtypes of its entities are in it too. They are not listed, so that a new one changes no select's snapshot.
fn select(
    name: &TokenStream,
    values: &[Ident],
    entities: &[Ident],
    has_subtypes: bool,
) -> TokenStream {
    let from_id = match entities {
        [] => None,
        [only] if !has_subtypes => Some(quote!(impl From<Id<#only>> for #name {})),
        _ => Some(quote!(impl<E: runtime::InSelect<#name>> From<Id<E>> for #name {})),
    };
    quote! {
        #(impl From<#values> for #name {})*
        #from_id
        #(impl runtime::InSelect<#name> for #entities {})*
        impl Display for #name {}
        impl From<#name> for runtime::Value {}
    }
}
