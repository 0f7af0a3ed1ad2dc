//! The aggregate types that rules convert values to, as constants with names such as `LIST_2_TO_3`.

use foldhash::HashMap;
use ifc_express_schema::resolved::{Bound, Type};
use proc_macro2::{Ident, Literal as Token, TokenStream};
use quote::quote;

use crate::emit::Emitter;
use crate::emit::layout::Items;
use crate::emit::names::PrivateNames;
use crate::emit::rust_types::kind;

#[derive(Default)]
pub(super) struct Targets {
    /// The name and the value of each, by the text of the value.
    constants: HashMap<String, (Ident, TokenStream)>,
    taken: PrivateNames,
}

impl Targets {
    pub fn constant_for(&mut self, emitter: &Emitter, target: &Type) -> Ident {
        let value = value_of(emitter, target);
        let (name, _) = self
            .constants
            .entry(value.to_string())
            .or_insert_with(|| (self.taken.fresh_constant(&name_of(emitter, target)), value));
        name.clone()
    }

    pub fn constants(&self) -> Items {
        let mut sorted: Vec<_> = self.constants.values().collect();
        sorted.sort_by_key(|(name, _)| name);
        let mut items = Items::default();
        for (name, value) in sorted {
            items.append_paragraph(Items::from_iter([quote!(pub const #name: Type = #value;)]));
        }
        items
    }
}

fn name_of(emitter: &Emitter, ty: &Type) -> String {
    let aggregate = match ty {
        Type::Aggregate(aggregate) => aggregate,
        Type::Named(id) => return emitter.schema.name_of(*id).to_owned(),
        _ => return "real".to_owned(),
    };
    let bound = |bound| match bound {
        Bound::At(at) => at.to_string().replace('-', "minus_"),
        _ => "any".to_owned(),
    };
    let mut name = aggregate.kind.keyword().to_ascii_lowercase();
    if [aggregate.lower, aggregate.upper] != [Bound::Open; 2] {
        name += &format!("_{}_to_{}", bound(aggregate.lower), bound(aggregate.upper));
    }
    if aggregate.element != Type::Generic {
        name += &format!("_of_{}", name_of(emitter, &aggregate.element));
    }
    name
}

/// The type in the form that the runtime's tables have, as far as a conversion looks at it.
fn value_of(emitter: &Emitter, ty: &Type) -> TokenStream {
    let aggregate = match ty {
        Type::Aggregate(aggregate) => aggregate,
        Type::Named(id) => {
            let position = emitter.type_number(*id);
            return quote!(Type::Named(#position));
        }
        _ => return quote!(Type::Real),
    };
    let bound = |name: TokenStream, bound| {
        let Bound::At(at) = bound else { return None };
        let at = Token::i64_unsuffixed(at);
        Some(quote!(#name: At(#at),))
    };
    let kind = kind(aggregate.kind);
    let lower = bound(quote!(lower), aggregate.lower);
    let upper = bound(quote!(upper), aggregate.upper);
    let element =
        (aggregate.element != Type::Generic).then(|| value_of(emitter, &aggregate.element));
    let element = element.map(|ty| quote!(element: #ty,));
    quote!(Type::Many(&Aggregate { kind: #kind, #lower #upper #element ..PLAIN }))
}
