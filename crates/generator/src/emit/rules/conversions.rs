//! Printing the values that can have any type: `?`, aggregate initialisers and conversions.

use ifc_express_rules::lower::plan::{Sort, Value};
use ifc_express_schema::resolved::{Aggregate, AggregateKind, Bound, Type};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::actions::is_empty_list;
use super::operand::{Form, Operand, as_path, method};
use super::scope::Scope;

impl Scope<'_, '_> {
    /// Whether [`Self::of_any_type`] can print the value as one of this sort.
    pub fn can_give(&self, value: &Value, sort: &Sort) -> bool {
        match value {
            Value::Unset | Value::Bounded(_) => true,
            Value::List(_) | Value::Repeated(_) => matches!(sort, Sort::List(_)),
            Value::Conform(operand, _) if is_empty_list(operand) => matches!(sort, Sort::List(_)),
            Value::Conform(_, target) => self.targets[*target] != Type::Real,
            _ => false,
        }
    }

    /// The value as one of the type `ty`. Without that, Rust takes the type from where the value stands.
    pub fn of_any_type(&mut self, value: &Value, ty: Option<TokenStream>) -> TokenStream {
        let turbofish = ty.as_ref().map(|ty| quote!(::<#ty>));
        let list = ty.map_or(quote!(List), as_path);

        match value {
            Value::List(elements) if elements.is_empty() => quote!(#list::empty()),
            Value::List(elements) => {
                let elements = self.of_one_type(elements);
                quote!(#list::new(#elements))
            }
            Value::Repeated(runs) => {
                let runs = self.references(runs.iter().flatten());
                quote!(#list::repeated(#runs))
            }
            Value::Bounded(operands) => {
                let array = self.receiver(&operands[0]);
                let [lower, upper] = [&operands[1], &operands[2]].map(|bound| self.argument(bound));
                quote!(#array.with_bounds #turbofish(#lower, #upper))
            }
            Value::Conform(operand, target) => {
                let target = self.targets[*target].clone();
                match plain_kind(&target).filter(|_| is_empty_list(operand)) {
                    Some(kind) => {
                        let constructor = format_ident!("empty_{kind}");
                        quote!(#list::#constructor())
                    }
                    None => self.conversion(operand, &target, turbofish),
                }
            }
            Value::Unset => quote!(unset #turbofish()),
            _ => unreachable!("the other values have a type of their own"),
        }
    }

    /// An array, whose elements Rust wants to be of one type.
    pub fn of_one_type(&mut self, values: &[Value]) -> TokenStream {
        let operands: Vec<_> = values.iter().map(|value| self.operand(value)).collect();
        let Some(first) = operands.first().map(|first| first.sort.clone()) else {
            return quote!([false; 0]);
        };
        let is_literal = |value: &Value| match value {
            Value::Item(_, enumeration) => enumeration.is_some() && self.handles.is_copy(&first),
            _ => matches!(value, Value::Integer(_) | Value::Real(_) | Value::Text(_)),
        };
        let are_like_literals =
            values.iter().all(is_literal) && operands.iter().all(|other| other.sort == first);
        let has_same_type = |other: &Operand| self.handles.have_same_type(&other.sort, &first);
        let sort = if operands.iter().all(has_same_type) {
            first
        } else {
            Sort::Generic
        };
        let can_be_borrowed = |operand: &Operand| {
            operand.form != Form::Temporary && operand.is_exactly(&sort, self.handles)
        };
        let are_borrowed = !self.handles.is_copy(&sort) && operands.iter().all(can_be_borrowed);

        let elements = operands.into_iter().map(|operand| {
            if are_like_literals {
                operand.tokens
            } else if are_borrowed {
                operand.reference()
            } else {
                operand.owned_with_type(&sort, self.handles)
            }
        });
        quote!([#(#elements),*])
    }

    fn conversion(
        &mut self,
        operand: &Value,
        target: &Type,
        turbofish: Option<TokenStream>,
    ) -> TokenStream {
        if let Type::Named(id) = target {
            let ty = self.handles.declared(*id);
            let operand = self.argument(operand);
            return quote!(#ty::value_of #turbofish(#operand));
        }

        let operand = self.any_operand(operand).receiver(self.handles);
        if *target == Type::Real {
            method(operand, "to_real", [])
        } else if let Some(kind) = plain_kind(target) {
            let conversion = format_ident!("to_{kind}");
            quote!(#operand.#conversion #turbofish())
        } else {
            let target = self.handles.targets.constant_for(self.emitter, target);
            quote!(#operand.conform #turbofish(&constant::#target))
        }
    }
}

/// `list`, `bag` or `set`, if the type says no more than that.
fn plain_kind(target: &Type) -> Option<&'static str> {
    let Type::Aggregate(aggregate) = target else {
        return None;
    };
    let Aggregate {
        kind,
        lower: Bound::Open,
        upper: Bound::Open,
        element: Type::Generic,
        ..
    } = **aggregate
    else {
        return None;
    };
    match kind {
        AggregateKind::List => Some("list"),
        AggregateKind::Bag => Some("bag"),
        AggregateKind::Set => Some("set"),
        AggregateKind::Array | AggregateKind::Any => None,
    }
}
