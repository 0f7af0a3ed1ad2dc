//! The quick checks of structure: a function for each entity and type, which tells the values that are surely right.
//!
//! Each calls those of its supertype and of its attributes' types, so it says only what its own declaration does.

use ifc_express_schema::resolved::{
    Aggregate, AggregateKind, Body, Bound, Entity, Type, TypeId, Width,
};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::layout::Items;
use super::names::PrivateNames;
use super::tables::format_name;

struct Sieves<'a> {
    emitter: &'a Emitter<'a>,
    /// The function of each entity and type.
    names: Vec<Ident>,
}

impl Emitter<'_> {
    pub(super) fn sieves(&self) -> Items {
        let schema = self.schema;
        let mut taken: PrivateNames = ["entity", "fits", "sieve", "sift", "ty", "value"]
            .map(String::from)
            .into_iter()
            .collect();
        let names = schema
            .type_ids()
            .map(|id| taken.fresh(schema.name_of(id), |_| false));
        let sieves = Sieves {
            emitter: self,
            names: names.collect(),
        };
        let functions = schema.type_ids().map(|id| sieves.function(id));
        [sieves.dispatchers()]
            .into_iter()
            .chain(functions)
            .collect()
    }
}

impl Sieves<'_> {
    /// The two functions that find the others by a position in the table of declarations.
    fn dispatchers(&self) -> TokenStream {
        let schema = self.emitter.schema;
        let (entities, types): (Vec<_>, Vec<_>) = schema
            .type_ids()
            .partition(|&id| schema.entity(id).is_some());
        let arms = |ids: Vec<TypeId>, argument: TokenStream| {
            ids.into_iter().map(move |id| {
                let (position, function) = (self.emitter.type_number(id), &self.names[id.0]);
                quote!(#position => #function(#argument),)
            })
        };
        let (entities, types) = (arms(entities, quote!(sieve)), arms(types, quote!(value)));
        quote! {
            pub fn sift(entity: u16, sieve: &mut Sieve) {
                match entity { #(#entities)* _ => {} }
            }

            fn fits(ty: u16, value: Stored) -> bool {
                match ty { #(#types)* _ => false }
            }
        }
    }

    fn function(&self, id: TypeId) -> TokenStream {
        let emitter = self.emitter;
        let (name, position) = (&self.names[id.0], emitter.type_number(id));
        let declaration = &emitter.schema[id];
        let test = match &declaration.body {
            Body::Entity(entity) => {
                let body = self.of_entity(entity);
                return quote!(fn #name(sieve: &mut Sieve) { #body });
            }
            _ if !declaration.rules.is_empty() => quote!(value.needs_a_closer_look()),
            Body::Enumeration(_) => quote!(value.is_item_of(#position)),
            Body::Select(_) => quote!(value.is_member_of(#position, fits)),
            Body::Defined(_) if emitter.schema.is_select(id) => quote!(value.needs_a_closer_look()),
            Body::Defined(underlying) => self.test(underlying),
        };
        let format = emitter
            .formats
            .get(&id)
            .copied()
            .map(format_name)
            .into_iter();
        quote!(fn #name(value: Stored) -> bool { #test #(&& value.is_text_in(Format::#format))* })
    }

    /// The function of the first supertype, and then each value that a file lists after that one's.
    fn of_entity(&self, entity: &Entity) -> TokenStream {
        let schema = self.emitter.schema;
        let first = entity.supertypes.first();
        let inherited = first
            .and_then(|&first| schema.entity(first))
            .map_or(0, |supertype| schema.slots(supertype).count());
        let supertype = first.map(|first| &self.names[first.0]).into_iter();
        let values = schema.slots(entity).skip(inherited).map(|slot| {
            let attribute = &schema[schema[slot].original];
            let test = self.test_as_function(&attribute.ty);
            if attribute.is_optional() {
                quote!(sieve.optional(#test);)
            } else {
                quote!(sieve.required(#test);)
            }
        });
        quote!(#(#supertype(sieve);)* #(#values)*)
    }

    fn test_as_function(&self, ty: &Type) -> TokenStream {
        match *ty {
            Type::Named(id) if self.emitter.schema.entity(id).is_none() => {
                let function = &self.names[id.0];
                quote!(#function)
            }
            _ => {
                let test = self.test(ty);
                quote!(|value| #test)
            }
        }
    }

    /// Whether `value` is surely of the type.
    fn test(&self, ty: &Type) -> TokenStream {
        match ty {
            Type::Integer => quote!(value.is_integer()),
            Type::Real => quote!(value.is_real()),
            Type::Number => quote!(value.is_number()),
            Type::Boolean => quote!(value.is_boolean()),
            Type::Logical => quote!(value.is_logical()),
            Type::String(None) => quote!(value.is_text()),
            &Type::String(Some(Width {
                length: Bound::At(length @ 0..),
                is_fixed,
            })) => {
                let length = Literal::i64_unsuffixed(length);
                if is_fixed {
                    quote!(value.is_text_of_exactly(#length))
                } else {
                    quote!(value.is_text_of_at_most(#length))
                }
            }
            &Type::Named(id) if self.emitter.schema.entity(id).is_some() => {
                let position = self.emitter.type_number(id);
                quote!(value.refers_to(#position))
            }
            Type::Named(id) => {
                let function = &self.names[id.0];
                quote!(#function(value))
            }
            Type::Aggregate(aggregate) => match count_of(aggregate) {
                Some(count) => {
                    let element = self.test_as_function(&aggregate.element);
                    if aggregate.forbids_repeats() {
                        quote!(value.is_list_of_unique(#count, #element))
                    } else {
                        quote!(value.is_list(#count, #element))
                    }
                }
                None => quote!(value.needs_a_closer_look()),
            },
            Type::String(_) | Type::Binary(_) | Type::Generic => {
                quote!(value.needs_a_closer_look())
            }
        }
    }
}

/// How many elements it may have, as a range. None unless its bounds are literals that leave room for a value.
fn count_of(aggregate: &Aggregate) -> Option<TokenStream> {
    let (least, most) = match (aggregate.kind, aggregate.lower, aggregate.upper) {
        (AggregateKind::Array, Bound::At(first), Bound::At(last)) => {
            let count = last.checked_sub(first)?.checked_add(1)?;
            (count, Some(count))
        }
        (AggregateKind::Array, ..) | (_, Bound::Computed(_), _) | (.., Bound::Computed(_)) => {
            return None;
        }
        (_, lower, upper) => (literal(lower).unwrap_or(0), literal(upper)),
    };
    if least < 0 || most.is_some_and(|most| most < least) {
        return None;
    }
    let least = Literal::i64_unsuffixed(least);
    Some(match most.map(Literal::i64_unsuffixed) {
        Some(most) => quote!(#least..=#most),
        None => quote!(#least..),
    })
}

fn literal(bound: Bound) -> Option<i64> {
    match bound {
        Bound::At(number) => Some(number),
        Bound::Open | Bound::Computed(_) => None,
    }
}
