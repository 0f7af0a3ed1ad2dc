//! The Rust type of an EXPRESS type, what it can derive, and its default values.

use ifc_express_runtime::Logical;
use proc_macro2::{Literal as Token, TokenStream};
use quote::{ToTokens, quote};

use super::{Emitter, names};
use ifc_express_schema::resolved::*;

pub(super) fn real_literal(real: f64) -> TokenStream {
    format!("{real:?}")
        .parse()
        .expect("a finite real prints as a Rust literal")
}

pub(super) fn logical_literal(truth: Logical) -> TokenStream {
    match truth {
        Logical::False => quote!(Logical::False),
        Logical::Unknown => quote!(Logical::Unknown),
        Logical::True => quote!(Logical::True),
    }
}

impl Emitter<'_> {
    pub(super) fn owned_type(&self, ty: &Type) -> TokenStream {
        match ty {
            Type::Integer => quote!(i64),
            Type::Real | Type::Number => quote!(f64),
            Type::Boolean => quote!(bool),
            Type::Logical => quote!(Logical),
            Type::String(_) => quote!(String),
            Type::Binary(_) => quote!(Binary),
            Type::Generic => quote!(runtime::Value),
            Type::Aggregate(aggregate) => vector(aggregate, self.owned_type(&aggregate.element)),
            Type::Named(id) => {
                let name = self.names.of_type(*id);
                if self.schema.entity(*id).is_some() {
                    quote!(Id<#name>)
                } else {
                    quote!(#name)
                }
            }
        }
    }

    /// What an accessor gives. `module` is the path to the views.
    pub(super) fn view_type(&self, ty: &Type, module: &TokenStream) -> TokenStream {
        match ty {
            Type::Aggregate(aggregate) => {
                vector(aggregate, self.view_type(&aggregate.element, module))
            }
            Type::Named(id) if self.has_view(*id) => {
                let name = self.names.of_type(*id);
                quote!(#module #name<'m>)
            }
            _ => self.owned_type(ty),
        }
    }

    /// Whether it is an entity, or a select with one among its members.
    pub(super) fn has_view(&self, id: TypeId) -> bool {
        self.schema
            .alternatives(id)
            .into_iter()
            .any(|member| self.schema.entity(member).is_some())
    }

    /// The innermost types that an owned value of `ty` can hold; an entity stands for its id.
    pub(super) fn leaves<'t>(&'t self, ty: &'t Type) -> Vec<&'t Type> {
        let parts = |id: TypeId| match &self.schema[id].body {
            Body::Defined(underlying) => underlying.named().into_iter().collect(),
            Body::Select(members) => members.all.clone(),
            _ => Vec::new(),
        };
        let underlying = |id: TypeId| {
            if let Body::Defined(underlying) = &self.schema[id].body {
                Some(underlying.innermost())
            } else {
                None
            }
        };

        reachable(ty.named(), parts)
            .into_iter()
            .filter_map(underlying)
            .chain([ty.innermost()])
            .collect()
    }

    /// The traits that all values of a defined type or a select allow.
    pub(super) fn derives(&self, id: TypeId) -> TokenStream {
        let ty = Type::Named(id);
        let is_small = |member| {
            !matches!(
                self.schema.base(&Type::Named(member)),
                Type::String(_) | Type::Binary(_) | Type::Aggregate(_) | Type::Generic
            )
        };

        let is_exact = !self
            .leaves(&ty)
            .iter()
            .any(|leaf| matches!(leaf, Type::Real | Type::Number | Type::Generic));
        let is_ordered = !self.schema.is_select(id)
            && !matches!(self.schema.base(&ty), Type::Aggregate(_) | Type::Generic);
        let traits = [
            (true, quote!(Clone)),
            (
                self.schema.alternatives(id).into_iter().all(is_small),
                quote!(Copy),
            ),
            (true, quote!(Debug, PartialEq)),
            (is_exact, quote!(Eq, Hash)),
            (is_ordered, quote!(PartialOrd)),
            (is_ordered && is_exact, quote!(Ord)),
        ];

        let traits = traits
            .into_iter()
            .filter_map(|(applies, name)| applies.then_some(name));
        quote!(#[derive(#(#traits),*)])
    }

    pub(super) fn default_value(&self, value: &DefaultValue, ty: &Type) -> TokenStream {
        if let Type::Named(id) = *ty
            && matches!(self.schema[id].body, Body::Defined(_))
        {
            let name = self.names.of_type(id);
            let inner = self.default_value(value, self.schema.base(ty));
            return if self.is_checked(id) {
                quote!(#name::new_unchecked(#inner))
            } else {
                quote!(#name::new(#inner))
            };
        }

        match (value, ty) {
            (DefaultValue::List(values), Type::Aggregate(aggregate)) => {
                let elements = values
                    .iter()
                    .map(|value| self.default_value(value, &aggregate.element));
                let elements = elements.map(|element| {
                    if aggregate.has_optional_elements {
                        quote!(Some(#element))
                    } else {
                        element
                    }
                });
                if values.is_empty() {
                    quote!(Vec::new())
                } else {
                    quote!(Vec::from([#(#elements),*]))
                }
            }
            (DefaultValue::Item(position), &Type::Named(id)) => {
                let items = if let Body::Enumeration(items) = &self.schema[id].body {
                    &items.all[..]
                } else {
                    &[]
                };
                let name = self.names.of_type(id);
                let variant = &names::variants(items)[*position];
                quote!(#name::#variant)
            }
            (DefaultValue::Literal(Literal::Logical(truth)), Type::Boolean) => {
                truth.is_true().into_token_stream()
            }
            (DefaultValue::Literal(Literal::Logical(truth)), _) => logical_literal(*truth),
            (DefaultValue::Literal(Literal::Integer(integer)), _) => {
                Token::i64_suffixed(*integer).into_token_stream()
            }
            (DefaultValue::Literal(Literal::Real(real)), _) => real_literal(*real),
            (DefaultValue::Literal(Literal::String(text)), _) => quote!(String::from(#text)),
            (DefaultValue::Literal(Literal::Binary(bits)), _) => {
                let bits = bits.bytes().map(|bit| bit == b'1');
                quote!(Binary::from_iter([#(#bits),*]))
            }
            _ => unreachable!("`resolve` fits each default to its type"),
        }
    }
}

fn vector(aggregate: &Aggregate, element: TokenStream) -> TokenStream {
    if aggregate.has_optional_elements {
        quote!(Vec<Option<#element>>)
    } else {
        quote!(Vec<#element>)
    }
}

pub(super) fn kind(kind: AggregateKind) -> TokenStream {
    match kind {
        AggregateKind::Array => quote!(Kind::Array),
        AggregateKind::List => quote!(Kind::List),
        AggregateKind::Bag => quote!(Kind::Bag),
        AggregateKind::Set => quote!(Kind::Set),
        AggregateKind::Any => quote!(Kind::Any),
    }
}
