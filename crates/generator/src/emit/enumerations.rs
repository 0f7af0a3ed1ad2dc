//! An enumeration is an enum with a unit variant for each item.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::Doc;
use super::{Emitter, names};
use ifc_express_schema::resolved::{Choices, DefaultValue, Item, TypeId};

impl Emitter<'_> {
    pub(super) fn enumeration(&self, id: TypeId, items: &Choices<Item>) -> TokenStream {
        let declaration = &self.schema[id];
        let name = self.names.of_type(id);
        let position = self.type_number(id);
        let doc = Doc::with_remark(&declaration.head.doc, self.introduction("enumeration", id))
            .rules(&declaration.rules);
        let variants = names::variants(&items.all);
        let attributes = items.all.iter().enumerate().map(|(position, item)| {
            let doc =
                Doc::with_remark(&item.doc, format!("`.{}.`", item.name.to_ascii_uppercase()));
            let default = (declaration.default == Some(DefaultValue::Item(position)))
                .then(|| quote!(#[default]));
            quote!(#doc #default)
        });

        let default = declaration.default.as_ref().map(|_| quote!(Default,));
        let serde = self.if_serde(quote!(__private::serde_enumeration!(#name, [#(#variants),*]);));
        let open = items.is_extensible.then(|| quote!(#[non_exhaustive]));
        quote! {
            #doc
            #[derive(Clone, Copy, Debug, #default PartialEq, Eq, Hash, PartialOrd, Ord)]
            #open
            pub enum #name {
                #(#attributes #variants,)*
            }
            __private::enumeration!(#name, #position, [#(#variants),*]);
            #serde
        }
    }
}
