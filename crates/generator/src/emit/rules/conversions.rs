//! Printing the values that can have any type: `?`, aggregate initialisers and conversions.

use ifc_express_rules::lower::plan::{Sort, Value};
use ifc_express_schema::resolved::{Aggregate, AggregateKind, Bound, Type};
use proc_macro2::{Literal as Token, TokenStream};
use quote::quote;

use super::operand::{as_path, method};
use super::scope::Scope;
use crate::emit::tables::kind;

impl Scope<'_, '_> {
    /// Whether [`Self::of_any_type`] can print the value as one of this sort.
    pub fn can_give(&self, value: &Value, sort: &Sort) -> bool {
        match value {
            Value::Unset | Value::Bounded(_) => true,
            Value::List(_) | Value::Repeated(_) => matches!(sort, Sort::List(_)),
            Value::Conform(_, target) => self.targets[*target] != Type::Real || *sort == Sort::Real,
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
                self.conversion(operand, &self.targets[*target].clone(), turbofish)
            }
            Value::Unset => quote!(unset #turbofish()),
            _ => unreachable!("the other values have a type of their own"),
        }
    }

    /// A slice, whose elements Rust wants to be of one type.
    pub fn of_one_type(&mut self, values: &[Value]) -> TokenStream {
        let operands: Vec<_> = values.iter().map(|value| self.operand(value)).collect();
        let Some(first) = operands.first() else {
            return quote!(&[false; 0]);
        };

        let sort = if operands.iter().all(|other| other.sort == first.sort) {
            first.sort.clone()
        } else {
            Sort::Generic
        };
        let is_literal =
            |value: &Value| matches!(value, Value::Integer(_) | Value::Real(_) | Value::Text(_));
        let are_literals = sort != Sort::Generic && values.iter().all(is_literal);

        let elements = operands.into_iter().map(|operand| {
            if are_literals {
                operand.tokens
            } else {
                operand.owned_with_type(&sort, self.handles)
            }
        });
        quote!(&[#(#elements),*])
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

        let operand = self.receiver(operand);
        let Type::Aggregate(aggregate) = target else {
            return method(operand, "to_real", []);
        };

        let is_plain = matches!(
            **aggregate,
            Aggregate {
                lower: Bound::Open,
                upper: Bound::Open,
                element: Type::Generic,
                ..
            }
        );
        match aggregate.kind {
            AggregateKind::List if is_plain => quote!(#operand.to_list #turbofish()),
            AggregateKind::Bag if is_plain => quote!(#operand.to_bag #turbofish()),
            AggregateKind::Set if is_plain => quote!(#operand.to_set #turbofish()),
            _ => {
                let target = self.target(target);
                quote!(#operand.conform #turbofish(&#target))
            }
        }
    }

    /// The type in the form that the runtime's tables have.
    fn target(&mut self, ty: &Type) -> TokenStream {
        let aggregate = match ty {
            Type::Aggregate(aggregate) => aggregate,
            Type::Named(id) => {
                let name = self.handles.declared(*id);
                return quote!(Type::Named(#name::ID));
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
        let element = (aggregate.element != Type::Generic).then(|| self.target(&aggregate.element));
        let element = element.map(|ty| quote!(element: #ty,));

        quote!(Type::Many(&Aggregate { kind: #kind, #lower #upper #element ..PLAIN }))
    }
}
